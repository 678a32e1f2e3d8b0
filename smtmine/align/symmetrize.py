"""Heuristics that join the links of the two directions (Och and Ney 2003; Koehn et al. 2003).

Links are tried in order of position, as by fast_align's `atools`, whose output these reproduce.
"""

import numpy as np

from smtmine.runtime.arrays import Ints, offsets_of, row_of
from smtmine.runtime.choices import Heuristic
from smtmine.runtime.jit import kernel
from smtmine.text.corpus import Links

_FORWARD, _REVERSE, _BOTH = 1, 2, 3
_BITS = 20  # of a position, in a link's sort key


def _keys(links: Links) -> Ints:
    """One number for each link, ascending, and the same wherever pair and positions are."""
    return (row_of(links.offsets).astype(np.int64) << _BITS | links.src) << _BITS | links.tgt


def shared_links(first: Links, second: Links) -> int:
    return len(np.intersect1d(_keys(first), _keys(second), assume_unique=True))


def combine(forward: Links, reverse: Links, heuristic: Heuristic) -> Links:
    """Join two sets of source-target links for the same sentence pairs."""
    keys = np.concatenate((_keys(forward), _keys(reverse)))
    union, where = np.unique(keys, return_inverse=True)
    origin = np.zeros(len(union), np.int8)
    origin[where[: len(forward.src)]] |= _FORWARD
    origin[where[len(forward.src) :]] |= _REVERSE
    pair, pairs = union >> 2 * _BITS, len(forward.offsets) - 1
    src, tgt = ((part % (1 << _BITS)).astype(np.int32) for part in (union >> _BITS, union))

    kept = (origin == _BOTH) | (heuristic == "union")
    if heuristic.startswith("grow"):
        offsets = offsets_of(np.bincount(pair, minlength=pairs))
        final, both_free = "final" in heuristic, heuristic.endswith("and")
        _grow(Links(src, tgt, offsets), origin, kept, final, both_free)
    return Links(src[kept], tgt[kept], offsets_of(np.bincount(pair[kept], minlength=pairs)))


@kernel
def _grow(union: Links, origin: Ints, kept: np.ndarray, final: bool, both_free: bool) -> None:
    """Add to `kept` the neighbours that align a free word, then with `final` any link that does."""
    src, tgt = union.src, union.tgt
    src_linked, tgt_linked = np.zeros(1 << _BITS, np.bool_), np.zeros(1 << _BITS, np.bool_)
    for pair in range(len(union.offsets) - 1):
        first, last = union.offsets[pair], union.offsets[pair + 1]
        for link in range(first, last):
            if kept[link]:
                src_linked[src[link]] = tgt_linked[tgt[link]] = True
        growing = True
        while growing:
            growing = False
            for link in range(first, last):
                free = not (src_linked[src[link]] and tgt_linked[tgt[link]])
                if free and _has_neighbour(union, kept, link, first, last):
                    growing = kept[link] = src_linked[src[link]] = tgt_linked[tgt[link]] = True
        for direction in (_FORWARD, _REVERSE):
            for link in range(first, last if final else first):
                linked = int(src_linked[src[link]]) + int(tgt_linked[tgt[link]])
                if origin[link] & direction and linked < (1 if both_free else 2):
                    kept[link] = src_linked[src[link]] = tgt_linked[tgt[link]] = True
        for link in range(first, last):
            src_linked[src[link]] = tgt_linked[tgt[link]] = False


@kernel
def _has_neighbour(union: Links, kept: np.ndarray, link: int, first: int, last: int) -> bool:
    for step in (-1, 1):
        other = link + step
        while first <= other < last and abs(union.src[other] - union.src[link]) <= 1:
            if kept[other] and abs(union.tgt[other] - union.tgt[link]) <= 1:
                return True
            other += step
    return False
