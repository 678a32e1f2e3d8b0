"""A log-linear model that chooses among a term's candidates, or chooses none of them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from smtmine.runtime.arrays import Bools, Floats, Ints, sums_by

Weights = Mapping[str, float]
Evidence = dict[str, Floats]
"""Named columns, with a value for each candidate pair."""

_PRIOR_STRENGTH = 4.0  # 1 / the variance of a weight around its default; by cross-validation
_MAX_SCORE = 50


class Examples(NamedTuple):
    """The candidates of some source terms whose translations are known."""

    evidence: Evidence
    terms: Ints  # [candidate]: its source term
    right: Bools  # [candidate]


def scores_of(evidence: Evidence, weights: Weights) -> Floats:
    """Return each candidate's log odds against the term having no translation among them."""
    total = sum(weights.get(name, 0) * column for name, column in evidence.items())
    return np.clip(total, -_MAX_SCORE, _MAX_SCORE)


def fit_weights(
    examples: Examples, defaults: Weights, strength: float = _PRIOR_STRENGTH
) -> dict[str, float]:
    """Maximise the probability of the right candidates, under a Gaussian prior on the weights.

    A term with no right candidate teaches the model to choose none. With few examples the weights
    stay near `defaults`.
    """
    columns = np.stack(list(examples.evidence.values()), axis=1, dtype=np.float64)
    start = np.array([defaults.get(name, 0.0) for name in examples.evidence])
    terms = np.unique(examples.terms, return_inverse=True)[1]
    has_none = sums_by(terms, examples.right) == 0

    def loss(weights: Floats) -> tuple[float, Floats]:
        odds = np.exp(np.clip(columns @ weights, -_MAX_SCORE, _MAX_SCORE))
        every, right = 1 + sums_by(terms, odds), has_none + sums_by(terms, odds * examples.right)
        excess = odds / every[terms] - odds * examples.right / right[terms]
        moved = weights - start
        value = np.log(every / right).sum() + strength * moved @ moved / 2
        return value, excess @ columns + strength * moved

    fitted = minimize(loss, start, jac=True, method="L-BFGS-B", tol=1e-6).x
    return dict(zip(examples.evidence, fitted.tolist(), strict=True))
