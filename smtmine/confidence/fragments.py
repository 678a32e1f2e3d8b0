"""How sure a fragment is, whichever extractor found it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import logit

from smtmine.confidence.calibration import Curve
from smtmine.confidence.selection import without_overlap
from smtmine.extract.classifier.consistency import is_translation
from smtmine.extract.classifier.pair_features import describe_pairs
from smtmine.extract.classifier.pair_scores import expected_share
from smtmine.extract.classifier.posteriors import WordTables
from smtmine.extract.interface import Candidates, Spans
from smtmine.runtime.arrays import Bools, Floats, Ints

_SHARE_WEIGHT, _LENGTH_WEIGHT = 0.6, 2.0  # of the log odds of the share, and of the log length
_PRIOR_TAIL = 3.5  # where chance scores thin out; `Curve` assumes 0 where it has few pairs to go by


class Fragments(NamedTuple):
    """Span pairs, with what is known of each by itself."""

    number: Ints  # of the candidate
    spans: Ints  # (findings, 4): source start and end, target start and end
    share: Floats  # of its words that can be expected to be translated
    consistency: Floats
    context: Floats  # see `MarginMatcher.context`

    @staticmethod
    def join(parts: Sequence[Fragments]) -> Fragments:
        return Fragments._make(map(np.concatenate, zip(*parts, strict=True)))

    def take(self, rows: Ints | Bools) -> Fragments:
        return Fragments._make(column[rows] for column in self)


def describe_fragments(
    tables: WordTables, candidates: Candidates, numbers: Ints, context: Floats, spans: Spans
) -> Fragments:
    """For spans with scores as `Auto` gives them. Those without any evidence are dropped."""
    _, consistency = describe_pairs(tables, candidates.within(spans))
    bounds = np.stack(spans[1:5], axis=1).astype(np.int16)
    fragments = Fragments(
        numbers[spans.pair], bounds, spans.score, consistency, context[spans.pair]
    )
    return fragments.take(consistency > 0)


def given_confidence(fragments: Fragments) -> Floats:
    """In pairs that the user made."""
    return expected_share(fragments.share) * fragments.consistency


def retrieved_confidence(fragments: Fragments, src: Ints, tgt: Ints) -> Floats:
    """Among competing candidates, in the sentences `src` and `tgt`; 0 for those that lose to a better one.

    Any two texts on a subject share `the prime minister said`. Such a fragment is short, and its
    sentences have nothing else in common, so both count against it.
    """
    src_spans, tgt_spans = fragments.spans[:, :2], fragments.spans[:, 2:]
    length = np.diff(src_spans)[:, 0] + np.diff(tgt_spans)[:, 0]
    odds = logit(np.clip(fragments.share * fragments.consistency, 0.01, 0.995))
    scores = _SHARE_WEIGHT * odds + _LENGTH_WEIGHT * np.log(length / 10) + fragments.context
    scores -= _PRIOR_TAIL
    scores[~is_translation(fragments.consistency)] = -20
    won = without_overlap(src, src_spans, tgt, tgt_spans, scores)
    rest = np.flatnonzero(~won)
    rest = rest[
        without_overlap(src[rest], src_spans[rest], tgt[rest], tgt_spans[rest], scores[rest])
    ]
    real = Curve.fit(scores[won], scores[rest]).probabilities(scores)
    return won * real * expected_share(fragments.share) * fragments.consistency
