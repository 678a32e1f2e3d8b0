"""Hill climbing on both directions' paths and segmentations (Liu et al. 2015, section 4).

The objective is the log probability of all four, minus a weight times each loss: soft matching
(eq. 10) and segmentation violation (eq. 15). The paper takes the logarithm of the loss, which can
be negative. Each function takes one direction as `own` and the opposite one as `other`.
"""

from typing import NamedTuple

import numpy as np

from smtmine.align.grid import Grid, along
from smtmine.align.hmm import emitted_rows, transitions
from smtmine.align.segmentation import Segmenter, best_cuts, labels_score
from smtmine.align.viterbi import EMPTY, best_path
from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.runtime.jit import kernel

MATCHING_WEIGHT = 1.0
VIOLATION_WEIGHT = 0.5
_LEAST_GAIN = 1e-4  # above rounding error, so that climbing ends


class Half(NamedTuple):
    """One direction's view of a sentence pair, and its choices for the emitted words."""

    emission: Floats  # as in `forward_backward`
    empty: Floats
    transition: Floats
    segmenter: Segmenter  # with a row for each emitted word; with none, nothing is segmented
    path: Ints
    cuts: Bools
    phrase: Ints  # the number of each word's phrase


@kernel
def number_phrases(half: Half) -> None:
    number = 0
    for word, cut in enumerate(half.cuts):
        half.phrase[word] = number
        number += cut


@kernel(inline=True)
def _violates(cut: bool, i: int, next_i: int, phrase: Ints) -> bool:
    """Whether two neighbours are in one phrase and their partners in two, or the reverse."""
    return i != EMPTY and next_i != EMPTY and cut == (phrase[i] == phrase[next_i])


@kernel
def link_scores(own: Half, other: Half, j: int, scores: Floats) -> None:
    """`scores[i]`: the part of the objective that depends on word `j`'s link, if that is to `i`.

    Scores are exponentiated, and `scores[EMPTY]` is the last. MOVE gains their ratio.
    """
    path, transition, end = own.path, own.transition, len(other.path)
    before, after = j - 1, j + 1
    while before >= 0 and path[before] == EMPTY:
        before -= 1
    while after < len(path) and path[after] == EMPTY:
        after += 1
    place = path[before] + 1 if before >= 0 else 0
    onward = path[after] if after < len(path) else end

    # Eq. 10 is |a1| + |a2| - 3 |a1 & a2|: a link costs 1, or -2 if the other direction has it.
    lone, shared = np.exp(-MATCHING_WEIGHT), np.exp(2 * MATCHING_WEIGHT)
    scores[EMPTY] = own.empty[j] * transition[place, onward]
    for i in range(end):
        scores[i] = transition[place, i] * own.emission[j, i] * transition[i + 1, onward]
        scores[i] *= shared if other.path[i] == j else lone
    if len(own.segmenter.emission):
        penalty = np.exp(-VIOLATION_WEIGHT)
        for neighbour in (j - 1, j + 1):
            if 0 <= neighbour < len(path):
                cut, partner = own.cuts[min(j, neighbour)], path[neighbour]
                for i in range(end):
                    scores[i] *= penalty if _violates(cut, i, partner, other.phrase) else 1


@kernel
def _cut_score(own: Half, other: Half, j: int) -> float:
    """The part of the objective that depends on the cut after word `j`."""
    violations = int(_violates(own.cuts[j], own.path[j], own.path[j + 1], other.phrase))
    for i in range(len(other.path) - 1):
        violations += _violates(other.cuts[i], other.path[i], other.path[i + 1], own.phrase)
    return labels_score(own.segmenter, own.cuts, j, j + 3) - VIOLATION_WEIGHT * violations


@kernel
def _toggle(half: Half, j: int) -> None:
    half.cuts[j] = not half.cuts[j]
    for word in range(j + 1, len(half.phrase)):
        half.phrase[word] += 1 if half.cuts[j] else -1


@kernel
def move(own: Half, other: Half, j: int, scores: Floats) -> float:
    """MOVE: give word `j` its best link, and return the gain. `scores` is room to work in."""
    link_scores(own, other, j, scores)
    best = current = own.path[j]
    for i in range(EMPTY, len(other.path)):
        if scores[i] > scores[best] * (1 + _LEAST_GAIN):
            best = i
    own.path[j] = best
    return np.log(scores[best] / scores[current]) if best != current else 0.0


@kernel
def merge_or_split(own: Half, other: Half, j: int) -> float:
    """MERGE or SPLIT after word `j` if that helps, and return the gain."""
    before = _cut_score(own, other, j)
    _toggle(own, j)
    gain = _cut_score(own, other, j) - before
    if gain > _LEAST_GAIN:
        return gain
    _toggle(own, j)
    return 0.0


@kernel
def climb(forward: Half, reverse: Half) -> None:
    """Apply each operator at each word of both sides, until none raises the objective."""
    scores = np.empty(max(len(forward.path), len(reverse.path)) + 1)
    gain = 1.0
    while gain > 0:
        gain = 0.0
        for own, other in ((forward, reverse), (reverse, forward)):
            for j in range(len(own.path)):
                gain += move(own, other, j, scores)
            for j in range(len(own.segmenter.emission) - 1):
                gain += merge_or_split(own, other, j)


class Halves(NamedTuple):
    """One direction of a whole grid: the arguments of `hmm_paths`, and room for its choices."""

    cells: Floats
    empty: Floats
    kinds: Ints
    jumps: Floats
    segmenter: Segmenter
    paths: Ints
    cuts: Bools


@kernel
def _start(grid: Grid, halves: Halves, pair: int, reverse: bool) -> Half:
    """The Viterbi path and segmentation (algorithm 2, lines 4 to 7)."""
    given, emitted = (grid.tgt, grid.src) if reverse else (grid.src, grid.tgt)
    path = along(emitted, halves.paths, pair)
    half = Half(
        emitted_rows(grid, halves.cells, pair, reverse),
        along(emitted, halves.empty, pair),
        transitions(halves.jumps, along(given, halves.kinds, pair)),
        Segmenter(halves.segmenter.transition, along(emitted, halves.segmenter.emission, pair)),
        path,
        along(emitted, halves.cuts, pair),
        np.empty_like(path),
    )
    best_path(half.emission, half.empty, half.transition, path)
    if len(half.segmenter.emission):
        best_cuts(half.segmenter, half.cuts)
        number_phrases(half)
    return half


@kernel
def search(grid: Grid, forward: Halves, reverse: Halves) -> None:
    """Fill the paths and cuts of both directions (algorithm 2)."""
    for pair in range(len(grid.offsets) - 1):
        climb(
            _start(grid, forward, pair, False),
            _start(grid, reverse, pair, True),
        )
