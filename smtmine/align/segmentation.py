"""A first-order HMM that cuts a sentence into phrases (Liu et al. 2015, section 3.2).

A segmentation is held as `cuts`: whether a phrase ends after each word. The last word always has
one. A word's label follows from the cuts on its two sides.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.text.corpus import Corpus

LABELS = INSIDE, END, BEGIN, SINGLE = range(4)
"""2 * (a cut before the word) + (a cut after it). A sentence starts as if after `SINGLE`."""

_PRIOR = 10.0


class Segmenter(NamedTuple):
    """Log probabilities. An emission is divided by the word's own, which no label changes."""

    transition: Floats  # (label, next label)
    emission: Floats  # (words + 1, label); the last row is for unseen words

    @staticmethod
    def of(transition_counts: Floats, emission_counts: Floats) -> Segmenter:
        transitions = transition_counts + 1
        overall = (emission_counts.sum(axis=0) + 1) / (emission_counts.sum() + len(LABELS))
        counts = np.vstack((emission_counts, np.zeros(len(LABELS)))) + _PRIOR * overall
        return Segmenter(
            np.log(transitions / transitions.sum(axis=1, keepdims=True)).astype(np.float32),
            np.log(counts / counts.sum(axis=1, keepdims=True) / overall).astype(np.float32),
        )

    def of_tokens(self, tokens: Ints) -> Segmenter:
        """With a row of emissions for each token."""
        return self._replace(emission=self.emission.take(tokens, axis=0, mode="clip"))


def count_labels(corpus: Corpus, cuts: Bools, words: int) -> tuple[Floats, Floats]:
    """The arguments of `Segmenter.of`, from a corpus without empty sentences."""
    size = len(LABELS)
    labels = 2 * np.roll(cuts, 1) + cuts
    before = np.roll(labels, 1)
    before[corpus.offsets[:-1]] = SINGLE
    transitions = np.bincount(before * size + labels, minlength=size * size)
    emissions = np.bincount(corpus.tokens * size + labels, minlength=words * size)
    return transitions.reshape(-1, size).astype(float), emissions.reshape(-1, size).astype(float)


@kernel
def _label(cuts: Bools, word: int) -> int:
    return SINGLE if word < 0 else 2 * (word == 0 or cuts[word - 1]) + cuts[word]


@kernel
def labels_score(model: Segmenter, cuts: Bools, start: int, stop: int) -> float:
    """The log probability of entering and emitting the words from `start` to before `stop`."""
    score = 0.0
    for word in range(start, min(stop, len(cuts))):
        label = _label(cuts, word)
        score += model.transition[_label(cuts, word - 1), label] + model.emission[word, label]
    return score


@kernel
def best_cuts(model: Segmenter, cuts: Bools) -> None:
    """Fill `cuts` with the Viterbi segmentation of the words whose emissions `model` has."""
    words = len(cuts)
    best = np.full((words + 1, 4), -np.inf)
    origin = np.zeros((words, 4), np.int64)
    best[0, SINGLE] = 0
    for word in range(words):
        for label in range(4):
            for before in range(label // 2, 4, 2):  # those that agree on the cut between the two
                score = best[word, before] + model.transition[before, label]
                score += model.emission[word, label]
                if score > best[word + 1, label]:
                    best[word + 1, label], origin[word, label] = score, before
    label = SINGLE if best[words, SINGLE] >= best[words, END] else END
    for word in range(words - 1, -1, -1):
        cuts[word] = label % 2
        label = origin[word, label]
