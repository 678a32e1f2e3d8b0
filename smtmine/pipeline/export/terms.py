"""This module turns terms.tsv, with whatever columns it has, into a sheet of a workbook."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from smtmine.formats.files import table
from smtmine.formats.files.text_files import ReadOptions, read_lines
from smtmine.formats.run.pairs import read_pair_columns
from smtmine.formats.run.spreadsheet import Cell, Table
from smtmine.runtime.errors import InputError

_NEEDED = frozenset(["src", "tgt", "confidence"])


def is_table_of_terms(path: Path, options: ReadOptions) -> bool:
    return path.is_file() and bool(_header(path, options))


def terms_table(path: Path, min_confidence: float, options: ReadOptions) -> Table:
    """Read the terms that reach `min_confidence`. Confidences, ranks and counts become numbers.

    A user confirms a row by blanking its confidence, so such a row is always kept.
    """
    names = _header(path, options)

    def rows() -> Iterator[list[Cell]]:
        for line, cells in read_pair_columns(path, [names], options)[1]:
            written = cells[names.index("confidence")].strip()
            try:
                confidence = table.probability(written) if written else None
            except ValueError as error:
                options.reject(InputError(path, str(error), line))
                continue
            if confidence is None or confidence >= min_confidence:
                both = zip(names, cells, strict=True)
                yield [confidence if name == "confidence" else _cell(name, c) for name, c in both]

    return Table("terms", names, rows())


def _header(path: Path, options: ReadOptions) -> list[str]:
    """Return the names of a file's columns, or an empty list if it is no table of terms."""
    first, _ = table.peek(read_lines(path, replace(options, on_bad=lambda _: None)))
    layout = table.find_header(first, _NEEDED.issubset, spell=lambda name: name.strip().lower())
    return [*filter(None, layout.names)] if layout else []


def _cell(column: str, text: str) -> Cell:
    is_count = column == "rank" or column.endswith("_count")
    return int(text) if is_count and text.isdecimal() else text
