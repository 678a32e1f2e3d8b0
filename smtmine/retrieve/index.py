"""An inverted index: the best few rows of a sparse matrix for each sparse query."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from smtmine.runtime.arrays import Floats, Ints, offsets_of, ranges
from smtmine.runtime.containers import drop_top, heapify, insert_best
from smtmine.runtime.jit import kernel
from smtmine.runtime.sparse import Rows

Allocate = Callable[[str, int, type], np.ndarray]


class Hits(NamedTuple):
    """`(queries, top)` arrays, best first. Where the hits run out, `units` holds -1."""

    units: Ints
    scores: Floats

    @staticmethod
    def none(queries: int, top: int) -> Hits:
        return Hits(np.full((queries, top), -1, np.int32), np.zeros((queries, top), np.float32))

    def leads(self) -> Floats:
        """Each score over the best other one of its query; at most 2."""
        other = np.where(
            np.arange(self.scores.shape[1]) == 0, self.scores[:, 1:2], self.scores[:, :1]
        )
        return self.scores / np.maximum(other, self.scores / 2 + 1e-30)


def invert(blocks: Iterable[sparse.csr_array], frequency: Ints, allocate: Allocate) -> Rows:
    """The postings of each term, from consecutive blocks of a units-by-terms matrix.

    `frequency` is the number of units that hold each term. `allocate(name, size, dtype)` gives the
    arrays, which can be files, so no more than a block is ever in memory.
    """
    starts = allocate("starts", len(frequency) + 1, np.int64)
    starts[:] = offsets_of(frequency)
    units = allocate("columns", int(starts[-1]), np.int32)
    weights = allocate("values", int(starts[-1]), np.float32)
    filled, first_unit = np.array(starts[:-1]), 0
    for block in blocks:
        by_term = block.tocsc()
        sizes = np.diff(by_term.indptr)
        places = ranges(filled, sizes)
        units[places], weights[places] = by_term.indices + first_unit, by_term.data
        filled += sizes
        first_unit += block.shape[0]
    return Rows(starts, units, weights)


def search(postings: Rows, queries: sparse.csr_array, windows: Ints, top: int, budget: int) -> Hits:
    """The units with the highest dot product; ties go to the earlier unit.

    Query `q` sees the units in the ascending ranges `windows[q, w, 0] : windows[q, w, 1]`. It reads
    its rarest terms first and stops after `budget` postings.
    """
    hits = Hits.none(queries.shape[0], top)
    scores = np.zeros(windows.max(initial=0), np.float32)
    _search(postings, Rows.of(queries), windows.astype(np.int32), budget, scores, hits)
    return hits


@kernel
def _search(
    postings: Rows, queries: Rows, windows: Ints, budget: int, scores: Floats, hits: Hits
) -> None:
    _, units, weights = postings
    for query in range(len(windows)):
        first, last = queries.starts[query], queries.starts[query + 1]
        reads = _reads(postings, queries.columns[first:last], windows[query], budget)
        spent = width = 0
        for term, low, high in reads:
            weight = queries.values[first + term]
            for posting in range(np.uint64(low), np.uint64(high)):
                scores[np.uint32(units[posting])] += weight * weights[posting]
            spent += high - low
        for low, high in windows[query]:
            width += high - low

        # Collect and clear the scores, by whichever way is shorter.
        best_units, best_scores = hits.units[query], hits.scores[query]
        if spent > width:
            for low, high in windows[query]:
                for unit in range(np.uint32(low), np.uint32(high)):
                    if scores[unit] > best_scores[-1]:
                        insert_best(best_units, best_scores, unit, scores[unit])
                    scores[unit] = 0
        else:
            for _, low, high in reads:
                for posting in range(np.uint64(low), np.uint64(high)):
                    met = np.uint32(units[posting])
                    if scores[met] >= best_scores[-1] and scores[met] > 0:
                        insert_best(best_units, best_scores, units[posting], scores[met])
                    scores[met] = 0


@kernel
def _reads(postings: Rows, terms: Ints, windows: Ints, budget: int) -> Ints:
    """`(reads, 3)`: a place in `terms`, and a range of its postings. Rare terms come first."""
    starts, units, _ = postings
    left = len(terms)
    rarity, order = np.empty(left, np.int64), np.empty(left, np.int64)
    for k, term in enumerate(terms):
        rarity[k], order[k] = -(starts[term + 1] - starts[term]) * len(terms) - k, k
    heapify(rarity, order, left)
    reads, count = np.empty((left * len(windows), 3), np.int64), 0
    while left and budget:
        k, left = order[0], drop_top(rarity, order, left)
        start, end = starts[terms[k]], starts[terms[k] + 1]
        for window in range(len(windows)):
            low = _first_from(units, start, end, windows[window, 0])
            high = min(_first_from(units, low, end, windows[window, 1]), low + budget)
            reads[count, 0], reads[count, 1], reads[count, 2] = k, low, high
            budget, count = budget - (high - low), count + 1
    return reads[:count]


@kernel(inline=True)
def _first_from(units: Ints, low: int, high: int, wanted: int) -> int:
    """The first position in the sorted `units[low:high]` that holds `wanted` or more."""
    if low == high or units[low] >= wanted:
        return low
    if units[high - 1] < wanted:
        return high
    while low < high:
        middle = (low + high) // 2
        if units[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low
