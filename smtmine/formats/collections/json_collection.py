"""Collections in JSON: a record a line, an array, or indented objects."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from smtmine.formats.collections.records import Fields, Record
from smtmine.formats.files import table
from smtmine.formats.files.json_records import read_json_lines, read_json_stream
from smtmine.formats.files.text_files import ReadOptions, StrPath, split_lines

_JSON = re.compile(r'\s*(?:\[\s*)?\{\s*["\'}]|\s*\[\s*\]\s*$|\s*\[\s*"[^\n]*"\s*[,\]]')
_JSON_LINE = re.compile(r'\s*\{\s*".*\}\s*$')


def is_json(head: str, suffix: str) -> bool:
    return _is_json_lines(head, suffix) or bool(_JSON.match(head)) or suffix == "json"


def read_json(
    head: str, pieces: Iterator[str], path: StrPath, options: ReadOptions
) -> Iterator[tuple[int, Any]]:
    """Each value with its line, from what `peek_text` gives."""
    if _is_json_lines(head, table.suffix_of(path)):
        return read_json_lines(split_lines(pieces, path, options), path, options)
    return read_json_stream(pieces, path, options)


def read_json_collection(
    head: str,
    pieces: Iterator[str],
    fields: Fields,
    path: StrPath,
    prefix: str,
    options: ReadOptions,
) -> Iterator[Record]:
    """Yield the records of a JSON file. One without an id gets `prefix` and its number."""
    by_line = _is_json_lines(head, table.suffix_of(path))
    items = _items(read_json(head, pieces, path, options), fields, by_line)
    return fields.records(items, path, prefix)


def _is_json_lines(head: str, suffix: str) -> bool:
    """Also where the first records are broken, so that they can be skipped."""
    first, *others = head.lstrip().split("\n", 20)[:20]
    objects = sum(bool(_JSON_LINE.match(line)) for line in (first, *others))
    if _JSON.match(head):
        return objects > 0 and first[0] == "{" and not first.rstrip().endswith(("{", "["))
    return objects > 1 or suffix in ("jsonl", "ndjson")


def _items(
    values: Iterable[tuple[int, Any]], fields: Fields, by_line: bool
) -> Iterator[tuple[int, int, Any]]:
    count = 0
    for line, value in values:
        items = [value] if not isinstance(value, dict) or fields.has_text(value) else _inner(value)
        for item in items:
            count += 1
            yield line, line if by_line and len(items) == 1 else count, item


def _inner(value: dict[str, Any]) -> list[Any]:
    """The articles of `{"articles": [...]}`, or else the value alone."""
    lists = [v for v in value.values() if isinstance(v, list) and v and isinstance(v[0], dict)]
    return lists[0] if len(lists) == 1 else [value]
