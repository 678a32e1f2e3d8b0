"""One direction's HMM without the lexicon: how far words jump, and which have no link."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from smtmine.align.hmm import START, STAY, WIDTHS
from smtmine.runtime.arrays import Floats, Ints

_OTHER = START + 1  # the kind of most words; each frequent word is a kind of its own
_FREQUENT = 126
KINDS = _OTHER + 1 + _FREQUENT
_EXACT_WIDTH = 8  # longer jumps share a parameter for each half of an octave
_JUMP_PRIOR = 50.0  # the count that each kind gives to the jumps of all words
_EMPTY_WEIGHT = 0.1  # of the empty word for an average word, against 1 for all given words
_EMPTY_PRIOR = 5.0


def _bands() -> Ints:
    width = np.arange(WIDTHS) - STAY
    octaves = np.log2(np.maximum(abs(width), _EXACT_WIDTH) / _EXACT_WIDTH)
    band = np.sign(width) * (np.minimum(abs(width), _EXACT_WIDTH) + (2 * octaves).astype(int))
    return band - band[0]


_BAND = _bands()
_BAND_STARTS = np.flatnonzero(np.diff(_BAND, prepend=-1))
_FIRST_GUESS = np.exp(-0.3 * np.minimum(abs(np.arange(WIDTHS) - STAY - 1), _EXACT_WIDTH))


class Chain(NamedTuple):
    """`kinds` and `empty` end with an element for words that training did not see."""

    kinds: Ints  # of each given word
    jumps: Floats  # (KINDS, WIDTHS)
    empty: Floats  # the empty word's weight for each emitted word

    @staticmethod
    def untrained(given_frequency: Ints, emitted_words: int) -> Chain:
        kinds = np.full(len(given_frequency) + 1, _OTHER, np.int32)
        frequent = np.argsort(-given_frequency, kind="stable")[:_FREQUENT]
        kinds[frequent] = _OTHER + 1 + np.arange(len(frequent))
        jumps = np.tile(_FIRST_GUESS.astype(np.float32), (KINDS, 1))
        return Chain(kinds, jumps, np.full(emitted_words + 1, _EMPTY_WEIGHT, np.float32))

    def kinds_of(self, given: Ints) -> Ints:
        return self.kinds.take(given, mode="clip")

    def empty_of(self, emitted: Ints) -> Floats:
        return self.empty.take(emitted, mode="clip")

    def with_jumps(self, jump_counts: Floats) -> Chain:
        """Estimated from the jumps that were made."""
        counts = np.add.reduceat(jump_counts.astype(np.float64), _BAND_STARTS, axis=1)
        overall = counts.sum(axis=0) + np.add.reduceat(_FIRST_GUESS, _BAND_STARTS).clip(max=1)
        counts += _JUMP_PRIOR * overall / overall.sum()
        jumps = counts / counts.sum(axis=1, keepdims=True) / np.bincount(_BAND)
        return self._replace(jumps=jumps.astype(np.float32).take(_BAND, axis=1))

    def with_empty(self, seen: Ints, linked: Floats) -> Chain:
        """Estimated from how often each emitted word was seen and was linked."""
        unlinked = np.maximum(seen - linked, 0)
        rate = (unlinked.sum() + 1) / (seen.sum() + 1)
        relative = np.append((unlinked / rate + _EMPTY_PRIOR) / (seen + _EMPTY_PRIOR), 1)
        return self._replace(empty=(_EMPTY_WEIGHT * relative).astype(np.float32))


def jump_counter(counting: bool = True) -> Floats:
    """Zero counts of jumps; if not `counting`, an array that tells kernels to skip them."""
    return np.zeros((KINDS if counting else 0, WIDTHS), np.float32)
