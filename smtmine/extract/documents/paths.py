"""The sum over all alignments of two runs of sentences: a pair HMM (Durbin et al. 1998).

A step takes a group of sentences from both sides, or leaves out one source or one target sentence.
Where both sides leave some out, the source's come first, so each alignment has one path.
"""

from __future__ import annotations

import numpy as np

from smtmine.extract.documents.band import MAX_GROUP, Band
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel

GROUP, SRC_GAP, TGT_GAP = range(3)
"""The states: what the last step was. A path starts as after a group."""

SHAPES = MAX_GROUP**2
"""A group of `a` source and `b` target sentences has the shape `(a - 1) * MAX_GROUP + b - 1`."""

_NEVER = -1e30
_NEGLIGIBLE = 20.0  # nats
_UNLIKELY = 1e-8  # a smaller posterior is not handed back


@kernel
def forward_backward(
    band: Band,
    rows: Ints,
    scores: Floats,
    shapes: Floats,
    transitions: Floats,
    posteriors: Floats,
    counts: Floats,
) -> Floats:
    """Return the log-likelihood of each region `r`, which has the rows `rows[r] : rows[r + 1]`.

    `scores[node, shape]` is for the group that ends at a node; -inf if there is none in the band.
    `shapes[r]` and `transitions[r, from, to]` are log probabilities. Fills `posteriors`, which is
    like `scores`, and adds the expected transitions to `counts`, which is like `transitions`.
    """
    totals = np.empty(len(shapes))
    alpha, leaving = np.empty((len(scores), 3)), np.empty((len(scores), 3))
    for r in range(len(shapes)):
        totals[r] = _forward(
            band, rows[r], rows[r + 1], scores, shapes[r], transitions[r], alpha, leaving
        )
        _backward(
            band,
            rows[r],
            rows[r + 1],
            scores,
            shapes[r],
            transitions[r],
            alpha,
            leaving,
            totals[r],
            posteriors,
            counts[r],
        )
    return totals


@kernel
def _forward(
    band: Band,
    first: int,
    end: int,
    scores: Floats,
    shapes: Floats,
    transitions: Floats,
    alpha: Floats,
    leaving: Floats,
) -> float:
    """Run the forward algorithm over one region, and return its log-likelihood.

    `alpha[node, state]` is the log probability of arriving at a node by that step, and
    `leaving[node, state]` that of going on by it.
    """
    low, high, shift = band
    for i in range(first, end):
        for j in range(low[i], high[i] + 1):
            node, grouped = shift[i] + j, 0.0 if i == first and j == low[i] else _NEVER
            for shape in range(SHAPES):
                if scores[node, shape] > _NEVER:
                    origin = leaving[_origin(shift, i, j, shape), GROUP]
                    grouped = _add(grouped, origin + shapes[shape] + scores[node, shape])
            alpha[node, GROUP] = grouped
            from_above = i > first and j <= high[i - 1]
            alpha[node, SRC_GAP] = leaving[shift[i - 1] + j, SRC_GAP] if from_above else _NEVER
            alpha[node, TGT_GAP] = leaving[node - 1, TGT_GAP] if j > low[i] else _NEVER
            for step in range(3):
                total = _NEVER
                for state in range(3):
                    total = _add(total, alpha[node, state] + transitions[state, step])
                leaving[node, step] = total
    return _add(_add(alpha[node, GROUP], alpha[node, SRC_GAP]), alpha[node, TGT_GAP])


@kernel
def _backward(
    band: Band,
    first: int,
    end: int,
    scores: Floats,
    shapes: Floats,
    transitions: Floats,
    alpha: Floats,
    leaving: Floats,
    total: float,
    posteriors: Floats,
    counts: Floats,
) -> None:
    """Pass each node's posterior back to the steps that led there, by their forward shares."""
    low, high, shift = band
    base, last = shift[first] + low[first], shift[end - 1] + high[end - 1]
    taken, arrived = np.zeros((last + 1 - base, 3)), np.empty(3)  # posteriors of steps
    for i in range(end - 1, first - 1, -1):
        for j in range(high[i], low[i] - 1, -1):
            node = shift[i] + j
            for state in range(3):
                arrived[state] = np.exp(alpha[node, state] - total) if node == last else 0
                for step in range(3):
                    if taken[node - base, step] > _UNLIKELY:
                        share = alpha[node, state] + transitions[state, step] - leaving[node, step]
                        posterior = taken[node - base, step] * np.exp(share)
                        arrived[state] += posterior
                        counts[state, step] += posterior
            for shape in range(SHAPES):
                posteriors[node, shape] = 0
                if arrived[GROUP] > _UNLIKELY and scores[node, shape] > _NEVER:
                    origin = _origin(shift, i, j, shape)
                    way = leaving[origin, GROUP] + shapes[shape] + scores[node, shape]
                    posterior = arrived[GROUP] * np.exp(way - alpha[node, GROUP])
                    posteriors[node, shape] = posterior
                    taken[origin - base, GROUP] += posterior
            if arrived[SRC_GAP] > 0:
                taken[shift[i - 1] + j - base, SRC_GAP] += arrived[SRC_GAP]
            if arrived[TGT_GAP] > 0:
                taken[node - 1 - base, TGT_GAP] += arrived[TGT_GAP]


@kernel(inline=True)
def _origin(shift: Ints, i: int, j: int, shape: int) -> int:
    return shift[i - 1 - shape // MAX_GROUP] + j - 1 - shape % MAX_GROUP


@kernel
def _add(a: float, b: float) -> float:
    """Add two probabilities that are given as logarithms."""
    larger, distance = max(a, b), abs(a - b)
    return larger if distance > _NEGLIGIBLE else larger + np.log(1 + np.exp(-distance))
