"""How well two words follow each other: a bigram model over word groups.

A frequent word is a group of its own, and the others are grouped by their ending, which tells much
of their part of speech. So a small seed is enough, and the model does not memorise it.
"""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from smtmine.runtime.arrays import Floats, Ints
from smtmine.text.corpus import Corpus, Text, Vocabulary
from smtmine.text.spelling import is_chinese

_FREQUENT, _ENDINGS = 383, 384
EDGE = _FREQUENT + _ENDINGS
"""The group of what lies before and after a sentence."""
_GROUPS = EDGE + 1
_SMOOTHING = 1.0


@dataclass(frozen=True)
class Grouping:
    frequent: Vocabulary

    @staticmethod
    def of(text: Text) -> Grouping:
        words = text.vocabulary.words
        commonest = np.argsort(-text.counts(), kind="stable")[:_FREQUENT]
        return Grouping(Vocabulary(words[word] for word in commonest.tolist()))

    def groups(self, words: Sequence[str]) -> Ints:
        lowered = [word.lower() for word in words]
        endings = [zlib.crc32(_ending(word).encode(errors="replace")) for word in lowered]
        own = self.frequent.find(lowered)
        return np.where(own >= 0, own, _FREQUENT + np.array(endings, np.int64) % _ENDINGS)


def _ending(word: str) -> str:
    return "0" if word[-1].isdigit() else word[-1:] if is_chinese(word) else word[-2:]


def group_pmi(groups: Corpus) -> Floats:
    """`[first, second]`: the smoothed pointwise mutual information of neighbouring groups."""
    stream = np.insert(groups.tokens.astype(np.int32), groups.offsets, EDGE)
    counts = np.bincount(stream[:-1] * _GROUPS + stream[1:], minlength=_GROUPS**2)
    counts = counts.reshape(_GROUPS, _GROUPS)
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / max(counts.sum(), 1)
    return np.log((counts + _SMOOTHING) / (expected + _SMOOTHING)).astype(np.float32)
