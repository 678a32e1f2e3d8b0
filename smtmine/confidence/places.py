"""How likely an aligned group is by its place: its posterior, and whether its region is real."""

from __future__ import annotations

import numpy as np
from scipy.special import expit

from smtmine.confidence.calibration import prior_shift
from smtmine.confidence.constants import CONSTANTS
from smtmine.confidence.selection import without_overlap
from smtmine.extract.documents.aligner import Aligned
from smtmine.runtime.arrays import Floats, Ints


def real_regions(aligned: Aligned, evidence: Floats, lag: Ints) -> Floats:
    """The probability that each region is no accident. `lag` numbers the days between its documents.

    Sentences go to the region with the most evidence, and the others lose the share of theirs that
    rests on those. How many regions are real, and at which lags, is fitted.
    """
    size, likely = len(evidence), aligned.share > 0.5
    region, ends = aligned.region[likely], aligned.starts + aligned.sizes
    spans = (
        np.stack((aligned.starts[likely, side], ends[likely, side]), axis=1) for side in (0, 1)
    )
    won = without_overlap(next(spans), next(spans), evidence[region])
    gain = np.maximum(aligned.score[likely], 0.1)
    kept = np.bincount(region, gain * won, size) / (np.bincount(region, gain, size) + 1e-6)
    own = CONSTANTS.evidence_weight * (
        np.minimum(evidence, evidence * kept) - CONSTANTS.chance_evidence
    )
    odds, by_lag = own, np.bincount(lag) / max(size, 1)
    for _ in range(5):
        real = expit(odds + prior_shift(odds, kept > 0.5, 0.5)) * (kept > 0.5)
        lifts = [
            (np.bincount(lag, w) + CONSTANTS.prior_pairs * by_lag + 1e-9)
            / (w.sum() + CONSTANTS.prior_pairs)
            for w in (real, 1 - real)
        ]
        odds = own + np.log(lifts[0] / lifts[1])[lag]
    return expit(odds + prior_shift(odds, kept > 0.5, 0.5)) * np.minimum(2 * kept, 1)
