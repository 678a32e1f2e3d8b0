"""Matching sentences one to one across two whole collections, with a probability for each match."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from smtmine.confidence.calibration import Curve, prior_shift
from smtmine.confidence.margins import NEIGHBOURS, Best, Neighbours, Support
from smtmine.confidence.selection import one_to_one
from smtmine.extract.classifier.consistency import is_translation
from smtmine.extract.classifier.pair_scores import (
    LOW_SIMILARITY,
    WHOLE_SHARE,
    Predictions,
    expected_share,
)
from smtmine.runtime.arrays import Bools, Floats, Ints

_SHORTLIST = 3
_MARGIN_WEIGHT = 0.35  # for a fragment, of the margin of its two sentences


class Origins(NamedTuple):
    """For each sentence of a collection."""

    content: Ints  # the first sentence with the same words, so that repeats are mined once
    document: Ints


class Classified(NamedTuple):
    """Some of the candidates."""

    number: Ints  # among all of them
    src: Ints
    tgt: Ints
    predictions: Predictions

    @staticmethod
    def join(parts: Iterable[Classified]) -> Classified:
        number, src, tgt, predictions = zip(*parts, strict=True)
        columns = Predictions._make(map(np.concatenate, zip(*predictions, strict=True)))
        return Classified(np.concatenate(number), np.concatenate(src), np.concatenate(tgt), columns)

    def take(self, pairs: Ints | Bools) -> Classified:
        predictions = self.predictions.take(pairs)
        return Classified(self.number[pairs], self.src[pairs], self.tgt[pairs], predictions)


class Matches(NamedTuple):
    """Candidates, no two of which share a sentence."""

    number: Ints
    related: Floats  # the probability that the match is no accident
    confidence: Floats  # that it is a translation from end to end


Parts = Callable[[], Iterable[Classified]]
"""Gives all candidates in order, in one part or more, on each call."""


class MarginMatcher:
    """Retrieved candidates, among which each sentence has several possible partners."""

    def __init__(self, parts: Parts, src: Origins, tgt: Origins) -> None:
        self._parts, self._src, self._tgt = parts, src, tgt
        src_best, tgt_best = (Best.none(len(side.content), NEIGHBOURS + 1) for side in (src, tgt))
        for part in parts():
            src_best.add(
                src.content[part.src], part.predictions.similarity, part.number, distinct=True
            )
            tgt_best.add(
                tgt.content[part.tgt], part.predictions.similarity, part.number, distinct=True
            )
        self._neighbours = Neighbours(src_best), Neighbours(tgt_best)

    def match(self) -> tuple[Matches, Support]:
        """Choose once to see which documents belong together, and again knowing that."""
        pairs = self._shortlist()
        documents, bonus = self._documents(pairs), np.zeros(len(pairs.number), np.float32)
        for _ in range(2):
            winners, related = self._choose(pairs, bonus)
            support = Support(documents[winners], pairs.src[winners], related)
            bonus = support.bonus(documents, pairs.src)
        whole_shift = prior_shift(pairs.predictions.whole[winners], related, WHOLE_SHARE)
        return _matches(pairs.take(winners), related, whole_shift), support

    def context(self, pairs: Classified, support: Support) -> Floats:
        """Log odds that a fragment in these pairs is no accident, by all but the fragment."""
        margin = pairs.predictions.similarity - self._neighbourhood_mean(pairs)
        return _MARGIN_WEIGHT * margin + support.bonus(self._documents(pairs), pairs.src)

    def _shortlist(self) -> Classified:
        best = Best.none(len(self._src.content), _SHORTLIST)
        for part in self._parts():
            scores = _score(part.predictions, self._neighbourhood_mean(part))
            best.add(part.src, scores, part.number, distinct=False)
        wanted = np.sort(best.candidates[best.candidates >= 0])
        return Classified.join(part.take(_positions(wanted, part.number)) for part in self._parts())

    def _choose(self, pairs: Classified, bonus: Floats) -> tuple[Ints, Floats]:
        """The winners, and the probability that each is no accident."""
        scores = _score(pairs.predictions, self._neighbourhood_mean(pairs)) + bonus
        winners = np.flatnonzero(one_to_one(*self._contents(pairs), scores))
        rest, neighbourhood_mean = self._runners_up(pairs, winners, scores)
        curve = Curve.fit(
            scores[winners], _score(pairs.predictions.take(rest), neighbourhood_mean) + bonus[rest]
        )
        return winners, curve.probabilities(scores[winners])

    def _runners_up(self, pairs: Classified, winners: Ints, scores: Floats) -> tuple[Ints, Floats]:
        """The winners of a second choice, and `_neighbourhood_mean` for them had the first never been there."""
        (src, tgt), similarity = self._contents(pairs), pairs.predictions.similarity
        src_won = np.full(len(self._src.content), np.nan, np.float32)
        tgt_won = np.full(len(self._tgt.content), np.nan, np.float32)
        src_won[src[winners]] = tgt_won[tgt[winners]] = similarity[winners]
        rest = np.flatnonzero((src_won[src] != similarity) & (tgt_won[tgt] != similarity))
        rest = rest[one_to_one(src[rest], tgt[rest], scores[rest])]
        src_mean = self._neighbours[0].mean_without(src[rest], src_won[src[rest]])
        tgt_mean = self._neighbours[1].mean_without(tgt[rest], tgt_won[tgt[rest]])
        return rest, (src_mean + tgt_mean) / 2

    def _neighbourhood_mean(self, pairs: Classified) -> Floats:
        """How close the nearest partners of the two sentences are."""
        src, tgt = self._contents(pairs)
        return (self._neighbours[0].mean(src) + self._neighbours[1].mean(tgt)) / 2

    def _contents(self, pairs: Classified) -> tuple[Ints, Ints]:
        return self._src.content[pairs.src], self._tgt.content[pairs.tgt]

    def _documents(self, pairs: Classified) -> Ints:
        return self._src.document[pairs.src].astype(np.int64) << 32 | self._tgt.document[pairs.tgt]


def match_given(pairs: Classified) -> Matches:
    """For pairs that the user made, where a sentence has one candidate."""
    return _matches(pairs, expit(pairs.predictions.related), whole_shift=0)


def _score(predictions: Predictions, neighbourhood_mean: Floats) -> Floats:
    # A copy would be far ahead of its competitors, take their sentences and upset the calibration.
    return np.where(
        is_translation(predictions.consistency), predictions.score(neighbourhood_mean), -20
    )


def _matches(pairs: Classified, related: Floats, whole_shift: float) -> Matches:
    whole = expit(pairs.predictions.whole + whole_shift)
    # In a small collection, a pair can beat its few competitors with next to no words in common.
    evident = expit(pairs.predictions.similarity - LOW_SIMILARITY)
    confidence = related * evident * expected_share(whole) * pairs.predictions.consistency
    return Matches(pairs.number, related.astype(np.float32), confidence.astype(np.float32))


def _positions(wanted: Ints, consecutive: Ints) -> Ints:
    if not len(consecutive):
        return consecutive
    low, high = np.searchsorted(wanted, (consecutive[0], consecutive[-1] + 1))
    return wanted[low:high] - consecutive[0]
