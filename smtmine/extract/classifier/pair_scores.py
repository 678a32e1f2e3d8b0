"""Classifying candidates as whole sentences."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from smtmine.extract.classifier import token_features
from smtmine.extract.classifier.network import Network, logits
from smtmine.extract.classifier.pair_features import (
    ALL_FEATURES,
    BEST_RUN,
    CONFLICTING,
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


class Networks(NamedTuple):
    """A model has three networks: for whole pairs, for near misses, and for single tokens."""

    pairs: Network
    near_misses: Network
    tokens: Network

    @staticmethod
    def without_near_misses(pairs: Network, tokens: Network) -> Networks:
        """Let the network for pairs also stand in for the one that a model of format 1 lacks."""
        unused = [PAIR_FEATURES] * (ALL_FEATURES - PAIR_FEATURES)  # features that get no weight
        return Networks(pairs, pairs._replace(first=np.insert(pairs.first, unused, 0, 0)), tokens)


class Predictions(NamedTuple):
    """These are the networks' scores, one for each candidate. The first four are log odds."""

    related: Floats  # a translation, against unrelated sentences that look alike
    whole: Floats  # a translation, against sentences that share only a part
    sharing: Floats  # anything shared, against unrelated sentences
    exact: Floats  # a translation, against a near miss
    similarity: Floats  # lexical evidence, on a scale on which margins can be taken
    consistency: Floats  # see `consistency`

    def take(self, pairs: Ints | Bools) -> Predictions:
        return Predictions._make(column[pairs] for column in self)


def _both_sides(weights: dict[int, float]) -> dict[int, float]:
    return {side + feature: weight for feature, weight in weights.items() for side in (0, PER_SIDE)}


_UNTRAINED_PAIRS = [
    (-6.0, _both_sides({TOTAL_GAIN: 1.0, MATCHED: 6.0})),
    (4.5, _both_sides({LONGEST_GAP: -2.0})),
    (-5.0, _both_sides({BEST_RUN: 1.2})),
]
UNTRAINED = Networks(
    Network.linear(PAIR_FEATURES, _UNTRAINED_PAIRS),
    Network.linear(ALL_FEATURES, [(6.0, {CONFLICTING: -13.0})]),
    token_features.UNTRAINED,
)
"""They stand in for the trained networks where there is no parallel text to learn from."""


def classify(tables: WordTables, networks: Networks, candidates: Candidates) -> Predictions:
    """Compute the features of the candidates, and score them with the networks."""
    features, consistency = describe_pairs(tables, candidates)
    outputs = logits(networks.pairs, np.ascontiguousarray(features[:, :PAIR_FEATURES]))
    related, whole, sharing = np.ascontiguousarray(outputs[:, :3].T)
    exact = logits(networks.near_misses, features)[:, 0].copy()
    return Predictions(related, whole, sharing, exact, _similarity(features), consistency)


def squashed(odds: Floats) -> Floats:
    """Shrink large log odds, since the networks are overconfident at both ends."""
    return 4 * np.arcsinh(odds / 4)


def _similarity(features: Floats) -> Floats:
    """The log-likelihood ratio over the root of the length, plus the share of matched words."""
    src, tgt = features[:, :PER_SIDE], features[:, PER_SIDE:]
    gain = 4 * (np.sinh(src[:, TOTAL_GAIN]) + np.sinh(tgt[:, TOTAL_GAIN]))
    length = np.maximum(np.expm1(src[:, LENGTH]) + np.expm1(tgt[:, LENGTH]), 1)
    matched = 2 * src[:, MATCHED] * tgt[:, MATCHED] / (src[:, MATCHED] + tgt[:, MATCHED] + 1e-6)
    return gain / np.sqrt(length) / 2 + 12 * matched
