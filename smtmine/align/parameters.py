"""The parameters of both directions, and what they make of a grid."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from smtmine.align.chain import Chain
from smtmine.align.climbing import Halves, search
from smtmine.align.grid import DIRECTIONS, REVERSE, Grid
from smtmine.align.hmm import hmm_posteriors
from smtmine.align.segmentation import Segmenter
from smtmine.align.translation_table import UNTEMPERED, Emissions, Tempering, TranslationTable
from smtmine.align.viterbi import hmm_paths
from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.text.corpus import Bitext, Corpus

_NO_SEGMENTER = Segmenter(np.empty((0, 4), np.float32), np.empty((0, 4), np.float32))


@dataclass(frozen=True)
class Parameters:
    """`chains` has an element for each direction, and so has `segmenters` unless it is empty."""

    lexicon: TranslationTable
    chains: Sequence[Chain]
    segmenters: Sequence[Segmenter] = ()  # of each direction's emitted language
    tempering: Tempering = UNTEMPERED
    known: Emissions | None = None  # those of the lexicon before it was given new words

    @cached_property
    def emissions(self) -> Emissions:
        if self.known:
            return self.lexicon.extended(self.known, self.tempering)
        return self.lexicon.emissions(self.tempering)

    def covering(self, bitext: Bitext) -> tuple[Parameters, Corpus, Corpus]:
        """With the bitext's new words added, and its two sides in that numbering."""
        lexicon, src, tgt = self.lexicon.covering(bitext)
        if lexicon is self.lexicon:
            return self, src, tgt
        return replace(self, lexicon=lexicon, known=self.emissions), src, tgt

    def posteriors(self, grid: Grid, jump_counts: Sequence[Floats]) -> tuple[Floats, Floats]:
        """Each cell's probability of being a link, in each direction."""
        cells = self.emissions.cells(grid)
        for direction in DIRECTIONS:
            chain = self.chain_over(grid, direction)
            hmm_posteriors(
                grid, cells[direction], *chain, jump_counts[direction], direction == REVERSE
            )
        return cells

    def viterbi(self, grid: Grid) -> list[Ints]:
        """Each direction's best paths, whatever the other's are."""
        return [
            hmm_paths(grid, cells, *self.chain_over(grid, direction), direction == REVERSE)
            for direction, cells in enumerate(self.emissions.cells(grid))
        ]

    def climbed(self, grid: Grid) -> tuple[list[Ints], list[Bools]]:
        """Each direction's paths and cuts, after they have been brought to agree."""
        halves = []
        for direction, cells in enumerate(self.emissions.cells(grid)):
            tokens = grid.emitted(direction).tokens
            segmenter = _NO_SEGMENTER
            if self.segmenters:
                segmenter = self.segmenters[direction].of_tokens(tokens)
            room = np.empty_like(tokens), np.ones(len(tokens), np.bool_)
            halves.append(Halves(cells, *self.chain_over(grid, direction), segmenter, *room))
        search(grid, *halves)
        return [half.paths for half in halves], [half.cuts for half in halves]

    def chain_over(self, grid: Grid, direction: int) -> tuple[Floats, Ints, Floats]:
        """The `empty`, `kinds` and `jumps` that kernels take."""
        chain = self.chains[direction]
        empty = chain.empty_of(grid.emitted(direction).tokens)
        return empty, chain.kinds_of(grid.given(direction).tokens), chain.jumps
