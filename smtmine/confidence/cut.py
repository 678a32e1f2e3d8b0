"""The cut decides which of the scored pairs are written."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from smtmine.runtime.arrays import Bools, Floats
from smtmine.settings.mining import DEFAULT_MIN_CONFIDENCE, DEFAULT_PRECISION, CutSettings
from smtmine.settings.shared import check_share


@dataclass(frozen=True)
class Cut:
    """A cut keeps the surest pairs, down to an expected precision and a least confidence."""

    precision: float
    min_confidence: float

    @staticmethod
    def of(settings: CutSettings, as_published: bool = False) -> Cut:
        """Fill in what the user did not give. A method as published has no cut by default."""
        precision, min_confidence = settings.precision, settings.min_confidence
        if precision is None:
            precision = 0 if as_published else DEFAULT_PRECISION
        if min_confidence is None:
            min_confidence = DEFAULT_MIN_CONFIDENCE if precision else 0
        check_share("--precision", precision, 0.9)
        check_share("--min-confidence", min_confidence, 0.9)
        return Cut(precision, min_confidence)

    def keeps(self, confidences: Floats) -> Bools:
        """Mark the largest set of pairs that meets both limits. Ties stay or go together."""
        values, counts = np.unique(confidences, return_counts=True)
        values, counts = values[::-1], counts[::-1]
        enough = np.cumsum(values.astype(np.float64) * counts) >= self.precision * np.cumsum(counts)
        return confidences >= values[enough & (values >= np.float32(self.min_confidence))].min(
            initial=np.inf
        )
