"""Collections of articles or sentences, recognised by their content."""

import datetime
import functools
import os
import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from smtmine.formats import table
from smtmine.formats.dates import AmbiguousDateError, order_shown_by, parse_date
from smtmine.formats.files import (
    MAX_RECORD,
    STRICT,
    ReadOptions,
    StrPath,
    peek_text,
    read_text,
    split_lines,
    too_long,
)
from smtmine.formats.json_collection import is_json, read_json_collection
from smtmine.formats.records import FIELDS, Record
from smtmine.formats.sgml import is_sgml, read_sgml
from smtmine.runtime.errors import InputError
from smtmine.runtime.progress import log
from smtmine.text.duplicates import Seen
from smtmine.text.normalize import normalize

_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|tmx)", re.IGNORECASE)
_SURROGATE = re.compile("[\ud800-\udfff]")
_HELD_FOR_DATE_ORDER = 1 << 26  # characters


class Document(NamedTuple):
    id: str
    date: datetime.date | None
    text: str
    is_sentence: bool  # already one sentence: never split it further


def read_collection(path: StrPath, options: ReadOptions = STRICT) -> Iterator[Document]:
    """The documents of a file, a pipe, or a folder and the folders in it."""
    is_folder = str(path) != "-" and os.path.isdir(path)  # noqa: PTH112 (never raises)
    label = Path(path).name if options.whole_files else ""
    records = _read_folder(Path(path), options) if is_folder else _read_file(path, label, options)
    seen = Seen()
    for record, date in _dated(records, options):
        name = normalize(table.one_line(_encodable(record.id))).strip()
        if seen.is_new(name):
            yield Document(name, date, _encodable(record.text), record.is_sentence)
        else:
            cause = f"the id {name!r} is repeated; each document needs its own"
            options.reject(InputError(record.path, cause, record.line))


def _encodable(text: str) -> str:
    """JSON can spell half a surrogate pair, which no output could hold."""
    try:
        text.encode()
    except UnicodeEncodeError:
        return _SURROGATE.sub("\ufffd", text)
    return text


def _dated(
    records: Iterable[Record], options: ReadOptions
) -> Iterator[tuple[Record, datetime.date | None]]:
    """Read the dates. After one like 01/02/2024, records wait for a date that shows the order."""
    order = options.date_order
    waiting: deque[Record] = deque()
    held = 0
    for record in chain(records, [None]):
        if record:
            order = order or order_shown_by(record.date)
            waiting.append(record)
            held += len(record.text) + 100
        while waiting:
            first = waiting[0]
            try:
                date = parse_date(first.date, order)
            except AmbiguousDateError as error:
                if record and held < _HELD_FOR_DATE_ORDER:
                    break
                raise InputError(first.path, str(error), first.line) from None
            except ValueError as error:
                options.reject(InputError(first.path, str(error), first.line))
            else:
                yield first, date
            held -= len(waiting.popleft().text) + 100


def _read_folder(folder: Path, options: ReadOptions) -> Iterator[Record]:
    def unreadable(error: OSError) -> None:
        raise InputError(error.filename, f"cannot be read: {str(error.strerror).lower()}")

    for parent, folders, files in os.walk(folder, onerror=unreadable):
        folders[:] = sorted(filter(_is_content, folders))
        for name in sorted(filter(_is_content, files)):
            path = Path(parent, name)
            label = os.fsencode(path.relative_to(folder).as_posix()).decode(errors="replace")
            try:
                yield from _read_file(path, label, options)
            except InputError as error:
                options.reject(error)


def _is_content(name: str) -> bool:
    return not name.startswith(".") and name.lower() not in ("__macosx", "thumbs.db", "desktop.ini")


def _read_file(path: StrPath, label: str, options: ReadOptions) -> Iterator[Record]:
    """`label` names a file within a folder. It goes into the ids that the file does not give."""
    head, pieces = peek_text(read_text(path, options))
    suffix = table.suffix_of(path)
    prefix = f"{label}:" if label else ""
    if is_json(head, suffix):
        return read_json_collection(head, pieces, path, prefix, options)
    first, lines = table.peek(split_lines(pieces, path, options))
    if is_sgml(head):
        return (
            Record(path, line, name or f"{prefix}{count}", date, text)
            for count, (line, name, date, text) in enumerate(read_sgml(lines, path, options), 1)
        )
    if _MARKUP.match(head):
        raise InputError(path, "is HTML or XML, but holds no <DOC>; extract its text first")
    if layout := table.find_header(first, functools.partial(_is_header, suffix=suffix)):
        rows = table.read_columns(lines, layout, [*map(layout.column, FIELDS)], path, options)
        return (
            Record(path, line, name.strip() or f"{prefix}{count}", date, text)
            for count, (line, (name, date, text)) in enumerate(rows, 1)
        )
    if layout := _bucc_layout(first, suffix, path):
        return _from_bucc(table.read_rows(lines, layout, path, options), path, options)
    if not label and 2 * sum("\t" in line.strip() for line in first) > len(first):
        cause = "has tabs, but no header and no ids before them: each whole line is taken as text"
        log.warning(str(InputError(path, cause)))
    return _from_article(lines, path, label) if label else _from_lines(lines, path)


def _bucc_layout(first: list[str], suffix: str, path: StrPath) -> table.Layout | None:
    """The layout of rows of an id and a sentence. Any other table must have a header."""
    layout = table.find_delimiter(first, "\t;," if suffix in ("csv", "tsv") else "\t")
    lenient = ReadOptions(on_bad=lambda error: None)
    rows = table.read_rows(first, layout, path, lenient) if layout else ()
    keyed = [cells for _, cells in rows if len(cells) > 1 and len(cells[0].split()) == 1]
    filled = sum(bool(line.strip()) for line in first)
    is_keyed = 2 * len(keyed) >= filled > 0
    is_wide = 2 * sum(not table.is_blank(cells[2:]) for cells in keyed) > len(keyed)
    if (is_keyed and is_wide) or (not is_keyed and filled and suffix == "csv"):
        if "\r" in first[0]:  # with line feeds inside cells, as Excel's "CSV (Macintosh)" has
            raise InputError(path, "its rows end in carriage returns; save it as CSV UTF-8", 1)
        raise InputError(path, "no column is named text, body or content; add such a header")
    return layout if is_keyed else None


def _is_header(names: list[str], suffix: str) -> bool:
    has_id, has_date, has_text = (not set(names).isdisjoint(field) for field in FIELDS)
    is_table = (
        has_id
        or has_date
        or (suffix in ("csv", "tsv") and not re.search(r"\d", "".join(names[:1])))
    )
    return has_text and is_table and max(map(len, names)) < 40


def _from_bucc(rows: Iterable[table.Row], path: StrPath, options: ReadOptions) -> Iterator[Record]:
    for line, cells in rows:
        if len(cells) > 1 and cells[0].strip():
            yield Record(path, line, cells[0], "", "\t".join(cells[1:]), is_sentence=True)
        elif not table.is_blank(cells):
            options.reject(InputError(path, "expected an id, a tab and a sentence", line))


def _from_lines(lines: Iterable[str], path: StrPath) -> Iterator[Record]:
    for number, line in enumerate(lines, 1):
        if line.strip():
            yield Record(path, number, str(number), "", line, is_sentence=True)


def _from_article(lines: Iterable[str], path: StrPath, label: str) -> Iterator[Record]:
    kept, size = [], 0
    for line in lines:
        kept.append(line)
        size += len(line) + 1
        if size > MAX_RECORD:
            raise InputError(path, too_long("article"))
    yield Record(path, None, label, "", "\n".join(kept))
