"""Training a word aligner, aligning with it, and keeping it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from smtmine.align.chain import jump_counter
from smtmine.align.grid import Grid, batches
from smtmine.align.parameters import Parameters
from smtmine.align.posteriors import likely_cells
from smtmine.align.saving import load_parameters, save_parameters
from smtmine.align.symmetrize import combine
from smtmine.align.table import Entries
from smtmine.align.training import extend, train
from smtmine.align.translation_table import Tempering
from smtmine.align.viterbi import path_cells
from smtmine.runtime.arrays import Bools, Ints, offsets_of, row_of
from smtmine.runtime.choices import Agreement, Heuristic
from smtmine.runtime.threads import ordered_map
from smtmine.settings.alignment import DEFAULT_HEURISTIC
from smtmine.text.corpus import Bitext, Links, Text

_DEFAULT_AGREEMENT: Agreement = "hard"
_TEMPERING = Tempering(sharpness=1.2, doubt=2.5)
_LIKELY = 0.5  # a link's posterior must be above this


class Alignment(NamedTuple):
    links: Links
    directed: int  # the forward direction's own links plus the reverse direction's
    shared: int  # those that both have


@dataclass(frozen=True)
class Aligner:
    """A trained model. A pair's links depend on it and on the pair, never on the other pairs."""

    parameters: Parameters
    agreement: Agreement

    def align(self, bitext: Bitext, *, jobs: int | None = None) -> Links:
        """Return the links of `alignment` alone, with the two directions joined by default."""
        return self.alignment(bitext, jobs=jobs).links

    def alignment(
        self, bitext: Bitext, *, symmetrize: Heuristic | None = None, jobs: int | None = None
    ) -> Alignment:
        """Align lower-cased text, and count how far the two directions agree.

        A pair with an empty or an over-long side has no links. Without a heuristic, `hard` keeps
        the links whose mean posterior is above one half, and the other modes use
        grow-diag-final-and.
        """
        parameters, src, tgt = self._tempered.covering(bitext)
        parameters.emissions  # noqa: B018 (computed once, before the threads ask)

        def align_batch(pairs: Ints) -> Alignment:
            return self._decode(parameters, Grid.of_pairs(src, tgt, pairs), symmetrize)

        chosen = batches(src.lengths, tgt.lengths)
        parts = list(ordered_map(align_batch, chosen, jobs))
        return Alignment(
            _gathered([part.links for part in parts], chosen, len(bitext)),
            directed=sum(part.directed for part in parts),
            shared=sum(part.shared for part in parts),
        )

    def extended(self, bitext: Bitext, *, jobs: int | None = None) -> Aligner:
        """Trained on these pairs too, without reading the earlier ones again."""
        return Aligner(extend(self.parameters, bitext, self.agreement, jobs), self.agreement)

    def prepare(self) -> None:
        """Do now what the first alignment would begin with."""
        word = Text.of([["word"]])
        self.align(Bitext(word, word), jobs=1)

    @cached_property
    def _tempered(self) -> Parameters:
        return replace(self.parameters, tempering=_TEMPERING)

    def _decode(self, parameters: Parameters, grid: Grid, heuristic: Heuristic | None) -> Alignment:
        if self.agreement == "hard":
            posteriors = parameters.posteriors(grid, [jump_counter(counting=False)] * 2)
            cells = likely_cells(grid, *posteriors, np.full(grid.src.size, np.inf), _LIKELY)
        elif self.agreement == "none":
            cells = _in_order(path_cells(grid, parameters.viterbi(grid)))
        else:
            cells = _in_order(path_cells(grid, parameters.climbed(grid)[0]))
        forward, reverse = cells.values.T
        directed = forward > _LIKELY, reverse > _LIKELY
        if self.agreement == "hard" and heuristic is None:
            links = _links(grid, cells, (forward + reverse) / 2 > _LIKELY)
        else:
            one, other = (_links(grid, cells, kept) for kept in directed)
            links = combine(one, other, heuristic or DEFAULT_HEURISTIC)
        return Alignment(links, int(np.sum(directed)), int(np.sum(directed[0] & directed[1])))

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
    values = np.stack([np.bincount(cell, column) for column in cells.values.T], axis=1, dtype=float)
    return Entries(keys >> 32, keys % (1 << 32), values)


def _links(grid: Grid, cells: Entries, kept: Bools) -> Links:
    src, tgt = cells.src[kept], cells.tgt[kept]
    pair = row_of(grid.src.offsets)[src]
    return Links(
        (src - grid.src.offsets[pair]).astype(np.int32),
        (tgt - grid.tgt.offsets[pair]).astype(np.int32),
        offsets_of(np.bincount(pair, minlength=grid.src.size)),
    )


def _gathered(parts: list[Links], pairs_of_part: list[Ints], size: int) -> Links:
    """The links of `size` pairs in their own order. A pair that is in no part has none."""
    none = np.empty(0, np.int32)
    joined = Links.join([Links(none, none, offsets_of([0])), *parts])
    pairs, row = np.concatenate([none, *pairs_of_part]), np.zeros(size, np.int64)
    row[pairs] = 1 + np.arange(len(pairs))  # row 0 is empty
    return joined.take(row)
