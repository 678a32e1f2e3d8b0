"""These features of a pair tell a whole translation from a partial one and from chance."""

from __future__ import annotations

import numpy as np

from smtmine.extract.classifier.consistency import CONFLICT, consistency
from smtmine.extract.classifier.near_miss_features import NEAR_MISS_FEATURES, describe_near_miss
from smtmine.extract.classifier.posteriors import Posteriors, WordTables, pair_posteriors, sentence
from smtmine.extract.interface import Candidates
from smtmine.lexicon.words import NUMBER, PUNCTUATION
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.text.corpus import Corpus

PER_SIDE = 18
(
    GAIN, TOTAL_GAIN, BILINGUAL, LINKED, COVERED, MATCHED, MISSED, UNKNOWN, LONGEST_GAP,
    OPENING_GAP, CLOSING_GAP, DISORDER, STRAY_PUNCTUATION, STRAY_NUMBERS, LENGTH, LETTERS,
    IN_STEP, BEST_RUN,
) = range(PER_SIDE)  # fmt: skip
PAIR_FEATURES = 2 * PER_SIDE + 2
"""Those of the source side, those of the target side, and two ratios of length."""
CONFLICTING = PAIR_FEATURES
ALL_FEATURES = PAIR_FEATURES + 1 + NEAR_MISS_FEATURES
"""Then whether numbers or names conflict, and the features of a near miss."""


def describe_pairs(tables: WordTables, pairs: Candidates) -> tuple[Floats, Floats]:
    """Return the candidates' features as `(pairs, ALL_FEATURES)`, and their `consistency`.

    Both are zero for a pair with an empty side.
    """
    return _describe_pairs(tables.own_copy(), *pairs.arrays)


@kernel
def _describe_pairs(
    tables: WordTables, src: Corpus, tgt: Corpus, src_index: Ints, tgt_index: Ints
) -> tuple[Floats, Floats]:
    consistencies = np.zeros(len(src_index), np.float32)
    features = np.zeros((len(src_index), ALL_FEATURES), np.float32)
    for pair in range(len(src_index)):
        src_tokens, tgt_tokens = sentence(src, src_index[pair]), sentence(tgt, tgt_index[pair])
        if len(src_tokens) and len(tgt_tokens):
            source, target = pair_posteriors(tables, src_tokens, tgt_tokens)
            describe_pair(source, target, features[pair, :PAIR_FEATURES])
            consistencies[pair] = consistency(source, target)
            features[pair, CONFLICTING] = consistencies[pair] == np.float32(CONFLICT)
            describe_near_miss(source, target, features[pair, CONFLICTING + 1 :])
    return features, consistencies


@kernel
def describe_pair(source: Posteriors, target: Posteriors, features: Floats) -> None:
    """Write a pair's `PAIR_FEATURES` into `features`, from the posteriors of its two sides."""
    _describe_side(source, len(target.words), features[:PER_SIDE])
    _describe_side(target, len(source.words), features[PER_SIDE:])
    features[-2] = features[LENGTH] - features[PER_SIDE + LENGTH]
    features[-1] = features[LETTERS] - features[PER_SIDE + LETTERS]


@kernel
def _describe_side(side: Posteriors, given: int, features: Floats) -> None:
    """Words weigh by their information, so that `the` proves little and `glacier` much."""
    words, _, best, _, bilingual, gain, agreed, partner = side
    size = len(words)
    information = gap = balance = run = 0.0
    for j in range(size):
        word, linked = words[j], agreed[j]
        weight = max(word.information - 2.5, 0.5)
        information += weight
        match = min(np.log(max(best[j], np.float32(1))) / max(word.information - 1.5, 1), 1)
        missed = (1 - linked) * (1 - word.unknown) * (1 - word.unlinked)
        features[GAIN] += gain[j]
        features[BILINGUAL] += bilingual[j] / size
        features[LINKED] += linked / size
        features[COVERED] += weight * linked
        features[MATCHED] += weight * match
        features[MISSED] += weight * missed
        features[UNKNOWN] += weight * word.unknown
        features[DISORDER] += linked * abs((j + 0.5) / size - (partner[j] + 0.5) / given)
        features[STRAY_PUNCTUATION] += (word.shape == PUNCTUATION) * (1 - linked)
        features[STRAY_NUMBERS] += (word.shape == NUMBER) * (1 - match)
        features[LETTERS] += word.size
        if j and 0 < partner[j] - partner[j - 1] <= 2:
            features[IN_STEP] += linked * agreed[j - 1] / size
        # A gap is a stretch whose missed words outweigh its linked ones.
        change = 0.3 * (1 - linked) + missed - 0.25 * weight * linked
        gap, balance, run = max(gap + change, 0), balance + change, max(run + gain[j], 0)
        features[LONGEST_GAP] = max(features[LONGEST_GAP], gap)
        features[OPENING_GAP] = max(features[OPENING_GAP], balance)
        features[BEST_RUN] = max(features[BEST_RUN], run)
    features[CLOSING_GAP] = gap
    features[TOTAL_GAIN] = np.arcsinh(features[GAIN] / 4)
    features[GAIN] /= size
    features[DISORDER] /= features[LINKED] * size + 0.5
    features[LENGTH] = size
    for share in (COVERED, MATCHED, MISSED, UNKNOWN):
        features[share] /= information
    for count in (
        LONGEST_GAP,
        OPENING_GAP,
        CLOSING_GAP,
        STRAY_PUNCTUATION,
        STRAY_NUMBERS,
        LENGTH,
        LETTERS,
        BEST_RUN,
    ):
        features[count] = np.log1p(features[count])
