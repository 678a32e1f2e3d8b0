"""What parallel text says about the terms: how often two of them are joined by a word link."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from smtmine.induce.terms.inventory import Inventory
from smtmine.induce.terms.vectors import TermPairs
from smtmine.runtime.arrays import Floats, Ints, ranges, row_of
from smtmine.runtime.sparse import cell_matrix
from smtmine.runtime.threads import chunks
from smtmine.text.corpus import Bitext, Links, Text

_BLOCK = 50_000  # sentence pairs


class LinkedPairs(NamedTuple):
    """Lower-cased parallel text with its word links."""

    text: Bitext
    links: Links

    def take(self, pairs: Ints) -> LinkedPairs:
        return LinkedPairs(self.text.take(pairs), self.links.take(pairs))


@dataclass(frozen=True)
class Attested:
    """How often each term occurs in some parallel text, and how often each pair is linked."""

    together: csr_array  # [source term, target term]
    src_counts: Ints
    tgt_counts: Ints

    @staticmethod
    def count(src: Inventory, tgt: Inventory, parallel: LinkedPairs) -> Attested:
        nothing = csr_array((len(src), len(tgt)), dtype=np.float32)
        total = Attested(nothing, np.zeros(len(src), np.int64), np.zeros(len(tgt), np.int64))
        for start, stop in chunks(len(parallel.text), _BLOCK):
            text, links = parallel.take(np.arange(start, stop))
            pair = row_of(links.offsets)
            src_terms, src_linked = _occurrences(src, text.src, pair, links.src)
            tgt_terms, tgt_linked = _occurrences(tgt, text.tgt, pair, links.tgt)
            joined = (src_linked @ tgt_linked.T).tocoo()
            cells = src_terms[joined.row], tgt_terms[joined.col], np.ones(joined.nnz)
            total += Attested(
                cell_matrix(*cells, len(src), len(tgt)),
                np.bincount(src_terms, minlength=len(src)),
                np.bincount(tgt_terms, minlength=len(tgt)),
            )
        return total

    def __add__(self, other: Attested) -> Attested:
        return Attested(
            self.together + other.together,
            self.src_counts + other.src_counts,
            self.tgt_counts + other.tgt_counts,
        )

    def probabilities(self, pairs: TermPairs) -> tuple[Floats, Floats]:
        """Return p(target | source) and p(source | target), lowered for rare terms."""
        together = pairs.values_in(self.together)
        forward, backward = self.src_counts[pairs.src], self.tgt_counts[pairs.tgt]
        return np.minimum(together / (forward + 1), 1), np.minimum(together / (backward + 1), 1)

    def agreement(self) -> csr_array:
        """Return the geometric mean of the two `probabilities`, as [source term, target term]."""
        together = self.together.copy()
        src, tgt = self.src_counts[row_of(together.indptr)], self.tgt_counts[together.indices]
        together.data = np.minimum(together.data / np.sqrt((src + 1) * (tgt + 1)), 1).astype("f4")
        return together


def _occurrences(
    inventory: Inventory, text: Text, pair: Ints, linked_place: Ints
) -> tuple[Ints, csr_array]:
    """Return the term of each occurrence, and a matrix [occurrence, link] of the links at it."""
    stems = inventory.morphology.analyse(text.compacted())
    terms, starts, ends = inventory.find_in(stems)
    size, tokens = len(text.corpus.tokens), stems.tokens[ranges(starts, ends - starts)]
    occurrence = np.repeat(np.arange(len(terms)), ends - starts)
    covers = cell_matrix(occurrence, tokens, np.ones(len(tokens)), len(terms), size)
    linked = text.corpus.offsets[pair] + linked_place
    links = cell_matrix(linked, np.arange(len(pair)), np.ones(len(pair)), size, len(pair))
    return terms, covers @ links
