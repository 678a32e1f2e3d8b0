"""Arrays with a row for each sentence or pair, in temporary files that are mapped into memory.

The system keeps their pages while it has room, and can drop them when it has none. A file has no
name, and goes with its array.
"""

import mmap
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from typing import IO, Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike

from smtmine.runtime.errors import writing_to
from smtmine.runtime.threads import chunks

Part = TypeVar("Part", bound=np.ndarray | tuple[Any, ...])
"""An array, or a tuple of parts of one length."""

_BLOCK = 1 << 14  # rows


def mapped(parts: Iterable[Part]) -> Part:
    """One part or more, end to end. Only one at a time is held, and so only its files are open."""
    remaining = iter(parts)
    first = next(remaining)
    while not len(next(_columns(first))):  # an empty part need not have the others' types
        if (following := next(remaining, None)) is None:
            return first
        first = following
    with writing_to(tempfile.gettempdir()), ExitStack() as stack:
        files = [stack.enter_context(tempfile.TemporaryFile()) for _ in _columns(first)]
        for part in chain([first], remaining):
            for file, like, column in zip(files, _columns(first), _columns(part), strict=True):
                file.write(np.ascontiguousarray(column, like.dtype).data)
        return _read(first, iter(files))


def rowwise(function: Callable[..., Part], *parts: np.ndarray | tuple[Any, ...]) -> Part:
    """`function(*parts)`, a block at a time. It must treat each row by itself."""
    blocks = chunks(len(next(_columns(parts))), _BLOCK) or [(0, 0)]
    return mapped(function(*(_rows(part, slice(*block)) for part in parts)) for block in blocks)


def mapped_full(shape: int | tuple[int, ...], value: float, dtype: DTypeLike) -> np.ndarray:
    return rowwise(np.copy, np.broadcast_to(np.array(value, dtype), shape))


def _rows(part: Any, rows: slice) -> Any:
    return (
        _like(part, (_rows(each, rows) for each in part)) if isinstance(part, tuple) else part[rows]
    )


def _columns(part: Any) -> Iterator[np.ndarray]:
    return chain.from_iterable(map(_columns, part)) if isinstance(part, tuple) else iter([part])


def _read(like: Any, files: Iterator[IO[bytes]]) -> Any:
    if isinstance(like, tuple):
        return _like(like, (_read(column, files) for column in like))
    file = next(files)
    file.flush()
    return np.frombuffer(mmap.mmap(file.fileno(), 0), like.dtype).reshape(-1, *like.shape[1:])


def _like(record: tuple[Any, ...], values: Iterable[Any]) -> Any:
    return getattr(record, "_make", tuple)(values)
