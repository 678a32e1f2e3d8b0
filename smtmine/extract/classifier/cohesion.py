"""Cohesion says how well two words follow each other, by a bigram model over word groups.

A frequent word is a group of its own, and the others are grouped by their ending, which tells much
of their part of speech. So a small seed is enough, and the model does not memorise it.
"""

from __future__ import annotations

import zlib
from dataclasses import dataclass

import numpy as np

from smtmine.runtime.arrays import Floats, Ints
from smtmine.text.corpus import Corpus, Text, Vocabulary, once_per_vocabulary
from smtmine.text.spelling import is_chinese

_FREQUENT, _ENDINGS = 383, 384
EDGE = _FREQUENT + _ENDINGS
"""The group of what lies before and after a sentence."""
_GROUPS = EDGE + 1
_SMOOTHING = 1.0


@dataclass(frozen=True)
class Grouping:
    """A grouping gives each word its group: its own if it is frequent, or else its ending's."""

    frequent: Vocabulary

    @staticmethod
    def of(text: Text) -> Grouping:
        words = text.vocabulary.words
        commonest = np.argsort(-text.counts(), kind="stable")[:_FREQUENT]
        return Grouping(Vocabulary(words[word] for word in commonest.tolist()))

    def groups(self, vocabulary: Vocabulary) -> Ints:
        own = self.frequent.find(map(str.lower, vocabulary.words))
        return np.where(own >= 0, own, _groups_by_ending(vocabulary))


@once_per_vocabulary
def _groups_by_ending(vocabulary: Vocabulary) -> Ints:
    endings = Vocabulary()
    of_word = endings.add(map(_ending, map(str.lower, vocabulary.words)))
    hashes = [zlib.crc32(ending.encode(errors="replace")) for ending in endings.words]
    return (_FREQUENT + np.array(hashes, np.int64) % _ENDINGS).astype(np.int32)[of_word]


def _ending(word: str) -> str:
    return "0" if word[-1].isdigit() else word[-1:] if is_chinese(word) else word[-2:]


def group_pmi(groups: Corpus) -> Floats:
    """Count the smoothed pointwise mutual information of adjacent groups, as `[first, second]`."""
    stream = np.insert(groups.tokens.astype(np.int32), groups.offsets, EDGE)
    counts = np.bincount(stream[:-1] * _GROUPS + stream[1:], minlength=_GROUPS**2)
    counts = counts.reshape(_GROUPS, _GROUPS)
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / max(counts.sum(), 1)
    return np.log((counts + _SMOOTHING) / (expected + _SMOOTHING)).astype(np.float32)
