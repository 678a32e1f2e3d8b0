"""A batch of sentence pairs, laid out with one cell for each pair of a source and a target word."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from smtmine.align.lanes import LANES, load, padded, spread, store
from smtmine.runtime.arrays import Bools, Floats, Ints, offsets_of
from smtmine.runtime.jit import kernel
from smtmine.text.corpus import Corpus

MAX_TOKENS = 500
"""A pair with a longer side is neither trained on nor aligned."""

DIRECTIONS = FORWARD, REVERSE = 0, 1
"""Forward, the source sentence is given and emits the target sentence."""

_BATCH_CELLS = 1 << 21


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
    return src_lengths * (-(-tgt_lengths // LANES) * LANES)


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


@kernel
def filled(grid: Grid, by_src: Floats, by_tgt: Floats) -> tuple[Floats, Floats]:
    """Cells that hold their source token's value, and cells that hold their target token's."""
    first, second = np.empty(grid.offsets[-1], np.float32), np.empty(grid.offsets[-1], np.float32)
    for pair in range(len(grid.offsets) - 1):
        rows, columns = matrix_of(grid, first, pair), matrix_of(grid, second, pair)
        inside_and_value = np.zeros((2, rows.shape[1]), np.float32)
        for j, value in enumerate(along(grid.tgt, by_tgt, pair)):
            inside_and_value[0, j], inside_and_value[1, j] = 1, value
        for i, value in enumerate(along(grid.src, by_src, pair)):
            for j in range(0, rows.shape[1], LANES):
                store(rows, i, j, spread(value) * load(inside_and_value, 0, j))
                store(columns, i, j, load(inside_and_value, 1, j))
    return first, second
