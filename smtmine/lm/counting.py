"""Counting n-grams in partitions, by the word before their last.

An n-gram shares that word with the others of its context, with its suffix, and with the longer
n-grams that end in it. So each partition can be counted and smoothed by itself.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from smtmine.formats.moses.arpa import BEGIN, END, SPECIAL_WORDS
from smtmine.runtime.arrays import Ints, offsets_of, radix_order, run_starts
from smtmine.runtime.progress import log
from smtmine.runtime.spill import Kept, Spill
from smtmine.text.corpus import Text, Vocabulary

# The columns of a counted n-gram. Its words follow.
CONTEXT, SUFFIX, COUNT, WORDS = range(4)
_PARTITION_TOKENS = 1 << 16  # few enough to be sorted within the cache
_MAX_PARTITIONS = 1024
_DENSE = 4  # possible keys for each one that occurs; up to there, a table beats a sort
_OUTSIDE = -1  # what stands before <s>


class Padded(NamedTuple):
    """A text with `<s>` and `</s>` around each sentence."""

    words: list[str]
    frequency: Ints
    batches: list[Kept]

    def partitions(self) -> Ints:
        """The partition of each word: ranges of words that are about equally often followed."""
        followed = np.where(np.arange(len(self.words)) == END, 0, self.frequency)
        size = max(_PARTITION_TOKENS, followed.sum() // _MAX_PARTITIONS)
        return np.unique((np.cumsum(followed) - 1).clip(0) // size, return_inverse=True)[1]


def padded(texts: Iterable[Text], spill: Spill) -> Padded:
    """A literal `<s>`, `</s>` or `<unk>` is skipped."""
    vocabulary, frequency, batches, skipped = Vocabulary(SPECIAL_WORDS), np.zeros(3, int), [], 0
    for text in texts:
        tokens = vocabulary.add(text.vocabulary.words)[text.corpus.tokens]
        offsets = text.corpus.offsets
        ordinary = tokens > END
        if not ordinary.all():
            skipped += int(np.sum(~ordinary))
            tokens, offsets = tokens[ordinary], offsets_of(ordinary)[offsets]
        edges = np.column_stack((offsets[:-1], offsets[1:])).ravel()
        tokens = np.insert(tokens, edges, np.tile([BEGIN, END], len(text)))
        before, frequency = frequency, np.bincount(tokens, minlength=len(vocabulary))
        frequency[: len(before)] += before
        batches.append(spill.keep(tokens))
    if skipped:
        log.warning(f"skipped {skipped} literal <s>, </s> or <unk> in the text")
    return Padded(vocabulary.words, frequency, batches)


def ngram_windows(tokens: Ints, order: int) -> Ints:
    """(predicted tokens, order): each with the words before it in its sentence."""
    places = np.flatnonzero(tokens != BEGIN)
    windows = np.empty((len(places), order), np.int32)
    windows[:, -1] = words = tokens[places]
    for back in range(1, order):
        before = tokens.take(places - back, mode="clip")
        windows[:, -1 - back] = words = np.where(
            (words == BEGIN) | (words == _OUTSIDE), _OUTSIDE, before
        )
    return windows


def count(windows: Ints) -> list[Ints]:
    """The distinct n-grams of a partition, for each order from 2 up, with their adjusted counts.

    They are sorted by their context, read backwards, and then by their last word. `CONTEXT` numbers
    the contexts in that order, and `SUFFIX` is a row of the order below.
    """
    levels: list[Ints] = []
    contexts: Ints = np.zeros(len(windows), np.int64)
    suffixes = windows[:, -1]
    for order in range(2, windows.shape[1] + 1):
        inside = np.flatnonzero(windows[:, -order] != _OUTSIDE)
        windows, contexts, suffixes = windows.take(inside, 0), contexts[inside], suffixes[inside]
        contexts = _ranks(contexts, windows[:, -order])
        ngrams = _ranks(contexts, windows[:, -1])
        frequency = np.bincount(ngrams)
        example = np.empty_like(frequency)
        example[ngrams] = np.arange(len(ngrams))
        level = np.empty((len(example), WORDS + order), np.int32)
        level[:, CONTEXT], level[:, SUFFIX] = contexts[example], suffixes[example]
        level[:, COUNT], level[:, WORDS:] = frequency, windows.take(example, 0)[:, -order:]
        if levels:
            # Below the top, an n-gram counts the words that precede it; none precedes <s>.
            lower = levels[-1]
            preceded = np.bincount(level[:, SUFFIX], minlength=len(lower))
            lower[:, COUNT] = np.where(lower[:, WORDS] == BEGIN, lower[:, COUNT], preceded)
        levels.append(level)
        suffixes = ngrams
    return levels


def _ranks(major: Ints, minor: Ints) -> Ints:
    """Number the distinct pairs in their order."""
    keys = major * (int(minor.max(initial=0)) + 1) + minor
    if keys.max(initial=0) < _DENSE * len(keys):
        used = np.zeros(keys.max() + 1, np.bool_)
        used[keys] = True
        return offsets_of(used)[keys]
    order, ranks = radix_order(keys), np.empty_like(keys)
    ranks[order] = np.cumsum(run_starts(keys[order])) - 1
    return ranks
