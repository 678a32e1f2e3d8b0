"""From scores to probabilities, on the user's own data and with no gold.

The best partners of sentences are a mixture. Most are chance matches, whose scores fall off
exponentially, as the upper tail of a maximum does. The rest are translations, whose scores gather
further up. Runners-up are known to be wrong, and show where that tail starts and how steep it is.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from smtmine.runtime.arrays import Floats
from smtmine.runtime.errors import SmtmineError

_TAIL = 0.1  # the share of the runners-up that lies in the tail
_ITERATIONS = 60
_BIN = 0.05

# What is assumed where there are few pairs to go by, and how many pairs that is worth.
_PRIOR_PAIRS = 20
_USUAL_START, _USUAL_DECAY, _USUAL_MEAN, _USUAL_SPREAD = 0.0, 1.1, 11.0, 4.0

DEFAULT_PRECISION = 0.95
MIN_CONFIDENCE = 0.1
"""No pair below this is kept, however much room a precision leaves."""


class Mixture(NamedTuple):
    """Scores above `start`: exponential for chance matches, normal for translations."""

    start: float
    decay: float
    mean: float
    spread: float
    true_share: float

    @staticmethod
    def fit(scores: Floats, runners_up: Floats) -> Mixture:
        start, known, known_decay = _USUAL_START, float(_PRIOR_PAIRS), _USUAL_DECAY
        if len(runners_up):
            trust = len(runners_up) / (len(runners_up) + _PRIOR_PAIRS)
            start += trust * (float(np.quantile(runners_up, 1 - _TAIL)) - start)
        excess = runners_up[runners_up > start] - start
        if len(excess):  # by the median, since a near-duplicate can be a runner-up and still true
            known += len(excess)
            known_decay += (
                len(excess) / known * (float(np.median(excess)) / np.log(2) - known_decay)
            )
        counts = np.bincount(((scores[scores > start] - start) / _BIN).astype(np.int64))
        values = start + (np.arange(len(counts)) + 0.5) * _BIN
        mixture = Mixture(
            start, known_decay, max(_USUAL_MEAN, start + 6 * known_decay), _USUAL_SPREAD, 0.5
        )
        for _ in range(_ITERATIONS):
            true = counts * mixture.probabilities(values)
            false, found = counts - true, true.sum() + _PRIOR_PAIRS
            decay = (known * known_decay + (false * (values - start)).sum()) / (known + false.sum())
            mean = (_PRIOR_PAIRS * _USUAL_MEAN + (true * values).sum()) / found
            mean = max(mean, start + 5 * decay)
            variance = (
                _PRIOR_PAIRS * _USUAL_SPREAD**2 + (true * (values - mean) ** 2).sum()
            ) / found
            mixture = Mixture(
                start, decay, mean, variance**0.5, (true.sum() + 0.5) / (counts.sum() + 2)
            )
        return mixture

    def probabilities(self, scores: Floats) -> Floats:
        """That a pair with each score is a translation. They never fall as the score rises."""
        below_mean = np.minimum(scores - self.mean, 0) / self.spread
        true = -0.5 * below_mean**2 - np.log(self.spread * np.sqrt(2 * np.pi))
        false = -(scores - self.start) / self.decay - np.log(self.decay)
        return expit(logit(self.true_share) + true - false)


def prior_shift(odds: Floats, weights: Floats, learned_share: float) -> float:
    """What to add to a classifier's log odds where its positive class has another share.

    By expectation maximisation (Saerens et al. 2002).
    """
    shift = 0.0
    for _ in range(_ITERATIONS):
        positive = (weights * expit(odds + shift)).sum() + _PRIOR_PAIRS / 2
        shift = logit(positive / (weights.sum() + _PRIOR_PAIRS)) - logit(learned_share)
    return shift


def check_precision(precision: float) -> None:
    if not 0 <= precision <= 1:
        raise SmtmineError(f"--precision is a share from 0 to 1, such as 0.95, not {precision}")


def cut_for(confidences: Floats, precision: float) -> float | None:
    """The lowest confidence in the largest set whose expected precision is `precision` or more.

    None if there is no such set. Pairs of equal confidence stay or go together.
    """
    values, counts = np.unique(confidences[confidences >= MIN_CONFIDENCE], return_counts=True)
    values, counts = values[::-1].astype(np.float64), counts[::-1]
    enough = np.flatnonzero(np.cumsum(values * counts) >= precision * np.cumsum(counts))
    return float(values[enough[-1]]) if len(enough) else None
