"""A batch of sentence pairs, laid out with one cell for each pair of a source and a target word."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from smtmine.runtime.arrays import Bools, Floats, Ints, offsets_of
from smtmine.runtime.jit import kernel
from smtmine.runtime.simd import SIMD_WIDTH, padded
from smtmine.text.corpus import Corpus

MAX_TOKENS = 500
"""A pair with a longer side is neither trained on nor aligned."""

DIRECTIONS = FORWARD, REVERSE = 0, 1
"""Forward, the source sentence is given and emits the target sentence."""

_BATCH_CELLS = 1 << 20


class Grid(NamedTuple):
    """Pair `k` has `cells[offsets[k] : offsets[k + 1]]`: a padded row for each source word."""

    src: Corpus
    tgt: Corpus
    offsets: Ints

    @staticmethod
    def of(src: Corpus, tgt: Corpus) -> Grid:
        return Grid(src, tgt, offsets_of(_sizes(src.lengths, tgt.lengths)))

    @staticmethod
    def of_pairs(src: Corpus, tgt: Corpus, pairs: Ints) -> Grid:
        return Grid.of(src.take(pairs), tgt.take(pairs))

    def given(self, direction: int) -> Corpus:
        return self.tgt if direction == REVERSE else self.src

    def emitted(self, direction: int) -> Corpus:
        return self.src if direction == REVERSE else self.tgt


def _sizes(src_lengths: Ints, tgt_lengths: Ints) -> Ints:
    return src_lengths * (-(-tgt_lengths // SIMD_WIDTH) * SIMD_WIDTH)


def batches(src_lengths: Ints, tgt_lengths: Ints, cells: int = _BATCH_CELLS) -> list[Ints]:
    """The pairs with sides of 1 to `MAX_TOKENS` words, smallest first, in runs of equal work."""
    sizes = _sizes(src_lengths, tgt_lengths)
    pairs = np.flatnonzero((sizes > 0) & ~too_long(src_lengths, tgt_lengths))
    pairs = pairs[np.argsort(sizes[pairs], kind="stable")]
    edges = np.flatnonzero(np.diff(np.cumsum(sizes[pairs]) // cells, prepend=-1, append=-1))
    return [pairs[start:stop] for start, stop in pairwise(edges)]


def too_long(src_lengths: Ints, tgt_lengths: Ints) -> Bools:
    return np.maximum(src_lengths, tgt_lengths) > MAX_TOKENS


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
