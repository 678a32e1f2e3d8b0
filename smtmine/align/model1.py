"""IBM Model 1 (Brown et al. 1993): each word chooses its partner whatever the others chose."""

import numpy as np

from smtmine.align.grid import Grid, along, matrix_of
from smtmine.runtime.arrays import Floats
from smtmine.runtime.jit import kernel
from smtmine.runtime.simd import SIMD_WIDTH, load, spread, store


@kernel(reorder=True)
def model1_posteriors(grid: Grid, cells: Floats, empty: Floats, reverse: bool) -> None:
    """Turn a grid's emissions into posteriors. The source is given, or with `reverse` emitted.

    `empty` weighs the empty word, for each emitted token, against the mean of the given words.
    """
    for pair in range(len(grid.offsets) - 1):
        matrix = matrix_of(grid, cells, pair)
        src_words, width = matrix.shape
        if reverse:
            tgt_words = grid.tgt.offsets[pair + 1] - grid.tgt.offsets[pair]
            for i, weight in enumerate(along(grid.src, empty, pair)):
                mass = np.float32(weight * tgt_words)
                for j in range(tgt_words):
                    mass += matrix[i, j]
                for j in range(0, width, SIMD_WIDTH):
                    store(matrix, i, j, load(matrix, i, j) * spread(1 / mass))
        else:
            scale = np.zeros((1, width), np.float32)
            for i in range(src_words):
                for j in range(0, width, SIMD_WIDTH):
                    store(scale, 0, j, load(scale, 0, j) + load(matrix, i, j))
            for j, weight in enumerate(along(grid.tgt, empty, pair)):
                scale[0, j] = 1 / (scale[0, j] + weight * src_words)
            for i in range(src_words):
                for j in range(0, width, SIMD_WIDTH):
                    store(matrix, i, j, load(matrix, i, j) * load(scale, 0, j))


@kernel
def favour_diagonal(grid: Grid, forward: Floats, reverse: Floats) -> None:
    """Weigh emissions by their nearness to the diagonal, much as fast_align does."""
    for pair in range(len(grid.offsets) - 1):
        one, other = matrix_of(grid, forward, pair), matrix_of(grid, reverse, pair)
        src_words, tgt_words = len(one), grid.tgt.offsets[pair + 1] - grid.tgt.offsets[pair]
        for i in range(src_words):
            for j in range(tgt_words):
                distance = abs((i + 0.5) / src_words - (j + 0.5) / tgt_words)
                weight = 3 / (1 + 4 * distance) ** 2
                one[i, j] *= weight
                other[i, j] *= weight
