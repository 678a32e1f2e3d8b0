"""The files in a folder, or in a zip or tar archive, which is never unpacked to disk."""

import os
import tarfile
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from smtmine.formats.files.streams import (
    TAR,
    Member,
    Stream,
    StrPath,
    as_input_errors,
    binary_kind,
    check_seekable,
    open_bytes,
)
from smtmine.formats.files.text_files import MAX_RECORD, too_long
from smtmine.runtime.errors import InputError

MAX_NESTING = 3
"""Archives within archives, the outermost included."""

_WORKBOOK = "xl/workbook.xml"
_DOCUMENTS = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "xl/workbook.bin": "a binary Excel workbook",
    "META-INF/container.xml": "an EPUB book",
    "META-INF/manifest.xml": "an OpenDocument file",
}
_UTF8_NAME, _ENCRYPTED = 0x800, 0x1  # flags of a zip entry


def folder_files(folder: StrPath) -> Iterator[tuple[str, Path]]:
    """Each file that is not hidden, at any depth and in sorted order, with its name there."""

    def unreadable(error: OSError) -> None:
        raise InputError(error.filename, f"cannot be read: {str(error.strerror).lower()}")

    for parent, folders, files in os.walk(folder, onerror=unreadable):
        folders[:] = sorted(filter(_is_content, folders))
        for name in sorted(filter(_is_content, files)):
            path = Path(parent, name)
            yield _printable(path.relative_to(folder).as_posix()), path


def archive_files(stream: Stream, path: StrPath) -> Iterator[tuple[str, Member]]:
    """As `folder_files`. Those of a tar archive come in its own order, which is read just once."""
    check_seekable(stream, path)
    if _nesting(path) >= MAX_NESTING:
        raise InputError(path, f"archives are nested deeper than the limit of {MAX_NESTING} levels")
    for name, open_member in (_in_tar if binary_kind(stream) == TAR else _in_zip)(stream, path):
        parts = [part for part in name.split("/") if part not in ("", ".", "..")]
        if parts and all(map(_is_content, parts)):
            name = _printable("/".join(parts))
            yield name, Member(path, name, open_member)


def files_beside(path: StrPath) -> Iterator[StrPath]:
    """The files in the same folder. They can be read along with `path`."""
    if not isinstance(path, Member):
        yield from sorted(Path(path).parent.iterdir())
        return
    with open_bytes(path.archive) as stream:
        for name, member in archive_files(stream, path.archive):
            if PurePosixPath(name).parent == PurePosixPath(path.name).parent:
                yield member


def is_workbook(stream: Stream, path: StrPath) -> bool:
    """Whether a zip file is an Excel workbook. Other office documents are refused."""
    check_seekable(stream, path)
    names = set(open_zip(stream, path).namelist())
    stream.seek(0)
    for name, kind in _DOCUMENTS.items():
        if name in names:
            raise InputError(path, f"is {kind}; save it as text, or a table as .xlsx")
    return _WORKBOOK in names


def open_zip(stream: Stream, path: StrPath) -> zipfile.ZipFile:
    with as_input_errors(path):
        try:
            return zipfile.ZipFile(stream)
        except (ValueError, NotImplementedError) as error:
            raise zipfile.BadZipFile(error) from None


def _nesting(path: StrPath) -> int:
    return 1 + _nesting(path.archive) if isinstance(path, Member) else 0


def _is_content(name: str) -> bool:
    return not name.startswith(".") and name.lower() not in ("__macosx", "thumbs.db", "desktop.ini")


def _printable(name: str) -> str:
    return name.encode(errors="surrogateescape").decode(errors="replace")


def _in_zip(stream: Stream, path: StrPath) -> Iterator[tuple[str, Any]]:
    archive = open_zip(stream, path)

    def open_entry(entry: zipfile.ZipInfo, name: str) -> IO[bytes]:
        if entry.flag_bits & _ENCRYPTED:
            raise InputError(f"{path}/{name}", "is encrypted; unpack the archive first")
        try:
            return archive.open(entry)
        except (ValueError, NotImplementedError) as error:
            raise InputError(f"{path}/{name}", f"cannot be unpacked ({error})") from None

    named = [(_zip_name(entry), entry) for entry in archive.infolist()]
    for name, entry in sorted(named, key=lambda each: _folder_order(each[0])):
        if not name.endswith("/"):
            yield name, partial(open_entry, entry, name)


def _zip_name(entry: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 without the flag for it, and some write backslashes."""
    name = entry.filename.replace("\\", "/")
    try:
        return name if entry.flag_bits & _UTF8_NAME else name.encode("cp437").decode()
    except UnicodeError:
        return name


def _folder_order(name: str) -> tuple[list[str], str]:
    *folders, file = name.split("/")
    return folders, file


def _in_tar(stream: Stream, path: StrPath) -> Iterator[tuple[str, Any]]:
    with as_input_errors(path):
        # It owns no file, and its members must outlast this loop, so it is never closed.
        archive = tarfile.TarFile(fileobj=stream, tarinfo=_Entry, encoding="utf-8")
        while entry := archive.next():
            archive.members.clear()  # type: ignore[attr-defined]  # it would keep every header
            if entry.isfile():  # a link repeats another file
                yield entry.name, partial(archive.extractfile, entry)


class _Entry(tarfile.TarInfo):
    """By itself, tarfile takes a damaged header for the end of the archive."""

    @classmethod
    def fromtarfile(cls, archive: tarfile.TarFile) -> Any:
        try:
            return super().fromtarfile(archive)
        except (tarfile.HeaderError, ValueError, RecursionError) as error:
            if type(error).__name__ == "EOFHeaderError":
                raise
            raise tarfile.ReadError(error) from None

    def _proc_member(self, archive: tarfile.TarFile) -> Any:
        if not self.isfile() and self.size > MAX_RECORD:
            raise tarfile.ReadError(too_long("header"))
        return super()._proc_member(archive)  # type: ignore[misc]
