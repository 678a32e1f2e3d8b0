"""Which words translate each other, judged by their whole spelling and by two stems.

The only parameters are the counts of linked word pairs. Each *view* of the words sums them into a
translation model of its own, and a word pair's emission is the geometric mean of the three. So a
rare or unseen word is aligned through its relatives, and one view alone cannot make a link certain.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from smtmine.align.grid import Grid
from smtmine.align.lookup import VIEWS, Keyed, look_up
from smtmine.align.table import Entries, Table
from smtmine.runtime.arrays import Floats, Ints
from smtmine.text.corpus import Corpus, Text, Vocabulary
from smtmine.text.spelling import is_chinese, skeleton

_LONG_STEM, _SHORT_STEM = 5, 3
_SAME_SPELLING = 0.5  # the count that a key has with itself in the other language
_DISCOUNT = 1.0  # a count c is worth c * c / (c + this), which favours few, well attested pairs
_PRIOR = 1.0  # the count that each key gives to the unigram distribution
_UNSEEN = 0.5  # added to each key's frequency


def _keys(word: str) -> tuple[str, str, str]:
    """A word's key in each view. The first character tells the views apart."""
    if is_chinese(word):
        return f"w{word}", f"l{word[-1]}", f"s{word[0]}"
    letters = skeleton(word)
    return f"w{word}", f"l{letters[:_LONG_STEM]}", f"s{letters[:_SHORT_STEM]}"


@dataclass(frozen=True)
class Words:
    """One language's words, and their keys."""

    vocabulary: Vocabulary
    frequency: Ints  # of each word in the training text
    keys: Vocabulary
    key_of: Ints  # (words, VIEWS)

    @staticmethod
    def of(words: Sequence[str], frequency: Ints) -> Words:
        nothing = Words(Vocabulary(), frequency[:0], Vocabulary(), np.empty((0, VIEWS), np.int32))
        return nothing._with(words, frequency)

    def __len__(self) -> int:
        return len(self.frequency)

    def covering(self, text: Text) -> tuple[Words, Corpus]:
        """These words followed by the text's new ones, and the text in that numbering."""
        new = [word for word in text.vocabulary.words if word not in self.vocabulary]
        words = self._with(new, np.zeros(len(new), np.int64)) if new else self
        return words, text.corpus.renumbered(words.vocabulary.find(text.vocabulary.words))

    def _with(self, words: Sequence[str], frequency: Ints) -> Words:
        keys = Vocabulary(self.keys.words)
        key_of = keys.add(chain.from_iterable(map(_keys, words))).reshape(-1, VIEWS)
        return Words(
            Vocabulary([*self.vocabulary.words, *words]),
            np.append(self.frequency, frequency),
            keys,
            np.vstack((self.key_of, key_of)),
        )

    @cached_property
    def unigram(self) -> Floats:
        """The probability of each key within its view."""
        counts = np.bincount(self.key_of.ravel(), np.repeat(self.frequency, VIEWS))
        return ((counts + _UNSEEN) / (self.frequency.sum() + 1)).astype(np.float32)


class Tempering(NamedTuple):
    """Departures from a probability that make links more accurate."""

    sharpness: float  # the emission is raised to this power
    doubt: float  # how many times more the unigram distribution weighs than it should


UNTEMPERED = Tempering(sharpness=1.0, doubt=1.0)


class Emissions(NamedTuple):
    """p(emitted | given) / p(emitted), as the given word's base times a factor from each view."""

    src: Keyed
    tgt: Keyed
    factors: Table

    def cells(self, grid: Grid) -> tuple[Floats, Floats]:
        """The forward and the reverse emission of each cell."""
        return look_up(self.factors, grid, self.src, self.tgt)


@dataclass(frozen=True)
class Lexicon:
    """The words of two languages, and how often each pair was linked in each direction."""

    src: Words
    tgt: Words
    twins: Ints  # for each source key, the target key that is spelled alike, or -1
    counts: Table

    @staticmethod
    def of(src: Words, tgt: Words, counts: Table) -> Lexicon:
        return Lexicon(src, tgt, tgt.keys.find(src.keys.words), counts)

    def emissions(self, tempering: Tempering) -> Emissions:
        """Each view has p(f | e) = (discounted[e, f] + freed[e] * p(f)) / whole[e].

        `freed[e]` is the prior and what the discount takes from the counts of e. Divided by p(f),
        that is a base, `freed / whole`, times a factor that is 1 for a pair without a count.
        """
        sides = self.src, self.tgt
        table, bonus = self._by_key()
        keys = table.entries()[:2]
        power = np.float32(tempering.sharpness / VIEWS)
        keyed = []
        for direction, (given, emitted) in enumerate((sides, sides[::-1])):
            counts, own, other = table.values[:, direction], keys[direction], keys[1 - direction]
            whole = np.bincount(own, counts, len(given.keys)) + _PRIOR
            freed = np.bincount(own, counts - _discounted(counts), len(given.keys)) + _PRIOR
            backoff = (tempering.doubt * freed).astype(np.float32)[own] * emitted.unigram[other]
            table.values[:, direction] = (1 + _discounted(counts + bonus) / backoff) ** power
            base = (freed / whole)[given.key_of].prod(axis=1) ** power
            keyed.append(Keyed(given.key_of, base.astype(np.float32)))
        return Emissions(keyed[0], keyed[1], table)

    def _by_key(self) -> tuple[Table, Floats]:
        """The counts of key pairs, and each entry's bonus for being spelled alike.

        The bonus stays out of the sums, so that new words change no other word's emissions.
        """
        twins = self.twins
        same = np.flatnonzero(twins >= 0).astype(np.int32)
        src, tgt, values = self.counts.entries()
        views = zip(self.src.key_of.T, self.tgt.key_of.T, strict=True)
        parts = [Entries(src_keys[src], tgt_keys[tgt], values) for src_keys, tgt_keys in views]
        parts.append(Entries(same, twins[same], np.zeros((len(same), 2), np.float32)))
        table = Table.of(parts, len(self.src.keys), len(self.tgt.keys))
        return table, (twins[table.entries().src] == table.tgt) * np.float32(_SAME_SPELLING)


def _discounted(counts: Floats) -> Floats:
    return counts * counts / (counts + _DISCOUNT)
