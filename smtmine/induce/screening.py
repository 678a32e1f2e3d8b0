"""Telling which text of two collections is worth learning from."""

import numpy as np

from smtmine.runtime.arrays import Bools, row_of, sums_by
from smtmine.text.corpus import Text

_MARGIN = 2.0  # log odds; a name or a shared word is about as frequent on both sides


def in_other_language(lines: Text, own: Text, other: Text) -> Bools:
    """Say for each line whether its words are likelier in the other collection than in its own.

    That finds an English abstract among French reports. `lines` has the vocabulary of `own`.
    """
    words = own.vocabulary.words
    here, there = own.counts(), np.append(other.counts(), 0)[other.vocabulary.find(words)]
    scale = len(own.corpus.tokens) / max(len(other.corpus.tokens), 1)
    log_ratios = np.log((scale * there + 0.5) / (here + 0.5)) * _has_letters(words)
    tokens, offsets = lines.corpus
    return sums_by(row_of(offsets), log_ratios[tokens], len(lines)) > _MARGIN


def mostly_numbers(lines: Text) -> Bools:
    """Say for each line whether at least half of its tokens have no letter."""
    return 2 * lines.totals(_has_letters(lines.vocabulary.words)) <= lines.corpus.lengths


def first_of_equals(lines: Text) -> Bools:
    """Mark each line that has not occurred before, so that a page header counts only once."""
    is_first = np.zeros(len(lines), np.bool_)
    is_first[np.unique(lines.hashes(), return_index=True)[1]] = True
    return is_first


def _has_letters(words: list[str]) -> Bools:
    return np.array([any(map(str.isalpha, word)) for word in words], np.bool_)
