"""Choosing among competing pairs, so that no stretch of text is used twice."""

from __future__ import annotations

import numpy as np

from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.runtime.jit import kernel


def one_to_one(src: Ints, tgt: Ints, scores: Floats) -> Bools:
    """Greedily, the best pairs in which no sentence occurs twice."""
    return _take_sentences(src, tgt, _best_first(scores))


def without_overlap(src: Ints, tgt: Ints, scores: Floats) -> Bools:
    """Greedily, the best pairs of stretches, each a start and an end, that do not overlap."""
    return _take_stretches(src.astype(np.int64), tgt.astype(np.int64), _best_first(scores))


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
def _take_stretches(src: Ints, tgt: Ints, order: Ints) -> Bools:
    taken = np.zeros(len(order), np.bool_)
    if len(order):
        src_used, tgt_used = np.zeros(src.max(), np.bool_), np.zeros(tgt.max(), np.bool_)
        for pair in order:
            source, target = (
                src_used[src[pair, 0] : src[pair, 1]],
                tgt_used[tgt[pair, 0] : tgt[pair, 1]],
            )
            if not source.any() and not target.any():
                source[:], target[:], taken[pair] = True, True, True
    return taken
