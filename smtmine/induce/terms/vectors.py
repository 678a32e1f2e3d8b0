"""Sparse vectors for the terms of both languages, and the similarity of pairs of them."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array

from smtmine.runtime.arrays import Bools, Floats, Ints, row_of, run_starts, sums_by
from smtmine.runtime.sparse import largest_in_rows
from smtmine.runtime.threads import chunks, ordered_map

_BLOCK = 256  # source terms whose similarities are held as a dense matrix


class TermPairs(NamedTuple):
    """Pairs of term numbers, sorted by source and then by target."""

    src: Ints
    tgt: Ints

    @staticmethod
    def union(*parts: TermPairs) -> TermPairs:
        keys = np.sort(np.concatenate([src.astype(np.int64) << 32 | tgt for src, tgt in parts]))
        keys = keys[run_starts(keys)]
        return TermPairs(keys >> 32, keys & 0xFFFFFFFF)

    def take(self, rows: Ints | Bools) -> TermPairs:
        return TermPairs(self.src[rows], self.tgt[rows])

    def values_in(self, matrix: csr_array) -> Floats:
        """Look each pair up in a matrix of source terms by target terms."""
        return matrix[self.src, self.tgt] if len(self.src) else np.zeros(0)


class Vectors(NamedTuple):
    """A row for each source term and for each target term, over the same columns."""

    src: csr_array
    tgt: csr_array

    def products(self, pairs: TermPairs) -> Floats:
        """Return the dot product of each pair, which for unit vectors is their cosine."""
        sources, starts, numbers = np.unique(pairs.src, return_index=True, return_inverse=True)
        products, starts = np.zeros(len(numbers)), np.append(starts, len(numbers))
        for first, last in chunks(len(sources), _BLOCK):
            rows = slice(starts[first], starts[last])
            dense, tgt = self.src[sources[first:last]].toarray(), self.tgt[pairs.tgt[rows]]
            pair = row_of(tgt.indptr)
            cells = dense[numbers[rows][pair] - first, tgt.indices] * tgt.data
            products[rows] = sums_by(pair, cells, tgt.shape[0])
        return products

    def nearest(self, sources: Ints, targets: Ints, limit: int, jobs: int | None) -> TermPairs:
        """Pair each of `sources` with the `limit` of `targets` that have the largest products."""
        by_column = csr_array(self.tgt[targets].T)
        return best_targets(
            lambda block: (self.src[block] @ by_column).toarray(), sources, targets, limit, jobs
        )


def best_targets(
    score: Callable[[Ints], Floats], sources: Ints, targets: Ints, limit: int, jobs: int | None
) -> TermPairs:
    """Pair each source term with the `limit` targets that have the highest positive scores.

    `score` is given some of the sources at a time, and returns a matrix [source, target].
    """
    limit = min(limit, len(targets))

    def of_block(span: tuple[int, int]) -> TermPairs:
        block = sources[slice(*span)]
        scores = score(block)
        best = np.argpartition(-scores, limit - 1, axis=1)[:, :limit]
        rows, ranks = np.nonzero(np.take_along_axis(scores, best, axis=1) > 0)
        return TermPairs(block[rows], targets[best[rows, ranks]])

    found = ordered_map(of_block, chunks(len(sources) if limit else 0, _BLOCK), jobs)
    return TermPairs.union(TermPairs(sources[:0], targets[:0]), *found)


def best_cells(matrix: csr_array, sources: Ints, limit: int) -> TermPairs:
    """Find the `limit` largest cells in some rows of a matrix [source term, target term]."""
    best = largest_in_rows(matrix[sources], limit)
    return TermPairs(sources[row_of(best.indptr)], best.indices)


def scaled_rows(matrix: csr_array, divisors: Floats | Ints) -> csr_array:
    """Divide each row by a number. A row whose divisor is zero is left as it is."""
    return csr_array(diags_array(1 / np.where(divisors, divisors, 1)) @ matrix, dtype=np.float32)


def unit_rows(matrix: csr_array) -> csr_array:
    return scaled_rows(matrix, np.sqrt(matrix.power(2).sum(axis=1)))
