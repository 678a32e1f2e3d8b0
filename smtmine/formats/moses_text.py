"""Tokenised text as Moses and KenLM read it: one sentence a line, split at ASCII white space."""

import re

import numpy as np

from smtmine.formats.files import STRICT, ReadOptions, StrPath, read_lines
from smtmine.formats.parallel import in_batches, parallel_files, read_parallel
from smtmine.runtime.errors import InputError
from smtmine.text.corpus import Bitext, Text

_WORD = re.compile(r"[^\x00\t-\r ]+")


def split_words(line: str) -> list[str]:
    return line.split() if line.isprintable() else _WORD.findall(line)


def read_words(path: StrPath, options: ReadOptions = STRICT) -> Text:
    return Text.of(map(split_words, read_lines(path, options)))


def check_escaped(path: StrPath, text: Text) -> Text:
    """Refuse text with a word that Moses would take for factors or for a non-terminal."""
    for number, word in enumerate(text.vocabulary.words):
        if "|" in word or (word[0] == "[" and word[-1] == "]"):
            first = np.argmax(text.corpus.tokens == number)
            line = int(np.searchsorted(text.corpus.offsets, first, side="right"))
            reserved = "|" if "|" in word else "[ ]"
            cause = f"unescaped {reserved} in {word[:40]!r}; smtmine tokenize escapes it for Moses"
            raise InputError(path, cause, line)
    return text


def read_moses_bitext(path: StrPath, src_lang: str, tgt_lang: str, options: ReadOptions) -> Bitext:
    """Parallel text that is ready for Moses, exactly as it is."""
    files = parallel_files(path, src_lang, tgt_lang)
    bitext = Bitext.join(
        [
            Bitext(*(Text.of(map(split_words, side)) for side in zip(*batch, strict=True)))
            for batch in in_batches(read_parallel(path, src_lang, tgt_lang, options))
        ]
    )
    for file, text in ((files[0], bitext.src), (files[-1], bitext.tgt)):
        if not len(check_escaped(file, text).vocabulary):
            raise InputError(file, "there is no text")
    return bitext
