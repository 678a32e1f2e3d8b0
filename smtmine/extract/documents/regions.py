"""The regions of two documents that are worth aligning.

An anchor is a pair of sentences that matched by their words alone. One region lies around the
longest chain of anchors that keep their order, and one around each passage that has moved.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from smtmine.runtime.arrays import Bools, Ints, offsets_of, ranges, row_of
from smtmine.runtime.jit import kernel

_SLOPE, _SLACK = 3, 50  # beyond the anchors, one side runs on for so many sentences of the other
_MOVED_ANCHORS, _MOVED_STEP = 2, 2  # so many anchors, so close together, are a moved passage
_AROUND_MOVED = 4  # sentences


class Regions(NamedTuple):
    """Stretches of two documents, as positions of sentences. The last axis is source and target."""

    starts: Ints  # (regions, 2)
    ends: Ints
    anchors: Ints  # (anchors, 2), rising on both sides within a region
    anchor_offsets: Ints

    @property
    def size(self) -> int:
        return len(self.starts)

    def take(self, regions: Ints) -> Regions:
        counts = np.diff(self.anchor_offsets)[regions]
        anchors = self.anchors[ranges(self.anchor_offsets[regions], counts)]
        return Regions(self.starts[regions], self.ends[regions], anchors, offsets_of(counts))

    def sample(self, sentences: int) -> Regions:
        """Take evenly spread regions with about this many source sentences; cut long ones short."""
        region = row_of(self.anchor_offsets)
        near = self.anchors[:, 0] - self.starts[region, 0] < sentences // 4
        counts = np.bincount(region[near], minlength=self.size)
        ends, long = self.ends.copy(), (counts > 0) & (counts < np.diff(self.anchor_offsets))
        ends[long] = self.anchors[near][np.cumsum(counts)[long] - 1] + 1
        short = Regions(self.starts, ends, self.anchors[near], offsets_of(counts))
        return short.take(
            np.arange(0, self.size, (ends - self.starts)[:, 0].sum() // sentences + 1)
        )


def regions_of(documents: Regions) -> tuple[Regions, Ints]:
    """Find the regions in whole pairs of documents, and the pair that each region lies in.

    The anchors of a pair must be sorted by their source sentences.
    """
    anchors, offsets = documents.anchors, documents.anchor_offsets
    pair, chained = row_of(offsets), longest_chains(anchors[:, 1].copy(), offsets)
    main = _trimmed(
        documents._replace(anchors=anchors[chained], anchor_offsets=offsets_of(chained)[offsets])
    )
    moved, of_moved = _moved(documents, anchors[~chained], pair[~chained])
    counts = np.concatenate([np.diff(part.anchor_offsets) for part in (main, moved)])
    starts, ends, anchors = map(np.concatenate, zip(main[:3], moved[:3], strict=True))
    regions = Regions(starts, ends, anchors, offsets_of(counts))
    return regions, np.append(np.arange(main.size), of_moved)


def _trimmed(regions: Regions) -> Regions:
    """Cut off text far from the anchors, so a short document does not meet all of a long one."""
    first, last, offsets = regions.starts.copy(), regions.starts.copy(), regions.anchor_offsets
    anchored = np.diff(offsets) > 0
    first[anchored] = regions.anchors[offsets[:-1][anchored]]
    last[anchored] = regions.anchors[offsets[1:][anchored] - 1]
    before, after = (
        np.minimum(rest, _SLOPE * rest[:, ::-1] + _SLACK)
        for rest in (first - regions.starts, regions.ends - last)
    )
    return regions._replace(starts=first - before, ends=last + after)


def _moved(documents: Regions, anchors: Ints, pair: Ints) -> tuple[Regions, Ints]:
    steps = np.diff(anchors, axis=0, prepend=anchors[:1])
    goes_on = ((steps > 0) & (steps <= _MOVED_STEP)).all(axis=1) & (np.diff(pair, prepend=-1) == 0)
    offsets = np.append(np.flatnonzero(~goes_on), len(pair))
    first, last = offsets[:-1], offsets[1:] - 1
    starts = np.maximum(anchors[first] - _AROUND_MOVED, documents.starts[pair[first]])
    ends = np.minimum(anchors[last] + 1 + _AROUND_MOVED, documents.ends[pair[first]])
    runs = np.flatnonzero(np.diff(offsets) >= _MOVED_ANCHORS)
    return Regions(starts, ends, anchors, offsets).take(runs), pair[first][runs]


@kernel
def longest_chains(values: Ints, offsets: Ints) -> Bools:
    """Mark a longest rising subsequence of each row of a ragged array, by patience sorting."""
    chained = np.zeros(len(values), np.bool_)
    tails, before = np.empty(len(values), np.int64), np.empty(len(values), np.int64)
    for row in range(len(offsets) - 1):
        longest = 0
        for at in range(offsets[row], offsets[row + 1]):
            low, high = 0, longest
            while low < high:
                middle = (low + high) // 2
                low, high = (
                    (middle + 1, high) if values[tails[middle]] < values[at] else (low, middle)
                )
            tails[low], before[at] = at, tails[low - 1] if low else -1
            longest = max(longest, low + 1)
        at = tails[longest - 1] if longest else -1
        while at >= 0:
            chained[at], at = True, before[at]
    return chained
