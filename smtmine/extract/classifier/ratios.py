"""How much likelier each word of one sentence is as a translation of each word of the other.

Every figure here is a likelihood ratio against the word's own frequency, so 1 means no evidence.
A sentence's ratios are `[j, i]`: p(its word j | word i of the other) / p(word j), in rows that are
padded with zeros.
"""

from __future__ import annotations

import numpy as np

from smtmine.lexicon.key_pairs import KeyPairs
from smtmine.lexicon.likeness import MIN_LETTERS
from smtmine.lexicon.parts import VIEWS
from smtmine.lexicon.words import NUMBER, Words
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.runtime.simd import SIMD_WIDTH, load, padded, spread, store


@kernel
def translation_ratios(
    src: Words, tgt: Words, pairs: tuple[KeyPairs, KeyPairs], likeness: Floats, first: Ints
) -> tuple[Floats, Floats]:
    """Compute the likelihood ratios of the source sentence's words, and of the target's.

    `likeness` is `(target, source)`. `first` has an entry for each key of either language; it
    holds -1 before and after the call.
    """
    of_src, of_tgt = _by_chance(src, tgt), _by_chance(tgt, src)
    for j in range(len(tgt)):
        for i in range(len(src)):
            if likeness[j, i] > 0:
                of_src[i, j] += _by_spelling(src[i], tgt[j], likeness[j, i])
                of_tgt[j, i] += _by_spelling(tgt[j], src[i], likeness[j, i])
    _add_lexicon(src, tgt, pairs[0], of_src, of_tgt, first)
    _add_lexicon(tgt, src, pairs[1], of_tgt, of_src, first)
    return of_src, of_tgt


@kernel
def _by_chance(emitted: Words, given: Words) -> Floats:
    """An unknown word may translate any word, and most of all another unknown one."""
    width = padded(len(given))
    rows = np.zeros((2, width), np.float32)
    for i in range(len(given)):
        rows[0, i], rows[1, i] = 0.01, given[i].unknown
    ratios = np.empty((len(emitted), width), np.float32)
    for j in range(len(emitted)):
        chance = spread(np.float32(0.15 + 0.65 * emitted[j].unknown))
        for i in range(0, width, SIMD_WIDTH):
            store(ratios, j, i, load(rows, 0, i) + load(rows, 1, i) * chance)
    return ratios


@kernel
def _by_spelling(emitted: np.void, given: np.void, likeness: float) -> float:
    telling = emitted["size"] >= MIN_LETTERS or emitted["shape"] == NUMBER
    trust = 0.5 * given["unknown"] + (0.15 if telling else 0.01)
    return trust * min(likeness, emitted["rarity"][0])


@kernel
def _add_lexicon(
    own: Words, other: Words, pairs: KeyPairs, of_own: Floats, of_other: Floats, first: Ints
) -> None:
    """Add to both sides' ratios the entries that the lexicon lists under the keys of `own`."""
    following = np.empty((len(other), VIEWS), np.int16)  # the next position with the same key
    for j in range(len(other)):
        for view in range(VIEWS):
            key = other[j].key[view]
            if key >= 0:
                following[j, view], first[key] = first[key], j
    starts, others, probabilities = pairs
    for i in range(len(own)):
        for view in range(VIEWS):
            key, trust, rarity = own[i].key[view], own[i].trust[view], own[i].rarity[view]
            if key < 0:
                continue
            for pair in range(np.uint64(starts[key]), np.uint64(starts[key + 1])):
                j = first[np.uint32(others[pair])]
                while j >= 0:
                    of_other[j, i] += trust * probabilities[pair, 0] * other[j].rarity[view]
                    of_own[i, j] += other[j].trust[view] * probabilities[pair, 1] * rarity
                    j = following[j, view]
    for j in range(len(other)):
        for view in range(VIEWS):
            first[other[j].key[view]] = -1
