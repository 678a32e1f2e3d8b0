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
from smtmine.extract.classifier.posteriors import Reader
from smtmine.extract.interface import Candidates, Spans
from smtmine.runtime.arrays import Bools, Floats, Ints

_SHARE_WEIGHT, _LENGTH_WEIGHT = 0.6, 2.0  # of the log odds of the share, and of the log length
_USUAL_TAIL = 3.5  # where chance scores thin out; `Curve` assumes 0 where it has few pairs to go by


class Findings(NamedTuple):
    """Span pairs, with what is known of each by itself."""

    number: Ints  # of the candidate
    spans: Ints  # (findings, 4): source start and end, target start and end
    share: Floats  # of its words that can be expected to be translated
    soundness: Floats
    context: Floats  # see `Rivalry.context`

    @staticmethod
    def join(parts: Sequence[Findings]) -> Findings:
        return Findings._make(map(np.concatenate, zip(*parts, strict=True)))

    def take(self, rows: Ints | Bools) -> Findings:
        return Findings._make(column[rows] for column in self)


def examine(
    reader: Reader, candidates: Candidates, numbers: Ints, context: Floats, spans: Spans
) -> Findings:
    """For spans with scores as `Auto` gives them. Those without any evidence are dropped."""
    _, soundness = describe_pairs(reader, candidates.within(spans))
    bounds = np.stack(spans[1:5], axis=1).astype(np.int16)
    findings = Findings(numbers[spans.pair], bounds, spans.score, soundness, context[spans.pair])
    return findings.take(soundness > 0)


def given_confidence(findings: Findings) -> Floats:
    """In pairs that the user made."""
    return expected_share(findings.share) * findings.soundness


def retrieved_confidence(findings: Findings, src: Ints, tgt: Ints) -> Floats:
    """Among rivals, in the sentences `src` and `tgt`; 0 for those that lose to a better one.

    Any two texts on a subject share `the prime minister said`. Such a fragment is short, and its
    sentences have nothing else in common, so both count against it.
    """
    src_spans, tgt_spans = findings.spans[:, :2], findings.spans[:, 2:]
    length = np.diff(src_spans)[:, 0] + np.diff(tgt_spans)[:, 0]
    odds = logit(np.clip(findings.share * findings.soundness, 0.01, 0.995))
    scores = _SHARE_WEIGHT * odds + _LENGTH_WEIGHT * np.log(length / 10) + findings.context
    scores -= _USUAL_TAIL
    scores[~is_translation(findings.soundness)] = -20
    won = without_overlap(src, src_spans, tgt, tgt_spans, scores)
    rest = np.flatnonzero(~won)
    rest = rest[
        without_overlap(src[rest], src_spans[rest], tgt[rest], tgt_spans[rest], scores[rest])
    ]
    real = Curve.fit(scores[won], scores[rest]).probabilities(scores)
    return won * real * expected_share(findings.share) * findings.soundness
