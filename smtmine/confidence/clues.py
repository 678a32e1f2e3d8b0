"""What two documents say for themselves: the days between them, and the lead of their BM25 score.

Each clue has a few levels, and the worth of each level is fitted to the collections.
"""

from __future__ import annotations

import numpy as np

from smtmine.confidence.constants import CONSTANTS
from smtmine.formats.stores.collection import UNDATED
from smtmine.runtime.arrays import Floats, Ints, sums_by

_MAX_LAG = 3  # days; greater ones are not told apart
_LEADS = 0.405, 0.555, 0.705, 0.805, 0.905, 0.995, 1.055, 1.155, 1.305, 1.605  # between the levels


def clues_of(src_days: Ints, tgt_days: Ints, leads: Floats) -> Ints:
    """`(pairs, clues)`: their levels."""
    distance = np.clip(tgt_days.astype(np.int64) - src_days, -_MAX_LAG, _MAX_LAG)
    lag = (np.maximum(src_days, tgt_days) != UNDATED) * (distance + _MAX_LAG + 1)
    return np.stack((lag, np.searchsorted(_LEADS, leads)), axis=1)


def clue_odds(clues: Ints, real: Floats) -> Floats:
    """The log-likelihood ratio of each pair's clues, given the probability that each is real."""
    odds = np.zeros(len(clues))
    for level in clues.T:
        prior = CONSTANTS.prior_pairs * np.bincount(level)[level] / max(len(level), 1)
        true, chance = (
            (sums_by(level, weights)[level] + prior) / (weights.sum() + CONSTANTS.prior_pairs)
            for weights in (real, 1 - real)
        )
        odds += np.log(true / chance)
    return odds
