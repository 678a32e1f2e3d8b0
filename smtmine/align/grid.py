"""A batch of sentence pairs, laid out with one cell for each pair of a source and a target word."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from smtmine.align.lanes import LANES, padded
from smtmine.runtime.arrays import Floats, Ints, offsets_of
from smtmine.runtime.jit import kernel
from smtmine.text.corpus import Corpus

MAX_TOKENS = 500
"""A pair with a longer side is neither trained on nor aligned."""

_BATCH_CELLS = 1 << 21


class Grid(NamedTuple):
    """Pair `k` has `cells[offsets[k] : offsets[k + 1]]`: a padded row for each source word."""

    src: Corpus
    tgt: Corpus
    offsets: Ints

    @staticmethod
    def of(src: Corpus, tgt: Corpus) -> Grid:
        return Grid(src, tgt, offsets_of(_sizes(src.lengths, tgt.lengths)))

    def cells(self, value: float = 0.0) -> Floats:
        return np.full(self.offsets[-1], value, np.float32)


def _sizes(src_lengths: Ints, tgt_lengths: Ints) -> Ints:
    return src_lengths * (-(-tgt_lengths // LANES) * LANES)


def batches(src_lengths: Ints, tgt_lengths: Ints) -> list[Ints]:
    """The pairs that have two sides of 1 to `MAX_TOKENS` words, in runs of about equal work."""
    shorter, longer = np.minimum(src_lengths, tgt_lengths), np.maximum(src_lengths, tgt_lengths)
    pairs = np.flatnonzero((shorter > 0) & (longer <= MAX_TOKENS))
    batch = np.cumsum(_sizes(src_lengths[pairs], tgt_lengths[pairs])) // _BATCH_CELLS
    edges = np.flatnonzero(np.diff(batch, prepend=-1, append=-1))
    return [pairs[start:stop] for start, stop in pairwise(edges)]


@kernel
def matrix_of(grid: Grid, cells: Floats, pair: int) -> Floats:
    """The cells of one pair, as a view of shape (source words, padded target words)."""
    rows = grid.src.offsets[pair + 1] - grid.src.offsets[pair]
    columns = padded(grid.tgt.offsets[pair + 1] - grid.tgt.offsets[pair])
    return cells[grid.offsets[pair] : grid.offsets[pair + 1]].reshape(rows, columns)


@kernel
def along(corpus: Corpus, values: np.ndarray, sentence: int) -> np.ndarray:
    """One sentence's part of an array that has a value for each token."""
    return values[corpus.offsets[sentence] : corpus.offsets[sentence + 1]]
