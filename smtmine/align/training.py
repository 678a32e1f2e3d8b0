"""Expectation maximisation: Model 1, then the HMM, then for two modes Viterbi EM."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from smtmine.align.chain import Chain, jump_counter
from smtmine.align.grid import REVERSE, Grid, batches
from smtmine.align.model1 import favour_diagonal, model1_posteriors
from smtmine.align.parameters import Parameters
from smtmine.align.posteriors import likely_cells
from smtmine.align.segmentation import Segmenter, count_labels
from smtmine.align.table import Entries, Table
from smtmine.align.translation_table import TranslationTable, Words
from smtmine.align.viterbi import EMPTY, count_jumps, path_cells
from smtmine.runtime.arrays import Bools, Floats, Ints, sums_by
from smtmine.runtime.choices import Agreement
from smtmine.runtime.progress import track
from smtmine.runtime.threads import ordered_map
from smtmine.text.corpus import Bitext, Corpus

_ALL = 128
_MODEL1_BATCHES = (8, 16)
_HMM_BATCHES = (24, 40, 64, _ALL)
"""How many batches each pass reads, shortest pairs first: frequent words need no more. In a corpus
of more than `_ALL` batches, it reads the same share of them."""
_VITERBI_PASSES = _EXTENDING_PASSES = 3
_LEAST_PRODUCT, _LEAST_SUM = 2e-3, 0.02  # a cell with smaller posteriors is not counted


class Tally(NamedTuple):
    """One direction's counts, other than those of word pairs."""

    jumps: Floats
    seen: Ints  # of each emitted word
    transitions: Floats = np.empty(0)  # these two as `count_labels` gives them
    labels: Floats = np.empty(0)

    def plus(self, other: Tally) -> Tally:
        return Tally._make(map(np.add, self, other))


Counts = tuple[Entries, list[Tally]]
"""What a step finds in a grid: links between tokens, and a tally for each direction or none."""
Step = Callable[[Parameters, Grid], Counts]


def train(bitext: Bitext, agreement: Agreement, jobs: int | None) -> Parameters:
    src, tgt = bitext.src.compacted(), bitext.tgt.compacted()
    src_words, tgt_words = (Words.of(text.vocabulary.words, text.counts()) for text in (src, tgt))
    parameters = Parameters(
        TranslationTable.of(src_words, tgt_words, Table.of([], len(src_words), len(tgt_words))),
        [
            Chain.untrained(src_words.frequency, len(tgt_words)),
            Chain.untrained(tgt_words.frequency, len(src_words)),
        ],
    )
    grids = _grids(src.corpus, tgt.corpus)
    for step, limit in track(_schedule(agreement), "training the aligner"):
        chosen = grids[: max(limit, limit * len(grids) // _ALL)]
        parameters = _reestimated(parameters, *_count(parameters, step, chosen, jobs))
    return parameters


def extend(known: Parameters, bitext: Bitext, agreement: Agreement, jobs: int | None) -> Parameters:
    """The last passes, over new pairs alone. Their counts add to the known ones; the jumps stay."""
    lexicon, src, tgt = known.lexicon.covering(bitext.compacted())
    src_words, tgt_words = (
        replace(words, frequency=words.frequency + np.bincount(text.tokens, minlength=len(words)))
        for words, text in ((lexicon.src, src), (lexicon.tgt, tgt))
    )
    lexicon = replace(lexicon, src=src_words, tgt=tgt_words)
    parameters, grids = replace(known, lexicon=lexicon), _grids(src, tgt)
    for step, _ in track(_schedule(agreement)[-_EXTENDING_PASSES:], "extending the aligner"):
        new, _ = _count(parameters, step, grids, jobs)
        counts = Table.of([lexicon.counts.entries(), new.entries()], len(src_words), len(tgt_words))
        chains = [
            known.chains[direction].with_empty(seen, _linked(counts, direction, len(seen)))
            for direction, seen in enumerate((tgt_words.frequency, src_words.frequency))
        ]
        parameters = Parameters(replace(lexicon, counts=counts), chains, known.segmenters)
    return parameters


def _grids(src: Corpus, tgt: Corpus) -> list[Callable[[], Grid]]:
    return [partial(Grid.of_pairs, src, tgt, pairs) for pairs in batches(src.lengths, tgt.lengths)]


def _schedule(agreement: Agreement) -> list[tuple[Step, int]]:
    """Each pass, and how many batches it reads."""
    model1, hmm = (partial(step, joint=agreement == "hard") for step in (_model1_step, _hmm_step))
    steps: list[tuple[Step, int]] = [(model1, limit) for limit in _MODEL1_BATCHES]
    steps += [(hmm, limit) for limit in _HMM_BATCHES]
    if agreement in ("soft", "segment"):
        viterbi = partial(_viterbi_step, segment=agreement == "segment")
        steps += [(viterbi, _ALL)] * _VITERBI_PASSES
    return steps


def _model1_step(parameters: Parameters, grid: Grid, *, joint: bool) -> Counts:
    cells = parameters.emissions.cells(grid)
    favour_diagonal(grid, *cells)
    for direction, chain in enumerate(parameters.chains):
        empty = chain.empty_of(grid.emitted(direction).tokens)
        model1_posteriors(grid, cells[direction], empty, direction == REVERSE)
    links = _expected_links(grid, cells, joint)
    if joint:  # Model 1 is never sure, so the product itself would leave too little to learn from
        np.sqrt(links.values, out=links.values)
    return links, []


def _hmm_step(parameters: Parameters, grid: Grid, *, joint: bool) -> Counts:
    tallies = _fresh_tallies(parameters, grid)
    cells = parameters.posteriors(grid, [tally.jumps for tally in tallies])
    return _expected_links(grid, cells, joint), tallies


def _expected_links(grid: Grid, cells: tuple[Floats, Floats], joint: bool) -> Entries:
    """Each direction's own posteriors, or for both their product (Liang et al. 2006)."""
    blind = 1 / (grid.src.lengths * grid.tgt.lengths)  # in a long pair, every product starts small
    least = np.minimum(_LEAST_PRODUCT, 1.5 * blind)
    links = likely_cells(grid, *cells, least, np.inf if joint else _LEAST_SUM)
    if joint:
        links.values[:, 0] = links.values[:, 1] = links.values[:, 0] * links.values[:, 1]
    return links


def _viterbi_step(parameters: Parameters, grid: Grid, *, segment: bool) -> Counts:
    """Liu et al. 2015, algorithm 1. The first pass has no segmenters, and cuts by the links."""
    paths, cuts = parameters.climbed(grid)
    tallies = _fresh_tallies(parameters, grid)
    for direction, (jumps, seen, *_) in enumerate(tallies):
        given, emitted, path = grid.given(direction), grid.emitted(direction), paths[direction]
        kinds = parameters.chains[direction].kinds_of(given.tokens)
        count_jumps(given, kinds, emitted, path, jumps)
        if segment:
            own = cuts[direction] if parameters.segmenters else _first_cuts(emitted, path)
            tallies[direction] = Tally(jumps, seen, *count_labels(emitted, own, len(seen)))
    return path_cells(grid, paths), tallies


def _fresh_tallies(parameters: Parameters, grid: Grid) -> list[Tally]:
    emitted = (grid.tgt, parameters.lexicon.tgt), (grid.src, parameters.lexicon.src)
    return [
        Tally(jump_counter(), np.bincount(corpus.tokens, minlength=len(words)))
        for corpus, words in emitted
    ]


def _first_cuts(emitted: Corpus, paths: Ints) -> Bools:
    """A word without a link joins the next, and so does one whose link is the same."""
    cuts = (paths != EMPTY) & (paths != np.roll(paths, -1))
    cuts[emitted.offsets[1:] - 1] = True
    return cuts


def _count(
    parameters: Parameters, step: Step, grids: Sequence[Callable[[], Grid]], jobs: int | None
) -> tuple[Table, list[Tally]]:
    """One pass. Batches are summed in their order, so the result does not depend on `jobs`."""
    sizes = len(parameters.lexicon.src), len(parameters.lexicon.tgt)
    parameters.emissions  # noqa: B018 (computed once, before the threads ask)

    def count(make_grid: Callable[[], Grid]) -> tuple[Entries, list[Tally]]:
        grid = make_grid()
        (src, tgt, values), tallies = step(parameters, grid)
        by_word = Entries(grid.src.tokens[src], grid.tgt.tokens[tgt], values)
        return Table.of([by_word], *sizes).entries(), tallies

    totals: list[Tally] = []

    def links() -> Iterator[Entries]:
        for entries, tallies in ordered_map(count, grids, jobs):
            totals[:] = map(Tally.plus, totals, tallies) if totals else tallies
            yield entries

    return Table.of(links(), *sizes), totals


def _reestimated(parameters: Parameters, counts: Table, tallies: list[Tally]) -> Parameters:
    chains, segmenters = list(parameters.chains), []
    for direction, (jumps, seen, transitions, labels) in enumerate(tallies):
        linked = _linked(counts, direction, len(seen))
        chains[direction] = chains[direction].with_jumps(jumps).with_empty(seen, linked)
        if len(labels):
            segmenters.append(Segmenter.of(transitions, labels))
    return Parameters(replace(parameters.lexicon, counts=counts), chains, segmenters)


def _linked(counts: Table, direction: int, words: int) -> Floats:
    """How often each emitted word had a link."""
    emitted = counts.entries().src if direction == REVERSE else counts.tgt
    return sums_by(emitted, counts.values[:, direction], words)
