"""A margin is the similarity of a pair less that of its two sentences' nearest neighbours.

The candidates are read in parts, and only the best few scores of each sentence are kept.

Candidates pass by in parts, and only a few numbers per sentence are kept.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.containers import insert_best
from smtmine.runtime.jit import kernel
from smtmine.runtime.mapped import mapped_full, rowwise


class Best(NamedTuple):
    """This holds the highest few scores of each sentence, best first, and their candidates."""

    scores: Floats  # -inf where there are no more
    candidates: Ints

    @staticmethod
    def none(sentences: int, size: int) -> Best:
        shape = sentences, size
        return Best(mapped_full(shape, -np.inf, np.float32), mapped_full(shape, -1, np.int32))

    def add(self, sentences: Ints, scores: Floats, numbers: Ints, distinct: bool) -> None:
        """Offer scored candidates to their sentences, which keep the best.

        With `distinct`, a score that a sentence already has is taken for a repeat of the same text,
        and left out.
        """
        _add(self, sentences, scores.astype(np.float32), numbers, distinct)


@kernel
def _add(best: Best, sentences: Ints, scores: Floats, numbers: Ints, distinct: bool) -> None:
    for k, row in enumerate(sentences):
        kept, is_repeat = best.scores[row], False
        for score in kept:
            is_repeat |= distinct and score == scores[k]
        if not is_repeat:
            insert_best(best.candidates[row], kept, numbers[k], scores[k])


def neighbourhood_means(best: Best) -> Floats:
    """Return the mean similarity of each sentence's nearest neighbours, which is high for a hub.

    Where a sentence has too few partners, the collection's median at that rank stands in.
    """
    similarity = best.scores
    for rank, column in enumerate(similarity.T):
        missing = np.isneginf(column)
        median = 0 if missing.all() else np.median(column[~missing], overwrite_input=True)
        above = similarity[:, rank - 1] if rank else np.inf
        np.minimum(median, above, out=column, where=missing)
    return rowwise(lambda rows: rows.mean(axis=1), similarity)
