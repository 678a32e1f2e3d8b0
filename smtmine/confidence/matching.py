"""Matching sentences one to one across two whole collections, whatever their order.

The model `match` takes a first look at every candidate, by its networks' scores, its margin
(Artetxe and Schwenk 2019) and its support. Its log odds choose the matches, the documents that are
aligned, and the candidates that are worth comparing word by word.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from smtmine.confidence.evidence import network_columns
from smtmine.confidence.margins import Best, neighbourhood_means
from smtmine.confidence.model import IMPOSSIBLE
from smtmine.confidence.selection import one_to_one
from smtmine.confidence.support import Places, Support
from smtmine.extract.classifier.consistency import is_translation
from smtmine.extract.classifier.fitted import shipped
from smtmine.extract.classifier.pair_scores import Predictions
from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.runtime.mapped import mapped, rowwise

_NEIGHBOURS = 4  # that a margin is taken over
_SHORTLIST = 3  # candidates of each source sentence that take part in the matching
_PASSES = 3
_MUCH_SUPPORT = 20  # matches; more say no more


class Origins(NamedTuple):
    """These arrays say where each sentence of a collection comes from."""

    content: Ints  # the first sentence with the same words, so that repeats are mined once
    document: Ints
    number: Ints  # in the collection as it was given


class Classified(NamedTuple):
    """These are some candidate sentence pairs, with the networks' predictions for them."""

    number: Ints  # among all of them
    src: Ints
    tgt: Ints
    predictions: Predictions

    def take(self, pairs: Ints | Bools) -> Classified:
        predictions = self.predictions.take(pairs)
        return Classified(self.number[pairs], self.src[pairs], self.tgt[pairs], predictions)


Parts = Callable[[], Iterable[Classified]]
"""Gives all candidates in order, in one part or more, on each call."""


class Competition(NamedTuple):
    """This sums up all candidates, so that any pair can be given its margin and its support."""

    src_means: Floats  # see `neighbourhood_means`
    tgt_means: Floats
    support: Support


@dataclass(frozen=True)
class Matcher:
    """A matcher scores candidates with the model `match`, against the other candidates."""

    src: Origins
    tgt: Origins
    competition: Competition
    trained: bool  # whether the networks are

    def columns(self, src: Ints, tgt: Ints, predictions: Predictions) -> dict[str, Floats]:
        """Compute the evidence that `match` reads for these sentence pairs, and its log odds."""
        src_means, tgt_means, support = self.competition
        means = src_means[self.src.content[src]] + tgt_means[self.tgt.content[tgt]]
        places = self.places(src, tgt)
        columns = network_columns(predictions, self.trained) | {
            "retrieved": np.ones(len(src)),
            "margin": predictions.similarity - means / 2,
            "support": np.log1p(np.minimum(support.shared(places), _MUCH_SUPPORT)),
            "nearby": support.nearby(places),
        }
        return columns | {"match": shipped("match").log_odds(columns)}

    def log_odds(self, pairs: Classified) -> Floats:
        """Return the log odds of each candidate. A copy would beat all others, so it is barred."""
        odds = self.columns(*pairs[1:])["match"]
        return np.where(is_translation(pairs.predictions.consistency), odds, np.float32(IMPOSSIBLE))

    def places(self, src: Ints, tgt: Ints) -> Places:
        documents = self.src.document[src].astype(np.int64) << 32 | self.tgt.document[tgt]
        return Places(documents, self.src.number[src], self.tgt.number[tgt])


class Shortlist(NamedTuple):
    """The shortlist holds the best few candidates of each source sentence, in their first order."""

    pairs: Classified
    log_odds: Floats
    winners: Ints  # the matches: no two of them share a sentence


def match_sentences(
    parts: Parts, src: Origins, tgt: Origins, trained: bool
) -> tuple[Matcher, Shortlist]:
    """Match the candidates' sentences one to one, and return the matcher and its shortlist.

    The first pass shows which documents belong together. Each later pass scores the shortlist
    again, with the support of the matches before.
    """
    src_best, tgt_best = (Best.none(len(side.content), _NEIGHBOURS) for side in (src, tgt))
    for part in parts():
        similarity = part.predictions.similarity
        src_best.add(src.content[part.src], similarity, part.number, distinct=True)
        tgt_best.add(tgt.content[part.tgt], similarity, part.number, distinct=True)
    means, none = map(neighbourhood_means, (src_best, tgt_best)), np.zeros(0, np.int64)
    no_support = Support.of(Places(none, none, none), np.zeros(0))
    matcher = Matcher(src, tgt, Competition(next(means), next(means), no_support), trained)
    pairs = _shortlist(parts, matcher)
    places = rowwise(matcher.places, pairs.src, pairs.tgt)
    contents = rowwise(lambda i, j: (src.content[i], tgt.content[j]), pairs.src, pairs.tgt)
    for _ in range(_PASSES):
        log_odds = rowwise(matcher.log_odds, pairs)
        winners = np.flatnonzero(one_to_one(*contents, log_odds))
        support = Support.of(places.take(winners), expit(log_odds[winners]))
        matcher = replace(matcher, competition=matcher.competition._replace(support=support))
    return matcher, Shortlist(pairs, log_odds, winners)


def _shortlist(parts: Parts, matcher: Matcher) -> Classified:
    best = Best.none(len(matcher.src.content), _SHORTLIST)
    for part in parts():
        best.add(part.src, matcher.log_odds(part), part.number, distinct=False)
    wanted = np.sort(best.candidates[best.candidates >= 0])
    return mapped(part.take(_positions(wanted, part.number)) for part in parts())


def _positions(wanted: Ints, consecutive: Ints) -> Ints:
    if not len(consecutive):
        return consecutive
    low, high = np.searchsorted(wanted, (consecutive[0], consecutive[-1] + 1))
    return wanted[low:high] - consecutive[0]
