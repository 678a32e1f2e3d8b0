"""Training a word aligner, aligning with it, and keeping it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from smtmine.align.chain import jump_counter
from smtmine.align.grid import DIRECTIONS, Grid, batches
from smtmine.align.lexicon import Tempering
from smtmine.align.parameters import Parameters
from smtmine.align.posteriors import likely_cells
from smtmine.align.saving import load_parameters, save_parameters
from smtmine.align.symmetrize import DEFAULT_HEURISTIC, combine
from smtmine.align.table import Entries
from smtmine.align.training import train
from smtmine.align.viterbi import path_cells
from smtmine.runtime.arrays import Bools, Ints, offsets_of, row_of
from smtmine.runtime.choices import Agreement, Heuristic
from smtmine.runtime.threads import ordered_map
from smtmine.text.corpus import Bitext, Links

_DEFAULT_AGREEMENT: Agreement = "hard"
_TEMPERING = Tempering(sharpness=1.2, doubt=2.5)
_LEAST_MEAN_POSTERIOR = 0.5


class Alignment(NamedTuple):
    """Links, and the sizes of the two directions' own sets of links and of their intersection."""

    links: Links
    forward: int
    reverse: int
    shared: int


@dataclass(frozen=True)
class Aligner:
    """A trained model. A pair's links depend on it and on the pair, never on the other pairs."""

    parameters: Parameters
    agreement: Agreement

    def align(
        self, bitext: Bitext, *, symmetrize: Heuristic | None = None, jobs: int | None = None
    ) -> Links:
        """Links for lower-cased text. A pair with an empty or an over-long side has none.

        Without a heuristic, `hard` keeps the links whose mean posterior is high enough, and the
        other modes use grow-diag-final-and.
        """
        return self.alignment(bitext, symmetrize=symmetrize, jobs=jobs).links

    def alignment(
        self, bitext: Bitext, *, symmetrize: Heuristic | None = None, jobs: int | None = None
    ) -> Alignment:
        """As `align`, with how far the two directions agree."""
        parameters, src, tgt = replace(self.parameters, tempering=_TEMPERING).covering(bitext)
        parameters.emissions  # noqa: B018 (computed once, before the threads ask)

        def align_batch(pairs: Ints) -> Alignment:
            return self._decode(parameters, Grid.of_pairs(src, tgt, pairs), symmetrize)

        chosen = batches(src.lengths, tgt.lengths)
        parts = list(ordered_map(align_batch, chosen, jobs))
        none = np.empty(0, np.int32)
        pairs = np.concatenate([none, *chosen])
        lengths = np.concatenate([none, *(np.diff(part.links.offsets) for part in parts), [0]])
        links = Links(
            np.concatenate([none, *(part.links.src for part in parts)]),
            np.concatenate([none, *(part.links.tgt for part in parts)]),
            offsets_of(lengths),
        )
        row = np.full(len(bitext), len(pairs))  # the last row is empty
        row[pairs] = np.arange(len(pairs))
        return Alignment(links.take(row), *(sum(part[k] for part in parts) for k in (1, 2, 3)))

    def _decode(self, parameters: Parameters, grid: Grid, heuristic: Heuristic | None) -> Alignment:
        if self.agreement == "hard":
            posteriors = parameters.posteriors(grid, [jump_counter(False)] * 2)
            cells = likely_cells(grid, *posteriors, 1.0, 0.5)
        else:
            paths = (
                parameters.viterbi(grid)
                if self.agreement == "none"
                else parameters.climbed(grid)[0]
            )
            cells = _in_order(path_cells(grid, paths))
        forward, reverse = (cells.values[:, direction] > 0.5 for direction in DIRECTIONS)
        if self.agreement == "hard" and heuristic is None:
            mean = (cells.values[:, 0] + cells.values[:, 1]) / 2
            links = _links(grid, cells, mean > _LEAST_MEAN_POSTERIOR)
        else:
            both = _links(grid, cells, forward), _links(grid, cells, reverse)
            links = combine(*both, heuristic or DEFAULT_HEURISTIC)
        return Alignment(
            links, *(int(kept.sum()) for kept in (forward, reverse, forward & reverse))
        )

    def save(self, folder: str | Path) -> None:
        save_parameters(Path(folder), self.parameters, self.agreement)

    @staticmethod
    def load(folder: str | Path) -> Aligner:
        return Aligner(*load_parameters(Path(folder)))


def train_aligner(
    bitext: Bitext, *, agreement: Agreement | None = None, jobs: int | None = None
) -> Aligner:
    """Train both directions on lower-cased text, which may hold a word list's one-word pairs."""
    agreement = agreement or _DEFAULT_AGREEMENT
    return Aligner(train(bitext, agreement, jobs), agreement)


def _in_order(cells: Entries) -> Entries:
    """Sorted by token, with the two directions' entries for one cell made one."""
    keys, cell = np.unique(cells.src.astype(np.int64) << 32 | cells.tgt, return_inverse=True)
    values = np.stack([np.bincount(cell, column) for column in cells.values.T], axis=1)
    return Entries(keys >> 32, keys % (1 << 32), values)


def _links(grid: Grid, cells: Entries, kept: Bools) -> Links:
    src, tgt = cells.src[kept], cells.tgt[kept]
    pair = row_of(grid.src.offsets)[src]
    return Links(
        (src - grid.src.offsets[pair]).astype(np.int32),
        (tgt - grid.tgt.offsets[pair]).astype(np.int32),
        offsets_of(np.bincount(pair, minlength=grid.src.size)),
    )
