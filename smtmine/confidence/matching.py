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
    LOW_CLOSENESS,
    WHOLE_SHARE,
    Verdicts,
    expected_share,
)
from smtmine.runtime.arrays import Bools, Floats, Ints

_SHORTLIST = 3
_MARGIN_WEIGHT = 0.35  # for a fragment, of the margin of its two sentences


class Origins(NamedTuple):
    """For each sentence of a collection."""

    content: Ints  # the first sentence with the same words, so that repeats are mined once
    document: Ints


class Judged(NamedTuple):
    """Some of the candidates."""

    number: Ints  # among all of them
    src: Ints
    tgt: Ints
    verdicts: Verdicts

    @staticmethod
    def join(parts: Iterable[Judged]) -> Judged:
        number, src, tgt, verdicts = zip(*parts, strict=True)
        columns = Verdicts._make(map(np.concatenate, zip(*verdicts, strict=True)))
        return Judged(np.concatenate(number), np.concatenate(src), np.concatenate(tgt), columns)

    def take(self, pairs: Ints | Bools) -> Judged:
        verdicts = self.verdicts.take(pairs)
        return Judged(self.number[pairs], self.src[pairs], self.tgt[pairs], verdicts)


class Matches(NamedTuple):
    """Candidates, no two of which share a sentence."""

    number: Ints
    related: Floats  # the probability that the match is no accident
    confidence: Floats  # that it is a translation from end to end


Parts = Callable[[], Iterable[Judged]]
"""Gives all candidates in order, in one part or more, on each call."""


class Rivalry:
    """Retrieved candidates, among which each sentence has several possible partners."""

    def __init__(self, parts: Parts, src: Origins, tgt: Origins) -> None:
        self._parts, self._src, self._tgt = parts, src, tgt
        src_best, tgt_best = (Best.none(len(side.content), NEIGHBOURS + 1) for side in (src, tgt))
        for part in parts():
            src_best.add(src.content[part.src], part.verdicts.closeness, part.number, distinct=True)
            tgt_best.add(tgt.content[part.tgt], part.verdicts.closeness, part.number, distinct=True)
        self._neighbours = Neighbours(src_best), Neighbours(tgt_best)

    def match(self) -> tuple[Matches, Support]:
        """Choose once to see which documents belong together, and again knowing that."""
        pairs = self._shortlist()
        documents, bonus = self._documents(pairs), np.zeros(len(pairs.number), np.float32)
        for _ in range(2):
            winners, related = self._choose(pairs, bonus)
            support = Support(documents[winners], pairs.src[winners], related)
            bonus = support.bonus(documents, pairs.src)
        whole_shift = prior_shift(pairs.verdicts.whole[winners], related, WHOLE_SHARE)
        return _matches(pairs.take(winners), related, whole_shift), support

    def context(self, pairs: Judged, support: Support) -> Floats:
        """Log odds that a fragment in these pairs is no accident, by all but the fragment."""
        margin = pairs.verdicts.closeness - self._usual(pairs)
        return _MARGIN_WEIGHT * margin + support.bonus(self._documents(pairs), pairs.src)

    def _shortlist(self) -> Judged:
        best = Best.none(len(self._src.content), _SHORTLIST)
        for part in self._parts():
            scores = _score(part.verdicts, self._usual(part))
            best.add(part.src, scores, part.number, distinct=False)
        wanted = np.sort(best.candidates[best.candidates >= 0])
        return Judged.join(part.take(_positions(wanted, part.number)) for part in self._parts())

    def _choose(self, pairs: Judged, bonus: Floats) -> tuple[Ints, Floats]:
        """The winners, and the probability that each is no accident."""
        scores = _score(pairs.verdicts, self._usual(pairs)) + bonus
        winners = np.flatnonzero(one_to_one(*self._contents(pairs), scores))
        rest, usual = self._runners_up(pairs, winners, scores)
        curve = Curve.fit(scores[winners], _score(pairs.verdicts.take(rest), usual) + bonus[rest])
        return winners, curve.probabilities(scores[winners])

    def _runners_up(self, pairs: Judged, winners: Ints, scores: Floats) -> tuple[Ints, Floats]:
        """The winners of a second choice, and `_usual` for them had the first never been there."""
        (src, tgt), closeness = self._contents(pairs), pairs.verdicts.closeness
        src_won = np.full(len(self._src.content), np.nan, np.float32)
        tgt_won = np.full(len(self._tgt.content), np.nan, np.float32)
        src_won[src[winners]] = tgt_won[tgt[winners]] = closeness[winners]
        rest = np.flatnonzero((src_won[src] != closeness) & (tgt_won[tgt] != closeness))
        rest = rest[one_to_one(src[rest], tgt[rest], scores[rest])]
        src_usual = self._neighbours[0].usual_without(src[rest], src_won[src[rest]])
        tgt_usual = self._neighbours[1].usual_without(tgt[rest], tgt_won[tgt[rest]])
        return rest, (src_usual + tgt_usual) / 2

    def _usual(self, pairs: Judged) -> Floats:
        """How close the nearest partners of the two sentences are."""
        src, tgt = self._contents(pairs)
        return (self._neighbours[0].usual(src) + self._neighbours[1].usual(tgt)) / 2

    def _contents(self, pairs: Judged) -> tuple[Ints, Ints]:
        return self._src.content[pairs.src], self._tgt.content[pairs.tgt]

    def _documents(self, pairs: Judged) -> Ints:
        return self._src.document[pairs.src].astype(np.int64) << 32 | self._tgt.document[pairs.tgt]


def match_given(pairs: Judged) -> Matches:
    """For pairs that the user made, where a sentence has no rivals."""
    return _matches(pairs, expit(pairs.verdicts.related), whole_shift=0)


def _score(verdicts: Verdicts, usual_closeness: Floats) -> Floats:
    # A copy would be far ahead of its rivals, take their sentences and upset the calibration.
    return np.where(is_translation(verdicts.soundness), verdicts.score(usual_closeness), -20)


def _matches(pairs: Judged, related: Floats, whole_shift: float) -> Matches:
    whole = expit(pairs.verdicts.whole + whole_shift)
    # In a small collection, a pair can beat its few rivals with next to no words in common.
    evident = expit(pairs.verdicts.closeness - LOW_CLOSENESS)
    confidence = related * evident * expected_share(whole) * pairs.verdicts.soundness
    return Matches(pairs.number, related.astype(np.float32), confidence.astype(np.float32))


def _positions(wanted: Ints, consecutive: Ints) -> Ints:
    if not len(consecutive):
        return consecutive
    low, high = np.searchsorted(wanted, (consecutive[0], consecutive[-1] + 1))
    return wanted[low:high] - consecutive[0]
