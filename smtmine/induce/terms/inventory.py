"""The possible terms of one collection: its stems, their pairs, and longer sequences that recur."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from smtmine.induce.terms.morphology import Morphology, StemText
from smtmine.induce.terms.vectors import TermPairs
from smtmine.runtime.arrays import Bools, Floats, Ints, offsets_of, row_of, run_starts, sums_by
from smtmine.runtime.sparse import cell_matrix
from smtmine.text.corpus import Corpus, Text
from smtmine.text.occurrences import occurrences

MAX_STEMS = 4  # of a term that is found in the text; one that is asked for may have more

_NESTED = 0.7  # the share of a term's occurrences that one longer term may hold
_USUAL_ORDER = 1 / 3  # a term's least share among the terms with the same stems
_MAX_SEQUENCES = 100_000  # the commonest are kept


class Places(NamedTuple):
    """Term `terms[k]` covers the stems `starts[k] : ends[k]` of a `StemText`."""

    terms: Ints
    starts: Ints
    ends: Ints

    def take(self, rows: Ints | Bools) -> Places:
        return Places._make(column[rows] for column in self)


@dataclass(frozen=True)
class Inventory:
    """An inventory lists the terms of one collection. Term `k` is stem `k` alone, for each stem.

    A property whose description starts with `[term]` is an array with a value for each term.
    """

    morphology: Morphology
    text: StemText
    terms: Text  # each as its stems
    asked: Ints  # the term of each line that the user asked for, or -1 if it has no stem

    @staticmethod
    def of(collection: Text, seed: Text, asked: Text) -> Inventory:
        """List the terms of a collection, and add those that are asked for. All is lower-cased."""
        morphology = Morphology(collection, seed, asked)
        text = morphology.analyse(collection.compacted())
        given = Text.of(
            [stem for word in line for stem in morphology.stems(word)] for line in asked
        )
        stems = text.runs.vocabulary.copy()
        stems.add(given.vocabulary.words)
        single = Corpus(np.arange(len(stems), dtype=np.int32), np.arange(len(stems) + 1))
        terms = Text.join([Text(stems, single), Text(stems, _sequences(text.runs.corpus)), given])
        _, first, equal = np.unique(terms.hashes(), return_index=True, return_inverse=True)
        kept = np.sort(first[terms.corpus.lengths[first] > 0])
        numbers = np.full(len(terms), -1)
        numbers[kept] = np.arange(len(kept))
        asked_terms = numbers[first[equal[len(terms) - len(given) :]]]
        return Inventory(morphology, text, terms.take(kept), asked_terms)

    def __len__(self) -> int:
        return len(self.terms)

    @property
    def stem_count(self) -> int:
        return len(self.terms.vocabulary)

    @cached_property
    def lengths(self) -> Ints:
        """The number of stems in each term."""
        return self.terms.corpus.lengths

    def find_in(self, text: StemText) -> Places:
        """Find every occurrence of every term in a text of the same language."""
        terms, runs, within = occurrences(self.terms, text.runs)
        starts = text.runs.corpus.offsets[runs] + within
        return Places(terms, starts, starts + self.lengths[terms])

    @cached_property
    def places(self) -> Places:
        """The occurrences in the collection, also those inside a compound."""
        return self.find_in(self.text)

    @cached_property
    def whole_places(self) -> Places:
        """The occurrences that consist of whole tokens, and so can be quoted."""
        return self.places.take(self.text.is_whole(self.places.starts, self.places.ends))

    @cached_property
    def counts(self) -> Ints:
        return np.bincount(self.places.terms, minlength=len(self))

    @cached_property
    def whole_counts(self) -> Ints:
        return np.bincount(self.whole_places.terms, minlength=len(self))

    @cached_property
    def is_one_word(self) -> Bools:
        """For each term, whether it is mostly written as one token, as a compound is."""
        terms, starts, ends = self.whole_places
        as_one = self.text.tokens[starts] == self.text.tokens[ends - 1]
        return 2 * sums_by(terms, as_one, len(self)) > self.whole_counts

    @cached_property
    def nesting(self) -> Floats:
        """For each term, the share of its occurrences that have its commonest neighbouring stem.

        Row 0 is for the stem before it, and row 1 for the stem after it.

        `vertical axis wind` is nearly always followed by `turbine`. The first such occurrence is
        not counted, since any neighbour occurs once.
        """
        terms, starts, ends = self.places
        stems, most = np.pad(self.text.runs.corpus.tokens, 1), np.ones((2, len(self)), np.int64)
        sides = (starts, stems[starts]), (ends, stems[ends + 1])
        for side, (edge, neighbour) in enumerate(sides):
            keys = (terms << 32 | neighbour)[self._touches[edge]]
            keys, counts = np.unique(keys, return_counts=True)
            np.maximum.at(most[side], keys >> 32, counts)
        return (most - 1) / np.maximum(self.counts, 1)

    @cached_property
    def is_complete(self) -> Bools:
        """For each term, whether it can be quoted, and is more than a part of one longer term."""
        is_nested = (self.nesting.max(axis=0) > _NESTED) & ~self.is_one_word
        return (self.whole_counts > 0) & ~is_nested

    @cached_property
    def independence(self) -> Floats:
        """For each term, how often no content word adjoins it, on the side where that is rarer."""
        terms, starts, ends = self.places
        alone = [sums_by(terms, ~self._touches[edge], len(self)) for edge in (starts, ends)]
        return (np.minimum(*alone) + 0.25) / (self.counts + 1)

    @cached_property
    def _touches(self) -> Bools:
        """[stem of the text, and one more]: whether no token lies between it and the last stem."""
        return np.concatenate(([False], np.diff(self.text.tokens) <= 1, [False]))

    @cached_property
    def cohesion(self) -> Floats:
        """For each term, the share of its rarest stem's occurrences that lie within it."""
        stems, offsets = self.terms.corpus
        return (self.counts + 1) / (np.minimum.reduceat(self.counts[stems], offsets[:-1]) + 1)

    @cached_property
    def order_share(self) -> Floats:
        """For each term, its share of the occurrences of all terms with its stems in any order."""
        stems, offsets = self.terms.corpus
        ordered = Corpus(stems[np.lexsort((stems, row_of(offsets)))], offsets)
        bag = np.unique(Text(self.terms.vocabulary, ordered).hashes(), return_inverse=True)[1]
        return (self.counts + 1) / (sums_by(bag, self.counts)[bag] + 1)

    @cached_property
    def can_be_offered(self) -> Bools:
        """For each term, whether it can be quoted, and is no rare reordering of another term."""
        return (self.whole_counts > 0) & (self.order_share >= _USUAL_ORDER)

    @cached_property
    def bonds(self) -> Floats:
        """For each stem of each term, the share of its occurrences with the same neighbour.

        Side 0 is the stem before it in the term, and side 1 the stem after it. A high value says
        that the two are one expression, as `wind turbine` is.
        """
        stems, (tokens, offsets) = self.terms.corpus, self.text.runs.corpus
        inside = ~run_starts(row_of(offsets))[1:]
        shape = self.stem_count, self.stem_count
        bigrams = cell_matrix(
            tokens[:-1][inside], tokens[1:][inside], np.ones(inside.sum()), *shape
        )
        second = np.flatnonzero(~run_starts(row_of(stems.offsets)))
        together = TermPairs(stems.tokens[second - 1], stems.tokens[second]).values_in(bigrams)
        bonds = np.zeros((2, len(stems.tokens)))
        bonds[0, second] = bonds[1, second - 1] = together
        return bonds / (self.counts[stems.tokens] + 1)

    @cached_property
    def gaps(self) -> Floats:
        """For each term, the mean number of function words inside it."""
        terms, starts, ends = self.places
        skipped = offsets_of(np.maximum(np.diff(self.text.tokens) - 1, 0))
        total = sums_by(terms, skipped[ends - 1] - skipped[starts], len(self))
        return total / np.maximum(self.counts, 1)

    @cached_property
    def bags(self) -> csr_array:
        """A matrix [term, stem] that has 1 where the term has the stem."""
        stems, offsets = self.terms.corpus
        cells = row_of(offsets), stems, np.ones(len(stems))
        return cell_matrix(*cells, len(self), self.stem_count).minimum(1)


def commonest(counts: Ints, least: int, limit: int) -> Ints:
    """Return, in rising order, the `limit` terms with the highest counts of at least `least`."""
    order = np.argsort(-counts, kind="stable")[:limit]
    return np.sort(order[counts[order] >= least])


def _sequences(runs: Corpus) -> Corpus:
    starts, lengths, counts = np.hstack(list(_ngrams(runs)))
    kept = commonest(counts, 1, _MAX_SEQUENCES)
    return runs.cut(starts[kept], starts[kept] + lengths[kept])


def _ngrams(runs: Corpus) -> Iterator[Ints]:
    """Yield the first start, the length and the count of the n-grams of each size, as rows."""
    stems, run_ends = runs.tokens, np.repeat(runs.offsets[1:], runs.lengths)
    starts, ngrams = np.arange(len(stems)), stems.astype(np.int64)
    for length in range(2, MAX_STEMS + 1):
        fits = starts + length <= run_ends[starts]
        starts = starts[fits]
        keys = ngrams[fits] << 32 | stems[starts + length - 1]
        _, first, ngrams, counts = np.unique(
            keys, return_index=True, return_inverse=True, return_counts=True
        )
        kept = (counts > 1) | (length == 2)
        yield np.stack((starts[first], np.full(len(first), length), counts))[:, kept]
        recurs = counts[ngrams] > 1
        starts, ngrams = starts[recurs], ngrams[recurs]
