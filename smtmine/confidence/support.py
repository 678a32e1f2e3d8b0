"""How many other translations lie around a pair. Where there are some, more are likely."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from smtmine.confidence.constants import CONSTANTS
from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.runtime.mapped import rowwise


class Places(NamedTuple):
    """Where some pairs of sentences stand."""

    documents: Ints  # a number for the two
    src: Ints  # in its collection
    tgt: Ints

    def take(self, pairs: Ints) -> Places:
        return Places._make(column[pairs] for column in self)


class Support:
    """Matches count if they are in the same two documents, or close by in both collections.

    The latter serves files of paragraphs or sentences, which do not say where an article ends.
    """

    def __init__(self, matches: Places, probabilities: Floats) -> None:
        """No two matches have the same source sentence."""
        self._documents, index = np.unique(matches.documents, return_inverse=True)
        self._totals = np.bincount(index, probabilities, len(self._documents))
        order = np.argsort(matches.src)
        self._matches, self._probabilities = rowwise(matches.take, order), probabilities[order]
        self._bonuses = _fitted(rowwise(self.shared, matches), probabilities)

    def shared(self, pairs: Places) -> Floats:
        """Not counting the match of the source sentence itself."""
        if not len(self._documents):
            return np.zeros(len(pairs.src))
        at = np.minimum(np.searchsorted(self._documents, pairs.documents), len(self._documents) - 1)
        total = self._totals[at] * (self._documents[at] == pairs.documents)
        first = np.searchsorted(self._matches.src, pairs.src - CONSTANTS.close_by)
        _add_close(self._matches, self._probabilities, pairs, first, CONSTANTS.close_by, total)
        return np.maximum(total, 0)

    def are_alone(self, pairs: Places) -> Bools:
        return rowwise(self.shared, pairs) < 1.5

    def bonus(self, pairs: Places) -> Floats:
        """In log odds."""
        counts = np.arange(len(self._bonuses))
        return np.interp(self.shared(pairs), counts, self._bonuses).astype(np.float32)


@kernel
def _add_close(
    matches: Places, probabilities: Floats, pairs: Places, first: Ints, reach: int, total: Floats
) -> None:
    """To the documents' `total`, add close matches from others, and take away each source's own."""
    for k in range(len(total)):
        for m in range(first[k], len(probabilities)):
            if matches.src[m] > pairs.src[k] + reach:
                break
            same_documents = matches.documents[m] == pairs.documents[k]
            if matches.src[m] == pairs.src[k]:
                total[k] -= same_documents * probabilities[m]
            elif not same_documents and abs(matches.tgt[m] - pairs.tgt[k]) <= reach:
                total[k] += probabilities[m]


def _fitted(shared: Floats, probabilities: Floats) -> Floats:
    """For each count of shared pairs, its log odds among true matches against the others."""
    assumed = np.array(CONSTANTS.support)
    level = np.minimum(shared.round(), len(assumed) - 1).astype(np.int64)
    true, chance = (
        np.bincount(level, weights, len(assumed))
        + CONSTANTS.prior_pairs * expit(sign * (assumed - assumed.mean()))
        for weights, sign in ((probabilities, 1), (1 - probabilities, -1))
    )
    odds = np.log(true / chance)
    return np.maximum.accumulate(odds - odds[0])
