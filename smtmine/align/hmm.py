"""The HMM alignment model (Vogel et al. 1996) with empty words (Och and Ney 2003).

One sentence is *given* and the other *emitted*, word by word. The state is the place last aligned
to: row 0 before the first given word, row `i + 1` at word `i`. An emitted word either jumps to a
given word or comes from the empty word and keeps the place; after the last, the chain jumps to the
end of the given sentence. Jump widths depend on the word that is left.
"""

from typing import Any

import numpy as np

from smtmine.align.grid import MAX_TOKENS, Grid, along, matrix_of
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.runtime.simd import SIMD_WIDTH, load, padded, spread, store, total

STAY = MAX_TOKENS + 1
"""A table of jumps has shape (kinds of word, WIDTHS); column `STAY + d` is for a jump by `d`."""
WIDTHS = 2 * STAY + SIMD_WIDTH
START = 0
"""The kind of the place before the first word."""


@kernel
def transitions(jumps: Floats, kinds: Ints) -> Floats:
    """`[place, i]`: the probability of a jump to given word `i`, or to the end at `len(kinds)`."""
    places = len(kinds) + 1
    width = padded(places)
    inside = np.zeros((1, width), np.float32)
    for i in range(places):
        inside[0, i] = 1
    transition = np.empty((places, width), np.float32)
    for place in range(places):
        kind, first = kinds[place - 1] if place else START, STAY + 1 - place
        mass = spread(0)
        for i in range(0, width, SIMD_WIDTH):
            mass = mass + load(jumps, kind, first + i) * load(inside, 0, i)
        scale = spread(1 / total(mass))
        for i in range(0, width, SIMD_WIDTH):
            store(transition, place, i, load(jumps, kind, first + i) * load(inside, 0, i) * scale)
    return transition


@kernel
def _product(weights: Floats, row: int, matrix: Floats, column: int) -> Any:
    """One vector of `weights[row] @ matrix`. Unrolled, it is too large to inline, and slower."""
    product = spread(0)
    for k in range(len(matrix)):
        product = product + spread(weights[row, k]) * load(matrix, k, column)
    return product


@kernel
def transposed(matrix: Floats, rows: int, columns: int, width: int) -> Floats:
    """The transpose of `matrix[:rows, :columns]`, padded with zeros to `width` columns."""
    result = np.zeros((columns, width), np.float32)
    for column in range(columns):
        for row in range(rows):
            result[column, row] = matrix[row, column]
    return result


@kernel
def forward_backward(
    emission: Floats, empty: Floats, kinds: Ints, jumps: Floats, jump_counts: Floats
) -> float:
    """Turn `emission[j, i]` into the posterior that word `j` aligns to `i`; return the likelihood.

    `emission` has `padded(len(kinds) + 1)` columns, zero beyond the words. `empty[j]` weighs the
    empty word. Expected jumps are added to `jump_counts`, unless that has no rows.
    """
    steps, width = emission.shape
    end = len(kinds)
    transition = transitions(jumps, kinds)

    # at[j, place]: the forward probability before word j, scaled to a sum of one
    at = np.zeros((steps + 1, width + SIMD_WIDTH), np.float32)
    arrival = np.empty((steps, width), np.float32)
    scale = np.empty(steps, np.float32)
    at[0, 0] = 1
    log_likelihood = 0.0
    for j in range(steps):
        mass = spread(0)
        for i in range(0, width, SIMD_WIDTH):
            arrived = _product(at, j, transition, i) * load(emission, j, i)
            store(arrival, j, i, arrived)
            mass = mass + arrived
        scale[j] = np.float32(1) / (total(mass) + empty[j])
        log_likelihood -= np.log(scale[j])
        keep, rescale = spread(empty[j]), spread(scale[j])
        at[j + 1, 0] = at[j, 0] * empty[j] * scale[j]
        for i in range(0, width, SIMD_WIDTH):
            store(at, j + 1, i + 1, (load(arrival, j, i) + keep * load(at, j, i + 1)) * rescale)
    ending = np.float32(0)
    for place in range(end + 1):
        ending += at[steps, place] * transition[place, end]

    # rest[0, place]: the backward probability; onward[j, i]: the same just before emitting from i
    into = transposed(transition, end + 1, end, width)
    rest = np.zeros((1, width + SIMD_WIDTH), np.float32)
    onward = np.zeros((steps + 1, width), np.float32)
    onward[steps, end] = 1 / ending
    for place in range(end + 1):
        rest[0, place] = transition[place, end] / ending
    for j in range(steps - 1, -1, -1):
        keep, rescale = spread(empty[j] * scale[j]), spread(scale[j])
        for i in range(0, width, SIMD_WIDTH):
            after = load(rest, 0, i + 1) * rescale
            store(onward, j, i, load(emission, j, i) * after)
            store(emission, j, i, load(arrival, j, i) * after)
        for place in range(0, width, SIMD_WIDTH):
            store(rest, 0, place, _product(onward, j, into, place) + keep * load(rest, 0, place))

    if len(jump_counts) and end > 1:  # a word list says nothing about order
        visits = transposed(at, steps + 1, end + 1, steps + 1)
        for place in range(end + 1):
            kind, first = kinds[place - 1] if place else START, STAY + 1 - place
            for i in range(0, width, SIMD_WIDTH):
                expected = _product(visits, place, onward, i) * load(transition, place, i)
                store(jump_counts, kind, first + i, load(jump_counts, kind, first + i) + expected)
    return log_likelihood + np.log(ending)


@kernel
def emitted_rows(grid: Grid, cells: Floats, pair: int, reverse: bool) -> Floats:
    """A copy of a pair's cells with a row for each emitted word, as `forward_backward` takes it."""
    matrix = matrix_of(grid, cells, pair)
    src_words, tgt_words = len(matrix), grid.tgt.offsets[pair + 1] - grid.tgt.offsets[pair]
    if not reverse:
        return transposed(matrix, src_words, tgt_words, padded(src_words + 1))
    rows = np.zeros((src_words, padded(tgt_words + 1)), np.float32)
    for i in range(src_words):
        for j in range(0, matrix.shape[1], SIMD_WIDTH):
            store(rows, i, j, load(matrix, i, j))
    return rows


@kernel
def hmm_posteriors(
    grid: Grid,
    cells: Floats,
    empty: Floats,
    kinds: Ints,
    jumps: Floats,
    jump_counts: Floats,
    reverse: bool,
) -> None:
    """Turn a grid's emissions into posteriors. The source is given, or with `reverse` emitted."""
    given, emitted = (grid.tgt, grid.src) if reverse else (grid.src, grid.tgt)
    for pair in range(len(grid.offsets) - 1):
        rows = emitted_rows(grid, cells, pair, reverse)
        given_kinds = along(given, kinds, pair)
        forward_backward(rows, along(emitted, empty, pair), given_kinds, jumps, jump_counts)
        matrix = matrix_of(grid, cells, pair)
        if reverse:
            for i in range(len(matrix)):
                for j in range(0, matrix.shape[1], SIMD_WIDTH):
                    store(matrix, i, j, load(rows, i, j))
        else:
            for i in range(len(matrix)):
                for j in range(len(rows)):
                    matrix[i, j] = rows[j, i]
