"""Support counts the matches around a pair, since translations seldom come alone."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from smtmine.runtime.arrays import Floats, Ints, sums_by
from smtmine.runtime.jit import kernel
from smtmine.runtime.mapped import rowwise

_CLOSE_BY = 10  # sentences


class Places(NamedTuple):
    """These arrays say where some pairs of sentences stand in their collections."""

    documents: Ints  # a number for the pair of documents
    src: Ints  # the number of the source sentence
    tgt: Ints

    def take(self, pairs: Ints) -> Places:
        return Places._make(column[pairs] for column in self)


class Support(NamedTuple):
    """This holds the matches of a run, and counts those that lie around any given pair.

    The matches in a pair's two documents support it, and so do those a few sentences away. The
    latter serve files of paragraphs or sentences, which do not say where an article ends.
    """

    matches: Places  # in the order of their source sentences
    probabilities: Floats
    running: Floats  # the expected number of supported matches before each match, and in all
    documents: Ints  # each pair of documents that has matches, in rising order
    totals: Floats  # the sum of their probabilities

    @staticmethod
    def of(matches: Places, probabilities: Floats) -> Support:
        """Index the matches and their probabilities. No two may share a source sentence."""
        documents, index = np.unique(matches.documents, return_inverse=True)
        order, totals = np.argsort(matches.src), sums_by(index, probabilities, len(documents))
        matches, probabilities = rowwise(matches.take, order), probabilities[order]
        support = Support(matches, probabilities, np.zeros(0), documents, totals)
        supported = probabilities * np.minimum(support.shared(matches), 1)
        return support._replace(running=np.append(0, np.cumsum(supported, dtype=np.float64)))

    def nearby(self, pairs: Places) -> Floats:
        """Return the share of the source sentences near each pair that have a supported match.

        Where the neighbours have found a partner document, a pair that lies elsewhere is suspect.
        Matches without support, as in a list of shuffled sentences, say no such thing.
        """
        reach = -_CLOSE_BY, 0, 1, _CLOSE_BY + 1
        a, b, c, d = (self.running[np.searchsorted(self.matches.src, pairs.src + k)] for k in reach)
        return (b - a + d - c) / (2 * _CLOSE_BY)

    def shared(self, pairs: Places) -> Floats:
        """Return the expected number of matches around each pair, less its own source's match."""
        if not len(self.documents):
            return np.zeros(len(pairs.src))
        at = np.minimum(np.searchsorted(self.documents, pairs.documents), len(self.documents) - 1)
        total = self.totals[at] * (self.documents[at] == pairs.documents)
        first = np.searchsorted(self.matches.src, pairs.src - _CLOSE_BY)
        _add_close(self.matches, self.probabilities, pairs, first, _CLOSE_BY, total)
        return np.maximum(total, 0)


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
