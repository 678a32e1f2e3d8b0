"""Small models whose weights ship with the package, and serve every pair of languages.

A model turns a row of named columns into log odds. They are a weighted sum of the columns, as in
logistic regression, plus a few tanh units through which columns can interact. Its file in
`smtmine/weights` is a table with a row for each column, and `tools/fit_weights.py` writes it.
"""

from __future__ import annotations

import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from smtmine.extract.classifier.network import product
from smtmine.runtime.arrays import Floats
from smtmine.runtime.simd import padded

WEIGHTS = Path(__file__).parents[2] / "weights"

Columns = Mapping[str, np.ndarray] | np.ndarray
"""Columns by name: a dictionary of arrays, or a structured array."""


@dataclass(frozen=True, eq=False)
class FittedModel:
    """This is one such model: the names of the columns that it reads, and its weights."""

    columns: tuple[str, ...]
    weights: Floats  # (columns + 1, units + 1): the biases come last, and the plain sum first
    output: Floats  # the weight of each unit

    def log_odds(self, table: Columns) -> Floats:
        """Return the log odds of each row. No bit of them depends on the other rows."""
        inputs = np.stack([table[name] for name in self.columns], axis=1, dtype=np.float32)
        width = self.weights.shape[1]
        weights = np.pad(self.weights, ((0, 0), (0, padded(width) - width))).astype(np.float32)
        sums = product(np.ascontiguousarray(inputs), weights)
        units = np.tanh(np.ascontiguousarray(sums[:, 1:width]))
        return sums[:, 0] + (units * self.output.astype(np.float32)).sum(axis=1)

    @staticmethod
    def read(path: Path) -> FittedModel:
        _, *rows = (line.split("\t") for line in path.read_text("ascii").splitlines())
        numbers = np.array([row[1:] for row in rows], np.float32)
        return FittedModel(tuple(row[0] for row in rows[:-2]), numbers[:-1], numbers[-1, 1:])

    def write(self, path: Path) -> None:
        header = ["column", "linear", *(f"unit_{k + 1}" for k in range(len(self.output)))]
        names, numbers = (*self.columns, "(bias)", "(output)"), [*self.weights, [1, *self.output]]
        rows = (
            [name, *map("{:.4f}".format, row)] for name, row in zip(names, numbers, strict=True)
        )
        path.write_text("".join("\t".join(row) + "\n" for row in (header, *rows)), "ascii")


@cache
def shipped(name: str) -> FittedModel:
    """Load the packaged model `match`, `tagger`, `closeness` or `confidence`."""
    return FittedModel.read(WEIGHTS / f"{name}.tsv")


def weights_key() -> int:
    """Compute a checksum of all weights, for the keys of the steps that depend on them."""
    return zlib.crc32(b"".join(path.read_bytes() for path in sorted(WEIGHTS.glob("*.tsv"))))
