"""JSON files that hold one typed record and the version of their format."""

import json
from collections.abc import Mapping
from dataclasses import is_dataclass
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from smtmine.formats.files.json_records import read_json_stream
from smtmine.formats.files.text_files import STRICT, StrPath, read_text, write_text
from smtmine.runtime.errors import InputError

Record = TypeVar("Record")


def write_versioned(
    path: StrPath, version: int, fields: dict[str, Any], indent: int | None = None
) -> None:
    with write_text(path) as file:
        content = {"format_version": version, **fields}
        file.write(json.dumps(content, ensure_ascii=False, indent=indent, default=as_json) + "\n")


def as_json(value: Any) -> Any:
    """Turn NumPy's values into Python's, and anything else, such as a path, into a string."""
    return value.tolist() if hasattr(value, "tolist") else str(value)


def read_versioned(
    path: StrPath,
    version: int,
    record_type: type[Record],
    earlier: Mapping[int, dict[str, Any]] | None = None,
) -> Record:
    """The dataclass that the file holds, checked against its annotations.

    `earlier` has the older versions that can be read, each with the fields that it left unsaid.
    """
    _, content = next(read_json_stream(read_text(path), path, STRICT), (0, None))
    found = content.pop("format_version", None) if isinstance(content, dict) else None
    if found is None:
        raise InputError(path, "was not written by smtmine: it has no format_version")
    if earlier and isinstance(found, int) and found in earlier:
        content = {**earlier[found], **(content or {})}
    elif found != version:
        raise InputError(path, f"has format version {found}; this smtmine reads version {version}")
    try:
        return _typed(content, record_type, "the record")
    except TypeError as error:
        raise InputError(path, f"is damaged: {error}") from None


def _typed(value: Any, kind: Any, name: str) -> Any:
    origin, parts = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return None if value is None and NoneType in parts else _typed(value, parts[0], name)
    if origin is list and isinstance(value, list):
        return [_typed(item, parts[0], name) for item in value]
    if origin is dict and isinstance(value, dict):
        return {key: _typed(item, parts[1], name) for key, item in value.items()}
    if is_dataclass(kind) and isinstance(kind, type) and isinstance(value, dict):
        hints = get_type_hints(kind)
        return kind(**{key: _typed(value[key], hints[key], key) for key in hints if key in value})
    is_number = kind in (int, float) and isinstance(value, int | kind) and abs(value) < 1e18
    if kind is Any or is_number or (kind in (str, bool) and isinstance(value, kind)):
        return value
    raise TypeError(f"{name} has a value of the wrong kind")
