"""Model B (Quirk, Udupa and Menezes 2007, section 2.2): both sentences are generated together."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

import numpy as np

from smtmine.align.aligner import Aligner
from smtmine.align.grid import Grid
from smtmine.extract.interface import Candidates, Spans
from smtmine.extract.published.channel import (
    Channel,
    Direction,
    Found,
    hmm_of,
    put_span,
    room_for_spans,
    search_grids,
)
from smtmine.extract.published.model_b_search import Limits, exact_chart, pruned_chart, span_scorer
from smtmine.lm import LanguageModel
from smtmine.runtime.arrays import Ints
from smtmine.runtime.jit import kernel


@dataclass(frozen=True)
class ModelB:
    """The extractor of Model B, which cuts both sentences into a sequence of fragments.

    A span's score is its log-likelihood ratio in the direction where that is lower. The best
    sequence has many fragments of one word. Only those of `min_length` words a side that score
    above `min_gain` are returned.
    """

    aligner: Aligner
    src_lm: LanguageModel
    tgt_lm: LanguageModel
    _: KW_ONLY
    limits: Limits = Limits()  # noqa: RUF009 (a tuple)
    min_length: int = 2
    min_gain: float = 2.0

    def extract(self, candidates: Candidates, jobs: int | None = None) -> Spans:
        channel = Channel(self.aligner, candidates, self.src_lm, self.tgt_lm)

        def search(grid: Grid, pairs: Ints) -> Found:
            forward, reverse = channel.directions(grid, pairs)
            return best_fragments(grid, forward, reverse, self.limits)

        spans = search_grids(channel.src, channel.tgt, candidates, search, jobs)
        length = np.minimum(spans.src_end - spans.src_start, spans.tgt_end - spans.tgt_start)
        return spans.take((length >= self.min_length) & (spans.score > self.min_gain))


@kernel
def best_fragments(grid: Grid, forward: Direction, reverse: Direction, limits: Limits) -> Found:
    """List the bilingual fragments of each pair's best sequence, from left to right."""
    rows, scores = room_for_spans(grid)
    row = len(rows)  # filled from the end
    for pair in range(len(grid.offsets) - 2, -1, -1):
        one = span_scorer(hmm_of(grid, forward, pair, False))
        other = span_scorer(hmm_of(grid, reverse, pair, True))
        chart = pruned_chart(one, other, limits) if limits.beam else exact_chart(one, other, limits)
        src_end, tgt_end = len(other.empty), len(one.empty)
        while src_end or tgt_end:
            src_start = chart.src_from[src_end, tgt_end]
            tgt_start = chart.tgt_from[src_end, tgt_end]
            if src_start < src_end and tgt_start < tgt_end:
                row -= 1
                put_span(rows, row, (pair, src_start, src_end, tgt_start, tgt_end))
                scores[row] = chart.gain[src_end, tgt_end] - chart.gain[src_start, tgt_start]
            src_end, tgt_end = src_start, tgt_start
    return rows[row:], scores[row:]
