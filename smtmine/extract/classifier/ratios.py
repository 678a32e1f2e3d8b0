"""How much likelier each word of one sentence is as a translation of each word of the other.

Every figure here is a likelihood ratio against the word's own frequency, so 1 means no evidence.
"""

from __future__ import annotations

import numpy as np

from smtmine.lexicon.likeness import MIN_LETTERS
from smtmine.lexicon.parts import VIEWS
from smtmine.lexicon.words import NUMBER, Words
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.runtime.simd import padded
from smtmine.runtime.sparse import Rows


@kernel
def translation_ratios(
    given: Words, emitted: Words, table: Rows, likeness: Floats, first: Ints
) -> Floats:
    """`[j, i]`: p(emitted j | given i) / p(emitted j), with rows padded by zeros.

    `likeness` is `(emitted, given)`. `first` has an entry for each key of the emitted language; it
    holds -1 before and after the call.
    """
    ratios = np.zeros((len(emitted), padded(len(given))), np.float32)
    for j in range(len(emitted)):
        word = emitted[j]
        by_chance = np.float32(0.15 + 0.65 * word.unknown)
        for i in range(len(given)):
            unknown = given[i].unknown
            ratios[j, i] = np.float32(0.01) + unknown * by_chance
            if likeness[j, i] > 0:
                trust = 0.5 * unknown + (
                    0.15 if word.size >= MIN_LETTERS or word.shape == NUMBER else 0.01
                )
                ratios[j, i] += trust * min(likeness[j, i], word.rarity[0])

    following = np.empty((len(emitted), VIEWS), np.int16)  # the next position with the same key
    for j in range(len(emitted)):
        for view in range(VIEWS):
            key = emitted[j].key[view]
            if key >= 0:
                following[j, view], first[key] = first[key], j
    starts, columns, probabilities = table
    for i in range(len(given)):
        for view in range(VIEWS):
            key, trust = given[i].key[view], given[i].trust[view]
            if key < 0:
                continue
            for cell in range(np.uint64(starts[key]), np.uint64(starts[key + 1])):
                j = first[np.uint32(columns[cell])]
                while j >= 0:
                    ratios[j, i] += trust * probabilities[cell] * emitted[j].rarity[view]
                    j = following[j, view]
    for j in range(len(emitted)):
        for view in range(VIEWS):
            first[emitted[j].key[view]] = -1
    return ratios
