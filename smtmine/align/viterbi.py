"""The most probable path of the HMM. A path gives each emitted word its given word, or `EMPTY`."""

from collections.abc import Sequence

import numpy as np

from smtmine.align.grid import REVERSE, Grid, along
from smtmine.align.hmm import START, STAY, emitted_rows, transitions
from smtmine.align.table import Entries
from smtmine.runtime.arrays import Floats, Ints, row_of
from smtmine.runtime.jit import kernel
from smtmine.runtime.simd import SIMD_WIDTH, larger, load, spread, store
from smtmine.text.corpus import Corpus

EMPTY = -1


@kernel
def best_path(emission: Floats, empty: Floats, transition: Floats, path: Ints) -> None:
    """Fill `path`. The arguments are those of `forward_backward`, and its `transitions`."""
    end, width = len(transition) - 1, transition.shape[1]
    best = np.zeros((len(path) + 1, end + 1), np.float32)  # [j, place], scaled to a maximum of one
    arrival = np.empty((len(path), width), np.float32)
    best[0, 0] = 1
    for j in range(len(path)):
        best_arrivals(best, transition, j, arrival)
        top = best[j + 1, 0] = best[j, 0] * empty[j]
        for i in range(end):
            arrival[j, i] *= emission[j, i]
            best[j + 1, i + 1] = max(arrival[j, i], best[j, i + 1] * empty[j])
            top = max(top, best[j + 1, i + 1])
        for place in range(end + 1):
            best[j + 1, place] /= top

    place = best_origin(best[len(path)], transition, end)
    for j in range(len(path) - 1, -1, -1):
        if place and arrival[j, place - 1] >= best[j, place] * empty[j]:
            path[j] = place - 1
            place = best_origin(best[j], transition, place - 1)
        else:
            path[j] = EMPTY


@kernel
def best_arrivals(best: Floats, transition: Floats, j: int, arrival: Floats) -> None:
    """`arrival[j, i]`: the best of `best[j, place] * transition[place, i]`."""
    for i in range(0, transition.shape[1], SIMD_WIDTH):
        top = spread(0)
        for place in range(len(transition)):
            top = larger(top, spread(best[j, place]) * load(transition, place, i))
        store(arrival, j, i, top)


@kernel
def best_origin(best: Floats, transition: Floats, i: int) -> int:
    origin = 0
    for place in range(len(best)):
        if best[place] * transition[place, i] > best[origin] * transition[origin, i]:
            origin = place
    return origin


@kernel
def hmm_paths(
    grid: Grid, cells: Floats, empty: Floats, kinds: Ints, jumps: Floats, reverse: bool
) -> Ints:
    """The best paths of a grid, end to end. The arguments are those of `hmm_posteriors`."""
    given, emitted = (grid.tgt, grid.src) if reverse else (grid.src, grid.tgt)
    paths = np.empty(len(emitted.tokens), np.int32)
    for pair in range(len(grid.offsets) - 1):
        rows = emitted_rows(grid, cells, pair, reverse)
        transition = transitions(jumps, along(given, kinds, pair))
        best_path(rows, along(emitted, empty, pair), transition, along(emitted, paths, pair))
    return paths


@kernel
def count_jumps(given: Corpus, kinds: Ints, emitted: Corpus, paths: Ints, counts: Floats) -> None:
    for pair in range(len(given.offsets) - 1):
        given_kinds = along(given, kinds, pair)
        if len(given_kinds) == 1:  # as in `forward_backward`
            continue
        kind, last = START, -1
        for i in along(emitted, paths, pair):
            if i != EMPTY:
                counts[kind, STAY + i - last] += 1
                kind, last = given_kinds[i], i
        counts[kind, STAY + len(given_kinds) - last] += 1


def path_cells(grid: Grid, paths: Sequence[Ints]) -> Entries:
    """The links of both directions' paths as token pairs, with a value of 1 in their direction."""
    parts = []
    for direction, path in enumerate(paths):
        emitted = np.flatnonzero(path != EMPTY)
        pair = row_of(grid.emitted(direction).offsets)[emitted]
        given = grid.given(direction).offsets[pair] + path[emitted]
        src, tgt = (emitted, given) if direction == REVERSE else (given, emitted)
        values = np.zeros((len(emitted), 2), np.float32)
        values[:, direction] = 1
        parts.append(Entries(src.astype(np.int32), tgt.astype(np.int32), values))
    return Entries.join(parts)
