"""Tokenised text as Moses and KenLM read it: one sentence a line, split at ASCII white space."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from smtmine.formats.files.text_files import STRICT, ReadOptions, StrPath, read_lines
from smtmine.runtime.arrays import offsets_of
from smtmine.runtime.errors import InputError
from smtmine.runtime.threads import batched
from smtmine.text.corpus import Bitext, Corpus, Text, Vocabulary

_WORD = re.compile(r"[^\x00\t-\r ]+")
_BATCH_CHARACTERS = 1 << 20


def split_words(line: str) -> list[str]:
    return line.split() if line.isprintable() else _WORD.findall(line)


def split_pairs(pairs: Sequence[tuple[str, str]]) -> Bitext:
    return Bitext(*(Text.of(map(split_words, side)) for side in zip(*pairs, strict=True)))


def read_words(path: StrPath, options: ReadOptions = STRICT) -> Text:
    return Text.of(map(split_words, read_lines(path, options)))


def read_word_batches(path: StrPath, options: ReadOptions) -> Iterator[Text]:
    """As `read_words`, a few thousand lines at a time."""
    for lines in batched(read_lines(path, options), lambda line: len(line) + 2, _BATCH_CHARACTERS):
        yield _text_of(lines)


def _text_of(lines: Iterable[str]) -> Text:
    sentences, vocabulary = list(map(split_words, lines)), Vocabulary()
    tokens = vocabulary.add(chain.from_iterable(sentences))
    return Text(vocabulary, Corpus(tokens, offsets_of(list(map(len, sentences)))))


def read_escaped_batches(path: StrPath, options: ReadOptions, words: float) -> Iterator[Text]:
    """Text that is ready for Moses, about so many words at a time."""
    done = 0
    for batch in batched(map(split_words, read_lines(path, options)), len, words):
        yield _check_escaped(path, Text.of(batch), done)
        done += len(batch)


def _check_escaped(path: StrPath, text: Text, lines_before: int = 0) -> Text:
    """Refuse text with a word that Moses would take for factors or for a non-terminal."""
    for number, word in enumerate(text.vocabulary.words):
        if "|" in word or (word[0] == "[" and word[-1] == "]"):
            first = np.argmax(text.corpus.tokens == number)
            line = int(np.searchsorted(text.corpus.offsets, first, side="right"))
            reserved = "|" if "|" in word else "[ ]"
            cause = f"unescaped {reserved} in {word[:40]!r}; smtmine tokenize escapes it for Moses"
            cause += ", and factors need --moses" * (reserved == "|")
            raise InputError(path, cause, lines_before + line)
    return text


def read_moses_bitext(
    path: StrPath, src_lang: str, tgt_lang: str, options: ReadOptions, factors: bool = False
) -> Bitext:
    """Parallel text that is ready for Moses, exactly as it is. It may have `factors`."""
    from smtmine.formats.parallel.prefix import parallel_files
    from smtmine.formats.parallel.reader import read_parallel  # slow to import, for lm train
    from smtmine.text.batches import in_batches

    files = parallel_files(path, src_lang, tgt_lang)
    pairs = read_parallel(path, src_lang, tgt_lang, replace(options, repair=False))
    bitext = Bitext.join([split_pairs(batch) for batch in in_batches(pairs)])
    for file, text in ((files[0], bitext.src), (files[-1], bitext.tgt)):
        if not factors:
            _check_escaped(file, text)
        if not len(text.vocabulary):
            raise InputError(file, "there is no text")
    return bitext
