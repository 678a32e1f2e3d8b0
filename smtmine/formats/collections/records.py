"""A document as its file spells it, and the fields that hold its id, date and text."""

import functools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from smtmine.formats.files.table import field_name
from smtmine.formats.files.text_files import UNDECODABLE, ReadOptions, StrPath
from smtmine.runtime.errors import InputError

# As `field_name` spells them; an earlier name wins.
_ID_NAMES = ("id", "docid", "documentid", "articleid", "identifier", "uid", "uuid", "guid", "docno")
_DATE_NAMES = (
    *("date", "datepublish", "datepublished", "published", "publishedat", "publisheddate"),
    *("publishdate", "publicationdate", "pubdate", "datetime", "timestamp", "createdat"),
    *("created", "day", "fecha", "datum"),
)
_TEXT_NAMES = (
    *("text", "maintext", "body", "content", "contents", "fulltext", "bodytext", "articletext"),
    *("articlebody", "article", "document", "story", "paragraphs", "sentences", "sentence"),
    *("texto", "texte"),
)
LANGUAGE_NAMES = ("language", "lang", "languagecode", "langcode", "inlanguage", "locale", "l")
FIELDS = (_ID_NAMES, _DATE_NAMES, _TEXT_NAMES)

ABSENT: Any = object()
_LONGER_THAN_A_TITLE = 200  # characters


class Record(NamedTuple):
    path: StrPath
    line: int | None
    id: str
    date: str
    text: str
    is_sentence: bool = False
    tag: str = ""  # the language that it claims to be in
    start: int = 0  # of the text in its file, where a header comes first
    is_numbered: bool = False  # it has no id of its own, so `id` is its place in the file

    def or_numbered(self, prefix: str, number: int) -> "Record":
        """The same record, with this number as its id if it has none."""
        return self if self.id else self._replace(id=f"{prefix}{number}", is_numbered=True)


class Fields:
    """Makes records of objects and rows. A field that the user names goes before the usual ones."""

    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self.named = [*filter(None, (*options.text_fields, options.id_field, options.date_field))]
        self.absent = set(self.named)  # from every record so far

    def has_text(self, item: dict[str, Any]) -> bool:
        return bool(_usual_keys(tuple(item))[2]) or any(
            nested(item, name) is not ABSENT for name in self._options.text_fields
        )

    def records(
        self, items: Iterable[tuple[int, int, Any]], path: StrPath, prefix: str
    ) -> Iterator[Record]:
        """An item has its line, and the number that follows `prefix` if it has no id."""
        any_text, unknown = False, None
        for line, number, item in items:
            try:
                name, date, text = self._values(item)
                if text is None:
                    unknown = unknown or InputError(path, _no_text_field(item), line)
                    if _longest_string(item) > _LONGER_THAN_A_TITLE:
                        raise ValueError(_no_text_field(item))
            except ValueError as error:
                self._options.reject(InputError(path, str(error), line))
            else:
                any_text = any_text or text is not None
                record = Record(path, line, name.strip(), date, text or "", tag=_tag(item))
                yield record.or_numbered(prefix, number)
        if unknown and not any_text:
            raise unknown

    def with_header(self, header: dict[str, Any], article: Record, start: int) -> Record:
        """The article from `start` on, with the fields of its header. Its text is named `text`."""
        body = article.text[start:]
        item = header | {"text": body}
        try:
            name, date, text = self._values(item)
        except ValueError as error:
            raise InputError(article.path, str(error), 1) from None
        name, start = name.strip() or article.id, start if text == body else 0
        return article._replace(id=name, date=date, text=text or "", tag=_tag(item), start=start)

    def _values(self, item: Any) -> tuple[str, str, str | None]:
        """The text is None if no field is there for it."""
        if isinstance(item, str):
            return "", "", item
        if not isinstance(item, dict):
            raise ValueError('the record is not an object such as {"id": ..., "text": ...}')
        id_keys, date_keys, text_keys = _usual_keys(tuple(item))
        if not self.named:
            return _first(item, id_keys), _first(item, date_keys), _first_text(item, text_keys)
        found = {name: value for name in self.named if (value := nested(item, name)) is not ABSENT}
        self.absent -= found.keys()
        options = self._options
        texts = [_text(found[name], name) for name in options.text_fields if name in found]
        name, date = (
            _scalar(found[field]) if field in found else _first(item, keys)
            for field, keys in ((options.id_field, id_keys), (options.date_field, date_keys))
        )
        text = "\n".join(filter(str.strip, texts)) if texts else _first_text(item, text_keys)
        return name, date, text


def nested(value: Any, name: str) -> Any:
    """The field `page.body` of a record, or `ABSENT`. In a list, that of each item, or the nth."""
    if not name or value is None:
        return value
    if isinstance(value, list):
        index, _, rest = name.partition(".")
        if index.isdecimal():
            return nested(value[int(index)], rest) if int(index) < len(value) else None
        found = [each for item in value if (each := nested(item, name)) is not ABSENT]
        return found if found or not value else ABSENT
    if isinstance(value, dict):
        for key, rest in _ways_in(tuple(value), name):
            if (each := nested(value[key], rest)) is not ABSENT:
                return each
    return ABSENT


@functools.lru_cache(256)
def _ways_in(keys: tuple[str, ...], name: str) -> list[tuple[str, str]]:
    """Each key that a name starts with, and the rest of the name. A key may have dots itself."""
    parts = name.split(".")
    cuts = [(".".join(parts[:n]), ".".join(parts[n:])) for n in range(len(parts), 0, -1)]
    exact = [(head, rest) for head, rest in cuts if head in keys]
    return exact or [
        (k, rest) for head, rest in cuts for k in keys if field_name(k) == field_name(head)
    ]


@functools.lru_cache(256)
def _usual_keys(keys: tuple[str, ...]) -> list[list[str]]:
    """Which keys may hold the id, the date and the text, best first."""
    spelled = {field_name(key): key for key in reversed(keys)}
    ids, dates, texts = ([spelled[name] for name in names if name in spelled] for names in FIELDS)
    if not texts and "p" in keys:  # warc2text's
        return [ids + ["u"] * ("u" in keys), dates, ["p"]]
    return [ids, dates, texts]


def _tag(item: Any) -> str:
    keys = _language_keys(tuple(item)) if isinstance(item, dict) else ()
    return next((item[key][:40] for key in keys if isinstance(item[key], str)), "")


@functools.lru_cache(256)
def _language_keys(keys: tuple[str, ...]) -> list[str]:
    return [key for key in keys if field_name(key) in LANGUAGE_NAMES]


def _first(item: dict[str, Any], keys: Sequence[str]) -> str:
    for key in keys:
        if (value := _scalar(item[key])).strip():
            return value
    return ""


def _first_text(item: dict[str, Any], keys: Sequence[str]) -> str | None:
    for key in keys:
        if (text := _text(item[key], key)) and not text.isspace():
            return text
    return "" if keys else None


def _text(value: Any, name: str) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, list):
        return "\n".join(_text(each, name) for each in value if each is not None)
    if value is None or value != value:  # pandas writes NaN for a missing text
        return ""
    if isinstance(value, bytes):
        raise ValueError(f"the field {name!r} {UNDECODABLE}")
    hint = f"; --text-field {name}.NAME picks a part of it" if isinstance(value, dict) else ""
    raise ValueError(f"the field {name!r} is not a string{hint}")


def _scalar(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bytes):  # such as a UUID in Parquet
        return value.hex()
    if isinstance(value, dict) and len(value) == 1:  # MongoDB's {"$oid": ...} and {"$date": ...}
        return _scalar(*value.values())
    if isinstance(value, dict | list | bool):
        raise ValueError("the id and the date must each be a string or a number")
    return "" if value is None or value != value else str(value)


def _no_text_field(item: dict[str, Any]) -> str:
    return (
        f"the record has no field named text, body or content: {[*item][:20]}; "
        "--text-field names another"
    )


def _longest_string(value: Any) -> int:
    if isinstance(value, dict):
        return max(map(_longest_string, value.values()), default=0)
    if isinstance(value, list):
        return sum(map(_longest_string, value))
    return len(value) if isinstance(value, str) and not value.startswith("http") else 0
