"""Collections of articles or sentences, recognised by their content."""

import datetime
import logging
import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, count
from typing import NamedTuple

from smtmine.formats.collections.collection_files import CollectionFiles
from smtmine.formats.collections.dates import AmbiguousDateError, order_shown_by, parse_date
from smtmine.formats.collections.records import Record
from smtmine.formats.files import table
from smtmine.formats.files.text_files import STRICT, ReadOptions, StrPath
from smtmine.runtime.errors import InputError
from smtmine.text.duplicates import Seen
from smtmine.text.normalize import normalize

_ADDRESS = re.compile(r"(?:https?|ftp)://")
_SURROGATE = re.compile("[\ud800-\udfff]")
_HELD_FOR_DATE_ORDER = 1 << 26  # characters


class Document(NamedTuple):
    id: str
    date: datetime.date | None
    text: str
    is_sentence: bool  # each line is one sentence already: never split it further


class Tagged(NamedTuple):
    """A document with the language that it claims to be in, and its place in its file."""

    document: Document
    tag: str
    path: StrPath
    line: int | None
    start: int  # of its text, which is after any front matter
    is_numbered: bool = False  # it has no id of its own


class Ids:
    """The ids of one collection, which must not repeat."""

    def __init__(self, options: ReadOptions) -> None:
        self._options, self._seen, self._visits = options, Seen(), count(2)

    def unique(self, found: Tagged) -> str | None:
        """The id to use for a document, or None if it is skipped as a repeat."""
        name = found.document.id
        if self._seen.is_new(name):
            return name
        if _ADDRESS.match(name):
            return f"{name} ({next(self._visits)})"  # a crawler may come back to a page
        cause = f"the id {name!r} is repeated; each document needs its own"
        self._options.reject(InputError(found.path, cause, found.line))
        return None


def read_collection(
    path: StrPath, options: ReadOptions = STRICT, lang: str | None = None
) -> Iterator[Document]:
    """The documents of a file, a pipe, a folder or an archive, with their text as given.

    `lang` picks from a file that has several languages.
    """
    return iter(Collection(path, options, lang))


class Collection:
    """This reads the documents of a collection, and can say afterwards what it found."""

    def __init__(self, path: StrPath, options: ReadOptions, lang: str | None) -> None:
        self._path, self._options = path, options
        self._files = CollectionFiles(options, lang)
        self.empty_ids: list[str] = []  # of the records that were passed over for lack of text

    @property
    def absent_fields(self) -> list[str]:
        return sorted(self._files.fields.absent)

    @property
    def has_paragraphs(self) -> bool:
        return self._files.has_paragraphs

    def __iter__(self) -> Iterator[Document]:
        return (found.document for found in self.with_unique_ids())

    def with_unique_ids(self) -> Iterator[Tagged]:
        """The documents of a collection in one language."""
        ids = Ids(self._options)
        for found in self.tagged():
            if (name := ids.unique(found)) is not None:
                yield found._replace(document=found.document._replace(id=name))

    def tagged(self) -> Iterator[Tagged]:
        """The documents of a crawl, in which two languages may use the same id."""
        by_line = self._options.lines == "sentence"
        for record, date in _dated(self._with_text(), self._options):
            text, is_sentence = _encodable(record.text), record.is_sentence or by_line
            document = Document(_name(record), date, text, is_sentence)
            yield Tagged(
                document, record.tag, record.path, record.line, record.start, record.is_numbered
            )

    def _with_text(self) -> Iterator[Record]:
        files = self._files
        for record in files.records(self._path):
            if record.text and not record.text.isspace():
                yield record
            else:
                self.empty_ids.append(_name(record))
        for remark in files.remarks:
            self._options.note(self._path, remark)
        for what, number in files.passed_over.items():
            self._options.note(self._path, f"passed over {what}: {number:,}")
        if empty := len(self.empty_ids):
            records = "1 record has" if empty == 1 else f"{empty:,} records have"
            self._options.note(self._path, f"{records} no text", logging.WARNING)
        for name in self.absent_fields:
            self._options.note(self._path, f"no record has the field {name!r}", logging.WARNING)


def _name(record: Record) -> str:
    return normalize(table.one_line(_encodable(record.id))).strip()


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
