"""Cross-language search: translate a unit of one collection, and look it up in the other.

A unit is an article, ranked by BM25 (Quirk et al. 2007, section 3.2), or a single sentence, ranked
by cosine. Units are numbered by date, so a window of days is a range of numbers.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import sparse

from smtmine.formats.stores.array_folder import allocate_array, map_array, map_arrays, save_arrays
from smtmine.formats.stores.collection import UNDATED, Store
from smtmine.lexicon.counts import Lexicon
from smtmine.retrieve import index
from smtmine.retrieve.index import Hits
from smtmine.retrieve.terms import Terms, bags, translations
from smtmine.retrieve.weights import Bm25, positive_idf, unit_vectors
from smtmine.runtime.arrays import Floats, Ints, offsets_of, ranges, row_of
from smtmine.runtime.sparse import Rows
from smtmine.runtime.threads import chunks
from smtmine.text.corpus import Corpus

_PASSAGE = 80  # sentences; a longer article is cut, so that time grows in line with its length
_BLOCK_SENTENCES = 10_000
_ARTICLE_BUDGET, _SENTENCE_BUDGET = 300_000, 20_000  # postings that one query may always read
_BUDGET_SHARE = 1 / 25  # of a larger index; with this much, a query finds what it would with all
_MAX_GROWTH = 50  # of the budget, which keeps the time of a search from growing with its square


class Units(NamedTuple):
    """Unit `u` is the sentences `first[u] : last[u]` of a store. Sorted by day, undated last."""

    first: Ints
    last: Ints
    days: Ints

    @staticmethod
    def of(store: Store, articles: bool) -> Units:
        offsets, days = store.articles if articles else (store.sentence_offsets, store.days)
        sizes = np.diff(offsets)
        pieces = -(-sizes // _PASSAGE) if articles else sizes
        document = row_of(offsets_of(pieces))
        piece = ranges(np.zeros_like(pieces), pieces)
        first = offsets[document] + piece * sizes[document] // pieces[document]
        order = np.argsort(days[document], kind="stable")
        return Units(first[order], np.append(first[1:], offsets[-1])[order], days[document][order])

    def take(self, units: Ints | slice) -> Units:
        return Units(self.first[units], self.last[units], self.days[units])

    def blocks(self, sentences: int) -> list[Units]:
        """Consecutive units, about this many sentences at a time."""
        block = offsets_of(self.last - self.first)[:-1] // sentences
        cuts = [*np.flatnonzero(np.diff(block, prepend=-1)).tolist(), len(block)]
        return [self.take(slice(cuts[k], cuts[k + 1])) for k in range(len(cuts) - 1)]

    def sentences(self) -> Ints:
        return ranges(self.first, self.last - self.first)

    def corpus(self, store: Store) -> Corpus:
        corpus = store.corpus
        return corpus.cut(corpus.offsets[self.first], corpus.offsets[self.last])


@dataclass(frozen=True)
class Search:
    """An index of `tgt` in `folder`, with all that it takes to query it from `src`."""

    folder: Path
    src: Store
    tgt: Store
    bm25: Bm25 | None  # None: the units are sentences

    def build(self, lexicon: Lexicon, src_terms: Terms, tgt_terms: Terms) -> None:
        units = Units.of(self.tgt, articles=self.bm25 is not None)
        size = len(tgt_terms.vocabulary)

        def bags_of(corpus: Corpus) -> sparse.csr_array:
            return bags(corpus.renumbered(tgt_terms.of_word), size)

        def counts(of: Units) -> Iterator[sparse.csr_array]:
            return (bags_of(block.corpus(self.tgt)) for block in of.blocks(_BLOCK_SENTENCES))

        def frequency(blocks: Iterator[sparse.csr_array]) -> Ints:
            found = (np.bincount(block.indices, minlength=size) for block in blocks)
            return sum(found, np.zeros(size, np.int64))

        sentences = self.tgt.corpus.size
        blocks = (np.arange(*bounds) for bounds in chunks(sentences, _BLOCK_SENTENCES))
        in_units = frequency(bags_of(self.tgt.corpus.take(block)) for block in blocks)
        idf = sentence_idf = positive_idf(in_units, sentences)
        if self.bm25 is None:
            vectors = (unit_vectors(block, idf) for block in counts(units))
        else:
            in_units = frequency(counts(units))
            idf = self.bm25.idf(in_units, len(units.days))
            mean_length = len(self.tgt.corpus.tokens) / max(len(units.days), 1)
            vectors = (self.bm25.documents(block, mean_length) for block in counts(units))
        index.invert(vectors, in_units, partial(allocate_array, self.folder / "postings"))
        save_arrays(self.folder, terms=tgt_terms.of_word, idf=idf, sentence_idf=sentence_idf)
        save_arrays(self.folder / "units", **units._asdict())
        table = Rows.of(translations(lexicon, src_terms, tgt_terms))
        save_arrays(self.folder / "translations", **table._asdict())

    @property
    def units(self) -> Units:
        return Units(*map_arrays(self.folder / "units", Units._fields))

    def best(self, queries: Units, top: int, days: int) -> Hits:
        """For each source unit, the best target units within `days` of it."""
        return self._best(queries, top, self.windows(queries.days, days))

    def best_in(self, queries: Units, top: int, documents: Ints) -> Hits:
        """For each source unit, the best units of its target document, which is not empty."""
        first, offsets = self.units.first, self.tgt.sentence_offsets
        order = np.argsort(first)
        low, high = (np.searchsorted(first[order], offsets[documents + k]) for k in (0, 1))
        hits = self._best(queries, top, (order[low] + [0 * low, high - low]).T[:, None].copy())
        none = hits.units[:, 0] < 0
        hits.units[none, 0], hits.scores[none, 0] = order[low[none]], 1e-6
        return hits

    def _best(self, queries: Units, top: int, windows: Ints) -> Hits:
        counts, idf = self.translated(queries.corpus(self.src)), map_array(self.folder, "idf")
        vectors = self.bm25.queries(counts, idf) if self.bm25 else unit_vectors(counts, idf)
        return index.search(self.postings, vectors, windows, top, self.budget)

    @property
    def postings(self) -> Rows:
        return Rows(*map_arrays(self.folder / "postings", Rows._fields))

    @property
    def full_budget(self) -> int:
        """The postings that a query must read to keep its recall. It grows with the index."""
        return max(self._least_budget, int(_BUDGET_SHARE * len(self.postings.columns)))

    @property
    def budget(self) -> int:
        """The postings that a query may read."""
        return min(self.full_budget, _MAX_GROWTH * self._least_budget)

    @property
    def _least_budget(self) -> int:
        return _ARTICLE_BUDGET if self.bm25 else _SENTENCE_BUDGET

    def windows(self, query_days: Ints, days: int) -> Ints:
        """`(queries, 2, 2)`: the units within reach by date, and the undated ones.

        What has no date is within reach of everything.
        """
        unit_days, query_days = self.units.days, query_days.astype(np.int64)
        dated = np.searchsorted(unit_days, UNDATED)
        windows = np.tile([[0, dated], [dated, len(unit_days)]], (len(query_days), 1, 1))
        known = query_days != UNDATED
        reach = query_days[known, None] + [-days, days + 1]
        windows[known, 0] = np.searchsorted(unit_days[:dated], np.clip(reach, 0, UNDATED))
        return windows

    def translated(self, corpus: Corpus) -> sparse.csr_array:
        """The expected count of each target term in a translation of each source row."""
        table = Rows(*map_arrays(self.folder / "translations", Rows._fields))
        counts = bags(corpus, len(table.starts) - 1) @ table.matrix(len(self._sentence_idf))
        counts.sort_indices()
        return counts

    def target_terms(self, corpus: Corpus) -> Corpus:
        return corpus.renumbered(map_array(self.folder, "terms"))

    def sentence_vectors(self, src: Ints, tgt: Ints) -> tuple[sparse.csr_array, sparse.csr_array]:
        """Source and target sentences as vectors whose dot product is their cosine."""
        idf = self._sentence_idf
        translated = self.translated(self.src.corpus.take(src))
        own = bags(self.target_terms(self.tgt.corpus.take(tgt)), len(idf))
        return unit_vectors(translated, idf), unit_vectors(own, idf)

    @property
    def _sentence_idf(self) -> Floats:
        return map_array(self.folder, "sentence_idf")
