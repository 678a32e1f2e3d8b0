"""Which words translate each other, judged by their whole spelling and by two stems.

The only parameters are the counts of linked word pairs. Each *view* of the words sums them into a
translation model of its own, and a word pair's emission is the geometric mean of the three. So a
rare or unseen word is aligned through its relatives, and one view alone cannot make a link certain.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from smtmine.align.grid import Grid, filled
from smtmine.align.table import Entries, Table, multiply_cells
from smtmine.runtime.arrays import Floats, Ints
from smtmine.text.corpus import Corpus, Text, Vocabulary
from smtmine.text.spelling import is_chinese, skeleton

VIEWS = 3
_LONG_STEM, _SHORT_STEM = 5, 3
_SAME_SPELLING = 0.5  # the count that a key has with itself in the other language
_DISCOUNT = 1.0  # a count c is worth c * c / (c + this), which favours few, well attested pairs
_PRIOR = 1.0  # the count that each key gives to the unigram distribution
_UNSEEN = 0.5  # added to each key's frequency


def _keys(word: str) -> tuple[str, str, str]:
    if is_chinese(word):
        return word, word[0], word[-1]
    letters = skeleton(word)
    return word, letters[:_LONG_STEM], letters[:_SHORT_STEM]


@dataclass(frozen=True)
class Words:
    """One language's words, and their keys in each view. Those of view 0 are the words."""

    keys: tuple[Vocabulary, ...]
    key_of: Ints  # (VIEWS, words)
    frequency: Ints  # of each word in the training text

    @staticmethod
    def of(words: Sequence[str], frequency: Ints) -> Words:
        nothing = Words((Vocabulary(),) * VIEWS, np.empty((VIEWS, 0), np.int32), frequency[:0])
        return nothing._with(words, frequency)

    def __len__(self) -> int:
        return len(self.frequency)

    def covering(self, text: Text) -> tuple[Words, Corpus]:
        """These words followed by the text's new ones, and the text in that numbering."""
        new = [word for word in text.vocabulary.words if word not in self.keys[0]]
        words = self._with(new, np.zeros(len(new), np.int64)) if new else self
        return words, text.corpus.renumbered(words.keys[0].find(text.vocabulary.words))

    def _with(self, words: Sequence[str], frequency: Ints) -> Words:
        keys = tuple(Vocabulary(known.words) for known in self.keys)
        spelled = list(map(_keys, words))
        key_of = [keys[view].add(word[view] for word in spelled) for view in range(VIEWS)]
        return Words(keys, np.hstack((self.key_of, key_of)), np.append(self.frequency, frequency))

    @cached_property
    def unigrams(self) -> list[Floats]:
        """The probability of each key, in each view."""
        tokens = self.frequency.sum() + 1
        counts = (np.bincount(key_of, self.frequency) for key_of in self.key_of)
        return [((count + _UNSEEN) / tokens).astype(np.float32) for count in counts]


class Tempering(NamedTuple):
    """Departures from a probability that make links more accurate."""

    sharpness: float  # the emission is raised to this power
    doubt: float  # how many times more the unigram distribution weighs than it should


UNTEMPERED = Tempering(sharpness=1.0, doubt=1.0)


class Emissions(NamedTuple):
    """p(emitted | given) / p(emitted), as the given word's `base` times a factor from each view."""

    src: Words
    tgt: Words
    bases: list[Floats]  # for each source word, and for each target word
    factors: list[Table]

    def cells(self, grid: Grid) -> tuple[Floats, Floats]:
        """The forward and the reverse emission of each cell."""
        src, tgt = grid.src.tokens, grid.tgt.tokens
        forward, reverse = filled(grid, self.bases[0][src], self.bases[1][tgt])
        for view, factors in enumerate(self.factors):
            keys = self.src.key_of[view][src], self.tgt.key_of[view][tgt]
            multiply_cells(factors, grid, *keys, forward, reverse)
        return forward, reverse


@dataclass(frozen=True)
class Lexicon:
    """The words of two languages, and how often each pair was linked in each direction."""

    src: Words
    tgt: Words
    counts: Table

    def emissions(self, tempering: Tempering) -> Emissions:
        power = np.float32(tempering.sharpness / VIEWS)
        bases = [np.ones(len(words), np.float32) for words in (self.src, self.tgt)]
        factors = []
        for view in range(VIEWS):
            table, backoffs = self._view(view)
            factors.append(table._replace(values=(1 + table.values / tempering.doubt) ** power))
            for base, words, backoff in zip(bases, (self.src, self.tgt), backoffs, strict=True):
                base *= (backoff**power)[words.key_of[view]]
        return Emissions(self.src, self.tgt, bases, factors)

    def _view(self, view: int) -> tuple[Table, list[Floats]]:
        """`value` and `backoff` such that p(f | e) = backoff[e] * p(f) * (1 + value[e, f]).

        What the discount takes from the counts of e, with the prior, is its weight on p(f).
        """
        sides = self.src, self.tgt
        sizes = [len(words.keys[view]) for words in sides]
        src, tgt, values = self.counts.entries()
        by_key = Entries(self.src.key_of[view][src], self.tgt.key_of[view][tgt], values)
        twins = self.tgt.keys[view].find(self.src.keys[view].words)
        same = np.flatnonzero(twins >= 0).astype(np.int32)
        alike = Entries(same, twins[same], np.zeros((len(same), 2), np.float32))
        table = Table.of([by_key, alike], *sizes)

        entries = table.entries()
        bonus = np.where(twins[entries.src] == entries.tgt, np.float32(_SAME_SPELLING), 0)
        backoffs = []
        for direction, (given, emitted) in enumerate((entries[:2], entries[1::-1])):
            counts = table.values[:, direction]
            whole = np.bincount(given, counts, sizes[direction]) + _PRIOR
            freed = np.bincount(given, counts - _discounted(counts), sizes[direction]) + _PRIOR
            unigram = sides[1 - direction].unigrams[view]
            counts[:] = _discounted(counts + bonus) / (freed[given] * unigram[emitted])
            backoffs.append((freed / whole).astype(np.float32))
        return table, backoffs


def _discounted(counts: Floats) -> Floats:
    return counts * counts / (counts + _DISCOUNT)
