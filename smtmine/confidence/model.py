"""The one formula for a confidence: the share of a pair that can be expected to be a translation.

    confidence = P(related) * E(share translated) * P(no near miss)

The networks give each factor from the pair alone. Context changes the first two, and the priors of
the last two are fitted to the pairs at hand.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from smtmine.confidence.calibration import prior_shift
from smtmine.confidence.constants import CONSTANTS
from smtmine.extract.classifier.consistency import is_translation
from smtmine.extract.classifier.pair_scores import Predictions
from smtmine.runtime.arrays import Floats


class Priors(NamedTuple):
    """What is added to the networks' log odds, for one set of pairs."""

    whole: float
    exact: float

    @staticmethod
    def fit(pairs: Predictions, related: Floats, trained: bool) -> Priors:
        """Trained networks expect a lexicon as good as the seed's, and are excused a weaker one."""
        whole = prior_shift(pairs.whole, related, CONSTANTS.whole_in_training)
        order = np.argsort(pairs.similarity)
        mass = np.cumsum(np.append(related[order], 1))
        good = np.append(pairs.similarity[order], np.inf)[np.searchsorted(mass, 0.75 * mass[-1])]
        weakness = trained * max(CONSTANTS.clear_similarity - good, 0)
        exact = prior_shift(
            CONSTANTS.exact_weight * pairs.exact,
            related * expit(pairs.whole + whole),
            0.5,
            CONSTANTS.exact_alone,
        )
        return Priors(float(whole + CONSTANTS.weak_lexicon_weight * weakness), float(exact))

    @staticmethod
    def alone() -> Priors:
        """For pairs that the user made, each of which is scored without the others."""
        whole = logit(CONSTANTS.whole_alone) - logit(CONSTANTS.whole_in_training)
        return Priors(whole, logit(CONSTANTS.exact_alone))


def confidence(
    pairs: Predictions, related: Floats, priors: Priors, in_step: Floats | float = 0
) -> Floats:
    """`in_step` counts the groups in step around a pair: where many are, all is translated."""
    by_place = _by_place(in_step)
    whole, exact = (
        expit(pairs.whole + priors.whole + by_place),
        expit(CONSTANTS.exact_weight * pairs.exact + priors.exact + by_place),
    )
    is_possible = is_translation(pairs.consistency)
    return (
        related * expected_share(whole) * np.where(is_possible, exact, pairs.consistency)
    ).astype(np.float32)


def confidence_alone(pairs: Predictions, foreign: Floats) -> Floats:
    """With no context. `foreign` is the log odds that a side is in a third language."""
    related = expit(margin_score(pairs, CONSTANTS.low_similarity))
    return confidence(pairs, related * expit(-foreign - CONSTANTS.foreign_alone), Priors.alone())


def margin_score(pairs: Predictions, neighbourhood_mean: Floats | float) -> Floats:
    """A copy would be far ahead of its competitors, take their sentences and upset the curve."""
    score = pairs.similarity - neighbourhood_mean + CONSTANTS.network_weight * pairs.related
    return np.where(is_translation(pairs.consistency), score, np.float32(-20))


def is_evident(pairs: Predictions, in_step: Floats | float = 0) -> Floats:
    """With few competitors, or none but its neighbours, a pair can win with no words in common."""
    return expit(pairs.similarity - CONSTANTS.low_similarity + _by_place(in_step))


def _by_place(in_step: Floats | float) -> Floats:
    return CONSTANTS.in_step_weight * np.minimum(in_step, CONSTANTS.many_in_step)


def expected_share(whole: Floats) -> Floats:
    """How much of a real pair is translated, from the chance that all of it is, or each word.

    What the networks doubt is mostly a word that the lexicon lacks. A pair that only seems whole
    is still about as much translated as it seems, so the doubt counts twice over.
    """
    return 1 - (1 - whole) ** 2
