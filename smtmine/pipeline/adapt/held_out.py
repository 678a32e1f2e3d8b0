"""The dev and test sets of `adapt`, and the training sentences that would give them away."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from smtmine.curate.leaks import LeakIndex
from smtmine.curate.nearness import Words, words_of
from smtmine.formats.files.text_files import StrPath
from smtmine.formats.parallel.prefix import parallel_files
from smtmine.formats.parallel.reader import read_parallel
from smtmine.pipeline.steps.inputs import Inputs
from smtmine.runtime.arrays import Bools
from smtmine.runtime.errors import InputError
from smtmine.text.corpus import Text
from smtmine.text.escaping import escape, unescape
from smtmine.text.sentences import sentence_spans
from smtmine.text.tokens import Tokenizer


@dataclass(frozen=True)
class HeldOut:
    """This is a dev or test set, with its lines as the user gave them."""

    name: str
    src: tuple[str, ...]
    tgt: tuple[str, ...]

    @staticmethod
    def read(name: str, prefix: StrPath, inputs: Inputs) -> HeldOut:
        """Read a parallel set. A bad line is never skipped, as that would change the score."""
        files = [inputs.file(file) for file in parallel_files(prefix, *inputs.langs)]
        path = prefix if len(files) == 2 else files[0]
        pairs = list(read_parallel(path, *inputs.langs, replace(inputs.options, on_bad=None)))
        if not any(src.strip() and tgt.strip() for src, tgt in pairs):
            raise InputError(prefix, f"the {name} set has no pair with text on both sides")
        return HeldOut(name, *zip(*pairs, strict=True))


def moses_ready(text: Text, tokenized: bool) -> Text:
    """Lower-case and escape a text. If it came tokenised, it may be escaped already."""
    return text.mapped(lambda word: escape((unescape(word) if tokenized else word).lower()))


class LeakFinder:
    """Recognises held-out sentences of one language, and their near copies."""

    def __init__(self, sets: Iterable[Sequence[str]], tokenizer: Tokenizer) -> None:
        lines = [line for lines in sets for line in lines]
        parts = [line[a:b] for line in lines for a, b in sentence_spans(line, tokenizer.lang)]
        self._lang = tokenizer.lang
        self._index = LeakIndex.of(list(self._words(tokenizer.text([*lines, *parts]))))

    @staticmethod
    def of_both_sides(sets: Sequence[HeldOut], tokenizers: Sequence[Tokenizer]) -> list[LeakFinder]:
        sides = [each.src for each in sets], [each.tgt for each in sets]
        return list(map(LeakFinder, sides, tokenizers))

    def leaks(self, text: Text) -> Bools:
        """Mark the sentences of `text` that are held-out sentences or near copies of them."""
        return np.fromiter(map(self._index.is_leak, self._words(text)), np.bool_, len(text))

    def _words(self, text: Text) -> Iterator[Words]:
        return (words_of(" ".join(tokens), self._lang) for tokens in text)
