"""Classifying candidates as whole sentences."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from smtmine.extract.classifier.network import Network, logits
from smtmine.extract.classifier.pair_features import (
    BEST_RUN,
    LENGTH,
    LONGEST_GAP,
    MATCHED,
    PAIR_FEATURES,
    PER_SIDE,
    TOTAL_GAIN,
    describe_pairs,
)
from smtmine.extract.classifier.posteriors import WordTables
from smtmine.extract.interface import Candidates
from smtmine.runtime.arrays import Bools, Floats, Ints

WHOLE_SHARE = 0.3
"""About what share of the synthetic pairs for `whole` are whole translations."""

LOW_SIMILARITY = 4.0
"""Unrelated sentences seldom come closer; translations have about 10 to 25."""

_NETWORK_WEIGHT = 0.5  # of the network's log odds, beside the similarity


class Predictions(NamedTuple):
    """One entry per candidate. The first three are log odds, as trained on the seed."""

    related: Floats  # a translation, against unrelated sentences that look alike
    whole: Floats  # a translation, against sentences that share only a part
    sharing: Floats  # anything shared, against unrelated sentences
    similarity: Floats  # lexical evidence, on a scale on which margins can be taken
    consistency: Floats  # see `consistency`

    def take(self, pairs: Ints | Bools) -> Predictions:
        return Predictions._make(column[pairs] for column in self)

    def score(self, neighbourhood_mean: Floats | float) -> Floats:
        """The margin over other partners, plus the network's log odds."""
        return self.similarity - neighbourhood_mean + _NETWORK_WEIGHT * self.related

    def confidence(self) -> Floats:
        """Of a pair on its own, in a corpus where few related sentences share only a part."""
        whole = expit(self.whole + logit(0.85) - logit(WHOLE_SHARE))
        return expit(self.score(LOW_SIMILARITY)) * expected_share(whole) * self.consistency


def _both_sides(weights: dict[int, float]) -> dict[int, float]:
    return {side + feature: weight for feature, weight in weights.items() for side in (0, PER_SIDE)}


UNTRAINED = Network.linear(
    PAIR_FEATURES,
    [
        (-6.0, _both_sides({TOTAL_GAIN: 1.0, MATCHED: 6.0})),
        (4.5, _both_sides({LONGEST_GAP: -2.0})),
        (-5.0, _both_sides({BEST_RUN: 1.2})),
    ],
)
"""Stands in for the trained network where there is no parallel text to learn from."""


def classify(tables: WordTables, network: Network, candidates: Candidates) -> Predictions:
    features, consistency = describe_pairs(tables, candidates)
    related, whole, sharing = np.ascontiguousarray(logits(network, features)[:, :3].T)
    return Predictions(related, whole, sharing, _similarity(features), consistency)


def _similarity(features: Floats) -> Floats:
    """The log-likelihood ratio over the root of the length, plus the share of matched words."""
    src, tgt = features[:, :PER_SIDE], features[:, PER_SIDE:]
    gain = 4 * (np.sinh(src[:, TOTAL_GAIN]) + np.sinh(tgt[:, TOTAL_GAIN]))
    length = np.maximum(np.expm1(src[:, LENGTH]) + np.expm1(tgt[:, LENGTH]), 1)
    matched = 2 * src[:, MATCHED] * tgt[:, MATCHED] / (src[:, MATCHED] + tgt[:, MATCHED] + 1e-6)
    return gain / np.sqrt(length) / 2 + 12 * matched


def expected_share(looks: Floats) -> Floats:
    """How much of a real pair is translated, from the chance that all of it is, or each word.

    What the networks doubt is mostly a word that the lexicon lacks. A pair that only seems whole
    is still about as much translated as it seems, so the doubt counts twice over.
    """
    return 1 - (1 - looks) ** 2
