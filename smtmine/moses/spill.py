"""Dealing table entries into buckets, in memory up to a budget and on disk beyond it."""

import os
from typing import IO

import numpy as np

from smtmine.formats.phrase_table import ENTRY, Entries
from smtmine.runtime.arrays import Ints


class Buckets:
    """Takes runs of entries that are ordered by bucket, and gives back one bucket at a time."""

    def __init__(self, budget: int, overflow: IO[bytes]) -> None:
        self._room = budget
        self._overflow = overflow
        self._runs: list[tuple[Entries | int, Ints]] = []  # entries or their place in the file

    def add(self, entries: Entries, offsets: Ints) -> None:
        """Bucket `k` gets `entries[offsets[k] : offsets[k + 1]]`."""
        if entries.nbytes <= self._room:
            self._room -= entries.nbytes
            self._runs.append((entries, offsets))
        else:
            self._runs.append((self._overflow.tell(), offsets))
            self._overflow.write(entries.view(np.uint8).data)
            self._overflow.flush()

    def read(self, bucket: int) -> Entries:
        """The entries of one bucket, in the order in which they came. Threads may share this."""
        pieces = [np.empty(0, np.uint8)]
        for run, offsets in self._runs:
            start, stop = offsets[bucket : bucket + 2] * ENTRY.itemsize
            if isinstance(run, int):
                stored = os.pread(self._overflow.fileno(), stop - start, run + start)
                pieces.append(np.frombuffer(stored, np.uint8))
            else:
                pieces.append(run.view(np.uint8)[start:stop])
        return np.concatenate(pieces).view(ENTRY)
