"""Margins: the similarity of a pair over that of the nearest neighbours of its two sentences.

Candidates pass by in parts, and only a few numbers per sentence are kept.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from smtmine.confidence.constants import CONSTANTS
from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.runtime.containers import insert_best
from smtmine.runtime.jit import kernel
from smtmine.runtime.mapped import mapped_full, rowwise


class Best(NamedTuple):
    """For each sentence, its best few scores, best first, and the candidates that have them."""

    scores: Floats  # -inf where there are no more
    candidates: Ints

    @staticmethod
    def none(sentences: int, size: int) -> Best:
        shape = sentences, size
        return Best(mapped_full(shape, -np.inf, np.float32), mapped_full(shape, -1, np.int32))

    def add(self, sentences: Ints, scores: Floats, numbers: Ints, distinct: bool) -> None:
        """With `distinct`, an equal score is taken for a repeat of the same text, and left out."""
        _add(self, sentences, scores.astype(np.float32), numbers, distinct)


@kernel
def _add(best: Best, sentences: Ints, scores: Floats, numbers: Ints, distinct: bool) -> None:
    for k, row in enumerate(sentences):
        kept, is_repeat = best.scores[row], False
        for score in kept:
            is_repeat |= distinct and score == scores[k]
        if not is_repeat:
            insert_best(best.candidates[row], kept, numbers[k], scores[k])


class Neighbours:
    """How close each sentence's nearest partners are. A hub is close to many, and so to none."""

    def __init__(self, best: Best) -> None:
        """`best` holds one more than the neighbours, to stand in for a winner that is left out."""
        self._similarity = best.scores
        for rank, column in enumerate(self._similarity.T):
            missing = np.isneginf(column)
            median = 0 if missing.all() else np.median(column[~missing], overwrite_input=True)
            above = self._similarity[:, rank - 1] if rank else np.inf
            np.minimum(median, above, out=column, where=missing)
        self._means = rowwise(lambda rows: rows[:, :-1].mean(axis=1), self._similarity)

    def mean(self, sentences: Ints) -> Floats:
        return self._means[sentences]

    def mean_without(self, sentences: Ints, winners: Floats) -> Floats:
        """As `mean`, had each sentence not met the partner with this similarity (NaN: none)."""
        similarity = self._similarity[sentences]
        left_out = np.fmax(winners, similarity[:, -1])
        return (similarity.sum(axis=1) - left_out) / CONSTANTS.neighbours


class Support:
    """How many translations two documents share. Where there are some, more are likely."""

    def __init__(self, documents: Ints, sentences: Ints, probabilities: Floats) -> None:
        """One entry per matched source sentence; `documents` numbers the pair of documents."""
        self._documents, index = np.unique(documents, return_inverse=True)
        self._totals = np.bincount(index, probabilities, len(self._documents))
        order = np.argsort(sentences)
        self._own = rowwise(lambda k: (sentences[k], documents[k], probabilities[k]), order)
        self._bonuses = self._fitted(rowwise(self._shared, documents, sentences), probabilities)

    @staticmethod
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

    def _shared(self, documents: Ints, sentences: Ints) -> Floats:
        """Not counting the match of the source sentence itself."""
        if not len(self._documents):
            return np.zeros(len(documents))
        place = np.minimum(np.searchsorted(self._documents, documents), len(self._documents) - 1)
        total = self._totals[place] * (self._documents[place] == documents)
        matched, own_documents, own = self._own
        place = np.minimum(np.searchsorted(matched, sentences), len(matched) - 1)
        total -= own[place] * (matched[place] == sentences) * (own_documents[place] == documents)
        return np.maximum(total, 0)

    def are_alone(self, documents: Ints, sentences: Ints) -> Bools:
        """Whether their documents share next to nothing else."""
        return self._shared(documents, sentences) < 1.5

    def bonus(self, documents: Ints, sentences: Ints) -> Floats:
        """In log odds."""
        counts = np.arange(len(self._bonuses))
        return np.interp(self._shared(documents, sentences), counts, self._bonuses).astype(
            np.float32
        )
