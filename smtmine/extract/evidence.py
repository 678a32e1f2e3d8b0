"""How much likelier each word of one sentence is as a translation of each word of the other.

Every figure here is a likelihood ratio against the word's own frequency, so 1 means no evidence.
"""

from __future__ import annotations

import numpy as np

from smtmine.extract.words import LETTERS, NUMBER, PUNCTUATION, Words
from smtmine.retrieve.lexicon import VIEWS, Rows
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.runtime.lanes import padded

IDENTICAL = np.float32(1e6)

# The log-likelihood ratio of two spellings, by the letters that they share and that they do not.
_PER_SHARED_LETTER, _PER_OTHER_LETTER, _LIKENESS_COST = 2.3, 1.0, 4.5
_MIN_LETTERS = 4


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
                    0.15 if word.size >= _MIN_LETTERS or word.shape == NUMBER else 0.01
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


@kernel
def spelling_likeness(src: Words, tgt: Words) -> Floats:
    """`[j, i]`: `IDENTICAL`, the likelihood ratio of two similar spellings, or 0."""
    likeness = np.zeros((len(tgt), len(src)), np.float32)
    positions = np.zeros(128, np.int64)  # for each letter, a bit for each place it has in a word
    for j in range(len(tgt)):
        word = tgt[j]
        for i in range(len(src)):
            if src[i].spelling == word.spelling:
                likeness[j, i] = IDENTICAL
        if word.size < _MIN_LETTERS or word.shape in (NUMBER, PUNCTUATION):
            continue
        for place in range(word.size):
            positions[word.letters[place]] |= 1 << place
        for i in range(len(src)):
            other = src[i]
            common = other.bigrams & word.bigrams
            if (
                common & (common - np.uint64(1))
                and other.size >= _MIN_LETTERS
                and not likeness[j, i]
            ):
                # The longest common subsequence, one bit per letter of `word`.
                unmatched = (1 << LETTERS) - 1
                for place in range(other.size):
                    matches = unmatched & positions[other.letters[place]]
                    unmatched = (unmatched + matches) | (unmatched - matches)
                shared = _count_bits(~unmatched & ((1 << LETTERS) - 1))
                different = np.int64(word.size) + np.int64(other.size) - 2 * shared
                gain = _PER_SHARED_LETTER * shared - _PER_OTHER_LETTER * different - _LIKENESS_COST
                if gain > 0:
                    likeness[j, i] = np.exp(min(gain, 10))
        for place in range(word.size):
            positions[word.letters[place]] = 0
    return likeness


@kernel
def _count_bits(bits: int) -> int:
    count = 0
    while bits:
        bits &= bits - 1
        count += 1
    return count
