"""PESA (Hewavitharana and Vogel 2011): the span pair that best splits a sentence pair in two.

Under Model 1, the words inside one span come from the other span, and the rest from the rest. The
split that makes both directions most probable is the fragment.
"""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

import numpy as np

from smtmine.align.aligner import Aligner
from smtmine.align.grid import Grid, along
from smtmine.align.hmm import emitted_rows
from smtmine.extract.interface import Candidates, Spans
from smtmine.extract.published.channel import (
    Channel,
    Direction,
    Found,
    put_span,
    room_for_spans,
    search_grids,
)
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel


@dataclass(frozen=True)
class Pesa:
    """The PESA extractor, which gives one span pair a candidate, if it scores above `min_gain`.

    The score is the log ratio of the spans' Model 1 and unigram probabilities, averaged over the
    two directions.
    """

    aligner: Aligner
    _: KW_ONLY
    min_length: int = 3
    max_length: int = 12
    min_gain: float = 3.0

    def extract(self, candidates: Candidates, jobs: int | None = None) -> Spans:
        channel = Channel(self.aligner, candidates)

        def search(grid: Grid, pairs: Ints) -> Found:
            forward, reverse = channel.directions(grid, pairs)
            return _best_splits(grid, forward, reverse, self.min_length, self.max_length)

        spans = search_grids(channel.src, channel.tgt, candidates, search, jobs)
        return spans.take(spans.score > self.min_gain)


@kernel
def split_scores(
    emission: Floats, empty: Floats, words: int, longest: int
) -> tuple[Floats, Floats]:
    """Score the emitted words given each span of the `words` given words, and given the rest.

    In both results, `[first, length, j]` is the log probability of the emitted words before `j`. In
    the first they all come from that span, and in the second from outside it.
    """
    inside = np.zeros((words, min(longest, words) + 1, len(empty) + 1), np.float32)
    outside = np.zeros_like(inside)
    sums = np.zeros(words + 1)
    for j in range(len(empty)):
        for i in range(words):
            sums[i + 1] = sums[i] + emission[j, i]
        for first in range(words):
            for length in range(1, min(longest, words - first) + 1):
                mass = sums[first + length] - sums[first]
                within = np.float32(empty[j] + mass / length)
                without = np.float32(empty[j] + (sums[words] - mass) / max(words - length, 1))
                inside[first, length, j + 1] = inside[first, length, j] + np.log(within)
                outside[first, length, j + 1] = outside[first, length, j] + np.log(without)
    return inside, outside


@kernel(inline=True)
def _split(
    scores: tuple[Floats, Floats], first: int, length: int, start: int, end: int
) -> tuple[float, float]:
    """One direction's log probabilities of the emitted span, and of the rest."""
    inside, outside = scores
    rest = outside[first, length, -1] - outside[first, length, end] + outside[first, length, start]
    return inside[first, length, end] - inside[first, length, start], rest


@kernel
def _best_splits(
    grid: Grid, forward: Direction, reverse: Direction, shortest: int, longest: int
) -> Found:
    rows, scores = room_for_spans(grid)
    size = 0
    for pair in range(len(grid.offsets) - 1):
        src_empty = along(grid.src, reverse.empty, pair)
        tgt_empty = along(grid.tgt, forward.empty, pair)
        m, n = len(src_empty), len(tgt_empty)
        one = split_scores(emitted_rows(grid, forward.cells, pair, False), tgt_empty, m, longest)
        other = split_scores(emitted_rows(grid, reverse.cells, pair, True), src_empty, n, longest)
        best = -np.inf
        for i in range(m):
            for a in range(shortest, min(longest, m - i) + 1):
                for k in range(n):
                    for b in range(shortest, min(longest, n - k) + 1):
                        tgt_span, tgt_rest = _split(one, i, a, k, k + b)
                        src_span, src_rest = _split(other, k, b, i, i + a)
                        if tgt_span + tgt_rest + src_span + src_rest > best:
                            best = tgt_span + tgt_rest + src_span + src_rest
                            put_span(rows, size, (pair, i, i + a, k, k + b))
                            scores[size] = (tgt_span + src_span) / 2
        size += best > -np.inf
    return rows[:size], scores[:size]
