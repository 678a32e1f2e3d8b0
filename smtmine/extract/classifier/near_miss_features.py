"""These features tell a translation from a near miss: they count unmatched and copied words."""

from __future__ import annotations

import numpy as np

from smtmine.extract.classifier.consistency import EVIDENCE, occurs_in, stray_numbers
from smtmine.extract.classifier.posteriors import Posteriors
from smtmine.lexicon.words import CAPITALISED, NUMBER, PLAIN, PUNCTUATION
from smtmine.runtime.arrays import Floats
from smtmine.runtime.jit import kernel

_COUNTS = 8
(
    STRAY_NUMBERS, STRAY_NAMES, STRAY_SHARED_NAMES, STRAY_RARE_WORDS, STRAY_KNOWN_WORDS,
    STRAY_IN_PLACE, COPIED_WORDS, FOREIGN_WORDS,
) = range(_COUNTS)  # fmt: skip
NEAR_MISS_FEATURES = 2 * _COUNTS
"""For each count, the smaller of the two sides', and then for each the larger."""

_RARE = 7.0  # information


@kernel
def describe_near_miss(source: Posteriors, target: Posteriors, features: Floats) -> None:
    """Write a pair's `NEAR_MISS_FEATURES` into `features`, from the posteriors of its sides."""
    src, tgt = _count(source, target), _count(target, source)
    for k in range(_COUNTS):
        features[k] = np.log1p(min(src[k], tgt[k]))
        features[_COUNTS + k] = np.log1p(max(src[k], tgt[k]))


@kernel
def _count(own: Posteriors, other: Posteriors) -> Floats:
    counts, size = np.zeros(_COUNTS, np.float32), len(own.words)
    stray_number = stray_numbers(own.words, other.words)
    for j in range(size):
        word = own.words[j]
        if word.shape == PUNCTUATION:
            continue
        rare = word.information > _RARE
        stray = stray_number[j] if word.shape == NUMBER else own.best[j] < EVIDENCE
        is_name = stray and rare and word.shape == CAPITALISED
        counts[STRAY_NUMBERS] += stray_number[j]
        counts[STRAY_NAMES] += is_name and (j > 0 or word.unknown > 0.3)
        counts[STRAY_SHARED_NAMES] += is_name and word.shared
        counts[STRAY_RARE_WORDS] += stray and rare
        counts[STRAY_KNOWN_WORDS] += (stray and rare) * (1 - word.unknown) * (1 - word.unlinked)
        if is_name or stray_number[j]:  # and the sentence around it is translated
            before, after = own.agreed[j - 1] if j else 1, own.agreed[j + 1] if j + 1 < size else 1
            counts[STRAY_IN_PLACE] += (before + after) / 2
        if word.shape == PLAIN:
            counts[COPIED_WORDS] += word.size > 1 and occurs_in(other.words, word.form)
            counts[FOREIGN_WORDS] += max(word.foreign - 1, 0) / 2
    return counts
