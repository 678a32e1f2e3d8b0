"""The dev and test sets of `adapt`, and the training sentences that would give them away."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from smtmine.formats.files.text_files import StrPath
from smtmine.formats.parallel.prefix import parallel_files
from smtmine.formats.parallel.reader import read_parallel
from smtmine.pipeline.steps.inputs import Inputs
from smtmine.runtime.arrays import Bools, offsets_of
from smtmine.runtime.errors import InputError
from smtmine.runtime.threads import chunks
from smtmine.text.corpus import Corpus, Text
from smtmine.text.escaping import escape, unescape
from smtmine.text.occurrences import occurrences
from smtmine.text.sentences import sentence_spans
from smtmine.text.tokens import Tokenizer

_TELLING = 8  # words; a sentence this long is recognised within a longer one too
_BLOCK = 100_000


@dataclass(frozen=True)
class HeldOut:
    """Parallel text as the user gave it."""

    name: str
    src: tuple[str, ...]
    tgt: tuple[str, ...]

    @staticmethod
    def read(name: str, prefix: StrPath, inputs: Inputs) -> HeldOut:
        """No line is ever skipped here, as that would change the score."""
        files = [inputs.file(file) for file in parallel_files(prefix, *inputs.langs)]
        path = prefix if len(files) == 2 else files[0]
        pairs = list(read_parallel(path, *inputs.langs, replace(inputs.options, on_bad=None)))
        if not any(src.strip() and tgt.strip() for src, tgt in pairs):
            raise InputError(prefix, f"the {name} set has no pair with text on both sides")
        return HeldOut(name, *zip(*pairs, strict=True))


def moses_ready(text: Text, tokenized: bool) -> Text:
    """Lower-cased and escaped. Text that came tokenised is often escaped already."""
    return text.mapped(lambda word: escape((unescape(word) if tokenized else word).lower()))


class LeakFinder:
    """Recognises held-out sentences of one language, whatever their case and punctuation."""

    def __init__(self, sets: Iterable[Sequence[str]], tokenizer: Tokenizer) -> None:
        lines = [line for lines in sets for line in lines]
        parts = [line[a:b] for line in lines for a, b in sentence_spans(line, tokenizer.lang)]
        self._held = _words_only(tokenizer.text([*lines, *parts]))

    def leaks(self, text: Text) -> Bools:
        """Whether each sentence of `text` is, or holds, a held-out one."""
        leaks = np.zeros(len(text), np.bool_)
        for start, stop in chunks(len(text), _BLOCK):
            block = _words_only(text.take(np.arange(start, stop)).compacted())
            held, sentences, _ = occurrences(self._held, block)
            lengths = self._held.corpus.lengths[held]
            telling = (lengths >= _TELLING) | (lengths == block.corpus.lengths[sentences])
            leaks[start + sentences[telling]] = True
        return leaks


def _words_only(text: Text) -> Text:
    text = text.mapped(lambda word: "".join(filter(str.isalnum, unescape(word).lower())))
    kept = text.corpus.tokens != text.vocabulary.find([""])[0]
    corpus = Corpus(text.corpus.tokens[kept], offsets_of(kept)[text.corpus.offsets])
    return Text(text.vocabulary, corpus)
