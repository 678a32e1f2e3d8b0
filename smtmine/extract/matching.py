"""Matching sentences one to one across two whole collections, with a probability for each match."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from smtmine.extract.calibration import Curve, expected_share, prior_shift
from smtmine.extract.rivals import NEIGHBOURS, Best, Neighbours, Support
from smtmine.extract.selection import one_to_one
from smtmine.extract.sentences import WHOLE_SHARE, Verdicts
from smtmine.extract.soundness import is_translation
from smtmine.runtime.arrays import Floats, Ints

_SHORTLIST = 3
_MARGIN_WEIGHT = 0.35  # for a fragment, of the margin of its two sentences
_VERDICT_WEIGHT = 0.5  # of the network's log odds, beside the margin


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

    def take(self, pairs: Ints) -> Judged:
        return Judged(
            self.number[pairs], self.src[pairs], self.tgt[pairs], self.verdicts.take(pairs)
        )


class Matches(NamedTuple):
    """Candidates, no two of which share a sentence."""

    number: Ints
    related: Floats  # the probability that the match is no accident
    confidence: Floats  # that it is a translation from end to end


class Setting(NamedTuple):
    """What the matching has learned about the sentences around each candidate."""

    src: Origins
    tgt: Origins
    src_usual: Floats  # for each sentence, how close its nearest partners are
    tgt_usual: Floats
    support: Support

    def context(self, pairs: Judged) -> Floats:
        """Log odds that a fragment in these pairs is no accident, by all but the fragment."""
        margin = (
            pairs.verdicts.closeness - (self.src_usual[pairs.src] + self.tgt_usual[pairs.tgt]) / 2
        )
        documents = _document_pairs(self.src, self.tgt, pairs)
        return (_MARGIN_WEIGHT * margin + self.support.bonus(documents, pairs.src)).astype(
            np.float32
        )


def _document_pairs(src: Origins, tgt: Origins, pairs: Judged) -> Ints:
    return src.document[pairs.src].astype(np.int64) << 32 | tgt.document[pairs.tgt]


def match_rivals(
    parts: Callable[[], Iterable[Judged]], src: Origins, tgt: Origins
) -> tuple[Matches, Setting]:
    """For retrieved candidates. `parts` gives them in order, in one part or more, on each call."""
    nearest = [Best.none(len(side.content), NEIGHBOURS + 1) for side in (src, tgt)]
    for part in parts():
        for best, content in zip(
            nearest, (src.content[part.src], tgt.content[part.tgt]), strict=True
        ):
            best.add(content, part.verdicts.closeness, part.number, distinct=True)
    src_neighbours, tgt_neighbours = map(Neighbours, nearest)
    src_usual, tgt_usual = src_neighbours.usual(src.content), tgt_neighbours.usual(tgt.content)

    def scores_of(pairs: Judged) -> Floats:
        return _score(pairs.verdicts, (src_usual[pairs.src] + tgt_usual[pairs.tgt]) / 2)

    shortlist = Best.none(len(src.content), _SHORTLIST)
    for part in parts():
        shortlist.add(part.src, scores_of(part), part.number, distinct=False)
    wanted = np.sort(shortlist.candidates[shortlist.candidates >= 0])
    pairs = Judged.join(part.take(_positions(wanted, part.number)) for part in parts())
    sources, targets = src.content[pairs.src], tgt.content[pairs.tgt]

    def choose(bonus: Floats) -> tuple[Ints, Floats]:
        scores = scores_of(pairs) + bonus
        won = one_to_one(sources, targets, scores)
        winners = np.flatnonzero(won)
        # Runners-up, scored as if the winners had never been there.
        closeness = pairs.verdicts.closeness
        src_won, tgt_won = (np.full(len(side.content), np.nan, np.float32) for side in (src, tgt))
        src_won[sources[won]] = tgt_won[targets[won]] = closeness[won]
        rest = np.flatnonzero((src_won[sources] != closeness) & (tgt_won[targets] != closeness))
        rest = rest[one_to_one(sources[rest], targets[rest], scores[rest])]
        usual = src_neighbours.usual_without(sources[rest], src_won[sources[rest]])
        usual += tgt_neighbours.usual_without(targets[rest], tgt_won[targets[rest]])
        runners_up = _score(pairs.verdicts.take(rest), usual / 2) + bonus[rest]
        return winners, Curve.fit(scores[winners], runners_up).probabilities(scores[winners])

    winners, related = choose(np.zeros(len(sources), np.float32))
    documents = _document_pairs(src, tgt, pairs)
    support = Support(documents[winners], pairs.src[winners], related)
    winners, related = choose(support.bonus(documents, pairs.src).astype(np.float32))
    support = Support(documents[winners], pairs.src[winners], related)
    whole_shift = prior_shift(pairs.verdicts.whole[winners], related, WHOLE_SHARE)
    matches = _matches(pairs.take(winners), related, whole_shift)
    return matches, Setting(src, tgt, src_usual, tgt_usual, support)


def match_given(pairs: Judged) -> Matches:
    """For pairs that the user made, where a sentence has no rivals."""
    return _matches(pairs, expit(pairs.verdicts.related), whole_shift=0)


def _score(verdicts: Verdicts, usual_closeness: Floats) -> Floats:
    """The margin over the neighbours, plus the network's verdict."""
    score = verdicts.closeness - usual_closeness + _VERDICT_WEIGHT * verdicts.related
    # A copy would be far ahead of its rivals, take their sentences and upset the calibration.
    return np.where(is_translation(verdicts.soundness), score, -20)


def _matches(pairs: Judged, related: Floats, whole_shift: float) -> Matches:
    whole = expit(pairs.verdicts.whole + whole_shift)
    confidence = related * expected_share(whole) * pairs.verdicts.soundness
    return Matches(pairs.number, related.astype(np.float32), confidence.astype(np.float32))


def _positions(wanted: Ints, consecutive: Ints) -> Ints:
    if not len(consecutive):
        return consecutive
    low, high = np.searchsorted(wanted, (consecutive[0], consecutive[-1] + 1))
    return wanted[low:high] - consecutive[0]
