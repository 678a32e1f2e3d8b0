"""Filling a grid's cells from sparse tables, without a search for any cell.

The source tokens are visited key by key. A key's row is unpacked into a dense array once, and each
look-up is then one read. Indices are unsigned, which spares Numba's check for negative ones.
"""

from typing import NamedTuple

import numpy as np

from smtmine.align.grid import Grid
from smtmine.align.table import Table
from smtmine.runtime.arrays import Floats, Ints, radix_order, row_of
from smtmine.runtime.jit import kernel
from smtmine.runtime.simd import padded

VIEWS = 3


class Keyed(NamedTuple):
    """One side's words. Each has a key in each view; a key with entries belongs to one view."""

    keys: Ints  # (words, VIEWS)
    base: Floats

    def of_tokens(self, tokens: Ints) -> "Keyed":
        return Keyed(self.keys.take(tokens, axis=0), self.base[tokens])


def look_up(table: Table, grid: Grid, src: Keyed, tgt: Keyed) -> tuple[Floats, Floats]:
    """For each cell and direction: the given word's base times the table's value in each view.

    A pair of keys that the table lacks has the value 1.
    """
    src_tokens = src.of_tokens(grid.src.tokens)
    # by the coarsest key, then the finest: words with one stem follow each other
    order = radix_order(src_tokens.keys[:, -1].astype(np.int64) << 32 | src_tokens.keys[:, 0])
    dense = np.ones((tgt.keys.max() + 1, 2), np.float32)
    cells = np.empty((2, grid.offsets[-1]), np.float32)
    pair_of = row_of(grid.src.offsets)
    _fill(table, grid, src_tokens, tgt.of_tokens(grid.tgt.tokens), order, pair_of, dense, *cells)
    return cells[0], cells[1]


@kernel(inline=True)
def _change_row(table: Table, old: int, new: int, dense: Floats) -> None:
    if old >= 0:
        for entry in range(np.uint64(table.offsets[old]), np.uint64(table.offsets[old + 1])):
            key = np.uint32(table.tgt[entry])
            dense[key, 0] = dense[key, 1] = 1
    for entry in range(np.uint64(table.offsets[new]), np.uint64(table.offsets[new + 1])):
        key = np.uint32(table.tgt[entry])
        dense[key, 0], dense[key, 1] = table.values[entry, 0], table.values[entry, 1]


@kernel
def _fill(
    table: Table,
    grid: Grid,
    src: Keyed,
    tgt: Keyed,
    order: Ints,
    pair_of: Ints,
    dense: Floats,
    forward: Floats,
    reverse: Floats,
) -> None:
    unpacked, factors = np.full(VIEWS, -1), dense.reshape(-1)
    tgt_keys, tgt_base = tgt.keys.reshape(-1), tgt.base
    for token in order:
        for view in range(VIEWS):
            if unpacked[view] != src.keys[token, view]:
                _change_row(table, unpacked[view], src.keys[token, view], dense)
                unpacked[view] = src.keys[token, view]
        pair = pair_of[token]
        first, words = grid.tgt.offsets[pair], grid.tgt.offsets[pair + 1] - grid.tgt.offsets[pair]
        start = grid.offsets[pair] + (token - grid.src.offsets[pair]) * padded(words)
        base = src.base[token]
        for j in range(words):
            one, other = base, tgt_base[np.uint64(first + j)]
            for view in range(VIEWS):
                key = np.uint32(tgt_keys[np.uint64((first + j) * VIEWS + view)])
                one *= factors[2 * key]
                other *= factors[2 * key + 1]
            forward[np.uint64(start + j)], reverse[np.uint64(start + j)] = one, other
        for cell in range(np.uint64(start + words), np.uint64(start + padded(words))):
            forward[cell] = reverse[cell] = 0
