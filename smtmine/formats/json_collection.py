"""Collections in JSON: a record a line, an array, or indented objects."""

import functools
import re
from collections.abc import Iterable, Iterator
from typing import Any

from smtmine.formats import table
from smtmine.formats.files import ReadOptions, StrPath, split_lines
from smtmine.formats.json_records import read_json_lines, read_json_stream
from smtmine.formats.records import FIELDS, Record
from smtmine.runtime.errors import InputError

_JSON = re.compile(r'\s*(?:\[\s*)?\{\s*["\'}]|\s*\[\s*\]\s*$|\s*\[\s*"[^\n]*"\s*[,\]]')
_JSON_LINE = re.compile(r'\s*\{\s*".*\}\s*$')


def is_json(head: str, suffix: str) -> bool:
    return _is_json_lines(head, suffix) or bool(_JSON.match(head)) or suffix == "json"


def read_json_collection(
    head: str, pieces: Iterator[str], path: StrPath, prefix: str, options: ReadOptions
) -> Iterator[Record]:
    """From what `peek_text` gives. `prefix` goes before the number of a record without an id."""
    if _is_json_lines(head, table.suffix_of(path)):
        values = read_json_lines(split_lines(pieces, path, options), path, options)
        return _from_json(values, path, prefix, options, by_line=True)
    return _from_json(read_json_stream(pieces, path, options), path, prefix, options, by_line=False)


def _is_json_lines(head: str, suffix: str) -> bool:
    """Also where the first records are broken, so that they can be skipped."""
    first, *others = head.lstrip().split("\n", 20)[:20]
    objects = sum(bool(_JSON_LINE.match(line)) for line in (first, *others))
    if _JSON.match(head):
        return objects > 0 and first[0] == "{" and not first.rstrip().endswith(("{", "["))
    return objects > 1 or suffix in ("jsonl", "ndjson")


def _from_json(
    values: Iterable[tuple[int, Any]],
    path: StrPath,
    prefix: str,
    options: ReadOptions,
    by_line: bool,
) -> Iterator[Record]:
    count = 0
    for line, value in values:
        items = _unwrapped(value)
        for item in items:
            count += 1
            try:
                name, date, text = _json_fields(item)
            except ValueError as error:
                options.reject(InputError(path, str(error), line))
            else:
                number = line if by_line and len(items) == 1 else count
                yield Record(path, line, name.strip() or f"{prefix}{number}", date, text)


def _unwrapped(value: Any) -> list[Any]:
    """The articles of `{"articles": [...]}`, or else the value alone."""
    if isinstance(value, dict) and _keys_of(tuple(value))[2] is None:
        lists = [v for v in value.values() if isinstance(v, list) and v and isinstance(v[0], dict)]
        if len(lists) == 1:
            return lists[0]
    return [value]


@functools.lru_cache(256)
def _keys_of(keys: tuple[str, ...]) -> list[str | None]:
    """Which keys hold the id, the date and the text."""
    spelled = {table.field_name(key): key for key in reversed(keys)}
    return [next((spelled[name] for name in names if name in spelled), None) for names in FIELDS]


def _json_fields(item: Any) -> tuple[str, str, str]:
    if isinstance(item, str):
        return "", "", item
    if not isinstance(item, dict):
        raise ValueError('the record is not an object such as {"id": ..., "text": ...}')
    keys = _keys_of(tuple(item))
    if keys[2] is None:
        raise ValueError(f"the record has no field named text, body or content: {[*item][:20]}")
    name, date, text = map(item.get, keys)
    if isinstance(text, list) and all(isinstance(paragraph, str) for paragraph in text):
        text = "\n".join(text)
    if not isinstance(text, str | None):
        raise ValueError(f"the field {keys[2]!r} is not a string")
    return _scalar(name), _scalar(date), text or ""


def _scalar(value: Any) -> str:
    if isinstance(value, dict) and len(value) == 1:  # MongoDB's {"$oid": ...} and {"$date": ...}
        return _scalar(*value.values())
    if isinstance(value, dict | list | bool):
        raise ValueError("the id and the date must each be a string or a number")
    return "" if value is None else str(value)
