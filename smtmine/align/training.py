"""Expectation maximisation: Model 1, then the HMM, then for two modes Viterbi EM."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from smtmine.align.chain import Chain, jump_counter
from smtmine.align.grid import DIRECTIONS, REVERSE, Grid, batches
from smtmine.align.lexicon import Lexicon, Words
from smtmine.align.model1 import favour_diagonal, model1_posteriors
from smtmine.align.parameters import Parameters
from smtmine.align.posteriors import likely_cells
from smtmine.align.segmentation import Segmenter, count_labels
from smtmine.align.table import Entries, Table
from smtmine.align.viterbi import EMPTY, count_jumps, path_cells
from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.runtime.choices import Agreement
from smtmine.runtime.progress import track
from smtmine.runtime.threads import ordered_map
from smtmine.text.corpus import Bitext, Corpus

_MODEL1_BATCHES = (4, 8, 16)
_HMM_BATCHES = (16, 32, None, None)
"""How many batches each pass reads, shortest pairs first. Frequent words need no more."""
_VITERBI_PASSES = 3
_LEAST_PRODUCT, _LEAST_POSTERIOR = 2e-3, 0.02  # smaller counts are dropped
_M1POW = 0.5


class Counts(NamedTuple):
    """What a pass finds in one grid. The sequences have an element for each direction, or none."""

    links: Entries  # between tokens
    jumps: Sequence[Floats] = ()
    cuts: Sequence[Bools] = ()


Step = Callable[[Parameters, Grid], Counts]


def train(bitext: Bitext, agreement: Agreement, jobs: int | None) -> Parameters:
    src, tgt = bitext.src.compacted(), bitext.tgt.compacted()
    sides = [Words.of(text.vocabulary.words, text.counts()) for text in (src, tgt)]
    chains = [
        Chain.untrained(given.frequency, len(emitted)) for given, emitted in (sides, sides[::-1])
    ]
    parameters = Parameters(Lexicon(sides[0], sides[1], Table.of([], *map(len, sides))), chains)
    everything = batches(src.corpus.lengths, tgt.corpus.lengths)
    for step, limit in track(_schedule(agreement), "Training the aligner"):
        parameters = _iterate(parameters, step, src.corpus, tgt.corpus, everything[:limit], jobs)
    return parameters


def _schedule(agreement: Agreement) -> list[tuple[Step, int | None]]:
    joint = agreement == "hard"
    steps: list[tuple[Step, int | None]] = [
        (partial(_model1_step, joint=joint, first=number == 0), limit)
        for number, limit in enumerate(_MODEL1_BATCHES)
    ]
    steps += [(partial(_hmm_step, joint=joint), limit) for limit in _HMM_BATCHES]
    if agreement in ("soft", "segment"):
        steps += [(partial(_viterbi_step, segment=agreement == "segment"), None)] * _VITERBI_PASSES
    return steps


def _model1_step(parameters: Parameters, grid: Grid, *, joint: bool, first: bool) -> Counts:
    cells = parameters.emissions.cells(grid)
    for direction, chain in enumerate(parameters.chains):
        if first:
            favour_diagonal(grid, cells[direction])
        empty = chain.empty_of(grid.emitted(direction).tokens)
        model1_posteriors(grid, cells[direction], empty, direction == REVERSE)
    links = _expected_links(grid, cells, joint)
    # Model 1 is never sure, so the product of two posteriors would leave too little to learn from.
    return Counts(links._replace(values=links.values ** np.float32(_M1POW)) if joint else links)


def _hmm_step(parameters: Parameters, grid: Grid, *, joint: bool) -> Counts:
    jumps = [jump_counter() for _ in DIRECTIONS]
    return Counts(_expected_links(grid, parameters.posteriors(grid, jumps), joint), jumps)


def _expected_links(grid: Grid, cells: tuple[Floats, Floats], joint: bool) -> Entries:
    """Each direction's own posteriors, or for both their product (Liang et al. 2006)."""
    links = likely_cells(grid, *cells, _LEAST_PRODUCT, np.inf if joint else _LEAST_POSTERIOR)
    if joint:
        links.values[:, 0] = links.values[:, 1] = links.values[:, 0] * links.values[:, 1]
    return links


def _viterbi_step(parameters: Parameters, grid: Grid, *, segment: bool) -> Counts:
    """Liu et al. 2015, algorithm 1. The first pass has no segmenters, and cuts by the links."""
    paths, cuts = parameters.climbed(grid)
    jumps = [jump_counter() for _ in DIRECTIONS]
    for direction, chain in enumerate(parameters.chains):
        given, emitted = grid.given(direction), grid.emitted(direction)
        count_jumps(
            given, chain.kinds_of(given.tokens), emitted, paths[direction], jumps[direction]
        )
        if not parameters.segmenters:
            cuts[direction] = _first_cuts(emitted, paths[direction])
    return Counts(path_cells(grid, paths), jumps, cuts if segment else ())


def _first_cuts(emitted: Corpus, paths: Ints) -> Bools:
    """A word without a link joins the next, and so does one whose link is the same."""
    cuts = (paths != EMPTY) & (paths != np.roll(paths, -1))
    cuts[emitted.offsets[1:] - 1] = True
    return cuts


def _iterate(
    parameters: Parameters,
    step: Step,
    src: Corpus,
    tgt: Corpus,
    chosen: list[Ints],
    jobs: int | None,
) -> Parameters:
    """One pass. Batches are summed in their order, so the result does not depend on `jobs`."""
    sizes = len(parameters.lexicon.src), len(parameters.lexicon.tgt)
    parameters.emissions  # noqa: B018 (computed once, before the threads ask)

    def count(pairs: Ints) -> tuple[Entries, dict[tuple[str, int], np.ndarray]]:
        grid = Grid.of(src.take(pairs), tgt.take(pairs))
        (src_token, tgt_token, values), jumps, cuts = step(parameters, grid)
        by_word = Entries(grid.src.tokens[src_token], grid.tgt.tokens[tgt_token], values)
        tallies = {}
        for direction in range(len(jumps)):
            emitted, words = grid.emitted(direction), sizes[1 - direction]
            tallies["jumps", direction] = jumps[direction]
            tallies["seen", direction] = np.bincount(emitted.tokens, minlength=words)
            if cuts:
                labels = count_labels(emitted, cuts[direction], words)
                tallies["transitions", direction], tallies["labels", direction] = labels
        return Table.of([by_word], *sizes).entries(), tallies

    totals: dict[tuple[str, int], np.ndarray] = {}

    def links() -> Iterator[Entries]:
        for entries, tallies in ordered_map(count, chosen, jobs):
            totals.update({key: totals.get(key, 0) + tally for key, tally in tallies.items()})
            yield entries

    counts = Table.of(links(), *sizes)
    entries = counts.entries()
    chains, segmenters = list(parameters.chains), []
    for direction, emitted in enumerate((entries.tgt, entries.src)):
        if ("jumps", direction) in totals:
            seen = totals["seen", direction]
            linked = np.bincount(emitted, counts.values[:, direction], len(seen))
            chains[direction] = chains[direction].reestimated(
                totals["jumps", direction], seen, linked
            )
        if ("labels", direction) in totals:
            segmenters.append(
                Segmenter.of(totals["transitions", direction], totals["labels", direction])
            )
    return Parameters(
        Lexicon(parameters.lexicon.src, parameters.lexicon.tgt, counts), chains, segmenters
    )
