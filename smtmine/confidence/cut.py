"""Which of the scored pairs are written."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from smtmine.confidence.constants import CONSTANTS
from smtmine.runtime.arrays import Bools, Floats
from smtmine.runtime.errors import SmtmineError


@dataclass(frozen=True)
class Cut:
    precision: float
    min_confidence: float

    @staticmethod
    def of(precision: float, min_confidence: float | None) -> Cut:
        """Unless a least confidence is given, a precision of 0 keeps all."""
        if min_confidence is None:
            min_confidence = CONSTANTS.min_confidence if precision else 0
        for option, value in (("--precision", precision), ("--min-confidence", min_confidence)):
            if not 0 <= value <= 1:
                raise SmtmineError(f"{option} is a share from 0 to 1, such as 0.9, not {value}")
        return Cut(precision, min_confidence)

    def keeps(self, confidences: Floats) -> Bools:
        """The largest set with the expected precision. Equal confidences stay or go together."""
        values, counts = np.unique(confidences, return_counts=True)
        values, counts = values[::-1], counts[::-1]
        enough = np.cumsum(values.astype(np.float64) * counts) >= self.precision * np.cumsum(counts)
        return confidences >= values[enough & (values >= np.float32(self.min_confidence))].min(
            initial=np.inf
        )
