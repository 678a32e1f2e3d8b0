"""A folder of named `.npy` arrays, which are mapped into memory and not read."""

import io
import json
import threading
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import IO, Any, Literal, NamedTuple, Self, cast, get_type_hints

import numpy as np
from numpy.lib import format as npy
from numpy.typing import ArrayLike, DTypeLike

from smtmine.runtime.arrays import Record

_LOADING = threading.Lock()
"""NumPy parses headers with `ast`, which is not thread-safe in early releases of Python 3.11."""


def save_arrays(folder: Path, **arrays: np.ndarray) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, array in arrays.items():
        with (folder / f"{name}.npy").open("wb") as file:
            npy.write_array_header_1_0(file, npy.header_data_from_array_1_0(array))
            # Unlike `np.save`, this tells why a write failed.
            file.write(array.ravel("A").view(np.uint8).data)


def map_array(folder: Path, name: str, mode: Literal["c", "r+"] = "c") -> np.ndarray:
    """The mapping lasts as long as the array. Only with `r+` does writing to it change the file."""
    with _LOADING:
        return np.asarray(np.load(f"{folder}/{name}.npy", mmap_mode=mode))


def map_arrays(folder: Path, names: Iterable[str]) -> list[np.ndarray]:
    return [map_array(folder, name) for name in names]


def read_archive(packed: bytes) -> dict[str, Any]:
    """Such a folder in a zip file: its arrays by name, and the bytes of its other files."""
    with _LOADING:
        return dict(np.load(io.BytesIO(packed)))


def save_record(folder: Path, record: NamedTuple) -> None:
    """A named tuple of arrays, of numbers, or of such tuples."""
    for name, value in record._asdict().items():
        if isinstance(value, tuple):
            save_record(folder / name, cast(NamedTuple, value))
        else:
            save_arrays(folder, **{name: np.asarray(value, order="C")})


def load_record(folder: Path, kind: type[Record]) -> Record:
    def load(name: str, field: Any) -> Any:
        if hasattr(field, "_fields"):
            return load_record(folder / name, field)
        return map_array(folder, name)[()]

    return kind(*(load(name, field) for name, field in _fields(kind).items()))


_fields = cache(get_type_hints)


def allocate_array(folder: Path, name: str, size: int, dtype: DTypeLike) -> np.ndarray:
    """A new array that lives in its file."""
    with ArrayWriter(folder) as writer:  # written out now, so that a full disk is an error now
        for start in range(0, size + 1, 1 << 20):
            writer.append(name, np.zeros(min(size - start, 1 << 20), dtype))
    return map_array(folder, name, "r+")


def save_json(path: Path, value: object) -> None:
    path.write_text(json.dumps(value), "ascii")


def load_json(path: Path) -> Any:
    return json.loads(path.read_bytes())


class ArrayWriter:
    """Writes one-dimensional arrays piece by piece."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self._folder = folder
        self._files: dict[str, tuple[IO[bytes], np.dtype[Any]]] = {}
        self._sizes: dict[str, int] = {}
        self._totals: dict[str, int] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for name, (file, _dtype) in self._files.items():
            with file:
                file.seek(0)
                self._write_header(name)

    def append(self, name: str, piece: np.ndarray) -> None:
        if name not in self._files:
            self._files[name] = (self._folder / f"{name}.npy").open("wb"), piece.dtype
            self._sizes[name] = 0
            self._write_header(name)  # padded, so the final one takes the same room
        file, dtype = self._files[name]
        file.write(piece.astype(dtype, copy=False).tobytes())
        self._sizes[name] += len(piece)

    def append_lengths(self, name: str, lengths: ArrayLike) -> None:
        """Go on with an array of offsets, which starts at 0."""
        if name not in self._totals:
            self._totals[name] = 0
            self.append(name, np.zeros(1, np.int64))
        self.append(name, self._totals[name] + np.cumsum(lengths, dtype=np.int64))
        self._totals[name] += int(np.sum(lengths, dtype=np.int64))

    def _write_header(self, name: str) -> None:
        file, dtype = self._files[name]
        header = {"descr": dtype.str, "fortran_order": False, "shape": (self._sizes[name],)}
        npy.write_array_header_1_0(file, header)
