"""From scores to probabilities, on the user's own data and with no gold.

The best partners of sentences are a mixture. Most are chance matches, whose number falls off
exponentially with the score, as in the upper tail of any maximum. The rest are translations, whose
number does not fall until much higher up. Runners-up are known to be wrong: they show where the
tail starts and about how steep it is. The two parts are then told apart where they overlap.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit, softmax

from smtmine.confidence.constants import CONSTANTS
from smtmine.runtime.arrays import Bools, Floats, sums_by

_ITERATIONS = 60

_TRUE_QUANTILES = 0.03, 0.1, 0.25, 0.5

_BINS = 40
_MIN_WINDOW = 9.0  # of scores above the start of the tail; it must reach the translations
_FULL_BIN = 30  # pairs; a fuller bin counts no more, since the shapes are only roughly right

# In units of the runners-up's decay: the scores to look at, and the mixtures to try.
_WINDOW = 8.0
_FALLS = np.linspace(0.7, 1.6, 10)  # of the log density of chance matches
_RISES = np.linspace(0, 0.9, 7)  # of that of translations
_CROSSINGS = np.linspace(-4, 16, 201)  # where the two are equal


class Curve(NamedTuple):
    """The log odds of a translation rise along a line, and are even at `crossing`."""

    crossing: float
    slope: float

    @staticmethod
    def fit(scores: Floats, runners_up: Floats, max_decay: float = np.inf) -> Curve:
        """The mean of the mixtures, each weighted by how well it explains the scores."""
        start, decay = _tail_of(runners_up)
        decay = min(decay, max_decay)
        heights = np.sort((scores[scores > start] - start) / decay)
        # Scores below the start are nearly all chance, and so tell how many above it are.
        expected = (
            (len(scores) - len(heights) + 1) * CONSTANTS.tail_share / (1 - CONSTANTS.tail_share)
        )
        counts, edges = np.histogram(heights, _BINS, (0, _window(heights, expected, decay)))
        fall, rise, crossing = np.meshgrid(_FALLS, _RISES, _CROSSINGS)
        beyond = (edges[:-1] + edges[1:]) / 2 - crossing[..., None]
        chance = np.exp(-fall[..., None] * beyond)
        density = chance + np.exp(rise[..., None] * beyond)
        explained = counts.sum() * chance.sum(axis=-1) / density.sum(axis=-1)
        surprise = (np.log((explained + 1) / (expected + 1)) / 0.5) ** 2 + ((crossing - 4) / 3) ** 2
        trust = 1 / (1 + counts / _FULL_BIN)
        density /= (trust * density).sum(axis=-1, keepdims=True)
        weights = softmax((trust * counts * np.log(density)).sum(axis=-1) - surprise / 2)
        mean_crossing, mean_slope = ((weights * value).sum() for value in (crossing, fall + rise))
        return Curve(float(start + decay * mean_crossing), float(mean_slope / decay))

    def probabilities(self, scores: Floats) -> Floats:
        return expit(self.slope * (scores - self.crossing))


def _window(heights: Floats, chance_matches: float, decay: float) -> float:
    """How far up to look: to the translations, but not past their middle, where they fall."""
    window = max(_WINDOW, _MIN_WINDOW / decay)
    if len(heights) > 3 * chance_matches:
        middle = heights[int((len(heights) + chance_matches) / 2)]
        return float(np.clip(middle, _WINDOW / 3, window))
    return window


def _tail_of(runners_up: Floats) -> tuple[float, float]:
    """Where the tail starts, and over how much score it falls by a factor of e."""

    def blend(prior: float, values: Floats, quantile: float) -> float:
        found = np.quantile(values, quantile) if len(values) else prior
        return float(
            (prior * CONSTANTS.prior_pairs + found * len(values))
            / (CONSTANTS.prior_pairs + len(values))
        )

    start = blend(CONSTANTS.tail_start, runners_up, 1 - CONSTANTS.tail_share)
    # By the median, since a near-duplicate can be a runner-up and still true.
    decay = blend(CONSTANTS.tail_decay, (runners_up[runners_up > start] - start) / np.log(2), 0.5)
    return start, max(decay, CONSTANTS.tail_decay / 4)


def share_of_no_lookalikes(scores: Floats, related: Floats, alone: Bools) -> Floats:
    """For each match, by its score and by whether it is `alone` in its two documents.

    A paraphrase from another document beats chance by far, so `Curve` takes it for a translation.
    Matches in company show how the scores of translations are spread. Lone ones are as many as
    their highest scores imply, and any more below that are look-alikes.
    """
    true, lone = related * ~alone, related * alone
    if true.sum() < CONSTANTS.prior_pairs:
        return np.ones(len(scores))
    edges = np.quantile(scores, _TRUE_QUANTILES, weights=true, method="inverted_cdf")
    band = np.searchsorted(edges, scores)
    expected, found = (sums_by(band, each, len(edges) + 1) for each in (true, lone))
    expected *= found[-1] / max(expected[-1], 1)
    shares = np.minimum((expected + CONSTANTS.prior_pairs) / (found + CONSTANTS.prior_pairs), 1)
    return np.where(alone, shares[band] ** (true.sum() / related.sum()), 1)


def prior_shift(
    odds: Floats, weights: Floats | Bools, learned: float, assumed: float = 0.5
) -> float:
    """What to add to a classifier's log odds where its positive class has another share.

    By expectation maximisation (Saerens et al. 2002). Few cases stay near the `assumed` share.
    """
    shift = 0.0
    for _ in range(_ITERATIONS):
        positive = (weights * expit(odds + shift)).sum() + CONSTANTS.prior_pairs * assumed
        shift = logit(positive / (weights.sum() + CONSTANTS.prior_pairs)) - logit(learned)
    return shift
