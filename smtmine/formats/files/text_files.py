"""Text files: decoding, lines, bad records, and writing whole or not at all."""

import io
import logging
import os
import shutil
import sys
import uuid
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import IO, TextIO

from xopen import xopen

from smtmine.formats.files.streams import (
    BLOCK,
    COMPRESSIONS,
    Stream,
    binary_kind,
    blocks_of,
    open_bytes,
)
from smtmine.formats.files.streams import StrPath as StrPath
from smtmine.runtime.choices import DateOrder, InputOptions
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.runtime.progress import log
from smtmine.text.decoding import DAMAGED, decode
from smtmine.text.repair import describe_repairs

MAX_RECORD = 1 << 24
"""The most characters in a line or a record: five times War and Peace."""

MAX_DEPTH = 100
"""The most levels of JSON or XML."""

_HEAD = 1 << 12


@dataclass
class Notes:
    """What readers have to say: each remark with its file and logging level, and the repairs."""

    remarks: list[tuple[str, str, int]] = field(default_factory=list)
    repairs: Counter[str] = field(default_factory=Counter)


@dataclass(frozen=True)
class ReadOptions(InputOptions):
    """What settles ambiguous input, and who is told of a bad record instead of stopping at it."""

    encoding: str | None = None
    date_order: DateOrder | None = None
    on_bad: Callable[[InputError], None] | None = None
    tokenized: bool = False  # Moses' escapes in it need no repair
    notes: Notes | None = None  # collects what would be logged

    def reject(self, error: InputError) -> None:
        """Raise the error about one record, unless bad records are being skipped."""
        if self.on_bad is None:
            raise error from None
        self.on_bad(error)

    def note(self, path: StrPath, remark: str, level: int = logging.INFO) -> None:
        """Tell the user how an input was read, or what of it was passed over."""
        if self.notes is None:
            log.log(level, "%s", InputError(path, remark))
        else:
            self.notes.remarks.append((str(path), remark, level))

    def note_repairs(self, path: StrPath, counts: Counter[str]) -> None:
        if counts.total():
            self.note(path, f"repaired {describe_repairs(counts)}")
        if self.notes is not None:
            self.notes.repairs += counts


STRICT = ReadOptions()


def read_lines(path: StrPath, options: ReadOptions = STRICT) -> Iterator[str]:
    """The lines of a file, a pipe or `-`, without their ends. Only a line feed ends a line.

    A bad line that is skipped comes out empty, so that line numbers and parallel files hold.
    """
    return split_lines(read_text(path, options), path, options)


def read_text(path: StrPath, options: ReadOptions = STRICT) -> Iterator[str]:
    """A file's text in pieces of bounded size, with `DAMAGED` for bytes that cannot be decoded."""
    with open_bytes(path) as stream:
        yield from text_of(stream, path, options)


def text_of(stream: Stream, path: StrPath, options: ReadOptions) -> Iterator[str]:
    """As `read_text`, for a file that is open."""
    if kind := binary_kind(stream):
        raise InputError(path, f"is {kind}; unpack it or save it as text first")
    return filter(None, decode(blocks_of(stream), path, options.encoding))


def is_plain_file(path: StrPath) -> bool:
    """Whether all of an input is there already, unlike that of a pipe."""
    return Path("/dev/stdin" if str(path) == "-" else path).is_file()


def peek_text(pieces: Iterator[str], until: str = "") -> tuple[str, Iterator[str]]:
    """The start of what `read_text` gives, to recognise a format by, and all of it.

    Once the text `until` has come, no more is waited for.
    """
    head = ""
    while len(head) < _HEAD and not (until and until in head) and (piece := next(pieces, "")):
        head += piece
    return head[:BLOCK], chain([head] if head else [], pieces)


def split_lines(pieces: Iterable[str], path: StrPath, options: ReadOptions) -> Iterator[str]:
    """The lines of what `read_text` gives."""
    return chain.from_iterable(line_batches(pieces, path, options))


def read_line_batches(path: StrPath, options: ReadOptions = STRICT) -> Iterator[list[str]]:
    """As `read_lines`, with the lines that have arrived together in one list."""
    return filter(None, line_batches(read_text(path, options), path, options))


def line_batches(pieces: Iterable[str], path: StrPath, options: ReadOptions) -> Iterator[list[str]]:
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
