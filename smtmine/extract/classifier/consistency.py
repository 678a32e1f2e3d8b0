"""Checks that a pair can fail however well its words match: numbers, names, copies, language."""

from __future__ import annotations

import numpy as np

from smtmine.extract.classifier.posteriors import Posteriors
from smtmine.lexicon.words import CAPITALISED, NUMBER, PUNCTUATION, Words
from smtmine.runtime.arrays import Bools, Floats
from smtmine.runtime.jit import kernel

CONFLICT = 0.4
"""The consistency of a pair in which each side has a number, or a name, that the other lacks."""

NO_TRANSLATION = 0.02
"""That of a mere copy, or of text in the wrong language."""

EVIDENCE = 5.0  # the lowest likelihood ratio that says anything of two words
_COPIED_SHARE = 0.85
_FOREIGN = 0.7  # mean log ratio by which the words are commoner in the other language
_NAME_INFORMATION = 7.0


def is_translation(consistency: Floats) -> Bools:
    return consistency > 2 * NO_TRANSLATION


@kernel
def consistency(source: Posteriors, target: Posteriors) -> float:
    """Check a pair, and return 1 if nothing speaks against it, or 0 if no word looks translated.

    A pair that fails a check gets `NO_TRANSLATION` or `CONFLICT`.
    """
    src, tgt = source.words, target.words
    if not (_has_evidence(source) or _has_evidence(target)):
        return 0.0
    if _is_foreign(src) or _is_foreign(tgt) or (_is_copy(src, tgt) and _is_copy(tgt, src)):
        return NO_TRANSLATION
    numbers = stray_numbers(src, tgt).any() and stray_numbers(tgt, src).any()
    names = _stray_names(source, tgt).any() and _stray_names(target, src).any()
    return CONFLICT if numbers or names else 1.0


@kernel
def _has_evidence(side: Posteriors) -> bool:
    """Does a word look translated? Unknown ones of a letter or two are spelled alike by chance."""
    for j in range(len(side.words)):
        word = side.words[j]
        telling = word.shape != PUNCTUATION and (word.unknown < 1 or word.size > 2)
        if telling and side.best[j] > EVIDENCE:
            return True
    return False


@kernel
def _is_foreign(words: Words) -> bool:
    foreign = 0.0
    for j in range(len(words)):
        foreign += words[j].foreign
    return foreign > _FOREIGN * len(words)


@kernel
def _is_copy(words: Words, others: Words) -> bool:
    """Numbers and punctuation aside, are (nearly) all the words in the other sentence too?"""
    translated = counted = 0
    for j in range(len(words)):
        if words[j].shape not in (NUMBER, PUNCTUATION):
            translated += not occurs_in(others, words[j].form)
            counted += 1
            if translated > (1 - _COPIED_SHARE) * len(words):
                return False
    return translated <= (1 - _COPIED_SHARE) * counted


@kernel(inline=True)
def occurs_in(words: Words, form: np.uint64) -> bool:
    found = False
    for j in range(len(words)):
        found |= words[j].form == form
    return found


@kernel
def stray_numbers(words: Words, others: Words) -> Bools:
    """Mark the numbers among `words` that `others` lack.

    Only digits count, and not zeros at the end, so `1.5 million` matches `1,500,000` and `150万`.
    """
    strays = np.zeros(len(words), np.bool_)
    for j in range(len(words)):
        if words[j].shape == NUMBER:
            found = False
            for i in range(len(others)):
                found |= others[i].shape == NUMBER and _digits(others, i) == _digits(words, j)
            strays[j] = not found
    return strays


@kernel
def _digits(words: Words, j: int) -> int:
    value = 0
    for place in range(words[j].size):
        digit = words[j].letters[place] - 48
        if 0 <= digit <= 9:
            value = 10 * value + digit
    while value and value % 10 == 0:
        value //= 10
    return value


@kernel
def _stray_names(side: Posteriors, others: Words) -> Bools:
    """Mark the rare capitalised words that both languages use, if they have no counterpart."""
    words = side.words
    strays = np.zeros(len(words), np.bool_)
    for j in range(len(words)):
        word = words[j]
        if word.shape == CAPITALISED and word.shared and word.information > _NAME_INFORMATION:
            matched = side.agreed[j] > 0.8 and others[side.partner[j]].shape != CAPITALISED
            strays[j] = not matched and side.best[j] <= EVIDENCE
    return strays
