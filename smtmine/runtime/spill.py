"""Arrays that wait for a later pass: in memory up to a budget, and on disk beyond it."""

import os
import tempfile
from collections.abc import Callable
from functools import partial
from typing import IO, Self

import numpy as np

from smtmine.runtime.arrays import Ints, offsets_of
from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.threads import usable_cores

_PROGRAM, _EACH_JOB = 250, 100  # megabytes that Python, the kernels and a thread's work take

Kept = Callable[[slice], np.ndarray]
"""Gives some rows of an array. Threads may share it."""
ALL = slice(None)


class Spill:
    """Keeps a process within `memory` megabytes, of which other data `takes` some bytes.

    Its file has no name, so nothing stays behind, however the process ends.
    """

    def __init__(self, memory: int, jobs: int | None, takes: int = 0) -> None:
        self.jobs = min(jobs or usable_cores(), max(2, memory // (2 * _EACH_JOB)))
        self._room = (memory - _PROGRAM - self.jobs * _EACH_JOB) * 10**6 - takes
        self._file: IO[bytes] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._file:
            self._file.close()

    def keep(self, rows: np.ndarray) -> Kept:
        if rows.nbytes <= max(self._room, 0):
            self._room -= rows.nbytes
            return rows.__getitem__
        try:
            self._file = file = self._file or tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
            place, left = file.tell(), np.ascontiguousarray(rows).reshape(-1).view(np.uint8).data
            while left:
                left = left[file.write(left) :]
        except OSError as error:
            raise SmtmineError(
                f"cannot spill to {tempfile.gettempdir()}: {str(error.strerror).lower()}; "
                "make room there, set TMPDIR to another folder, or raise --memory"
            ) from None
        return partial(_read, file, place, np.dtype((rows.dtype, rows.shape[1:])), len(rows))


def _read(file: IO[bytes], place: int, row: np.dtype, size: int, wanted: slice) -> np.ndarray:
    start, stop, _ = wanted.indices(size)
    stored = os.pread(file.fileno(), (stop - start) * row.itemsize, place + start * row.itemsize)
    return np.frombuffer(stored, row)


class Buckets:
    """A distribution sort: takes runs that are ordered by bucket, and gives a bucket at a time."""

    def __init__(self, spill: Spill) -> None:
        self._spill = spill
        self._runs: list[tuple[Kept, Ints]] = []

    def add(self, rows: np.ndarray, offsets: Ints) -> None:
        """Bucket `k` gets `rows[offsets[k] : offsets[k + 1]]`."""
        self._runs.append((self._spill.keep(rows), offsets))

    def read(self, bucket: int) -> np.ndarray:
        """Its rows, in the order in which they came. Threads may share this."""
        pieces = [run(slice(*offsets[bucket : bucket + 2].tolist())) for run, offsets in self._runs]
        # As bytes, since NumPy copies records field by field.
        joined = np.concatenate([piece.view(np.uint8) for piece in pieces])
        return joined.view(pieces[0].dtype)


def dealt(rows: np.ndarray, buckets: Ints, count: int) -> tuple[np.ndarray, Ints]:
    """A run for `Buckets.add`, from the bucket of each row, of which there are at most 32,767."""
    order = np.argsort(buckets.astype(np.int16), kind="stable")
    return rows.take(order, axis=0), offsets_of(np.bincount(buckets, minlength=count))
