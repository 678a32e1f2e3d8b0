"""How many days lie between a text and its translation, as the collections show it."""

from __future__ import annotations

import numpy as np

from smtmine.confidence.constants import CONSTANTS
from smtmine.formats.stores.collection import UNDATED
from smtmine.runtime.arrays import Floats, Ints, sums_by

_MAX_LAG = 3  # days; greater ones are not told apart


def lags(src_days: Ints, tgt_days: Ints) -> Ints:
    """A small number for each distance in days; 0 where a date is missing."""
    distance = np.clip(tgt_days.astype(np.int64) - src_days, -_MAX_LAG, _MAX_LAG)
    return (np.maximum(src_days, tgt_days) != UNDATED) * (distance + _MAX_LAG + 1)


def lag_odds(lag: Ints, real: Floats) -> Floats:
    """The log-likelihood ratio of each pair's lag, given the probability that each pair is real."""
    prior = CONSTANTS.prior_pairs * np.bincount(lag)[lag] / max(len(lag), 1)
    true, chance = (
        (sums_by(lag, weights)[lag] + prior) / (weights.sum() + CONSTANTS.prior_pairs)
        for weights in (real, 1 - real)
    )
    return np.log(true / chance)
