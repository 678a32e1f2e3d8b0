"""Measuring how many translations a search of sentences misses because of its budget.

Each side of a known pair is a query. The other side counts as found if it would be among the best
hits, had it been in the index. The lexicon has seen these pairs, so real ones are lost more often.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from smtmine.formats.stores.array_folder import map_array
from smtmine.lexicon.counts import Lexicon
from smtmine.retrieve import index
from smtmine.retrieve.search import Search
from smtmine.retrieve.terms import Terms, bags, translations
from smtmine.retrieve.weights import unit_vectors
from smtmine.runtime.arrays import Bools, offsets_of, row_of
from smtmine.text.corpus import Bitext, Text

_PAIRS = 300


def lost_share(forward: Search, reverse: Search, lexicon: Lexicon, seed: Bitext, top: int) -> float:
    """The share of the seed's pairs that the full budget finds either way, and the real one not."""
    seed = seed.take(np.arange(0, len(seed), len(seed) // _PAIRS + 1)).compacted()
    by_source = _found(forward, lexicon, seed.src, seed.tgt, top)
    by_target = _found(reverse, lexicon.reversed, seed.tgt, seed.src, top)
    full, limited = by_source | by_target
    return float((full & ~limited).sum() / max(full.sum(), 1))


def _found(search: Search, lexicon: Lexicon, asked: Text, partners: Text, top: int) -> Bools:
    """`(2, pairs)`: whether each partner is a hit with the full budget, and with the real one."""
    terms, idf = Terms.of(search.tgt.vocabulary), map_array(search.folder, "idf")
    table = translations(lexicon, Terms.of(asked.vocabulary), terms)
    queries = unit_vectors(bags(asked.corpus, len(asked.vocabulary)) @ table, idf)
    queries.sort_indices()

    own = Terms.of(partners.vocabulary)
    ids = terms.vocabulary.find(own.vocabulary.words)[own.of_word]
    ids[ids < 0] = len(idf)  # one more term stands for all that the index lacks
    counts = bags(partners.corpus.renumbered(ids), len(idf) + 1)
    vectors = unit_vectors(counts, np.append(idf, idf.max(initial=1)))[:, :-1]

    everywhere = np.tile([0, len(search.units.days)], (len(asked), 1, 1))
    found = []
    for budget in (search.full_budget, search.budget):
        hits = index.search(search.postings, queries, everywhere, top, budget)
        scores = _within_budget(search, queries, budget).multiply(vectors).sum(axis=1)
        found.append(scores > hits.scores[:, -1])
    return np.stack(found)


def _within_budget(search: Search, queries: sparse.csr_array, budget: int) -> sparse.csr_array:
    """The queries with only their rarest terms: those whose postings are all read."""
    query, postings = row_of(queries.indptr), np.diff(search.postings.starts)[queries.indices]
    order = np.lexsort((postings, query))
    running = offsets_of(postings[order])
    read = queries.copy()
    read.data[order[running[1:] - running[queries.indptr[query]] > budget]] = 0
    return read
