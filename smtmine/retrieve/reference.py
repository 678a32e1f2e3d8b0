"""Article search by rank-bm25, the slow and well-known yardstick for our own index."""

import numpy as np
from rank_bm25 import BM25Okapi

from smtmine.retrieve.index import Hits
from smtmine.retrieve.search import Search, Units


def reference_hits(search: Search, queries: Units, top: int, days: int) -> Hits:
    """Find the best articles as `Search.best` does, but by rank-bm25 with its own settings."""
    terms = search.target_terms(search.units.corpus(search.tgt))
    ranker = BM25Okapi([terms.sentence(unit).tolist() for unit in range(terms.size)])
    counts = search.translated(queries.corpus(search.src))
    hits = Hits.none(len(queries.days), top)
    for query, windows in enumerate(search.windows(queries.days, days)):
        row = slice(*counts.indptr[query : query + 2])
        scores = np.zeros(terms.size)
        for term, count in zip(counts.indices[row].tolist(), counts.data[row], strict=True):
            scores += count * ranker.get_scores([term])  # it has no weights; counts are fractional
        units = np.concatenate([np.arange(low, high) for low, high in windows])
        units = units[scores[units] > 0]
        best = units[np.argsort(-scores[units], kind="stable")[:top]]
        hits.units[query, : len(best)], hits.scores[query, : len(best)] = best, scores[best]
    return hits
