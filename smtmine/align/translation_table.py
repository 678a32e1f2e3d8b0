"""Which words translate each other, judged by their whole spelling and by two stems.

The only parameters are the counts of linked word pairs. Each *view* of the words sums them into a
translation model of its own, and a word pair's emission is the geometric mean of the three. So a
rare or unseen word is aligned through its relatives, and one view alone cannot make a link certain.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, compress
from typing import NamedTuple

import numpy as np

from smtmine.align.grid import FORWARD, REVERSE, Grid
from smtmine.align.lookup import VIEWS, Keyed, look_up
from smtmine.align.table import Entries, Table
from smtmine.runtime.arrays import Floats, Ints
from smtmine.text.affixes import Affixes, prefixes_of
from smtmine.text.corpus import Bitext, Corpus, Text, Vocabulary
from smtmine.text.spelling import is_chinese, skeletons

_LONG_STEM, _SHORT_STEM = 5, 3
_SAME_SPELLING = 0.5  # the count that a key has with itself in the other language
_DISCOUNT = 1.0  # a count c is worth c * c / (c + this), which favours few, well attested pairs
_PRIOR = 1.0  # the count that each key gives to the unigram distribution
_UNSEEN = 0.5  # added to each key's frequency


def _stem_keys(word: str, stem: str) -> tuple[str, str, str]:
    """A word's key in each view. The first character tells the views apart.

    The short stem only ever chooses among the words of one sentence,
    where three letters seldom meet by chance.
    """
    if is_chinese(word):
        return f"w{word}", f"l{word[-1]}", f"s{word[0]}"
    return f"w{word}", f"l{stem[:_LONG_STEM]}", f"s{stem[:_SHORT_STEM]}"


@dataclass(frozen=True)
class Words:
    """One language's words, and their keys."""

    vocabulary: Vocabulary
    frequency: Ints  # of each word in the training text
    keys: Vocabulary
    key_of: Ints  # (words, VIEWS)
    affixes: Affixes  # a stem starts after a prefix

    @staticmethod
    def of(words: Sequence[str], frequency: Ints, affixes: Affixes | None = None) -> Words:
        affixes = affixes or Affixes(prefixes_of(words, frequency))
        no_keys = np.empty((0, VIEWS), np.int32)
        nothing = Words(Vocabulary(), frequency[:0], Vocabulary(), no_keys, affixes)
        return nothing._with(words, frequency)

    def __len__(self) -> int:
        return len(self.frequency)

    def covering(self, text: Text) -> tuple[Words, Corpus]:
        """These words followed by the text's new ones, and the text in that numbering."""
        ids = self.vocabulary.find(text.vocabulary.words)
        new = list(compress(text.vocabulary.words, ids < 0))
        ids[ids < 0] = len(self) + np.arange(len(new))
        words = self._with(new, np.zeros(len(new), np.int64)) if new else self
        return words, text.corpus.renumbered(ids)

    def _with(self, words: Sequence[str], frequency: Ints) -> Words:
        vocabulary, keys = self.vocabulary.copy(), self.keys.copy()
        vocabulary.add(words)
        stems = map(_stem_keys, words, skeletons(list(map(self.affixes.stem, words))))
        key_of = np.vstack((self.key_of, keys.add(chain.from_iterable(stems)).reshape(-1, VIEWS)))
        return Words(vocabulary, np.append(self.frequency, frequency), keys, key_of, self.affixes)

    @cached_property
    def unigram(self) -> Floats:
        """The probability of each key within its view."""
        counts = np.bincount(self.key_of.ravel(), np.repeat(self.frequency, VIEWS))
        return ((counts + _UNSEEN) / (self.frequency.sum() + 1)).astype(np.float32)


class Tempering(NamedTuple):
    """Departures from a probability that make links more accurate."""

    sharpness: float  # the emission is raised to this power
    doubt: float  # how many times more the unigram distribution weighs than it should

    @property
    def power(self) -> np.float32:
        """For each view."""
        return np.float32(self.sharpness / VIEWS)


UNTEMPERED = Tempering(sharpness=1.0, doubt=1.0)


class Mass(NamedTuple):
    """For each given key: all its counts, and the part that is left to the unigram distribution."""

    whole: Floats
    freed: Floats

    @staticmethod
    def of(keys: Ints, counts: Floats, size: int) -> Mass:
        freed = np.bincount(keys, counts - _discounted(counts), size)
        return Mass(np.bincount(keys, counts, size) + _PRIOR, freed + _PRIOR)

    def padded(self, size: int) -> Mass:
        """With keys that have no count."""
        return Mass._make(np.append(part, np.full(size - len(part), _PRIOR)) for part in self)


class Emissions(NamedTuple):
    """p(emitted | given) / p(emitted), as the given word's base times a factor from each view."""

    src: Keyed
    tgt: Keyed
    factors: Table
    masses: Sequence[Mass]  # for each direction

    def cells(self, grid: Grid) -> tuple[Floats, Floats]:
        """The forward and the reverse emission of each cell."""
        return look_up(self.factors, grid, self.src, self.tgt)


@dataclass(frozen=True)
class TranslationTable:
    """The words of two languages, and how often each pair was linked in each direction."""

    src: Words
    tgt: Words
    twins: Ints  # for each source key, the target key that is spelled alike, or -1
    counts: Table

    @staticmethod
    def of(src: Words, tgt: Words, counts: Table) -> TranslationTable:
        return TranslationTable(src, tgt, tgt.keys.find(src.keys.words), counts)

    def covering(self, bitext: Bitext) -> tuple[TranslationTable, Corpus, Corpus]:
        """With the bitext's new words added, and its two sides in that numbering."""
        src, src_corpus = self.src.covering(bitext.src)
        tgt, tgt_corpus = self.tgt.covering(bitext.tgt)
        if src is self.src and tgt is self.tgt:
            return self, src_corpus, tgt_corpus
        twins = np.append(self.twins, tgt.keys.find(src.keys.since(len(self.src.keys))))
        of_new = src.keys.find(tgt.keys.since(len(self.tgt.keys)))
        twins[of_new[of_new >= 0]] = len(self.tgt.keys) + np.flatnonzero(of_new >= 0)
        return TranslationTable(src, tgt, twins, self.counts), src_corpus, tgt_corpus

    def emissions(self, tempering: Tempering) -> Emissions:
        """Each view has p(f | e) = (discounted[e, f] + freed[e] * p(f)) / whole[e].

        `freed[e]` is the prior and what the discount takes from the counts of e. Divided by p(f),
        that is a base, `freed / whole`, times a factor that is 1 for a pair without a count.
        """
        table, bonus = self._by_key()
        entries = table.entries()
        masses = [
            Mass.of(entries.src, table.values[:, FORWARD], len(self.src.keys)),
            Mass.of(entries.tgt, table.values[:, REVERSE], len(self.tgt.keys)),
        ]
        table.values[:] += bonus[:, None]
        self._to_factors(entries, masses, tempering)
        return self._with_bases(table, masses, tempering)

    def extended(self, known: Emissions, tempering: Tempering) -> Emissions:
        """As `emissions`, from those of this lexicon before it had its words without a count."""
        src_known, tgt_known = (len(mass.whole) for mass in known.masses)
        masses = list(map(Mass.padded, known.masses, (len(self.src.keys), len(self.tgt.keys))))
        same = np.flatnonzero(self.twins >= 0)
        same = same[(same >= src_known) | (self.twins[same] >= tgt_known)]
        new = Entries(same, self.twins[same], np.full((len(same), 2), _SAME_SPELLING, np.float32))
        self._to_factors(new, masses, tempering)
        return self._with_bases(known.factors.plus(new, len(self.src.keys)), masses, tempering)

    def _to_factors(self, entries: Entries, masses: Sequence[Mass], tempering: Tempering) -> None:
        """Replace the counts of these key pairs."""
        for direction, emitted in enumerate((self.tgt, self.src)):
            freed = (tempering.doubt * masses[direction].freed).astype(np.float32)
            backoff = freed[entries[direction]] * emitted.unigram[entries[1 - direction]]
            counts = entries.values[:, direction]
            counts[:] = (1 + _discounted(counts) / backoff) ** tempering.power

    def _with_bases(
        self, factors: Table, masses: Sequence[Mass], tempering: Tempering
    ) -> Emissions:
        def keyed(given: Words, mass: Mass) -> Keyed:
            base = (mass.freed / mass.whole)[given.key_of].prod(axis=1) ** tempering.power
            return Keyed(given.key_of, base.astype(np.float32))

        return Emissions(keyed(self.src, masses[0]), keyed(self.tgt, masses[1]), factors, masses)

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
