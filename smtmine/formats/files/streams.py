"""The bytes of a file, a pipe or a member of an archive, unpacked according to their content."""

import fcntl
import io
import lzma
import os
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from xopen import xopen

from smtmine.runtime.errors import InputError

StrPath = str | os.PathLike[str]
Stream = io.BufferedReader

BLOCK = 1 << 20
_HEAD = 1 << 16
_MAX_LAYERS = 3

_Compression = Literal["gz", "xz", "bz2", "zst"]
_SKIPPABLE_FRAMES = tuple(bytes([first]) + b"\x2a\x4d\x18" for first in range(0x50, 0x60))
COMPRESSIONS: dict[_Compression, bytes | tuple[bytes, ...]] = {
    "gz": b"\x1f\x8b",
    "xz": b"\xfd7zXZ",
    "bz2": tuple(b"BZh%d%s" % (level, mark) for level in range(10) for mark in (b"1AY&", b"\x17r")),
    "zst": (b"\x28\xb5\x2f\xfd", *_SKIPPABLE_FRAMES),
}

ZIP = "a zip archive or an office document"
TAR = "a tar archive"
PARQUET = "a Parquet table"
_BINARY = {
    (b"PK\x03\x04", b"PK\x05\x06"): ZIP,
    (b"PAR1\x15",): PARQUET,
    (b"\xd0\xcf\x11\xe0",): "an office document of the old kind (.xls, .doc)",
    (b"%PDF-",): "a PDF document",
    (b"7z\xbc\xaf",): "a 7z archive",
    (b"Rar!\x1a",): "a RAR archive",
    (b"ARROW1\0",): "an Arrow table",
    (b"SQLite format 3\0",): "an SQLite database",
}


@dataclass(frozen=True)
class Member:
    """A file in an archive. It serves as a path for as long as the archive is open."""

    archive: StrPath
    name: str
    open: Callable[[], Any]

    def __fspath__(self) -> str:
        return f"{self.archive}/{self.name}"

    __str__ = __fspath__


def listed_paths(paths: StrPath | Sequence[StrPath]) -> list[StrPath]:
    """Give an argument that names one file or several as a list."""
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


@contextmanager
def open_bytes(path: StrPath) -> Iterator[Stream]:
    """Whatever goes wrong while it is read is an `InputError`. `-` is standard input."""
    if str(path) == "-" and sys.stdin is None:
        raise InputError(path, "is closed")
    with ExitStack() as stack:
        with as_input_errors(path):
            if isinstance(path, Member):
                source = stack.enter_context(path.open())
            elif str(path) == "-":
                source = sys.stdin.buffer
            else:
                source = stack.enter_context(Path(path).open("rb"))
            if is_pipe := not source.seekable():
                with suppress(OSError, AttributeError):  # so a fast writer fills whole blocks
                    fcntl.fcntl(source, fcntl.F_SETPIPE_SZ, BLOCK)
            stream: Stream = Stream(_Checked(source, path, is_pipe), BLOCK if is_pipe else _HEAD)
            layers = 0
            while compression := _compression_of(stream):  # a server may gzip a gzipped file
                if (layers := layers + 1) > _MAX_LAYERS:
                    raise InputError(path, f"is compressed more than {_MAX_LAYERS} times over")
                source = stack.enter_context(xopen(stream, "rb", threads=0, format=compression))
                stream = Stream(_Checked(source, path, is_pipe), _HEAD)
        yield stream


def _compression_of(stream: Stream) -> _Compression | None:
    magic = stream.peek(8)
    return next((name for name, marks in COMPRESSIONS.items() if magic.startswith(marks)), None)


def blocks_of(stream: Stream) -> Iterator[bytes]:
    """Read a stream in blocks. Those of a pipe are passed on as soon as they arrive."""
    read = stream.read if stream.seekable() else stream.read1
    return iter(lambda: read(BLOCK), b"")


def binary_kind(stream: Stream) -> str | None:
    """What a stream that has not been read yet holds, if that is known not to be text."""
    head = stream.peek(512)
    if head[257:263] in (b"ustar\0", b"ustar "):
        return TAR
    return next((kind for magic, kind in _BINARY.items() if head.startswith(magic)), None)


def check_seekable(stream: Stream, path: StrPath) -> None:
    if not stream.seekable():
        raise InputError(path, f"is {binary_kind(stream)}, which cannot come through a pipe")


@contextmanager
def as_input_errors(path: StrPath) -> Iterator[None]:
    try:
        yield
    except EOFError:
        raise InputError(path, "the compressed data ends early: the file is truncated") from None
    except (zipfile.BadZipFile, tarfile.TarError) as error:
        raise InputError(path, f"the archive is truncated or damaged ({error})") from None
    except Exception as error:
        if isinstance(error, OSError) and error.strerror:
            raise InputError(path, f"cannot be read: {error.strerror.lower()}") from None
        if _is_unpacking_error(error):
            raise InputError(path, f"the compressed data is damaged ({error})") from None
        raise


def _is_unpacking_error(error: Exception) -> bool:
    """xopen picks among libraries that each have an error class of their own."""
    libraries = ("isal", "igzip", "zlib_ng", "zstd")
    return isinstance(error, OSError | zlib.error | lzma.LZMAError) or any(
        library in type(error).__module__ for library in libraries
    )


class _Checked(io.RawIOBase):
    """Names the file in the errors of another stream, which it leaves open."""

    def __init__(self, source: Any, path: StrPath, is_pipe: bool) -> None:
        self._source, self._path, self._is_pipe = source, path, is_pipe

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return not self._is_pipe

    def readinto(self, buffer: Any) -> int:
        with as_input_errors(self._path):
            data = (self._source.read1 if self._is_pipe else self._source.read)(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        return self._source.seek(offset, whence)

    def tell(self) -> int:
        return self._source.tell()
