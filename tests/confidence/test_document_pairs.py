"""Which pairs of documents are aligned."""

import numpy as np
import pytest

from smtmine.confidence.documents import document_pairs
from smtmine.confidence.matching import Classified, Shortlist
from smtmine.extract.classifier.pair_scores import Predictions
from smtmine.extract.documents.sentences import Sentences


def document(size):
    return Sentences(np.arange(size), *np.zeros((len(Sentences._fields) - 1, size), np.int64))


@pytest.mark.parametrize(
    ("length", "log_odds", "lead", "trained", "is_aligned"),
    [
        (200, -3.0, 0.5, True, False),
        (5, -3.0, 0.5, True, True),  # a short target
        (200_000, 1.0, 0.5, True, True),  # an anchor
        (200, -3.0, 1.2, True, True),  # the best article by BM25
        (200, -3.0, 0.5, False, True),  # no networks
    ],
)
def test_one_weak_match_does_not_align_a_long_document(length, log_odds, lead, trained, is_aligned):
    first = np.zeros(1, np.int32)
    candidate = Classified(first, first, first, Predictions(*np.zeros((6, 1))))
    shortlist = Shortlist(candidate, np.array([log_odds]), first)
    chosen = document_pairs(shortlist, np.array([lead]), document(5), document(length), trained)
    assert chosen.size == is_aligned
