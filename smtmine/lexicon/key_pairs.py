"""Both directions of a lexicon in one table, whose rows are all short.

A common key has a long row, and is in every sentence. But two sentences meet in a pair of keys only
if they have both, so it is enough to list each pair under the rarer one (Chiba and Nishizeki 1985).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from smtmine.lexicon.counts import Lexicon
from smtmine.runtime.arrays import Floats, Ints, offsets_of, radix_order


class KeyPairs(NamedTuple):
    """The pairs listed under key `k` of one language lie at `starts[k] : starts[k + 1]`."""

    starts: Ints
    others: Ints  # keys of the other language
    probabilities: Floats  # (pairs, 2): p(other | k) and p(k | other)


def key_pairs(lexicon: Lexicon) -> tuple[KeyPairs, KeyPairs]:
    """List the lexicon's pairs in two tables: under the source's keys, and under the target's."""
    both = (lexicon.probabilities + lexicon.reversed.probabilities.T * np.complex64(1j)).tocoo()
    src, tgt, probabilities = both.row, both.col, both.data.view(np.float32).reshape(-1, 2)
    under_src = lexicon.src.seen[src] <= lexicon.tgt.seen[tgt]

    def listed(keys: Ints, others: Ints, values: Floats, pairs: Ints, size: int) -> KeyPairs:
        pairs = pairs[radix_order(keys[pairs])]
        starts = offsets_of(np.bincount(keys[pairs], minlength=size))
        return KeyPairs(starts, others[pairs].astype(np.int32), values.take(pairs, axis=0))

    return (
        listed(src, tgt, probabilities, np.flatnonzero(under_src), both.shape[0]),
        listed(tgt, src, probabilities[:, ::-1], np.flatnonzero(~under_src), both.shape[1]),
    )
