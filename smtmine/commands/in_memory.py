"""Input that a Python caller gives as objects. It is written to files, and read like any other."""

import csv
import json
import os
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from smtmine.formats.files.table import one_line
from smtmine.formats.files.text_files import StrPath
from smtmine.formats.files.versioned import as_json
from smtmine.runtime.errors import InputError, SmtmineError

Documents = Iterable[str] | Iterable[Mapping[str, Any]]
"""Texts, or dictionaries with the fields of a JSON collection, such as `id`, `date` and `text`."""
Pairs = Iterable[Sequence[str]]
"""Pairs of a source and a target text."""

_DOCUMENTS = 'texts, or of dictionaries such as {"id": ..., "date": ..., "text": ...}'
_PAIRS = "(source, target) pairs of texts"
_SIGN_OF_TEXT = re.compile(r"[\n\t]|\w[.!?。！？।]$| .* |^[^./\\]*(?:\s|[^\x00-\x7f]{8})[^./\\]*$")


class Files:
    """Gives a path for each argument. A path stays as it is, and objects go into `folder`."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.names: dict[str, str] = {}  # the argument that each of its files holds

    def collection(self, name: str, given: StrPath | Documents) -> StrPath:
        if isinstance(given, str | os.PathLike):
            return _checked_path(name, given, _DOCUMENTS)
        path = self._new(name, "jsonl")
        with path.open("w", encoding="ascii") as file:
            for number, item in enumerate(_items(name, given, _DOCUMENTS, _as_records), 1):
                if not isinstance(item, str | Mapping):
                    raise _wrong_item(name, number, item, _DOCUMENTS)
                record = {"text": item} if isinstance(item, str) else dict(item)
                file.write(json.dumps(record, default=as_json, skipkeys=True) + "\n")
        return path

    def pairs(self, name: str, given: StrPath | Pairs | None) -> StrPath | None:
        if given is None or isinstance(given, str | os.PathLike):
            return given and _checked_path(name, given, _PAIRS)
        path = self._new(name, "tsv")
        with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
            writer = csv.writer(file, delimiter="\t", quoting=csv.QUOTE_ALL, lineterminator="\n")
            writer.writerow(("source", "target"))
            writer.writerows(map(one_line, pair) for pair in checked_pairs(name, given))
        return path

    def _new(self, name: str, suffix: str) -> Path:
        path = self._folder / f"{name}.{suffix}"
        self.names[str(path)] = name
        return path


@contextmanager
def temporary_files() -> Iterator[Files]:
    """An error in one of the files names the argument in its place, and its line is the item."""
    with tempfile.TemporaryDirectory(prefix="smtmine-") as folder:
        files = Files(Path(folder))
        try:
            yield files
        except InputError as error:
            error.path = files.names.get(str(error.path), error.path)
            raise


def checked_pairs(name: str, given: Pairs) -> Iterator[tuple[str, str]]:
    """The pairs of the argument `name`, or an error that says which item is no pair of texts."""
    for number, item in enumerate(_items(name, given, _PAIRS, _as_rows), 1):
        is_row = isinstance(item, Iterable) and not isinstance(item, str | Mapping | set)
        pair = tuple(item) if is_row else ()
        if len(pair) != 2 or not all(isinstance(side, str) for side in pair):
            raise _wrong_item(name, number, item, _PAIRS)
        yield pair


def _items(name: str, given: Any, wanted: str, of_frame: Callable[[Any], Any]) -> Iterable[Any]:
    if hasattr(given, "itertuples"):  # Iterating over a DataFrame would give its column names.
        return of_frame(given)
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise SmtmineError(f"{name} is of type {type(given).__name__}; pass a list of {wanted}")
    return given


def _as_records(frame: Any) -> Iterable[dict[str, Any]]:
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


def _as_rows(frame: Any) -> Iterable[tuple[Any, ...]]:
    return frame.itertuples(index=False, name=None)


def _wrong_item(name: str, number: int, item: object, wanted: str) -> InputError:
    return InputError(name, f"this item is {item!r:.60}; pass a list of {wanted}", number)


def _checked_path(name: str, path: StrPath, wanted: str) -> StrPath:
    """Refuse a string that looks like text and is neither a file nor the prefix of one."""
    if isinstance(path, str) and _SIGN_OF_TEXT.search(path[:1000]):
        folder = os.path.split(path)[0]
        in_folder = bool(folder) and os.path.isdir(folder)  # noqa: PTH112 (never raises)
        if not in_folder and not any(each.name.startswith(path) for each in Path().iterdir()):
            raise InputError(
                name,
                f"a string is read as a path, and there is no file {path!r:.60}; "
                f"to give the text itself, pass a list of {wanted}",
            )
    return path
