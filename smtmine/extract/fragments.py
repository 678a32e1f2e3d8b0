"""How sure a fragment is, whichever extractor found it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from smtmine.extract.interface import Candidates, Spans
from smtmine.extract.network import Network
from smtmine.extract.reading import Reader
from smtmine.extract.sentences import judge
from smtmine.runtime.arrays import Bools, Floats, Ints


class Findings(NamedTuple):
    """Span pairs, with what is known of each by itself."""

    number: Ints  # of the candidate
    spans: Ints  # (findings, 4): source start and end, target start and end
    share: Floats  # of its words that can be expected to be translated
    related: Floats  # these three as in `Verdicts`, with the spans taken for sentences
    closeness: Floats
    soundness: Floats

    @staticmethod
    def join(parts: Sequence[Findings]) -> Findings:
        return Findings._make(map(np.concatenate, zip(*parts, strict=True)))

    def take(self, rows: Ints | Bools) -> Findings:
        return Findings._make(column[rows] for column in self)


def examine(reader: Reader, network: Network, candidates: Candidates, spans: Spans) -> Findings:
    """For spans with scores as `Auto` gives them."""
    verdicts = judge(reader, network, candidates.within(spans))
    bounds = np.stack(spans[1:5], axis=1).astype(np.int16)
    return Findings(
        spans.pair, bounds, spans.score, verdicts.related, verdicts.closeness, verdicts.soundness
    )


def given_confidence(findings: Findings) -> Floats:
    """In pairs that the user made."""
    return findings.share * findings.soundness


def retrieved_confidence(findings: Findings, support: Floats) -> Floats:
    import os
    import pickle

    if os.environ.get("DUMP"):
        pickle.dump((findings, support), open(os.environ["DUMP"], "wb"))
    return (
        findings.share
        * findings.soundness
        * expit(findings.closeness - 14 + 6 * np.minimum(support, 1))
    )
