"""Phrase pairs (Koehn, Och and Marcu 2003) and hierarchical rules (Chiang 2007) of linked text.

A *box* is a source span and a target span that no link leaves. A phrase pair is a box; a rule is
a box with up to two smaller ones cut out as gaps. The limits are those of Moses' extractors.
"""

from typing import NamedTuple

import numpy as np

from smtmine.formats.moses.phrase_table import (
    DISCONTINUOUS,
    ENTRY,
    MONOTONE,
    RULE_WIDTH,
    SRC_WIDTH,
    SWAP,
    TGT_WIDTH,
    Entries,
    Markers,
    link_bit,
)
from smtmine.moses.lexical import LinkedText
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.runtime.scalars import int64

_GAP_WORDS = 2  # the fewest source words in a gap
_NO_GAP = -1
_SRC_START, _SRC_END, _TGT_START, _TGT_END, _PAIR = range(5)


class Grammar(NamedTuple):
    """What to extract."""

    hierarchical: bool
    tight: bool = False  # only boxes whose edge words all have links


def extract(text: LinkedText, grammar: Grammar, src_marks: Markers, tgt_marks: Markers) -> Entries:
    """One entry for each occurrence of a phrase pair or rule in these sentence pairs."""
    # The finders only count when they are given no room, so each runs twice.
    span, tight = TGT_WIDTH if grammar.hierarchical else SRC_WIDTH, grammar.tight
    boxes = np.empty((0, 5), np.int64)
    boxes = np.empty((_find_boxes(text, span, tight, boxes), 5), np.int64)
    _find_boxes(text, span, tight, boxes)
    if grammar.hierarchical:
        rules = np.empty((0, 3), np.int64)
        rules = np.empty((_find_rules(boxes, text.link_offsets, rules), 3), np.int64)
        _find_rules(boxes, text.link_offsets, rules)
    else:
        rules = np.full((len(boxes), 3), _NO_GAP, np.int64)
        rules[:, 0] = np.arange(len(boxes))
    # The rules of a box share one count (Chiang 2007, section 3.2).
    shares = 1 / np.bincount(rules[:, 0])[rules[:, 0]]
    entries = np.zeros(len(rules), ENTRY)
    _describe(text, boxes, rules, shares, src_marks, tgt_marks, entries)
    return entries


@kernel
def _find_boxes(text: LinkedText, span: int, tight: bool, boxes: Ints) -> int:
    """Fill `boxes` (count, 5), in the order of their first target words. Ends are exclusive."""
    link_offsets, first_target, last_target = text.link_offsets, text.first_target, text.last_target
    count = 0
    for pair in range(len(text.src.offsets) - 1):
        src_first, src_stop = text.src.offsets[pair], text.src.offsets[pair + 1]
        tgt_stop = text.tgt.offsets[pair + 1]
        for tgt_start in range(text.tgt.offsets[pair], tgt_stop):
            if tight and link_offsets[tgt_start] == link_offsets[tgt_start + 1]:
                continue
            low, high = src_stop, src_first
            for tgt_end in range(tgt_start + 1, min(tgt_start + span, tgt_stop) + 1):
                for link in range(link_offsets[tgt_end - 1], link_offsets[tgt_end]):
                    low, high = min(low, text.sources[link]), max(high, text.sources[link] + 1)
                if not 0 < high - low <= span:
                    continue
                closed = not tight or link_offsets[tgt_end - 1] < link_offsets[tgt_end]
                for source in range(low, high):
                    closed &= tgt_start <= first_target[source] and last_target[source] < tgt_end
                if not closed:
                    continue
                # The source span may grow over words without links.
                for start in range(low, max(src_first, high - span) - 1, -1):
                    if start < low and (tight or last_target[start] >= 0):
                        break
                    for end in range(high, min(src_stop, start + span) + 1):
                        if end > high and (tight or last_target[end - 1] >= 0):
                            break
                        if count < len(boxes):
                            for column, value in enumerate((start, end, tgt_start, tgt_end, pair)):
                                boxes[count, column] = value
                        count += 1
    return count


@kernel
def _find_rules(boxes: Ints, link_offsets: Ints, rules: Ints) -> int:
    """Fill `rules` (count, 3) with a box and its two gaps, in target order."""
    gaps = np.empty(len(boxes), np.int64)
    count = int64(0)
    first = 0
    for box in range(len(boxes)):
        if boxes[box, _TGT_START] != boxes[first, _TGT_START]:
            first = box
        found = 0
        for inner in range(first, len(boxes)):
            if boxes[inner, _TGT_START] >= boxes[box, _TGT_END]:
                break
            if _fits(boxes, inner, box):
                gaps[found] = inner
                found += 1

        words, links = _src_length(boxes, box), _links_in(boxes, box, link_offsets)
        if words <= RULE_WIDTH:
            count = _add_rule(rules, count, box, _NO_GAP, _NO_GAP)
        for index in range(found):
            gap = gaps[index]
            symbols = words - _src_length(boxes, gap) + 1
            links_left = links - _links_in(boxes, gap, link_offsets)
            if links_left == 0:  # a rule keeps at least one pair of linked words
                continue
            if symbols <= RULE_WIDTH:
                count = _add_rule(rules, count, box, gap, _NO_GAP)
            for later in range(index + 1, found):
                other = gaps[later]
                if (
                    symbols - _src_length(boxes, other) + 1 <= RULE_WIDTH
                    and _are_apart(boxes, gap, other)
                    and links_left > _links_in(boxes, other, link_offsets)
                ):
                    count = _add_rule(rules, count, box, gap, other)
    return count


@kernel(inline=True)
def _src_length(boxes: Ints, box: int) -> int:
    return boxes[box, _SRC_END] - boxes[box, _SRC_START]


@kernel(inline=True)
def _links_in(boxes: Ints, box: int, link_offsets: Ints) -> int:
    return link_offsets[boxes[box, _TGT_END]] - link_offsets[boxes[box, _TGT_START]]


@kernel
def _fits(boxes: Ints, gap: int, box: int) -> bool:
    return (
        boxes[gap, _TGT_END] <= boxes[box, _TGT_END]
        and boxes[gap, _SRC_START] >= boxes[box, _SRC_START]
        and boxes[gap, _SRC_END] <= boxes[box, _SRC_END]
        and _src_length(boxes, gap) >= _GAP_WORDS
    )


@kernel
def _are_apart(boxes: Ints, gap: int, later: int) -> bool:
    """Two gaps may touch in the target, but not in the source."""
    return boxes[gap, _TGT_END] <= boxes[later, _TGT_START] and (
        boxes[gap, _SRC_END] < boxes[later, _SRC_START]
        or boxes[later, _SRC_END] < boxes[gap, _SRC_START]
    )


@kernel(inline=True)
def _add_rule(rules: Ints, count: int, box: int, gap: int, other: int) -> int:
    if count < len(rules):
        rules[count, 0], rules[count, 1], rules[count, 2] = box, gap, other
    return count + 1


@kernel
def _describe(
    text: LinkedText,
    boxes: Ints,
    rules: Ints,
    shares: Floats,
    src_marks: Markers,
    tgt_marks: Markers,
    entries: Entries,
) -> None:
    """Give each entry the symbols, links, lexical weights and orientations of its rule."""
    place_of = np.empty(TGT_WIDTH, np.int64)  # of each source word of the box, in the rule
    for rule in range(len(rules)):
        entry, box = entries[rule], rules[rule, 0]
        src_start, src_end = boxes[box, _SRC_START], boxes[box, _SRC_END]
        tgt_start, tgt_end = boxes[box, _TGT_START], boxes[box, _TGT_END]
        entry["count"], entry["occurrences"] = shares[rule], 1

        at, weight = src_start, 1.0
        for place in range(SRC_WIDTH):
            if at == src_end:
                entry["src"][place] = src_marks.end
                continue
            place_of[at - src_start] = place
            gap = _gap_at(boxes, rules, rule, _SRC_START, at)
            if gap == _NO_GAP:
                entry["src"][place] = text.src.tokens[at]
                weight *= text.src_weights[at]
                at += 1
            else:
                entry["src"][place], at = src_marks.gap, boxes[gap, _SRC_END]
        entry["src_weight"] = weight

        at, weight = tgt_start, 1.0
        for place in range(TGT_WIDTH):
            if at == tgt_end:
                entry["tgt"][place] = tgt_marks.end
                continue
            gap = _gap_at(boxes, rules, rule, _TGT_START, at)
            if gap == _NO_GAP:
                entry["tgt"][place] = text.tgt.tokens[at]
                weight *= text.tgt_weights[at]
                for link in range(text.link_offsets[at], text.link_offsets[at + 1]):
                    entry["links"] |= link_bit(place_of[text.sources[link] - src_start], place)
                at += 1
            else:
                entry["links"] |= link_bit(place_of[boxes[gap, _SRC_START] - src_start], place)
                entry["tgt"][place], at = tgt_marks.gap, boxes[gap, _TGT_END]
        entry["tgt_weight"] = weight

        gap, other = rules[rule, 1], rules[rule, 2]
        if other != _NO_GAP and boxes[other, _SRC_START] < boxes[gap, _SRC_START]:
            entry["swapped"] = 1
        if gap == _NO_GAP:
            pair = boxes[box, _PAIR]
            entry["previous"][_orientation(text, pair, tgt_start - 1, src_start - 1, src_end)] = 1
            entry["next"][_orientation(text, pair, tgt_end, src_end, src_start - 1)] = 1


@kernel(inline=True)
def _gap_at(boxes: Ints, rules: Ints, rule: int, column: int, position: int) -> int:
    found = _NO_GAP
    for gap in (rules[rule, 1], rules[rule, 2]):
        if gap != _NO_GAP and boxes[gap, column] == position:
            found = gap
    return found


@kernel
def _orientation(text: LinkedText, pair: int, target: int, in_order: int, crossed: int) -> int:
    """Word-based orientation (Koehn et al. 2005) of the target word next to a box.

    `in_order` and `crossed` are the source words at the two corners on that side. The corners of
    the sentence pair count as linked.
    """
    if target < text.tgt.offsets[pair]:
        return MONOTONE if in_order < text.src.offsets[pair] else DISCONTINUOUS
    if target == text.tgt.offsets[pair + 1]:
        return MONOTONE if in_order == text.src.offsets[pair + 1] else DISCONTINUOUS
    follows = swaps = False
    for link in range(text.link_offsets[target], text.link_offsets[target + 1]):
        follows |= text.sources[link] == in_order
        swaps |= text.sources[link] == crossed
    if follows == swaps:
        return DISCONTINUOUS
    return MONOTONE if follows else SWAP
