"""Bilingual chart parsing (Fu et al. 2013, sections 2.2 and 2.3).

A *node* is a source span, a target span and the gain of its best derivation. A *cell* holds the
nodes of one source span. Cells are closed from the last start to the first and from short to long,
and each closed cell hands its nodes on to the longer cells of its start.
"""

from typing import NamedTuple, cast

import numpy as np

from smtmine.extract.published.force_decode_grammar import NO_BRANCH, ROOT, Grammar, Weights, follow
from smtmine.moses.rules import FIRST_GAP, SECOND_GAP
from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.runtime.jit import kernel

NO_WORD = SECOND_GAP - 1
"""An id that matches no word and no gap."""

_NO_CELL = cast(int, np.int64(-1))  # Numba would compile a kernel again for a plain constant
_UNKNOWN_TARGET_WORDS = 2  # rule (4)

_Match = tuple[int, int, int, int]  # a branch, where its source words end, the cells in its gaps


class Limits(NamedTuple):
    """The limits of the chart: a sentence of n words has at most n * `span` * `beam` nodes."""

    span: int = 16  # source words in a node; longer fragments arise by merging
    beam: int = 6  # nodes in a cell
    floor: float = -2.0  # the least gain of a node


class Sentences(NamedTuple):
    """A sentence pair, in the grammar's word ids."""

    src: Ints
    copies: Ints  # for each source word, the id of the target word that is spelled the same
    tgt: Ints
    in_tgt: Bools  # for each target word id, whether `tgt` has it


class Chart(NamedTuple):
    """The nodes by cell. The source words `start:end` have row `cell_of(span, start, end)`."""

    sizes: Ints  # (cells)
    tgt_start: Ints  # (cells, beam)
    tgt_end: Ints  # (cells, beam)
    gain: Floats  # (cells, beam)
    span: int
    floor: float


def new_chart(words: int, limits: Limits) -> Chart:
    """Allocate a chart for source sentences of up to this many words."""
    shape = (words * limits.span, limits.beam)
    sizes = np.zeros(shape[0], np.int64)
    tgt_start, tgt_end = np.empty(shape, np.int64), np.empty(shape, np.int64)
    return Chart(sizes, tgt_start, tgt_end, np.empty(shape), limits.span, limits.floor)


@kernel(inline=True)
def cell_of(span: int, start: int, end: int) -> int:
    return start * span + end - start - 1


@kernel
def parse(pair: Sentences, grammar: Grammar, weights: Weights, chart: Chart) -> None:
    """Fill the chart for a sentence pair."""
    src, tgt = pair.src, pair.tgt
    sizes, span = chart.sizes, chart.span
    for cell in range(len(src) * span):
        sizes[cell] = 0
    unknown = np.empty(len(src), np.bool_)
    for start in range(len(src) - 1, -1, -1):
        stop = min(start + span, len(src))
        branch = follow(grammar.symbols, grammar.children, ROOT, src[start])
        unknown[start] = branch == NO_BRANCH or grammar.rules[branch] == grammar.rules[branch + 1]
        if unknown[start]:  # a decoder passes such a word through
            for at in range(len(tgt)):
                if tgt[at] == pair.copies[start]:
                    _offer(chart, cell_of(span, start, start + 1), at, at + 1, 2 * weights.word)
        if branch != NO_BRANCH:
            _apply_rules(pair, grammar, chart, start, (branch, start + 1, _NO_CELL, _NO_CELL))
        for end in range(start + 1, stop + 1):
            cell = cell_of(span, start, end)
            if end - start > 1:
                for word, rest in ((start, cell_of(span, start + 1, end)), (end - 1, cell - 1)):
                    if sizes[rest]:
                        _attach_source_word(chart, rest, cell, unknown[word], len(tgt), weights)
            if sizes[cell]:
                _insert_target_words(chart, cell, len(tgt), weights)
                branch = follow(grammar.symbols, grammar.children, ROOT, FIRST_GAP)
                _apply_rules(pair, grammar, chart, start, (branch, end, cell, _NO_CELL))


@kernel
def _match_source(
    src: Ints, grammar: Grammar, chart: Chart, start: int, first: _Match
) -> list[_Match]:
    """Every way to go on from the first symbol of a source side, by words and by closed cells."""
    symbols, children, sizes, span = grammar.symbols, grammar.children, chart.sizes, chart.span
    stop = min(start + span, len(src))
    matches = [first]
    done = 0
    while done < len(matches):
        branch, end, first_gap, second_gap = matches[done]
        done += 1
        if end == stop or children[branch] == children[branch + 1]:
            continue
        child = follow(symbols, children, branch, src[end])
        if child != NO_BRANCH:
            matches.append((child, end + 1, first_gap, second_gap))
        child = follow(symbols, children, branch, FIRST_GAP if first_gap < 0 else SECOND_GAP)
        if child != NO_BRANCH:
            for gap_end in range(end + 1, stop + 1):
                gap = cell_of(span, end, gap_end)
                if sizes[gap]:
                    gaps = (gap, second_gap) if first_gap == _NO_CELL else (first_gap, gap)
                    matches.append((child, gap_end, gaps[0], gaps[1]))
    return matches


@kernel
def _apply_rules(
    pair: Sentences, grammar: Grammar, chart: Chart, start: int, first: _Match
) -> None:
    """Add a node wherever both sides of a rule fit, with any nodes in its gaps."""
    (sides, offsets), tgt, in_tgt = grammar.tgt, pair.tgt, pair.in_tgt
    sizes, starts, ends, gains = chart.sizes, chart.tgt_start, chart.tgt_end, chart.gain
    for branch, end, first_gap, second_gap in _match_source(pair.src, grammar, chart, start, first):
        cell = cell_of(chart.span, start, end)
        for rule in range(grammar.rules[branch], grammar.rules[branch + 1]):
            begin, stop = offsets[rule], offsets[rule + 1]
            if not _has_words(sides, begin, stop, in_tgt):
                continue
            anchor = begin
            while anchor < stop and sides[anchor] >= 0:
                anchor += 1
            # Each node of the leftmost gap fixes where the rule starts; with no gap, any word may.
            gap = first_gap if anchor == stop or sides[anchor] == FIRST_GAP else second_gap
            other = first_gap + second_gap - gap
            for choice in range(len(tgt) if anchor == stop else sizes[gap]):
                left = choice if anchor == stop else starts[gap, choice] - (anchor - begin)
                place, at = _match_words(sides, begin, stop, tgt, left)
                if place != anchor:
                    continue
                gain = grammar.gain[rule]
                if place < stop:
                    gain += gains[gap, choice]
                    place, at = _match_words(sides, place + 1, stop, tgt, ends[gap, choice])
                if place == stop:
                    _offer(chart, cell, left, at, gain)
                    continue
                for node in range(sizes[other] if sides[place] < 0 else 0):
                    if starts[other, node] == at:
                        last, right = _match_words(sides, place + 1, stop, tgt, ends[other, node])
                        if last == stop:
                            _offer(chart, cell, left, right, gain + gains[other, node])


@kernel
def _has_words(sides: Ints, place: int, stop: int, in_tgt: Bools) -> bool:
    while place < stop and (sides[place] < 0 or in_tgt[sides[place]]):
        place += 1
    return place == stop


@kernel
def _match_words(sides: Ints, place: int, stop: int, tgt: Ints, at: int) -> tuple[int, int]:
    """Go on in a rule and in the sentence for as long as they have the same words."""
    while place < stop and 0 <= at < len(tgt) and sides[place] == tgt[at]:
        place, at = place + 1, at + 1
    return place, at


@kernel
def _attach_source_word(
    chart: Chart, rest: int, cell: int, is_unknown: bool, tgt_length: int, weights: Weights
) -> None:
    """Extend the nodes of `rest` by the one source word that `cell` has more."""
    for node in range(chart.sizes[rest]):
        start, end = chart.tgt_start[rest, node], chart.tgt_end[rest, node]
        gain = chart.gain[rest, node] + weights.word
        # Rules (5): <e X, X> and <X e, X>.
        _offer(chart, cell, start, end, gain + weights.insertion)
        if not is_unknown:
            continue
        for words in range(1, _UNKNOWN_TARGET_WORDS + 1):
            # Rule (4) and equation (8), joined to X in order or swapped.
            joined = gain + weights.unknown - words + words * weights.word
            before, after = (0.0, weights.swap) if rest > cell else (weights.swap, 0.0)
            if start - words >= 0:
                _offer(chart, cell, start - words, end, joined + before)
            if end + words <= tgt_length:
                _offer(chart, cell, start, end + words, joined + after)


@kernel
def _insert_target_words(chart: Chart, cell: int, tgt_length: int, weights: Weights) -> None:
    """Rules (5): <X, f X> and <X, X f>, until the cell changes no more."""
    changed = True
    while changed:
        changed = False
        for node in range(chart.sizes[cell]):
            start, end = chart.tgt_start[cell, node], chart.tgt_end[cell, node]
            gain = chart.gain[cell, node] + weights.word + weights.insertion
            if start > 0:
                changed |= _offer(chart, cell, start - 1, end, gain)
            if end < tgt_length:
                changed |= _offer(chart, cell, start, end + 1, gain)


@kernel
def _offer(chart: Chart, cell: int, start: int, end: int, gain: float) -> bool:
    """Keep a node if it beats the one with its target span, or else the worst of a full cell."""
    if gain < chart.floor:
        return False
    size, replaced = chart.sizes[cell], 0
    for node in range(size):
        if chart.tgt_start[cell, node] == start and chart.tgt_end[cell, node] == end:
            replaced = node
            break
        if chart.gain[cell, node] < chart.gain[cell, replaced]:
            replaced = node
    else:
        if size < chart.gain.shape[1]:
            replaced, chart.sizes[cell], chart.gain[cell, size] = size, size + 1, -np.inf
    if gain <= chart.gain[cell, replaced]:
        return False
    chart.tgt_start[cell, replaced], chart.tgt_end[cell, replaced] = start, end
    chart.gain[cell, replaced] = gain
    return True
