"""Choosing among competing pairs, so that no stretch of text is used twice."""

from __future__ import annotations

import numpy as np

from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.runtime.jit import kernel


def one_to_one(src: Ints, tgt: Ints, scores: Floats) -> Bools:
    """Mark pairs greedily, best score first, so that no sentence is in two of them."""
    return _take_sentences(src, tgt, _best_first(scores))


def without_overlap(src: Ints, tgt: Ints, scores: Floats) -> Bools:
    """Mark pairs of spans greedily, best score first, so that no two overlap on either side.

    `src` and `tgt` have a row with the start and the end of each span.
    """
    src, tgt = (np.ascontiguousarray(side, np.int64) for side in (src, tgt))
    src_used, tgt_used = (np.zeros(side.max(initial=0) // 8 + 1, np.uint8) for side in (src, tgt))
    return _take_stretches(src, tgt, _best_first(scores), src_used, tgt_used)


def _best_first(scores: Floats) -> Ints:
    return np.argsort(-scores, kind="stable")


@kernel
def _take_sentences(src: Ints, tgt: Ints, order: Ints) -> Bools:
    taken = np.zeros(len(order), np.bool_)
    if len(order):
        src_used, tgt_used = np.zeros(src.max() + 1, np.bool_), np.zeros(tgt.max() + 1, np.bool_)
        for pair in order:
            if not src_used[src[pair]] and not tgt_used[tgt[pair]]:
                src_used[src[pair]] = tgt_used[tgt[pair]] = taken[pair] = True
    return taken


@kernel
def _take_stretches(src: Ints, tgt: Ints, order: Ints, src_used: Ints, tgt_used: Ints) -> Bools:
    taken = np.zeros(len(order), np.bool_)
    for pair in order:
        if _is_free(src_used, src[pair]) and _is_free(tgt_used, tgt[pair]):
            _use(src_used, src[pair])
            _use(tgt_used, tgt[pair])
            taken[pair] = True
    return taken


@kernel
def _is_free(used: Ints, stretch: Ints) -> bool:
    """Tell whether no position of a span is taken. `used` has a bit for each position."""
    bits = 0
    for at in range(stretch[0], stretch[1]):
        bits |= used[at >> 3] & 1 << (at & 7)
    return not bits


@kernel
def _use(used: Ints, stretch: Ints) -> None:
    for at in range(stretch[0], stretch[1]):
        used[at >> 3] |= 1 << (at & 7)
