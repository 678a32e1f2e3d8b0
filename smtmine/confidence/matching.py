"""Matching sentences one to one across two whole collections, whatever their order."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from smtmine.confidence.calibration import Curve, share_of_no_lookalikes
from smtmine.confidence.constants import CONSTANTS
from smtmine.confidence.margins import Best, Neighbours
from smtmine.confidence.model import is_evident, margin_score
from smtmine.confidence.selection import one_to_one
from smtmine.confidence.support import Places, Support
from smtmine.extract.classifier.pair_scores import Predictions
from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.runtime.mapped import mapped, mapped_full, rowwise

_SHORTLIST = 3
_PASSES = 3


class Origins(NamedTuple):
    """For each sentence of a collection."""

    content: Ints  # the first sentence with the same words, so that repeats are mined once
    document: Ints
    number: Ints  # in the collection as it was given


class Classified(NamedTuple):
    """Some of the candidates."""

    number: Ints  # among all of them
    src: Ints
    tgt: Ints
    predictions: Predictions

    def take(self, pairs: Ints | Bools) -> Classified:
        predictions = self.predictions.take(pairs)
        return Classified(self.number[pairs], self.src[pairs], self.tgt[pairs], predictions)


class Shortlist(NamedTuple):
    """The best few candidates of each source sentence, in their order among all."""

    pairs: Classified
    score: Floats
    related: Floats  # the probability that a match with that score is no accident
    winners: Ints  # the matches: no two of them share a sentence
    support: Support


Parts = Callable[[], Iterable[Classified]]
"""Gives all candidates in order, in one part or more, on each call."""


class MarginMatcher:
    """Retrieved candidates, among which each sentence has several possible partners."""

    def __init__(self, parts: Parts, src: Origins, tgt: Origins) -> None:
        self._parts, self._src, self._tgt = parts, src, tgt
        size = CONSTANTS.neighbours + 1
        src_best, tgt_best = (Best.none(len(side.content), size) for side in (src, tgt))
        for part in parts():
            similarity = part.predictions.similarity
            src_best.add(src.content[part.src], similarity, part.number, distinct=True)
            tgt_best.add(tgt.content[part.tgt], similarity, part.number, distinct=True)
        self._neighbours = Neighbours(src_best), Neighbours(tgt_best)

    def match(self) -> Shortlist:
        """Choose once to see which documents belong together, and again knowing that."""
        pairs = self._shortlist()
        own, places = rowwise(self._score, pairs), rowwise(self._places, pairs)
        bonus = mapped_full(len(own), 0, np.float32)
        for _ in range(_PASSES):
            scores = rowwise(np.add, own, bonus)
            winners = np.flatnonzero(one_to_one(*rowwise(self._contents, pairs), scores))
            rest, mean = self._runners_up(pairs, winners, scores)
            runners_up = rowwise(margin_score, rowwise(pairs.predictions.take, rest), mean)
            curve = Curve.fit(scores[winners], runners_up + bonus[rest])
            related = rowwise(curve.probabilities, scores)
            support = Support(places.take(winners), related[winners])
            bonus = rowwise(support.bonus, places)
        related *= is_evident(pairs.predictions)
        alone = support.are_alone(places.take(winners))
        related[winners] *= share_of_no_lookalikes(own[winners], related[winners], alone)
        return Shortlist(pairs, own, related, winners, support)

    def context(self, pairs: Classified, support: Support) -> Floats:
        """Log odds that a fragment in these pairs is no accident, by all but the fragment."""
        margin = pairs.predictions.similarity - self._neighbourhood_mean(pairs)
        return CONSTANTS.margin_weight * margin + support.bonus(self._places(pairs))

    def _shortlist(self) -> Classified:
        best = Best.none(len(self._src.content), _SHORTLIST)
        for part in self._parts():
            best.add(part.src, self._score(part), part.number, distinct=False)
        wanted = np.sort(best.candidates[best.candidates >= 0])
        return mapped(part.take(_positions(wanted, part.number)) for part in self._parts())

    def _score(self, pairs: Classified) -> Floats:
        return margin_score(pairs.predictions, self._neighbourhood_mean(pairs))

    def _runners_up(self, pairs: Classified, winners: Ints, scores: Floats) -> tuple[Ints, Floats]:
        """The winners of a second choice, and their neighbourhood means without the first."""
        (src, tgt), similarity = rowwise(self._contents, pairs), pairs.predictions.similarity
        src_won = mapped_full(len(self._src.content), np.nan, np.float32)
        tgt_won = mapped_full(len(self._tgt.content), np.nan, np.float32)
        src_won[src[winners]] = tgt_won[tgt[winners]] = similarity[winners]
        rest = np.flatnonzero((src_won[src] != similarity) & (tgt_won[tgt] != similarity))
        rest = rest[one_to_one(src[rest], tgt[rest], scores[rest])]
        src_mean = rowwise(self._neighbours[0].mean_without, src[rest], src_won[src[rest]])
        tgt_mean = rowwise(self._neighbours[1].mean_without, tgt[rest], tgt_won[tgt[rest]])
        return rest, (src_mean + tgt_mean) / 2

    def _neighbourhood_mean(self, pairs: Classified) -> Floats:
        """How close the nearest partners of the two sentences are."""
        src, tgt = self._contents(pairs)
        return (self._neighbours[0].mean(src) + self._neighbours[1].mean(tgt)) / 2

    def _contents(self, pairs: Classified) -> tuple[Ints, Ints]:
        return self._src.content[pairs.src], self._tgt.content[pairs.tgt]

    def _places(self, pairs: Classified) -> Places:
        documents = (
            self._src.document[pairs.src].astype(np.int64) << 32 | self._tgt.document[pairs.tgt]
        )
        return Places(documents, self._src.number[pairs.src], self._tgt.number[pairs.tgt])


def _positions(wanted: Ints, consecutive: Ints) -> Ints:
    if not len(consecutive):
        return consecutive
    low, high = np.searchsorted(wanted, (consecutive[0], consecutive[-1] + 1))
    return wanted[low:high] - consecutive[0]
