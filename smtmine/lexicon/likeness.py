"""How alike two words are spelled, as a likelihood ratio."""

from __future__ import annotations

import numpy as np

from smtmine.lexicon.letters import SOUNDS, Correspondences, edit_ratio
from smtmine.lexicon.words import LETTERS, NUMBER, PUNCTUATION, Words
from smtmine.runtime.arrays import Floats
from smtmine.runtime.jit import kernel

IDENTICAL = np.float32(1e6)

# The log-likelihood ratio of two spellings, by the letters that they share and that they do not.
_PER_SHARED_LETTER, _PER_OTHER_LETTER, _LIKENESS_COST = 2.3, 1.0, 4.5
MIN_LETTERS = 4
_MAX_GAIN = 10


@kernel
def spelling_likeness(src: Words, tgt: Words, correspondences: Correspondences) -> Floats:
    """`[j, i]`: `IDENTICAL`, the likelihood ratio of two similar spellings, or 0.

    The two may be given either way round.
    """
    likeness = np.zeros((len(tgt), len(src)), np.float32)
    positions = np.zeros(128, np.int64)  # for each letter, a bit for each place it has in a word
    for j in range(len(tgt)):
        word = tgt[j]
        for i in range(len(src)):
            if src[i].spelling == word.spelling:
                likeness[j, i] = IDENTICAL
        if word.size < MIN_LETTERS or word.shape in (NUMBER, PUNCTUATION):
            continue
        for place in range(word.size):
            positions[word.letters[place]] |= 1 << place
        for i in range(len(src)):
            other = src[i]
            common = other.bigrams & word.bigrams
            if (
                common & (common - np.uint64(1))
                and other.size >= MIN_LETTERS
                and not likeness[j, i]
            ):
                # The longest common subsequence, one bit per letter of `word`.
                unmatched = (1 << LETTERS) - 1
                for place in range(other.size):
                    matches = unmatched & positions[other.letters[place]]
                    unmatched = (unmatched + matches) | (unmatched - matches)
                shared = _count_bits(np.uint64(~unmatched & ((1 << LETTERS) - 1)))
                different = np.int64(word.size) + np.int64(other.size) - 2 * shared
                gain = _PER_SHARED_LETTER * shared - _PER_OTHER_LETTER * different - _LIKENESS_COST
                if gain > 0:
                    likeness[j, i] = np.exp(min(gain, _MAX_GAIN))
        for place in range(word.size):
            positions[word.letters[place]] = 0
    _add_transliterations(src, tgt, correspondences, likeness)
    return likeness


@kernel
def _add_transliterations(
    src: Words, tgt: Words, scores: Correspondences, likeness: Floats
) -> None:
    grid = np.empty((SOUNDS + 1, SOUNDS + 1), np.float32)
    for j in range(len(tgt)):
        word = tgt[j]
        if not word.consonants:
            continue
        for i in range(len(src)):
            other = src[i]
            shared = _count_bits(word.consonants & other.consonants)
            if shared and _count_bits(word.consonants ^ other.consonants) <= shared + 1:
                sounds = word.sounds[: word.sound_count], other.sounds[: other.sound_count]
                gain = edit_ratio(sounds[0], sounds[1], scores, grid)[0]
                if gain > 1:
                    likeness[j, i] = max(likeness[j, i], np.exp(min(gain, _MAX_GAIN)))


@kernel
def _count_bits(bits: np.uint64) -> int:
    count = 0
    while bits:
        bits &= bits - np.uint64(1)
        count += 1
    return count
