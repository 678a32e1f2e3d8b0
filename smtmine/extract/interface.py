"""The input and the output that all extractors have in common."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.text.corpus import Bitext, Corpus, Text

MAX_TOKENS = 200
"""No extractor is given a longer sentence; the caller skips and counts those."""


@dataclass(frozen=True)
class Candidates:
    """The sentence pairs that an extractor searches.

    Pair `k` is sentence `src_index[k]` of `src` with sentence `tgt_index[k]` of `tgt`. Words are
    unescaped, in a vocabulary of their own, not the model's. They are lower-cased for every
    extractor but `auto`. A sentence can take part in many pairs, and can be empty.
    """

    src: Text
    tgt: Text
    src_index: Ints  # int32
    tgt_index: Ints  # int32

    def __len__(self) -> int:
        return len(self.src_index)

    @staticmethod
    def of(text: Bitext) -> Candidates:
        """Make a candidate of each sentence pair of a parallel text."""
        index = np.arange(len(text), dtype=np.int32)
        return Candidates(text.src, text.tgt, index, index)

    @property
    def arrays(self) -> tuple[Corpus, Corpus, Ints, Ints]:
        return self.src.corpus, self.tgt.corpus, self.src_index, self.tgt_index

    def take(self, pairs: Ints | Bools | slice) -> Candidates:
        return Candidates(self.src, self.tgt, self.src_index[pairs], self.tgt_index[pairs])


class Spans(NamedTuple):
    """Span pairs: token positions within the sentences of candidate `pair`, end exclusive."""

    pair: Ints
    src_start: Ints
    src_end: Ints
    tgt_start: Ints
    tgt_end: Ints
    score: Floats  # on the extractor's own scale; higher is better

    @staticmethod
    def of(rows: Ints, score: Floats) -> Spans:
        """Make spans from their scores and an `(n, 5)` array of the other five fields."""
        pair, src_start, src_end, tgt_start, tgt_end = np.ascontiguousarray(rows.T, np.int32)
        return Spans(pair, src_start, src_end, tgt_start, tgt_end, score.astype(np.float32))

    @staticmethod
    def join(parts: Sequence[Spans]) -> Spans:
        empty = Spans.of(np.empty((0, 5), np.int32), np.empty(0))
        return Spans(*map(np.concatenate, zip(empty, *parts, strict=True)))

    def take(self, rows: Ints | Bools) -> Spans:
        return Spans._make(column[rows] for column in self)


class Extractor(Protocol):
    """A method that finds parallel spans in candidate sentence pairs."""

    def extract(self, candidates: Candidates, jobs: int | None = None) -> Spans:
        """Find each candidate's parallel spans, in candidate order. This is thread-safe."""
        ...
