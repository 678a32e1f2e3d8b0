"""Array types, and the few operations on ragged arrays that every layer uses."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]
Bools = NDArray[np.bool_]
Record = TypeVar("Record", bound=NamedTuple)


def offsets_of(lengths: ArrayLike) -> Ints:
    """Where each row of a ragged array starts, and where the last one ends."""
    return np.concatenate(([0], np.cumsum(lengths, dtype=np.int64)))


def row_of(offsets: Ints) -> Ints:
    """The row that each element of a ragged array lies in."""
    return np.repeat(np.arange(len(offsets) - 1, dtype=np.int32), np.diff(offsets))


def ranges(starts: Ints, lengths: Ints) -> Ints:
    """`start, start + 1, ...` for each start and length, end to end."""
    offsets = offsets_of(lengths)
    return np.arange(offsets[-1]) + np.repeat(starts - offsets[:-1], lengths)


def radix_order(keys: Ints) -> Ints:
    """A stable `argsort` of keys from 0 up. NumPy's own goes by radix only for those of 16 bits."""
    shifts = range(0, int(keys.max(initial=1)).bit_length(), 16)
    return np.lexsort([(keys >> shift).astype(np.uint16) for shift in shifts])


def numbered(keys: Ints) -> tuple[Ints, Ints]:
    """Number the distinct keys by their first appearance, and say where that is."""
    order = np.argsort(keys, kind="stable")  # `np.unique` would need twice the memory
    starts = run_starts(keys[order])
    first, numbers = order[starts], np.empty(len(keys), np.int32)
    rank = np.argsort(np.argsort(first)).astype(np.int32)
    numbers[order] = rank[np.cumsum(starts, dtype=np.int32) - 1]
    return numbers, np.sort(first)


def run_starts(values: Ints) -> Bools:
    """Whether each value differs from the one before."""
    return np.append(True, values[1:] != values[:-1])[: len(values)]


def joined(parts: Sequence[Record]) -> Record:
    """Named tuples of arrays, or of such tuples, as one."""
    columns = zip(*parts, strict=True)
    return parts[0]._make(
        joined(c) if isinstance(c[0], tuple) else np.concatenate(c) for c in columns
    )


def sums_by(keys: Ints, values: ArrayLike, size: int = 0) -> Floats:
    """`np.bincount`, which is typed as if it had no weights, and gives integers for no keys."""
    return np.asarray(np.bincount(keys, np.asarray(values), size), np.float64)
