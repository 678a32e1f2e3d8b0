"""JSON records, streamed: one a line, the items of an array, or indented objects end to end."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from smtmine.formats.files.text_files import (
    MAX_DEPTH,
    MAX_RECORD,
    UNDECODABLE,
    ReadOptions,
    StrPath,
    too_long,
)
from smtmine.runtime.errors import InputError
from smtmine.text.decoding import DAMAGED

_DECODER = json.JSONDecoder(strict=False)  # a raw tab in a string is harmless
_STRING = r'"[^"\\]*+(?:\\.[^"\\]*+)*+"'
_STRUCTURE = re.compile(rf'{_STRING}|["\[\]{{}}]', re.DOTALL)
_BETWEEN_RECORDS = re.compile(r"[\s,\ufeff\x1a]*")
_TOO_DEEP = f"the record is nested deeper than the limit of {MAX_DEPTH} levels"


def read_json_lines(
    lines: Iterable[str], path: StrPath, options: ReadOptions
) -> Iterator[tuple[int, Any]]:
    """Each record, with its line."""
    for number, line in enumerate(lines, 1):
        if line and not line.isspace():
            yield from _parse(line.rstrip().removesuffix(","), number, path, options)


def read_json_stream(
    pieces: Iterator[str], path: StrPath, options: ReadOptions
) -> Iterator[tuple[int, Any]]:
    """Each record, with the line where it starts, however the text is laid out."""
    text, start, line, in_array = "", 0, 1, False
    while True:
        end = _BETWEEN_RECORDS.match(text, start).end()  # type: ignore[union-attr]
        line, start = line + text.count("\n", start, end), end
        opening = text[start : start + 1]
        if opening == ("]" if in_array else "["):
            start, in_array = start + 1, not in_array
        elif opening and opening not in '{["':
            raise InputError(path, f"broken JSON: a record cannot start with {opening!r}", line)
        elif end := _end_of_value(text, start, path, line):
            yield from _parse(text[start:end], line, path, options)
            line, start = line + text.count("\n", start, end), end
        elif len(text) - start > MAX_RECORD:
            raise InputError(path, too_long("record"), line)
        elif more := _take(pieces, len(text) - start):
            text, start = text[start:] + more, 0
        elif opening or in_array:
            raise InputError(path, "broken JSON: the file ends inside a record or an array", line)
        else:
            return


def _take(pieces: Iterator[str], size: int) -> str:
    """More than `size` characters, if there are any: doubling keeps rescanning linear."""
    taken = []
    while size >= 0 and (piece := next(pieces, "")):
        taken.append(piece)
        size -= len(piece)
    return "".join(taken)


def _end_of_value(text: str, start: int, path: StrPath, line: int) -> int:
    """Where the string, object or array at `start` ends; 0 if the text ends first."""
    depth = 0
    for token in _STRUCTURE.finditer(text, start):
        if token[0] == '"':
            break
        depth += {"{": 1, "[": 1, "}": -1, "]": -1}.get(text[token.start()], 0)
        if depth > MAX_DEPTH:
            raise InputError(path, _TOO_DEEP, line)
        if depth == 0:
            return token.end()
    return 0


def _parse(text: str, line: int, path: StrPath, options: ReadOptions) -> Iterator[tuple[int, Any]]:
    """The one record in the text, or none if it is bad and skipped."""
    try:
        if len(text) > MAX_RECORD:
            raise InputError(path, too_long("record"), line)
        if DAMAGED in text:
            raise InputError(path, f"the record {UNDECODABLE}", line)
        if text.count("{") + text.count("[") > MAX_DEPTH:
            _end_of_value(text, 0, path, line)
        record = _DECODER.decode(text)
    except json.JSONDecodeError as error:
        cause = f"broken JSON at column {error.colno}: {error.msg.removesuffix(' at').lower()}"
        options.reject(InputError(path, cause, line + error.lineno - 1))
    except ValueError:
        options.reject(InputError(path, "the record holds a number too long to read", line))
    except InputError as error:
        options.reject(error)
    else:
        yield line, record
