"""Term weights: BM25 for articles, the cosine of idf-weighted sets for sentences."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from smtmine.runtime.arrays import Floats, Ints, row_of


def positive_idf(frequency: Ints, units: int) -> Floats:
    return np.log1p((units - frequency + 0.5) / (frequency + 0.5)).astype(np.float32)


@dataclass(frozen=True)
class Bm25:
    """Robertson et al. (1995). `Bm25(1.5, inf, 0.75, okapi_idf=True)` scores as rank-bm25 does."""

    k1: float = 1.5
    k3: float = 2.0
    b: float = 0.75
    okapi_idf: bool = False
    """Okapi's idf is negative for a term in most articles; rank-bm25 then takes a quarter of the
    mean idf, which in a small collection can be negative too."""

    def idf(self, frequency: Ints, units: int) -> Floats:
        if not self.okapi_idf:
            return positive_idf(frequency, units)
        idf = np.log((units - frequency + 0.5) / (frequency + 0.5))
        return np.where(idf < 0, 0.25 * idf[frequency > 0].mean(), idf).astype(np.float32)

    def documents(self, counts: sparse.csr_array, mean_length: float) -> sparse.csr_array:
        lengths = counts.sum(axis=1)[row_of(counts.indptr)]
        damping = self.k1 * (1 - self.b + self.b * lengths / mean_length)
        return _with_values(counts, counts.data * (self.k1 + 1) / (counts.data + damping))

    def queries(self, counts: sparse.csr_array, idf: Floats) -> sparse.csr_array:
        weights = counts.data
        if math.isfinite(self.k3):
            weights = weights * (self.k3 + 1) / (weights + self.k3)
        return _with_values(counts, weights * idf[counts.indices])


def unit_vectors(counts: sparse.csr_array, idf: Floats) -> sparse.csr_array:
    """Rows of length one, in which a term counts at most once."""
    weights = np.sqrt(np.minimum(counts.data, 1)) * idf[counts.indices]
    rows = row_of(counts.indptr)
    return _with_values(counts, weights / np.sqrt(np.bincount(rows, weights**2))[rows])


def _with_values(matrix: sparse.csr_array, values: Floats) -> sparse.csr_array:
    return sparse.csr_array(
        (values.astype(np.float32), matrix.indices, matrix.indptr), matrix.shape
    )
