"""Fragments by force decoding with hierarchical rules (Fu et al. 2013)."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from smtmine.extract.interface import Candidates, Spans
from smtmine.extract.published.force_decode_chart import (
    NO_WORD,
    Chart,
    Limits,
    Sentences,
    cell_of,
    new_chart,
    parse,
)
from smtmine.extract.published.force_decode_grammar import Grammar, Weights, index_rules, seed_rules
from smtmine.moses.rules import Rules, read_rules
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.runtime.threads import chunks, ordered_map
from smtmine.text.corpus import Bitext, Corpus, Links
from smtmine.text.escaping import unescape

_THRESHOLD = 4.0  # tau, on the gain
_MIN_SOURCE_WORDS = 3
_PAIRS_PER_CHUNK = 128

_Node = tuple[int, int, int, int, float]  # source start and end, target start and end, gain


class ForceDecoder:
    """The extractor that parses both sentences at once, and keeps what a good derivation covers."""

    def __init__(self, tables: Sequence[Rules]) -> None:
        """The tables share their vocabularies, which are lower-cased and unescaped."""
        self._src_words, self._tgt_words = tables[0].src_words, tables[0].tgt_words
        self._weights, self._limits = Weights(), Limits()
        self._grammar = index_rules(tables, self._weights)

    @staticmethod
    def from_seed(bitext: Bitext, links: Links, jobs: int | None = None) -> ForceDecoder:
        """Make a decoder with the rules that a lower-cased, unescaped seed yields."""
        return ForceDecoder(seed_rules(bitext, links, jobs))

    @staticmethod
    def from_rule_table(path: str | Path) -> ForceDecoder:
        """Make a decoder with the rules of a Moses rule table or phrase table."""
        return ForceDecoder([read_rules(path, lambda word: unescape(word).lower())])

    def extract(self, candidates: Candidates, jobs: int | None = None) -> Spans:
        src_words, tgt_words = candidates.src.vocabulary, candidates.tgt.vocabulary
        src_ids = self._src_words.find(src_words.words)
        tgt_ids = self._tgt_words.find(tgt_words.words)
        src_ids[src_ids < 0] = NO_WORD
        new = np.flatnonzero(tgt_ids < 0)
        tgt_ids[new] = len(self._tgt_words) + np.arange(len(new))
        copy_ids = np.append(tgt_ids, np.int32(NO_WORD))[tgt_words.find(src_words.words)]

        def decode(chunk: tuple[int, int]) -> Spans:
            pairs = slice(*chunk)
            src = candidates.src.corpus.take(candidates.src_index[pairs])
            rows, gains = _decode_pairs(
                src.renumbered(src_ids),
                copy_ids[src.tokens],
                candidates.tgt.corpus.take(candidates.tgt_index[pairs]).renumbered(tgt_ids),
                len(self._tgt_words) + len(new),
                self._grammar,
                self._weights,
                new_chart(src.lengths.max(), self._limits),
                _THRESHOLD,
            )
            rows[:, 0] += pairs.start
            return Spans.of(rows, gains)

        pieces = chunks(len(candidates), _PAIRS_PER_CHUNK)
        return Spans.join(list(ordered_map(decode, pieces, jobs)))


@kernel
def _decode_pairs(
    src: Corpus,
    copies: Ints,
    tgt: Corpus,
    tgt_words: int,
    grammar: Grammar,
    weights: Weights,
    chart: Chart,
    threshold: float,
) -> tuple[Ints, Floats]:
    """Return the fragments of each pair, as rows `(n, 5)` for `Spans.of`, and their gains."""
    in_tgt = np.zeros(tgt_words, np.bool_)
    found = []
    for pair in range(len(src.offsets) - 1):
        first, stop = src.offsets[pair], src.offsets[pair + 1]
        target = tgt.tokens[tgt.offsets[pair] : tgt.offsets[pair + 1]]
        for word in target:
            in_tgt[word] = True
        parse(
            Sentences(src.tokens[first:stop], copies[first:stop], target, in_tgt),
            grammar,
            weights,
            chart,
        )
        for word in target:
            in_tgt[word] = False
        for fragment in _fragments(chart, stop - first, threshold):
            found.append((pair, fragment))
    rows, gains = np.empty((len(found), 5), np.int32), np.empty(len(found))
    for row, (pair, fragment) in enumerate(found):
        rows[row, 0] = pair
        rows[row, 1], rows[row, 2], rows[row, 3], rows[row, 4], gains[row] = fragment
    return rows, gains


@kernel
def _fragments(chart: Chart, src_length: int, threshold: float) -> list[_Node]:
    """Section 2.4: go down from the longest nodes, and stop at those that pass."""
    nodes: list[_Node] = []
    for length in range(min(chart.span, src_length), _MIN_SOURCE_WORDS - 1, -1):
        for start in range(src_length - length + 1):
            cell = cell_of(chart.span, start, start + length)
            for slot in range(chart.sizes[cell]):
                tgt_start, tgt_end = chart.tgt_start[cell, slot], chart.tgt_end[cell, slot]
                if chart.gain[cell, slot] > threshold:
                    nodes.append(
                        (start, start + length, tgt_start, tgt_end, chart.gain[cell, slot])
                    )
    fragments = nodes[:0]
    for node in nodes:
        if not (_lies_in_any(node, fragments) or _holds_better(node, chart)):
            _merge_into(fragments, node)
    return fragments


@kernel(inline=True)
def _lies_in_any(node: _Node, others: list[_Node]) -> bool:
    src_start, src_end, tgt_start, tgt_end, _ = node
    for other in others:
        in_src = other[0] <= src_start and src_end <= other[1]
        if in_src and other[2] <= tgt_start and tgt_end <= other[3]:
            return True
    return False


@kernel
def _holds_better(node: _Node, chart: Chart) -> bool:
    """Whether a smaller node within this one gains more, so that the rest of it is padding."""
    src_start, src_end, tgt_start, tgt_end, gain = node
    for start in range(src_start, src_end):
        for end in range(src_end, start, -1):
            cell = cell_of(chart.span, start, end)
            for inner in range(chart.sizes[cell]):
                if (
                    chart.gain[cell, inner] > gain
                    and chart.tgt_start[cell, inner] >= tgt_start
                    and chart.tgt_end[cell, inner] <= tgt_end
                ):
                    return True
    return False


@kernel
def _merge_into(fragments: list[_Node], node: _Node) -> None:
    """Add a node, as one fragment with all that it overlaps on both sides."""
    src_start, src_end, tgt_start, tgt_end, gain = node
    index = 0
    while index < len(fragments):
        other = fragments[index]
        if (
            src_start < other[1]
            and other[0] < src_end
            and tgt_start < other[3]
            and other[2] < tgt_end
        ):
            src_start, src_end = min(src_start, other[0]), max(src_end, other[1])
            tgt_start, tgt_end = min(tgt_start, other[2]), max(tgt_end, other[3])
            gain = max(gain, other[4])
            fragments.pop(index)
            index = 0
        else:
            index += 1
    fragments.append((src_start, src_end, tgt_start, tgt_end, gain))
