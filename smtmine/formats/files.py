"""Opening files: pipes, compression, decoding, bad records, and writing whole or not at all."""

import fcntl
import io
import lzma
import os
import shutil
import sys
import uuid
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import IO, Any, Literal, TextIO

from xopen import xopen

from smtmine.runtime.choices import DateOrder, InputOptions
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.text.decoding import DAMAGED, decode

StrPath = str | os.PathLike[str]

MAX_RECORD = 1 << 24
"""The most characters in a line or a record: five times War and Peace."""

_Compression = Literal["gz", "xz", "bz2", "zst"]
COMPRESSIONS: dict[_Compression, bytes | tuple[bytes, ...]] = {
    "gz": b"\x1f\x8b",
    "xz": b"\xfd7zXZ",
    "bz2": tuple(b"BZh%d%s" % (level, mark) for level in range(10) for mark in (b"1AY&", b"\x17r")),
    "zst": b"\x28\xb5\x2f\xfd",
}
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or an office document",
    b"\xd0\xcf\x11\xe0": "an office document",
    b"%PDF-": "a PDF document",
    b"PAR1\x15": "a Parquet table",
}
_BLOCK = 1 << 20
_HEAD = 1 << 12


@dataclass(frozen=True)
class ReadOptions(InputOptions):
    """What settles ambiguous input, and who is told of a bad record instead of stopping at it."""

    encoding: str | None = None
    date_order: DateOrder | None = None
    on_bad: Callable[[InputError], None] | None = None
    whole_files: bool = False  # a plain file is one document, and its name is the id

    def reject(self, error: InputError) -> None:
        """Raise the error about one record, unless bad records are being skipped."""
        if self.on_bad is None:
            raise error from None
        self.on_bad(error)


STRICT = ReadOptions()


def read_lines(path: StrPath, options: ReadOptions = STRICT) -> Iterator[str]:
    """The lines of a file, a pipe or `-`, without their ends. Only a line feed ends a line.

    A bad line that is skipped comes out empty, so that line numbers and parallel files hold.
    """
    return split_lines(read_text(path, options), path, options)


def read_text(path: StrPath, options: ReadOptions = STRICT) -> Iterator[str]:
    """A file's text in pieces of bounded size, with `DAMAGED` for bytes that cannot be decoded."""
    yield from filter(None, decode(_read_blocks(path), path, options.encoding))


def is_plain_file(path: StrPath) -> bool:
    """Whether all of an input is there already, unlike that of a pipe."""
    return Path("/dev/stdin" if str(path) == "-" else path).is_file()


def peek_text(pieces: Iterator[str]) -> tuple[str, Iterator[str]]:
    """The start of what `read_text` gives, to recognise a format by, and all of it."""
    head = ""
    while len(head) < _HEAD and (piece := next(pieces, "")):
        head += piece
    return head[:_BLOCK], chain([head] if head else [], pieces)


def split_lines(pieces: Iterable[str], path: StrPath, options: ReadOptions) -> Iterator[str]:
    """The lines of what `read_text` gives."""
    return chain.from_iterable(_line_batches(pieces, path, options))


def read_line_batches(path: StrPath, options: ReadOptions = STRICT) -> Iterator[list[str]]:
    """As `read_lines`, with the lines that have arrived together in one list."""
    return filter(None, _line_batches(read_text(path, options), path, options))


def _line_batches(
    pieces: Iterable[str], path: StrPath, options: ReadOptions
) -> Iterator[list[str]]:
    rest, count = "", 0
    for piece in pieces:
        text = rest + piece
        *lines, rest = text.split("\n")
        if len(rest) > MAX_RECORD and options.on_bad is None:
            raise InputError(path, too_long("line"), count + len(lines) + 1)
        rest = rest[: MAX_RECORD + 1]
        if len(text) > MAX_RECORD or "\r" in text or DAMAGED in text or "\ufeff" in text:
            lines = list(_checked(lines, count, path, options))
        yield lines
        count += len(lines)
    if not count and rest.count("\r") > 1:  # no line feed at all, as old Macs saved text
        yield list(_checked(rest.removesuffix("\r").split("\r"), count, path, options))
    elif rest := rest.removesuffix("\x1a"):  # DOS' end-of-file mark
        yield list(_checked([rest], count, path, options))


def too_long(what: str) -> str:
    return f"the {what} is longer than the limit of {MAX_RECORD:,} characters"


UNDECODABLE = "holds bytes that are not valid in the file's encoding (see --encoding)"


def _checked(lines: list[str], before: int, path: StrPath, options: ReadOptions) -> Iterator[str]:
    for number, line in enumerate(lines, before + 1):
        if len(line) > MAX_RECORD or DAMAGED in line:
            cause = too_long("line") if len(line) > MAX_RECORD else f"the line {UNDECODABLE}"
            options.reject(InputError(path, cause, number))
            line = ""
        yield line.rstrip("\r").removeprefix("\ufeff")  # `cat` leaves marks inside a file


def _read_blocks(path: StrPath) -> Iterator[bytes]:
    """Bytes as soon as they arrive, unpacked according to their content, not the file's name."""
    if str(path) == "-" and sys.stdin is None:
        raise InputError(path, "is closed")
    try:
        with ExitStack() as stack:
            stream: Any = (
                sys.stdin.buffer if str(path) == "-" else stack.enter_context(Path(path).open("rb"))
            )
            if is_pipe := not stream.seekable():
                with suppress(
                    OSError, AttributeError
                ):  # on Linux, a fast writer fills whole blocks
                    fcntl.fcntl(stream, fcntl.F_SETPIPE_SZ, _BLOCK)
            magic = stream.peek(8) if hasattr(stream, "peek") else b""
            for compression, marks in COMPRESSIONS.items():
                if magic.startswith(marks):
                    stream = stack.enter_context(xopen(stream, "rb", threads=0, format=compression))
            read = stream.read1 if is_pipe else stream.read
            block = read(_BLOCK)
            _refuse_binary(block, path)
            while block:
                yield block
                block = read(_BLOCK)
    except EOFError:
        raise InputError(path, "the compressed data ends early: the file is truncated") from None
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


def _refuse_binary(head: bytes, path: StrPath) -> None:
    kinds = [kind for magic, kind in _NOT_TEXT.items() if head.startswith(magic)]
    if head[257:263] in (b"ustar\0", b"ustar "):
        kinds.append("a tar archive")
    if kinds:
        raise InputError(path, f"is {kinds[0]}; unpack it or save it as text first")


@contextmanager
def write_text(path: StrPath) -> Iterator[TextIO]:
    """A UTF-8 file that appears whole or not at all, compressed as its suffix says.

    `-` is standard output. That, a pipe or a device is written as the text comes.
    """
    try:
        with ExitStack() as stack:
            stream: IO[bytes]
            if str(path) == "-":
                sys.stdout.flush()
                stream = sys.stdout.buffer
            else:
                stream = stack.enter_context(_replacing(Path(path)))
            for compression in COMPRESSIONS:
                if Path(path).suffix == f".{compression}":
                    stream = stack.enter_context(xopen(stream, "wb", threads=0, format=compression))
            text = io.TextIOWrapper(stream, "utf-8", "replace", "\n", stream.isatty())
            stack.callback(text.detach)
            yield text
    except BrokenPipeError:
        raise
    except OSError as error:
        name = "standard output" if str(path) == "-" else path
        raise SmtmineError(
            f"cannot write {name}: {(error.strerror or str(error)).lower()}"
        ) from None


def packing_of(path: StrPath) -> str:
    """The suffix of the compression that a name asks for, such as `.gz`, or else nothing."""
    suffix = Path(path).suffix
    return suffix if suffix[1:] in COMPRESSIONS else ""


def is_stream(path: Path) -> bool:
    """Whether output goes into what is there already, as with a pipe, and does not replace it."""
    is_descriptor = str(path) in ("-", "/dev/stdout", "/dev/stderr") or path.match("/dev/fd/*")
    return is_descriptor or (path.exists() and not path.is_file() and not path.is_dir())


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes]]:
    if is_stream(path):
        with path.open("ab") as stream:
            yield stream
        return
    if path.is_dir():
        raise IsADirectoryError("it is a folder")
    path = path.resolve()
    if not path.parent.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name[:100]}.{uuid.uuid4().hex[:8]}.partial")
    try:
        with partial.open("xb") as stream:
            if path.exists():
                shutil.copymode(path, partial)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
