"""Which letters correspond in two scripts, learned from linked words.

A name is spelled in both languages by a series of edits (Ristad and Yianilos 1998), and other words
are spelled independently; training finds out which pairs are which (Sajjad et al. 2012). Words are
romanised first, so like letters are a start. What stands before or after the name, such as an
article or a case ending, has edits of its own.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.text.corpus import Bitext, Links, Text, Vocabulary, once_per_vocabulary
from smtmine.text.scripts import script_of
from smtmine.text.spelling import romanized

SOUNDS = 16  # letters of a word that count
GAP, HEAD, TAIL = 0, 28, 29
_TARGET, _CODES = 32, 64  # source letters are 1 to 27, and those of the target 32 higher

Correspondences = Floats
"""`[a, b]`, symmetric: the log-likelihood ratio of letter `a` for letter `b`. For `b`, `GAP` is no
letter within the name, `HEAD` none before it and `TAIL` none after it."""

NO_CORRESPONDENCES = np.zeros((_CODES, _CODES), np.float32)

_MIN_SOUNDS = 2
_BEFORE_A = ord("a") - 1
_PASSES, _MAX_PAIRS = 5, 40_000
_PRIOR_COUNT = 100.0  # edits
_STOP = 1 / 8  # the chance that a name ends after an edit
_NAME_LOG_ODDS = -3.0  # of a linked pair
_CONSONANTS = ("bfpv", "cgjkqsxz", "dt", "lr", "m", "n")  # nearly those of Soundex
_ALIKE = ("aeiouy{", "bpfv", "cgkqx", "csxz", "dt", "gjyz", "lr", "mn", "ouvw")


@dataclass(frozen=True)
class Alphabet:
    """How the words of one language are given to `Correspondences`."""

    is_target: bool = False
    other_script: str = ""  # that of the other language; such words need no transliteration


@once_per_vocabulary
def sounds_of(vocabulary: Vocabulary, alphabet: Alphabet) -> Ints:
    """`(words, SOUNDS)`: the codes of each word's letters, and zeros after them."""
    without = ("", alphabet.other_script)
    letters = romanized(
        ["" if script_of(word[0]) in without else word for word in vocabulary.words]
    )
    codes = np.array(letters, f"S{SOUNDS}").view(np.uint8).reshape(-1, SOUNDS)
    kept = (codes > 0) & (codes[:, [_MIN_SOUNDS - 1]] > 0)
    return (codes - np.uint8(_BEFORE_A - _TARGET * alphabet.is_target)) * kept


def consonant_pairs(sounds: Ints) -> Ints:
    """For each word, a bit for each two kinds of consonant that follow each other, or open it.

    Few pairs of words share most of them, and only those are worth their `edit_ratio`.
    """
    kind_of = np.zeros(_TARGET, np.uint64)
    for kind, letters in enumerate(_CONSONANTS, 1):
        kind_of[_codes(letters)] = kind
    bits, previous = np.zeros((2, len(sounds)), np.uint64)
    for kinds in kind_of[sounds.T % _TARGET]:
        is_new = (kinds > 0) & (kinds != previous)
        bits |= is_new.astype(np.uint64) << (8 * previous + kinds)
        previous = np.where(is_new, kinds, previous)
    return bits


def _codes(letters: str) -> Ints:
    return np.frombuffer(letters.encode(), np.uint8) - _BEFORE_A


def learn_letters(text: Bitext, links: Links) -> tuple[tuple[Alphabet, Alphabet], Correspondences]:
    """Languages of one script have no correspondences: their spellings are compared as they are."""
    src_script, tgt_script = _main_script(text.src), _main_script(text.tgt)
    src, tgt = Alphabet(False, tgt_script), Alphabet(True, src_script)
    if src_script == tgt_script:
        return (src, tgt), NO_CORRESPONDENCES
    src_words, tgt_words = text.linked_words(links, np.arange(len(text)))
    pairs = np.unique(src_words.astype(np.int64) << 32 | tgt_words)
    sample = np.divmod(pairs[:: len(pairs) // _MAX_PAIRS + 1], 1 << 32)
    src_sounds = sounds_of(text.src.vocabulary, src)[sample[0]]
    tgt_sounds = sounds_of(text.tgt.vocabulary, tgt)[sample[1]]
    return (src, tgt), learn_correspondences(src_sounds, tgt_sounds)


def _main_script(text: Text) -> str:
    counts = Counter(script_of(word[0]) for word in text.vocabulary.words)
    return max(filter(None, counts), key=counts.__getitem__, default="")


def learn_correspondences(src: Ints, tgt: Ints) -> Correspondences:
    """By Viterbi EM, from the `sounds_of` some linked words."""
    usable = (src[:, _MIN_SOUNDS] > 0) & (tgt[:, _MIN_SOUNDS] > 0)
    src, tgt = src[usable], tgt[usable]
    letters = np.bincount(np.append(src, tgt), minlength=_CODES)
    sides = (letters + 1.0).reshape(2, _TARGET)
    sides[:, GAP] = 0
    unigram = (sides / (sides.sum(axis=1, keepdims=True) + len(src))).ravel()
    unigram[[GAP, HEAD, TAIL, _TARGET]] = 1
    chance = np.outer(unigram, unigram)
    counts = prior = _prior(chance)
    for _ in range(_PASSES):
        scores = _log_ratios(counts, chance)
        ratios, edits = _best_edits(src, tgt, scores)
        weights = np.repeat(expit(ratios + _NAME_LOG_ODDS), edits.shape[1]) * (edits.ravel() > 0)
        found = np.bincount(edits.ravel(), weights, _CODES**2).reshape(_CODES, _CODES)
        counts = prior + found + found.T
    return _log_ratios(counts, chance)


def _prior(chance: Floats) -> Floats:
    """Counts that favour the same letter, and then those that often stand for each other."""
    likeness = np.full((_CODES, _CODES), 0.03)
    likeness[[GAP, HEAD, TAIL], :] = [[0.15], [0.03], [0.1]]
    for group in _ALIKE:
        likeness[np.ix_(_codes(group), _codes(group) + _TARGET)] = 1
    likeness[np.arange(1, 27), np.arange(1, 27) + _TARGET] = 8
    counts = np.maximum(likeness, likeness.T) * chance
    counts[np.ix_(*[[GAP, HEAD, TAIL, _TARGET]] * 2)] = 1e-9
    return counts * 2 * _PRIOR_COUNT / counts.sum()


def _log_ratios(counts: Floats, chance: Floats) -> Correspondences:
    edits = counts.sum() / 2  # the table is symmetric
    return np.log(counts / edits * (1 - _STOP) / chance).astype(np.float32)


@kernel(inline=True)
def edit_ratio(
    one: Ints, other: Ints, scores: Correspondences, grid: Floats
) -> tuple[float, int, int]:
    """The log-likelihood ratio of the best edits, and where the name ends in each word.

    `grid[i, j]` is left with that of `one[:i]` and `other[:j]`.
    """
    grid[0, 0] = 0
    for j in range(len(other)):
        grid[0, j + 1] = grid[0, j] + scores[HEAD, other[j]]
    for i in range(len(one)):
        a = one[i]
        grid[i + 1, 0] = left = grid[i, 0] + scores[HEAD, a]
        for j in range(len(other)):
            b = other[j]
            from_above = max(grid[i, j] + scores[a, b], grid[i, j + 1] + scores[GAP, a])
            grid[i + 1, j + 1] = left = max(from_above, left + scores[GAP, b])
    rows, columns = len(one), len(other)
    best, last_i, last_j, tail = grid[rows, columns], rows, columns, np.float32(0)
    for i in range(rows - 1, 0, -1):
        tail += scores[TAIL, one[i]]
        if grid[i, columns] + tail > best:
            best, last_i = grid[i, columns] + tail, i
    tail = np.float32(0)
    for j in range(columns - 1, 0, -1):
        tail += scores[TAIL, other[j]]
        if grid[rows, j] + tail > best:
            best, last_i, last_j = grid[rows, j] + tail, rows, j
    return best, last_i, last_j


@kernel
def _best_edits(src: Ints, tgt: Ints, scores: Correspondences) -> tuple[Floats, Ints]:
    """Each pair's ratio, and its edits as cells of `scores`, with zeros among them."""
    ratios, edits = np.empty(len(src)), np.zeros((len(src), 2 * SOUNDS), np.int64)
    grid = np.empty((SOUNDS + 1, SOUNDS + 1), np.float32)
    for pair in range(len(src)):
        one, other = src[pair][src[pair] > 0], tgt[pair][tgt[pair] > 0]
        ratios[pair], last_i, last_j = edit_ratio(one, other, scores, grid)
        i, j = len(one), len(other)
        while i or j:
            a, b = one[i - 1], other[j - 1]
            if i > last_i or j == 0:
                i, cell = i - 1, a * _CODES + (TAIL if i > last_i else HEAD)
            elif j > last_j or i == 0:
                j, cell = j - 1, b * _CODES + (TAIL if j > last_j else HEAD)
            elif grid[i, j] == grid[i - 1, j - 1] + scores[a, b]:
                i, j, cell = i - 1, j - 1, a * _CODES + b
            elif grid[i, j] == grid[i - 1, j] + scores[GAP, a]:
                i, cell = i - 1, a * _CODES + GAP
            else:
                j, cell = j - 1, b * _CODES + GAP
            edits[pair, i + j] = cell
    return ratios, edits
