"""Training a word aligner, aligning with it, and keeping it."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from smtmine.align.grid import Grid, batches
from smtmine.align.hmm import STAY, WIDTHS, hmm_posteriors
from smtmine.align.model1 import model1_posteriors
from smtmine.align.posteriors import agreed
from smtmine.align.table import Entries, Table, add_values
from smtmine.runtime.arrays import Floats, Ints, offsets_of, row_of
from smtmine.runtime.choices import Agreement, Heuristic
from smtmine.runtime.threads import ordered_map
from smtmine.text.corpus import Bitext, Links, Vocabulary

_JUMPS = np.exp(-0.5 * np.minimum(np.abs(np.arange(WIDTHS) - STAY - 1), 10))[None].astype("f4")


@dataclass(frozen=True)
class Aligner:
    src: Vocabulary
    tgt: Vocabulary
    table: Table

    def _posteriors(self, grid: Grid, hmm: bool) -> Entries:
        src, tgt = grid.src.tokens, grid.tgt.tokens
        forward, reverse = grid.cells(1e-6), grid.cells(1e-6)
        ones = np.ones(len(src), "f4"), np.ones(len(tgt), "f4")
        add_values(self.table, grid, src, tgt, *ones, forward, reverse)
        for cells, given, emitted, back in (forward, src, tgt, False), (reverse, tgt, src, True):
            empty = np.full(len(emitted), 1e-5 if len(self.table.tgt) else 0, "f4")
            if hmm:
                hmm_posteriors(grid, cells, empty, np.zeros_like(given), _JUMPS, _JUMPS[:0], back)
            else:
                model1_posteriors(grid, cells, empty, back)
        return agreed(grid, forward, reverse, 1e-3)

    def align(
        self, bitext: Bitext, *, symmetrize: Heuristic | None = None, jobs: int | None = None
    ) -> Links:
        src, tgt = (
            text.corpus.renumbered(known.find(text.vocabulary.words) % (len(known) + 1))
            for text, known in ((bitext.src, self.src), (bitext.tgt, self.tgt))
        )

        def align_batch(pairs: Ints) -> tuple[Ints, Ints, Ints]:
            grid = Grid.of(src.take(pairs), tgt.take(pairs))
            links = self._posteriors(grid, hmm=True)
            links = links.take(links.values.mean(axis=1) > 0.5)
            pair = row_of(grid.src.offsets)[links.src]
            return (
                pairs[pair],
                links.src - grid.src.offsets[pair],
                links.tgt - grid.tgt.offsets[pair],
            )

        parts = ordered_map(align_batch, batches(src.lengths, tgt.lengths), jobs)
        pair, i, j = map(np.concatenate, zip([np.empty(0, int)] * 3, *parts, strict=True))
        offsets = offsets_of(np.bincount(pair, minlength=len(bitext)))
        return Links(i.astype(np.int32), j.astype(np.int32), offsets)

    def save(self, folder: str | Path) -> None:
        Path(folder).mkdir(parents=True, exist_ok=True)
        Path(folder, "words.json").write_text(json.dumps([self.src.words, self.tgt.words]))
        np.savez(Path(folder, "table.npz"), *self.table)

    @staticmethod
    def load(folder: str | Path) -> Aligner:
        src, tgt = map(Vocabulary, json.loads(Path(folder, "words.json").read_text()))
        return Aligner(src, tgt, Table(*np.load(Path(folder, "table.npz")).values()))


def train_aligner(
    bitext: Bitext, *, agreement: Agreement | None = None, jobs: int | None = None
) -> Aligner:
    """Train Model 1 and then an HMM, in both directions, on lower-cased text."""
    src, tgt = bitext.src.corpus, bitext.tgt.corpus
    words = Vocabulary(bitext.src.vocabulary.words), Vocabulary(bitext.tgt.vocabulary.words)
    sizes = len(words[0]) + 1, len(words[1]) + 1
    aligner = Aligner(*words, Table.of([], *sizes))
    for hmm in [False] * 3 + [True] * 3:

        def count(pairs: Ints, aligner: Aligner = aligner, hmm: bool = hmm) -> Entries:
            grid = Grid.of(src.take(pairs), tgt.take(pairs))
            i, j, posteriors = aligner._posteriors(grid, hmm)
            return Entries(grid.src.tokens[i], grid.tgt.tokens[j], posteriors * posteriors[:, ::-1])

        table = Table.of(ordered_map(count, batches(src.lengths, tgt.lengths), jobs), *sizes)
        for direction, given in enumerate(table.entries()[:2]):
            counts: Floats = table.values[:, direction]
            counts /= np.bincount(given, counts)[given]
        aligner = Aligner(*words, table)
    return aligner
