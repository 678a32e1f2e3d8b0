"""The rare words of two axes that are spelled alike. Both directions of Model 1 share them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from smtmine.lexicon.letters import Correspondences
from smtmine.lexicon.likeness import spelling_likeness
from smtmine.lexicon.words import Side, Words
from smtmine.runtime.arrays import Bools, Floats, Ints, joined, offsets_of
from smtmine.runtime.jit import kernel
from smtmine.text.corpus import Corpus

_BLOCK = 1 << 18  # pairs of words that are found at a time


class Alike(NamedTuple):
    """Pairs of tokens, one from each side, whose spellings are similar."""

    given: Ints  # a place among the tokens of an axis
    emitted: Ints
    likeness: Floats

    def reversed(self) -> Alike:
        """Exchange the two sides, and sort the pairs by the given token again."""
        order = np.argsort(self.emitted, kind="stable")
        return Alike(self.emitted[order], self.given[order], self.likeness[order])


class RareWords(NamedTuple):
    """The tokens along an axis whose spelling is compared."""

    words: Words
    places: Ints  # among all tokens
    offsets: Ints  # of each sentence

    @staticmethod
    def of(side: Side, sentences: Corpus) -> RareWords:
        is_rare = are_rare(side.words)[sentences.tokens]
        places, offsets = np.flatnonzero(is_rare), offsets_of(is_rare)[sentences.offsets]
        return RareWords(side.words.take(sentences.tokens[places]), places, offsets)


def are_rare(words: Words) -> Bools:
    """Mark the words whose spelling is worth comparing, since the lexicon knows little of them."""
    return (words["information"] > 9) | (words["unknown"] > 0.3)


def spelled_alike(
    given: RareWords, emitted: RareWords, windows: Ints, correspondences: Correspondences
) -> Alike:
    """Find the pairs of rare words that are spelled alike.

    Given sentence `i` is compared with the emitted sentences `windows[i, 0] : windows[i, 1]`.
    """
    bounds = emitted.offsets[windows]
    room = _BLOCK + (np.diff(given.offsets) * (bounds[:, 1] - bounds[:, 0])).max()
    parts, done = [], 0
    while done < len(windows):
        found = Alike(np.empty(room, np.int32), np.empty(room, np.int32), np.empty(room, "f4"))
        done, size = _compare(given, emitted, bounds, correspondences, done, found)
        parts.append(Alike._make(column[:size] for column in found))
    return joined(parts)


@kernel
def _compare(
    given: RareWords,
    emitted: RareWords,
    bounds: Ints,
    correspondences: Correspondences,
    first: int,
    found: Alike,
) -> tuple[int, int]:
    """Fill about a block of `found` from sentence `first` on; return the next one and the size."""
    i, size = first, 0
    while i < len(bounds) and size < _BLOCK:
        start, low = given.offsets[i], bounds[i, 0]
        own, others = given.words[start : given.offsets[i + 1]], emitted.words[low : bounds[i, 1]]
        likeness = spelling_likeness(others, own, correspondences)
        for k in range(len(own)):
            for j in range(len(others)):
                if likeness[k, j] > 0:
                    found.given[size] = given.places[start + k]
                    found.emitted[size] = emitted.places[low + j]
                    found.likeness[size] = likeness[k, j]
                    size += 1
        i += 1
    return i, size
