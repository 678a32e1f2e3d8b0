"""Sparse matrices as kernels take them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from smtmine.runtime.arrays import Floats, Ints, row_of


class Rows(NamedTuple):
    """A sparse matrix as kernels take it: row `r` lies at `starts[r] : starts[r + 1]`."""

    starts: Ints  # int64
    columns: Ints  # int32
    values: Floats  # float32

    @staticmethod
    def of(matrix: sparse.csr_array) -> Rows:
        return Rows(
            matrix.indptr.astype(np.int64),
            matrix.indices.astype(np.int32),
            matrix.data.astype(np.float32),
        )

    def matrix(self, width: int) -> sparse.csr_array:
        return sparse.csr_array(
            (self.values, self.columns, self.starts), (len(self.starts) - 1, width)
        )


def largest_in_rows(matrix: sparse.csr_array, limit: int) -> sparse.csr_array:
    """The matrix with only the `limit` largest values of each row; ties keep their order."""
    rows = row_of(matrix.indptr)
    crowded = np.flatnonzero(np.diff(matrix.indptr)[rows] > limit)
    order = crowded[np.lexsort((-matrix.data[crowded], rows[crowded]))]
    matrix = matrix.copy()
    matrix.data[order[crowded - matrix.indptr[rows[crowded]] >= limit]] = 0
    matrix.eliminate_zeros()
    return matrix


def cell_matrix(rows: Ints, columns: Ints, values: np.ndarray, *shape: int) -> sparse.csr_array:
    """A sparse matrix from cells, leaving out those with a row or column of -1."""
    rows, columns, values = rows.ravel(), columns.ravel(), values.ravel().astype(np.float32)
    known = (rows >= 0) & (columns >= 0)
    return sparse.csr_array((values[known], (rows[known], columns[known])), shape)
