"""Our own fragment extractor.

The tagger tells for each word whether it has a counterpart, and the token network whether it opens
or closes a translated stretch. Fragments then grow from the surest links outwards, on both sides in
turn, in any order.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from smtmine.extract.classifier.pair_scores import squashed
from smtmine.extract.fragments.comparison import Comparison
from smtmine.extract.fragments.edges import (
    WORD,
    Edges,
    at_punctuation,
    edges_of,
    readable,
    undangled,
)
from smtmine.extract.interface import Spans
from smtmine.lexicon.negation import NEGATOR
from smtmine.runtime.arrays import Bools, Floats, Ints, offsets_of, ranges, row_of, sums_by
from smtmine.runtime.jit import kernel
from smtmine.runtime.scalars import int64

_INSIDE_WEIGHT = 0.3  # neighbouring words say much the same, so each counts for less than an edge
_CROSSING_COST = 2.0  # of a link that leaves the fragment
_CLAUSE_BONUS = 4.0  # for an edge at punctuation, in the search that prefers those
_MIN_ANCHOR, _MIN_SHARE = 0.1, 0.2
_MIN_WORDS, _MIN_TOTAL_WORDS = 2, 5
_MAX_FRAGMENTS = 8


class Tagged(NamedTuple):
    """These are the tagged tokens of one side of a pair, or of several pairs end to end."""

    odds: Floats  # the log odds of having a counterpart
    inside: Floats  # the same as a probability
    opens: Floats  # the log odds of opening a translated stretch
    closes: Floats
    agreed: Floats  # the posterior of the best link
    partner: Ints  # the other end of that link
    kinds: Ints  # see `edges`
    used: Bools  # a fragment may not hold it


def find_fragments(comparison: Comparison, strictness: float = 0.0) -> Spans:
    """Find the parallel spans of each pair. `strictness` is subtracted from each word's log odds.

    One search prefers edges at punctuation and another does not, so spans may overlap. Fragments
    stop short of amounts and names that conflict, and of a negator that the other side lacks.
    """
    sides, strays = comparison.sides, comparison.strays
    amounts = (strays[0].amounts > 0) & (strays[1].amounts > 0)
    names = (sides[0].total(strays[0].names) > 0) & (sides[1].total(strays[1].names) > 0)

    def tagged(k: int, bonus: float) -> Tagged:
        side, odds = sides[k], comparison.tags[k] - np.float32(strictness)
        starts, ends = at_punctuation(side.text.corpus, comparison.kinds[k])
        differs = strays[k].in_amount & amounts[side.pair]
        differs |= (strays[k].names > 0) & names[side.pair]
        differs |= strays[k].negation > NEGATOR
        return Tagged(
            odds,
            expit(odds),
            side.scores["opens"] + np.float32(bonus) * starts,
            side.scores["closes"] + np.float32(bonus) * ends,
            side.scores["linked"].copy(),
            side.scores["partner"].copy(),
            comparison.kinds[k],
            differs,
        )

    offsets = [side.text.corpus.offsets for side in sides]
    found = [_find(tagged(0, bonus), tagged(1, bonus), *offsets) for bonus in (0, _CLAUSE_BONUS)]
    rows = np.unique(np.vstack(found), axis=0)
    return Spans.of(rows, np.zeros(len(rows)))


def span_columns(comparison: Comparison, spans: Spans) -> dict[str, Floats]:
    """Compute the evidence for the spans of any extractor, from the pairs that they lie in."""
    tagged, edge_odds, cohesion, clause_edges = (np.zeros(len(spans.pair)) for _ in range(4))
    for k, (start, end) in enumerate((spans[1:3], spans[3:5])):
        side, offsets = comparison.sides[k], comparison.sides[k].text.corpus.offsets
        first, last = offsets[spans.pair] + start, offsets[spans.pair] + end - 1
        inside = expit(comparison.tags[k][ranges(first, end - start)])
        tagged += sums_by(row_of(offsets_of(end - start)), inside, len(tagged))
        edge_odds += squashed(side.scores["opens"][first]) + squashed(side.scores["closes"][last])
        starts, ends = at_punctuation(side.text.corpus, comparison.kinds[k])
        before = side.scores["cohesion"][first]
        after = side.scores["cohesion"].take(last + 1, mode="clip")
        cohesion += ~starts[first] * before + ~ends[last] * after
        clause_edges += starts[first].astype(int) + ends[last]
    size = spans.src_end - spans.src_start + spans.tgt_end - spans.tgt_start
    return {
        "inside": logit(np.clip(tagged / np.maximum(size, 1), 0.01, 0.995)),
        "edge_odds": edge_odds / 4,
        "cut_cohesion": np.arcsinh(cohesion),
        "clause_edges": clause_edges / 4,
    }


@kernel
def _find(src: Tagged, tgt: Tagged, src_offsets: Ints, tgt_offsets: Ints) -> Ints:
    rows, count = np.empty((_MAX_FRAGMENTS * len(src_offsets), 5), np.int32), 0
    for pair in range(len(src_offsets) - 1):
        source = _between(src, src_offsets[pair], src_offsets[pair + 1])
        target = _between(tgt, tgt_offsets[pair], tgt_offsets[pair + 1])
        if min(len(source.used), len(target.used)) >= _MIN_WORDS:
            found = fragments(source, target, rows[count:])
            for row in range(count, count + found):
                rows[row, 0] = pair
            count += found
    return rows[:count]


@kernel
def _between(side: Tagged, start: int, end: int) -> Tagged:
    odds, inside, opens, closes, agreed, partner, kinds, used = side
    own = slice(start, end)
    return Tagged(
        odds[own], inside[own], opens[own], closes[own],
        agreed[own], partner[own], kinds[own], used[own],
    )  # fmt: skip


@kernel
def fragments(src: Tagged, tgt: Tagged, rows: Ints) -> int:
    """Write the span pairs of one pair into `rows[:, 1:]`, and return their number."""
    src_edges, tgt_edges = edges_of(src.kinds), edges_of(tgt.kinds)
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
        if _is_nearly_whole(src, a, b) and _is_nearly_whole(tgt, c, d) and a < b and c < d:
            a, b, c, d = 0, len(src.used), 0, len(tgt.used)
        else:
            (a, b), (c, d) = undangled(src_edges, a, b), undangled(tgt_edges, c, d)
        if min(b - a, d - c) < _MIN_WORDS or b - a + d - c < _MIN_TOTAL_WORDS:
            continue
        if src.inside[a:b].sum() + tgt.inside[c:d].sum() > _MIN_SHARE * (b - a + d - c):
            src.used[a:b], tgt.used[c:d] = True, True
            rows[found, 1], rows[found, 2], rows[found, 3], rows[found, 4] = a, b, c, d
            found += 1
    return found


@kernel
def _is_nearly_whole(own: Tagged, start: int, end: int) -> bool:
    """Whether the span lacks only punctuation and the last word, which is often a rare one."""
    before = after = 0
    for j in range(len(own.kinds)):
        if own.used[j]:
            return False
        before += j < start and own.kinds[j] & WORD != 0
        after += j >= end and own.kinds[j] & WORD != 0
    return before == 0 and after <= 1


@kernel
def grow(
    own: Tagged, edges: Edges, anchor: int, other_start: int, other_end: int
) -> tuple[int, int]:
    """Return the best span of unused words around `anchor`, given the other sentence's span.

    It is empty if nothing near it reads well.
    """
    start = end = anchor
    for step, edge in ((-1, own.opens), (1, own.closes)):
        best, within, j = -np.inf, 0.0, anchor
        while 0 <= j < len(own.used) and not own.used[j]:
            within += _INSIDE_WEIGHT * own.odds[j]
            if not other_start <= own.partner[j] < other_end:
                within -= _CROSSING_COST * own.agreed[j]
            if within + edge[j] > best:
                best = within + edge[j]
                start, end = (j, end) if step < 0 else (start, j)
            j += step
    return readable(edges, own.inside, own.used, start, end + 1)
