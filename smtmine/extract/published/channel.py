"""What Models A and B and PESA share: the word aligner's probabilities for the candidates."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from smtmine.align.aligner import Aligner
from smtmine.align.grid import FORWARD, REVERSE, Grid, along, batches
from smtmine.align.hmm import emitted_rows, transitions
from smtmine.align.translation_table import Words
from smtmine.extract.interface import Candidates, Spans
from smtmine.lm import LanguageModel
from smtmine.runtime.arrays import Floats, Ints, ranges
from smtmine.runtime.jit import kernel
from smtmine.runtime.threads import ordered_map
from smtmine.text.corpus import Bitext, Corpus, Text
from smtmine.text.escaping import escape

_BATCH_CELLS = 1 << 19
_MOST_ODDS = 15.0  # in nats, between a word's unigram and language model probabilities

Found = tuple[Ints, Floats]
"""The arguments of `Spans.of`, with pairs numbered within a grid."""


def search_grids(
    src: Corpus,
    tgt: Corpus,
    candidates: Candidates,
    search: Callable[[Grid, Ints], Found],
    jobs: int | None,
) -> Spans:
    """Run `search` on batches of the candidates that have words on both sides.

    It gets the grid of a batch and the numbers of its pairs. `src` and `tgt` are the candidates'
    texts in the numbering that the grids are to have.
    """

    def search_batch(pairs: Ints) -> Spans:
        grid = Grid.of(src.take(candidates.src_index[pairs]), tgt.take(candidates.tgt_index[pairs]))
        rows, scores = search(grid, pairs)
        rows[:, 0] = pairs[rows[:, 0]]
        return Spans.of(rows, scores)

    lengths = src.lengths[candidates.src_index], tgt.lengths[candidates.tgt_index]
    spans = Spans.join(list(ordered_map(search_batch, batches(*lengths, _BATCH_CELLS), jobs)))
    return spans.take(np.argsort(spans.pair, kind="stable"))


class Direction(NamedTuple):
    """One direction's HMM over a grid, as `hmm_posteriors` takes it."""

    cells: Floats
    empty: Floats
    kinds: Ints
    jumps: Floats
    odds: Floats  # for each emitted token: its unigram over its language model probability


class Hmm(NamedTuple):
    """One direction's HMM over one pair, as `forward_backward` takes it.

    Each emission is divided by the word's probability under the language model, so a word that is
    generated monolingually has the weight 1.
    """

    emission: Floats
    empty: Floats
    transition: Floats


class Channel:
    """The word aligner's translation and jump probabilities for one set of candidates."""

    def __init__(
        self,
        aligner: Aligner,
        candidates: Candidates,
        src_lm: LanguageModel | None = None,
        tgt_lm: LanguageModel | None = None,
    ) -> None:
        """Without a language model, a side's unigram distribution stands in for it."""
        texts = Bitext(candidates.src, candidates.tgt)
        self._parameters, self.src, self.tgt = aligner.parameters.covering(texts)
        self.lexicon = lexicon = self._parameters.lexicon
        self._emissions = self._parameters.emissions
        self._candidates = candidates
        self._src_odds = _odds(lexicon.src, self.src, candidates.src, src_lm)
        self._tgt_odds = _odds(lexicon.tgt, self.tgt, candidates.tgt, tgt_lm)

    def directions(self, grid: Grid, pairs: Ints) -> tuple[Direction, Direction]:
        """Give the forward and the reverse HMM over the grid of these candidates."""
        forward, reverse = self._emissions.cells(grid)
        src_tokens = ranges(self.src.offsets[self._candidates.src_index[pairs]], grid.src.lengths)
        tgt_tokens = ranges(self.tgt.offsets[self._candidates.tgt_index[pairs]], grid.tgt.lengths)
        chain_over = self._parameters.chain_over
        return (
            Direction(forward, *chain_over(grid, FORWARD), self._tgt_odds[tgt_tokens]),
            Direction(reverse, *chain_over(grid, REVERSE), self._src_odds[src_tokens]),
        )


def _odds(words: Words, corpus: Corpus, text: Text, model: LanguageModel | None) -> Floats:
    """Compute `Direction.odds` for a text, which `corpus` holds in the numbering of `words`."""
    unigram = np.log(words.unigram[words.key_of[corpus.tokens, 0]])
    own = unigram if model is None else model.log_probs(text.mapped(escape))
    return np.exp(np.clip(unigram - own, -_MOST_ODDS, _MOST_ODDS), dtype=np.float32)


@kernel
def hmm_of(grid: Grid, direction: Direction, pair: int, reverse: bool) -> Hmm:
    """Cut one pair's HMM out of a direction, and divide its emissions by the language model's."""
    given, emitted = (grid.tgt, grid.src) if reverse else (grid.src, grid.tgt)
    emission = emitted_rows(grid, direction.cells, pair, reverse)
    empty = along(emitted, direction.empty, pair).copy()
    for j, odds in enumerate(along(emitted, direction.odds, pair)):
        empty[j] *= odds
        for i in range(emission.shape[1]):
            emission[j, i] *= odds
    return Hmm(emission, empty, transitions(direction.jumps, along(given, direction.kinds, pair)))


@kernel
def room_for_spans(grid: Grid) -> Found:
    """Allocate rows and scores for any extractor whose spans do not overlap on both sides."""
    most = max(len(grid.src.tokens), len(grid.tgt.tokens))
    return np.empty((most, 5), np.int64), np.empty(most)


@kernel
def put_span(rows: Ints, row: int, fields: tuple[int, int, int, int, int]) -> None:
    """Write a pair's number and its four span positions into a row."""
    for column, value in enumerate(fields):
        rows[row, column] = value
