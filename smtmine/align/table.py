"""One sparse table of word pairs, with a value for each direction."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from smtmine.runtime.arrays import Floats, Ints, offsets_of, row_of
from smtmine.runtime.jit import kernel

_PENDING = 1 << 21


class Entries(NamedTuple):
    """Word pairs in any order, perhaps repeated."""

    src: Ints  # int32
    tgt: Ints  # int32
    values: Floats  # float32, (entries, 2)

    @staticmethod
    def join(parts: Iterable[Entries]) -> Entries:
        nothing = np.empty(0, np.int32), np.empty(0, np.int32), np.empty((0, 2), np.float32)
        return Entries(*map(np.concatenate, zip(nothing, *parts, strict=True)))


class Table(NamedTuple):
    """The pairs of source word `e` lie at `offsets[e] : offsets[e + 1]`."""

    offsets: Ints  # int64
    tgt: Ints  # int32
    values: Floats  # float32, (entries, 2)

    @staticmethod
    def of(parts: Iterable[Entries], src_words: int, tgt_words: int) -> Table:
        """Sum entries as they come, in memory that is proportional to the result."""
        pending: list[Entries] = []

        def summed() -> Table:
            entries = Entries.join(pending)
            pending.clear()
            return Table(*_sum_entries(entries, src_words, tgt_words))

        for part in parts:
            pending.append(part)
            if sum(len(other.src) for other in pending) > 2 * len(pending[0].src) + _PENDING:
                pending.append(summed().entries())
        return summed()

    def entries(self) -> Entries:
        return Entries(row_of(self.offsets), self.tgt, self.values)

    def plus(self, new: Entries, src_words: int) -> Table:
        """With pairs that it lacks, which come sorted by source word."""
        offsets = np.pad(self.offsets, (0, src_words + 1 - len(self.offsets)), "edge")
        places = offsets[new.src + 1]
        values = np.insert(self.values.ravel(), np.repeat(2 * places, 2), new.values.ravel())
        return Table(
            offsets + offsets_of(np.bincount(new.src, minlength=src_words)),
            np.insert(self.tgt, places, new.tgt),
            values.reshape(-1, 2),
        )


@kernel
def _sum_entries(entries: Entries, src_words: int, tgt_words: int) -> tuple[Ints, Ints, Floats]:
    """A counting sort by source word, then each row's repeats are summed in place."""
    ends = np.zeros(src_words + 1, np.int64)
    for word in entries.src:
        ends[word + 1] += 1
    for word in range(src_words):
        ends[word + 1] += ends[word]
    tgt, values = np.empty_like(entries.tgt), np.empty_like(entries.values)
    for entry, word in enumerate(entries.src):
        slot = ends[word]
        ends[word] += 1
        tgt[slot] = entries.tgt[entry]
        values[slot, 0], values[slot, 1] = entries.values[entry, 0], entries.values[entry, 1]

    offsets = np.zeros(src_words + 1, np.int64)
    slot_of = np.full(tgt_words, -1, np.int64)
    size = 0
    for word in range(src_words):
        for entry in range(ends[word - 1] if word else 0, ends[word]):
            slot = slot_of[tgt[entry]]
            if slot < offsets[word]:
                slot_of[tgt[entry]] = size
                tgt[size] = tgt[entry]
                values[size, 0], values[size, 1] = values[entry, 0], values[entry, 1]
                size += 1
            else:
                values[slot, 0] += values[entry, 0]
                values[slot, 1] += values[entry, 1]
        offsets[word + 1] = size
    return offsets, tgt[:size].copy(), values[:size].copy()
