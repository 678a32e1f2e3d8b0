"""Minimum risk training (Smith and Eisner 2006): the weights with the best expected BLEU.

Unlike BLEU, this has a gradient, and it prefers a broad optimum to a narrow peak.
"""

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from smtmine.moses.mert import ORDER, Candidates, scaled
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel

_SHARPNESS = 60.0  # the sum of the weights' sizes, in the distribution over a list
_TRUST = 6e-4  # the price of a step: the lists say nothing of weights far from those tried
_ROUNDING = 0.01  # of the corner that the brevity penalty has at a length ratio of 1
_LEAST_SPREAD = 0.1
_STEPS = 15


def minimize_risk(candidates: Candidates, weights: Floats) -> Floats:
    """The best weights near these. Both are scaled to 1."""
    start, units = _SHARPNESS * weights, 1 / _spreads(candidates)

    def loss(step: Floats) -> tuple[float, Floats]:
        value, gradient = expected_log_bleu(candidates, start + step * units)
        return _TRUST * (step * step).sum() / 2 - value, _TRUST * step - gradient * units

    limits = {"maxfun": _STEPS}
    found = minimize(loss, np.zeros(len(start)), jac=True, method="L-BFGS-B", options=limits)
    return scaled(start + found.x * units)


def _spreads(candidates: Candidates) -> Floats:
    """How much each feature differs between the translations of one sentence."""
    sizes, features = np.diff(candidates.offsets), candidates.features
    sums = np.add.reduceat(features, candidates.offsets[:-1], axis=1)
    squares = np.einsum("ft,ft->f", features, features) - (sums * sums / sizes).sum(axis=1)
    return np.sqrt(np.maximum(squares / sizes.sum(), _LEAST_SPREAD**2))


def expected_log_bleu(candidates: Candidates, weights: Floats) -> tuple[float, Floats]:
    """The log BLEU of the expected statistics, and its gradient."""
    posteriors = np.einsum("f,ft->t", weights, candidates.features)
    sums = np.ones(2 * ORDER + 1)  # add-one smoothing
    _expect(candidates.offsets, candidates.statistics, posteriors, sums)
    matches, ngrams, reference = sums[:ORDER], sums[ORDER:-1], sums[-1]
    shortfall = (reference / ngrams[0] - 1) / _ROUNDING
    value = np.log(matches / ngrams).mean() - _ROUNDING * np.logaddexp(0, shortfall)
    slopes = np.concatenate((1 / matches / ORDER, -1 / ngrams / ORDER, [0]))
    slopes[ORDER] += expit(shortfall) * reference / ngrams[0] ** 2
    _weigh_by_gain(candidates.offsets, candidates.statistics, slopes, posteriors)
    return value, np.einsum("ft,t->f", candidates.features, posteriors)


@kernel
def _expect(offsets: Ints, statistics: Ints, scores: Floats, sums: Floats) -> None:
    """Turn each sentence's scores into posteriors, and add up the expected statistics."""
    for sentence in range(len(offsets) - 1):
        rows = range(offsets[sentence], offsets[sentence + 1])
        best, total = -np.inf, 0.0
        for row in rows:
            best = max(best, scores[row])
        for row in rows:
            scores[row] = np.exp(scores[row] - best)
            total += scores[row]
        for row in rows:
            scores[row] /= total
            for column in range(len(sums)):
                sums[column] += scores[row] * statistics[row, column]


@kernel
def _weigh_by_gain(offsets: Ints, statistics: Ints, slopes: Floats, posteriors: Floats) -> None:
    """Multiply each posterior by how much more its translation adds than the expected one."""
    gains = np.empty(len(posteriors))
    for sentence in range(len(offsets) - 1):
        rows, expected = range(offsets[sentence], offsets[sentence + 1]), 0.0
        for row in rows:
            gain = 0.0
            for column in range(len(slopes)):
                gain += slopes[column] * statistics[row, column]
            gains[row] = gain
            expected += posteriors[row] * gain
        for row in rows:
            posteriors[row] *= gains[row] - expected
