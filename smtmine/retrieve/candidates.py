"""From pairs of articles to pairs of their sentences."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from smtmine.retrieve.index import Hits
from smtmine.retrieve.search import Search, Units
from smtmine.runtime.arrays import Floats, Ints, offsets_of
from smtmine.runtime.containers import insert_best
from smtmine.runtime.jit import kernel
from smtmine.runtime.sparse import Rows

_PER_SENTENCE = 5
_PER_TARGET = 1  # for each sentence of the best article, so that its partners are not crowded out


class Neighbourhood(NamedTuple):
    """Source articles and the target articles found for them, with sentences numbered from 0."""

    src_offsets: Ints  # article `a` holds the sentences `src_offsets[a] : src_offsets[a + 1]`
    tgt_offsets: Ints
    found: Ints  # (source articles, top): a target article, or -1
    scores: Floats


def neighbourhood(search: Search, articles: Units, hits: Hits) -> tuple[Neighbourhood, Ints, Ints]:
    """The neighbourhood, and the numbers that its sentences have in the two stores."""
    used = np.unique(hits.units[hits.units >= 0])
    targets = search.units.take(used)
    found = np.where(hits.units < 0, -1, np.searchsorted(used, hits.units))
    offsets = (offsets_of(units.last - units.first) for units in (articles, targets))
    near = Neighbourhood(next(offsets), next(offsets), found, hits.scores)
    return near, articles.sentences(), targets.sentences()


def closest_sentences(search: Search, articles: Units, hits: Hits) -> Ints:
    """`(pairs, 2)`: for each sentence, those that share the most with it in the articles found.

    Lengths play no part, since two sentences may share only a fragment.
    """
    near, src, tgt = neighbourhood(search, articles, hits)
    queries, targets = search.sentence_vectors(src, tgt)
    pairs = closest_in(near, Rows.of(queries), Rows.of(targets), queries.shape[1])
    pairs = np.unique(pairs[:, 0] * len(tgt) + pairs[:, 1])
    return np.stack((src[pairs // len(tgt)], tgt[pairs % len(tgt)]), axis=1)


@kernel
def closest_in(near: Neighbourhood, queries: Rows, targets: Rows, terms: int) -> Ints:
    offsets = near.tgt_offsets
    room = _PER_SENTENCE * near.src_offsets[-1]
    for best in near.found[:, 0]:
        room += _PER_TARGET * (offsets[best + 1] - offsets[best]) if best >= 0 else 0
    pairs, count = np.empty((room, 2), np.int64), 0
    query = np.zeros(terms, np.float32)
    for article, found in enumerate(near.found):
        if found[0] < 0:
            continue
        first, last = offsets[found[0]], offsets[found[0] + 1]
        sources = np.full((last - first, _PER_TARGET), -1, np.int32)
        source_scores = np.zeros(sources.shape, np.float32)
        for src in range(near.src_offsets[article], near.src_offsets[article + 1]):
            cells = range(queries.starts[src], queries.starts[src + 1])
            for cell in cells:
                query[queries.columns[cell]] = queries.values[cell]
            best = np.full(_PER_SENTENCE, -1, np.int32)
            best_scores = np.zeros(_PER_SENTENCE, np.float32)
            for rank, other in enumerate(found):
                if other < 0:
                    break
                weight = np.float32(1) + near.scores[article, rank] / near.scores[article, 0]
                for place, tgt in enumerate(range(offsets[other], offsets[other + 1])):
                    score = _dot(query, targets, tgt) * weight
                    if score > best_scores[-1]:
                        insert_best(best, best_scores, tgt, score)
                    if rank == 0:
                        insert_best(sources[place], source_scores[place], src, score)
            for tgt in best:
                if tgt >= 0:
                    pairs[count, 0], pairs[count, 1] = src, tgt
                    count += 1
            for cell in cells:
                query[queries.columns[cell]] = 0
        for tgt in range(first, last):
            for src in sources[tgt - first]:
                if src >= 0:
                    pairs[count, 0], pairs[count, 1] = src, tgt
                    count += 1
    return pairs[:count]


@kernel(inline=True)
def _dot(dense: Floats, rows: Rows, row: int) -> Any:
    total = np.float32(0)
    for cell in range(np.uint64(rows.starts[row]), np.uint64(rows.starts[row + 1])):
        total += dense[np.uint32(rows.columns[cell])] * rows.values[cell]
    return total
