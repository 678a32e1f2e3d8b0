"""The part of the alignment lattice that is searched: a band around the anchors.

Regions lie end to end, each after an empty sentence on both sides. Node `(i, j)` is the moment
after source sentence `i` and target sentence `j`, so a region starts at its two empty sentences.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from smtmine.extract.documents.regions import Regions
from smtmine.extract.documents.sentences import Sentences
from smtmine.runtime.arrays import Floats, Ints, offsets_of, ranges, row_of

MAX_GROUP = 4
"""Sentences of one side in a group."""

_RADIUS = 6, 60  # of the band, in sentences: among dense anchors, and far from any
_ANCHORS_WITHIN = 3  # the band reaches to so many anchors before and after


class Axis(NamedTuple):
    """The sentences of one language along one side of the lattice, for all regions in turn."""

    position: Ints  # in `Sentences`; an empty sentence has that of the next
    joinable: Ints  # how many sentences a group that ends here may have; 0 for an empty one
    ending: Ints
    lengths: Floats  # [i, n - 1]: in characters, of the `n` sentences that end here
    region_offsets: Ints

    @staticmethod
    def of(sentences: Sentences, starts: Ints, ends: Ints) -> Axis:
        """Lay the regions that span these positions end to end, each after an empty sentence."""
        offsets = offsets_of(ends - starts + 1)
        position, row = ranges(starts - 1, ends - starts + 1), np.arange(offsets[-1])
        position[offsets[:-1]] += 1
        opens = ~sentences.follows[position]
        opens[offsets[:-1] + 1] = True
        joinable = np.minimum(row - np.maximum.accumulate(row * opens) + 1, MAX_GROUP)
        joinable[offsets[:-1]] = 0
        sums = offsets_of(sentences.length[position])
        lengths = sums[1:, None] - sums[np.maximum(row[:, None] - np.arange(MAX_GROUP), 0)]
        ending = sentences.ending[position].astype(np.int64)
        return Axis(position, joinable, ending, lengths.astype(np.float64), offsets)


class Band(NamedTuple):
    """The nodes of the lattice that are searched.

    Row `i` has the nodes `(i, low[i])` to `(i, high[i])`, inclusive. Neither bound ever decreases.
    """

    low: Ints
    high: Ints
    shift: Ints  # node `(i, j)` has the number `shift[i] + j`

    @staticmethod
    def of(low: Ints, high: Ints) -> Band:
        return Band(low, high, offsets_of(high - low + 1)[:-1] - low)

    @staticmethod
    def around(regions: Regions, src: Axis, tgt: Axis) -> Band:
        """Draw a band along the regions' anchors, which is wider where they lie far apart."""
        corners = np.stack((src.region_offsets, tgt.region_offsets), axis=1)
        region = row_of(regions.anchor_offsets)
        anchors = regions.anchors - regions.starts[region] + corners[region] + 1
        points = np.concatenate((corners[:-1], anchors, corners[1:] - 1))
        points = points[np.lexsort(points.T[::-1])]

        row, region = np.arange(corners[-1, 0]), row_of(src.region_offsets)
        first, last = corners[region], corners[region + 1] - 1
        nearest = np.searchsorted(points[:, 0], row)
        before = row - points[:, 0].take(nearest - _ANCHORS_WITHIN, mode="clip")
        after = points[:, 0].take(nearest + _ANCHORS_WITHIN - 1, mode="clip") - row
        radius = np.clip(np.maximum(before, after), *_RADIUS)
        low = np.interp(row - radius, points[:, 0], points[:, 1]) - radius
        high = np.interp(row + radius, points[:, 0], points[:, 1], right=corners[-1, 1]) + radius
        low, high = (
            np.clip(bound, first[:, 1], last[:, 1]).astype(np.int64) for bound in (low, high)
        )
        return Band.of(np.minimum.accumulate(low[::-1])[::-1].copy(), np.maximum.accumulate(high))

    @property
    def nodes(self) -> int:
        return int(self.shift[-1] + self.high[-1] + 1)

    def transposed(self) -> Band:
        """Give the same nodes with source and target exchanged."""
        column = np.arange(self.high[-1] + 1)
        return Band.of(
            np.searchsorted(self.high, column), np.searchsorted(self.low, column, side="right") - 1
        )

    def coordinates(self, nodes: Ints) -> tuple[Ints, Ints]:
        """Turn numbers of nodes into their rows and columns."""
        i = np.searchsorted(self.shift + self.low, nodes, side="right") - 1
        return i, nodes - self.shift[i]
