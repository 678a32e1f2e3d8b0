"""From the two directions' posteriors to counts and to links."""

import numpy as np

from smtmine.align.grid import Grid, matrix_of
from smtmine.align.table import Entries
from smtmine.runtime.arrays import Floats
from smtmine.runtime.jit import kernel


@kernel
def agreed(grid: Grid, forward: Floats, reverse: Floats, least: float) -> Entries:
    """The token pairs whose product of posteriors exceeds `least`, with both posteriors."""
    size = 0
    for cell in range(len(forward)):
        size += forward[cell] * reverse[cell] > least
    src, tgt = np.empty(size + 1, np.int32), np.empty(size + 1, np.int32)
    values = np.empty((size + 1, 2), np.float32)
    size = 0
    for pair in range(len(grid.offsets) - 1):
        one, other = matrix_of(grid, forward, pair), matrix_of(grid, reverse, pair)
        for i in range(len(one)):
            for j in range(grid.tgt.offsets[pair + 1] - grid.tgt.offsets[pair]):
                if one[i, j] * other[i, j] > least:
                    src[size], tgt[size] = grid.src.offsets[pair] + i, grid.tgt.offsets[pair] + j
                    values[size, 0], values[size, 1] = one[i, j], other[i, j]
                    size += 1
    return Entries(src[:size], tgt[:size], values[:size])
