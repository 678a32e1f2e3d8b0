"""How sure a fragment is, whichever extractor found it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import logit

from smtmine.confidence.calibration import Curve
from smtmine.confidence.constants import CONSTANTS
from smtmine.confidence.model import expected_share
from smtmine.confidence.selection import without_overlap
from smtmine.extract.classifier.consistency import is_translation
from smtmine.extract.classifier.pair_features import describe_pairs
from smtmine.extract.classifier.posteriors import WordTables
from smtmine.extract.interface import Candidates, Spans
from smtmine.runtime.arrays import Bools, Floats, Ints


class Fragments(NamedTuple):
    """Span pairs, with what is known of each by itself."""

    number: Ints  # of the candidate
    spans: Ints  # (findings, 4): source start and end, target start and end
    share: Floats  # of its words that can be expected to be translated
    consistency: Floats
    context: Floats  # see `MarginMatcher.context`

    def take(self, rows: Ints | Bools) -> Fragments:
        return Fragments._make(column[rows] for column in self)


def describe_fragments(
    tables: WordTables, candidates: Candidates, numbers: Ints, context: Floats, spans: Spans
) -> Fragments:
    """For spans with scores as `Auto` gives them."""
    _, consistency = describe_pairs(tables, candidates.within(spans))
    bounds = np.stack(spans[1:5], axis=1).astype(np.int16)
    return Fragments(numbers[spans.pair], bounds, spans.score, consistency, context[spans.pair])


def given_confidence(fragments: Fragments) -> Floats:
    """In pairs that the user made."""
    return expected_share(fragments.share) * fragments.consistency


def retrieved_confidence(fragments: Fragments, src: Ints, tgt: Ints) -> Floats:
    """Among competing candidates, 0 for those that lose to a better one.

    `src` and `tgt` are their stretches of all tokens.

    Any two texts on a subject share `the prime minister said`. Such a fragment is short, and its
    sentences have nothing else in common, so both count against it.
    """
    length = np.diff(src)[:, 0] + np.diff(tgt)[:, 0]
    odds = logit(np.clip(fragments.share * fragments.consistency, 0.01, 0.995))
    scores = (
        CONSTANTS.share_weight * odds
        + CONSTANTS.length_weight * np.log(length / 10)
        + fragments.context
    )
    scores -= CONSTANTS.fragment_tail
    scores[~is_translation(fragments.consistency)] = -20
    won = without_overlap(src, tgt, scores)
    rest = np.flatnonzero(~won)
    rest = rest[without_overlap(src[rest], tgt[rest], scores[rest])]
    curve = Curve.fit(scores[won], scores[rest], CONSTANTS.fragment_decay)
    real = curve.probabilities(scores)
    return won * real * expected_share(fragments.share) * fragments.consistency
