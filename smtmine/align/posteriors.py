"""The few cells of a grid that are worth a count or a link."""

import numpy as np

from smtmine.align.grid import Grid
from smtmine.align.table import Entries
from smtmine.runtime.arrays import Floats
from smtmine.runtime.jit import kernel
from smtmine.runtime.simd import padded


@kernel
def likely_cells(
    grid: Grid, forward: Floats, reverse: Floats, least_products: Floats, least_sum: float
) -> Entries:
    """The token pairs, with both posteriors, whose product or whose sum is above its limit.

    Each sentence pair has its own limit for the product.
    """
    chosen = np.empty(len(forward) + 1, np.uint32)
    ends = np.empty(len(grid.src.tokens), np.uint64)
    size = np.uint64(0)
    for pair in range(len(grid.offsets) - 1):
        first, last = grid.src.offsets[pair], grid.src.offsets[pair + 1]
        words = grid.tgt.offsets[pair + 1] - grid.tgt.offsets[pair]
        product, either = np.float32(least_products[pair]), np.float32(least_sum)
        for token in range(first, last):
            start = grid.offsets[pair] + (token - first) * padded(words)
            for cell in range(np.uint64(start), np.uint64(start + words)):
                one, other = forward[cell], reverse[cell]
                chosen[size] = cell  # kept only if size grows: a branch would be mispredicted
                size += np.uint64((one * other > product) | (one + other > either))
            ends[token] = size

    src, tgt = np.empty(size, np.int32), np.empty(size, np.int32)
    values = np.empty((np.int64(size), 2), np.float32)
    for pair in range(len(grid.offsets) - 1):
        first, last = grid.src.offsets[pair], grid.src.offsets[pair + 1]
        width = padded(grid.tgt.offsets[pair + 1] - grid.tgt.offsets[pair])
        for token in range(first, last):
            shift = grid.tgt.offsets[pair] - grid.offsets[pair] - (token - first) * width
            for entry in range(ends[token - 1] if token else np.uint64(0), ends[token]):
                cell = chosen[entry]
                src[entry], tgt[entry] = token, cell + shift
                values[entry, 0], values[entry, 1] = forward[cell], reverse[cell]
    return Entries(src, tgt, values)
