"""Our own fragment extractor.

A network tells for each word whether it is translated, and whether it opens or closes a translated
stretch. Fragments then grow from the surest links outwards, on both sides in turn, in any order.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from smtmine.extract.classifier.consistency import conflicts
from smtmine.extract.classifier.network import Network, logits
from smtmine.extract.classifier.posteriors import Posteriors, WordTables, pair_posteriors, sentence
from smtmine.extract.classifier.token_features import (
    CLOSES,
    INSIDE,
    OPENS,
    describe_tokens,
)
from smtmine.extract.fragments.edges import WORD, Edges, edges_of, readable, token_kinds
from smtmine.extract.interface import Candidates, Spans
from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.runtime.containers import any_above
from smtmine.runtime.jit import kernel
from smtmine.runtime.scalars import int64
from smtmine.runtime.threads import chunks, ordered_map
from smtmine.text.corpus import Corpus

_INSIDE_WEIGHT = 0.3  # neighbouring words say much the same, so each counts for less than an edge
_CROSSING_COST = 2.0  # of a link that leaves the fragment
_MIN_ANCHOR, _MIN_SHARE = 0.1, 0.2
_MIN_WORDS, _MIN_TOTAL_WORDS = 2, 5
_MIN_BILINGUAL = 0.15  # a pair in which the HMM sees less than this is not shown to the network
_MAX_FRAGMENTS = 8
_CHUNK = 2000


class Tagged(NamedTuple):
    """One sentence of a pair."""

    odds: Floats  # (words, outputs), logarithms
    inside: Floats  # the probability of `INSIDE`
    agreed: Floats
    partner: Ints
    used: Bools


@dataclass(frozen=True)
class Auto:
    """For text in the vocabularies that `tables` was made for.

    The score of a span pair is the share of its words that can be expected to be translated.
    """

    tables: WordTables
    network: Network

    def extract(self, candidates: Candidates, jobs: int | None = None) -> Spans:
        def find(chunk: tuple[int, int]) -> Spans:
            arrays = candidates.take(slice(*chunk)).arrays
            rows, shares = _find(self.tables.own_copy(), self.network, kinds, *arrays)
            rows[:, 0] += chunk[0]
            return Spans.of(rows, shares)

        kinds = token_kinds(candidates.src.vocabulary), token_kinds(candidates.tgt.vocabulary)
        return Spans.join(list(ordered_map(find, chunks(len(candidates), _CHUNK), jobs)))

    def rescore(self, candidates: Candidates, spans: Spans) -> Spans:
        """The spans of another extractor, with scores as `extract` gives them."""
        shares = _shares(
            self.tables.own_copy(), self.network, *candidates.arrays, np.stack(spans[:5], axis=1)
        )
        return spans._replace(score=shares)


@kernel
def _find(
    tables: WordTables,
    network: Network,
    kinds: tuple[Ints, Ints],
    src: Corpus,
    tgt: Corpus,
    src_index: Ints,
    tgt_index: Ints,
) -> tuple[Ints, Floats]:
    rows = np.empty((_MAX_FRAGMENTS * len(src_index), 5), np.int32)
    shares, count = np.empty(len(rows), np.float32), 0
    for pair in range(len(src_index)):
        src_tokens, tgt_tokens = sentence(src, src_index[pair]), sentence(tgt, tgt_index[pair])
        if min(len(src_tokens), len(tgt_tokens)) < _MIN_WORDS:
            continue
        source, target = pair_posteriors(tables, src_tokens, tgt_tokens)
        if any_above(source.bilingual, _MIN_BILINGUAL) and any_above(
            target.bilingual, _MIN_BILINGUAL
        ):
            tagged_src, tagged_tgt = _tag(tables, network, source, target)
            src_kinds, tgt_kinds = kinds[0][src_tokens], kinds[1][tgt_tokens]
            found = fragments(
                tagged_src, tagged_tgt, src_kinds, tgt_kinds, rows[count:], shares[count:]
            )
            for row in range(count, count + found):
                rows[row, 0] = pair
            count += found
    return rows[:count], shares[:count]


@kernel
def _shares(
    tables: WordTables,
    network: Network,
    src: Corpus,
    tgt: Corpus,
    src_index: Ints,
    tgt_index: Ints,
    rows: Ints,
) -> Floats:
    shares = np.empty(len(rows), np.float32)
    for row in range(len(rows)):
        pair, a, b, c, d = rows[row]
        src_tokens, tgt_tokens = sentence(src, src_index[pair]), sentence(tgt, tgt_index[pair])
        source, target = pair_posteriors(tables, src_tokens, tgt_tokens)
        tagged_src, tagged_tgt = _tag(tables, network, source, target)
        shares[row] = _mean(tagged_src.inside[a:b], tagged_tgt.inside[c:d])
    return shares


@kernel
def _mean(first: Floats, second: Floats) -> float:
    return (first.sum() + second.sum()) / (len(first) + len(second))


@kernel
def _tag(
    tables: WordTables, network: Network, source: Posteriors, target: Posteriors
) -> tuple[Tagged, Tagged]:
    src_features, tgt_features = describe_tokens(tables, source, target)
    src_barred, tgt_barred = conflicts(source, target)  # fragments stop short of these
    return (
        _tagged(source, logits(network, src_features), src_barred),
        _tagged(target, logits(network, tgt_features), tgt_barred),
    )


@kernel
def _tagged(side: Posteriors, odds: Floats, used: Bools) -> Tagged:
    inside = np.empty(len(odds), np.float32)
    for j in range(len(odds)):
        inside[j] = 1 / (1 + np.exp(-odds[j, INSIDE]))
    return Tagged(odds, inside, side.agreed, side.partner, used)


@kernel
def fragments(
    src: Tagged, tgt: Tagged, src_kinds: Ints, tgt_kinds: Ints, rows: Ints, shares: Floats
) -> int:
    """Write span pairs into `rows[:, 1:]` and their scores into `shares`; return their number."""
    src_edges, tgt_edges = edges_of(src_kinds), edges_of(tgt_kinds)
    anchor_score = np.empty(len(src.used), np.float32)
    for i in range(len(anchor_score)):
        anchor_score[i] = src.agreed[i] * min(src.inside[i], tgt.inside[src.partner[i]])
    found = 0
    for _ in range(_MAX_FRAGMENTS):
        i = int(anchor_score.argmax())
        j = int64(src.partner[i])
        if anchor_score[i] < _MIN_ANCHOR:
            break
        anchor_score[i] = 0
        if src.used[i] or tgt.used[j]:
            continue
        a, b, c, d = 0, len(src.used), j, j
        for _ in range(2):
            c, d = grow(tgt, tgt_edges, j, a, b)
            a, b = grow(src, src_edges, i, c, d)
        c, d = grow(tgt, tgt_edges, j, a, b)
        anchor_score[a:b] = 0
        if min(b - a, d - c) < _MIN_WORDS or b - a + d - c < _MIN_TOTAL_WORDS:
            continue
        share = _mean(src.inside[a:b], tgt.inside[c:d])
        if share > _MIN_SHARE:
            if _is_nearly_whole(src, src_kinds, a, b) and _is_nearly_whole(tgt, tgt_kinds, c, d):
                a, b, c, d = 0, len(src.used), 0, len(tgt.used)
                share = _mean(src.inside, tgt.inside)
            src.used[a:b], tgt.used[c:d] = True, True
            rows[found, 1], rows[found, 2], rows[found, 3], rows[found, 4] = a, b, c, d
            shares[found] = share
            found += 1
    return found


@kernel
def _is_nearly_whole(own: Tagged, kinds: Ints, start: int, end: int) -> bool:
    """Whether the span lacks only punctuation and the last word, which is often a rare one."""
    before = after = 0
    for j in range(len(kinds)):
        if own.used[j]:
            return False
        before += j < start and kinds[j] & WORD != 0
        after += j >= end and kinds[j] & WORD != 0
    return before == 0 and after <= 1


@kernel
def grow(
    own: Tagged, edges: Edges, anchor: int, other_start: int, other_end: int
) -> tuple[int, int]:
    """The best span of unused words around `anchor`, given the span in the other sentence.

    It is empty if nothing near it reads well.
    """
    start = end = anchor
    for step, edge in ((-1, OPENS), (1, CLOSES)):
        best, within, j = -np.inf, 0.0, anchor
        while 0 <= j < len(own.used) and not own.used[j]:
            within += _INSIDE_WEIGHT * own.odds[j, INSIDE]
            if not other_start <= own.partner[j] < other_end:
                within -= _CROSSING_COST * own.agreed[j]
            if within + own.odds[j, edge] > best:
                best = within + own.odds[j, edge]
                start, end = (j, end) if edge == OPENS else (start, j)
            j += step
    return readable(edges, own.inside, own.used, start, end + 1)
