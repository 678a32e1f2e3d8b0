"""Pairs in records, such as Hugging Face's `{"translation": {"es": ..., "en": ...}}`."""

import functools
import logging
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from smtmine.formats.files.table import one_line
from smtmine.formats.files.text_files import UNDECODABLE, ReadOptions, StrPath
from smtmine.formats.parallel.sides import Langs, NumberedPair, chosen_sides, named_sides
from smtmine.runtime.errors import InputError


def read_record_pairs(
    records: Iterable[tuple[int, Any]], langs: Langs, path: StrPath, options: ReadOptions
) -> Iterator[NumberedPair]:
    """Yield each record's position and its two sides, which are empty if it lacks one."""
    columns, lacking, unknown = tuple(options.columns or ()), 0, None
    number = 0
    for number, (line, record) in enumerate(records, 1):
        fields = dict(_leaves(record, ""))
        names = _sides(tuple(fields), langs, columns)
        src, tgt = (fields[name] for name in names) if names else ("", "")
        if isinstance(src, bytes) or isinstance(tgt, bytes):
            options.reject(InputError(path, f"the row {UNDECODABLE}", line))
            src = tgt = ""
        if not names:
            lacking += 1
            cause = f"no fields are named {' and '.join(langs)}, or source and target"
            hint = f"{[*fields][:20]}; --columns names two"
            unknown = unknown or InputError(path, f"{cause}: {hint}", line)
        yield number, _text(src), _text(tgt)
    if unknown and lacking == number:
        raise unknown
    if lacking:
        options.note(path, f"left out {lacking:,} records that lack a side", logging.WARNING)


def _leaves(value: Any, name: str) -> Iterator[tuple[str, Any]]:
    match value:
        case {"language": [*langs], "translation": [*texts]}:  # any number of languages
            value = dict(zip(map(str, langs), texts, strict=False))
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _leaves(inner, f"{name}.{key}" if name else key)
    elif isinstance(value, list):
        yield from ((f"{name}.{k}".lstrip("."), each) for k, each in enumerate(value[:20]))
    else:
        yield name, value


@functools.lru_cache(256)
def _sides(names: tuple[str, ...], langs: Langs, columns: Sequence[int | str]) -> list[str]:
    last_parts = [name.rpartition(".")[2] for name in names]
    if columns:
        places = chosen_sides(names, columns) or chosen_sides(last_parts, columns)
    else:
        places = named_sides(names, langs) or named_sides(last_parts, langs)
    return [names[place] for place in places or ()]


def _text(value: Any) -> str:
    """JSON can spell line breaks, and half a surrogate pair."""
    text = "" if value is None else str(value)
    if text.isprintable():
        return text
    text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return "\x85".join(map(one_line, text.split("\x85")))  # double encoding is repaired from it
