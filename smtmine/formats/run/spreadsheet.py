"""Writing Excel workbooks in which no text can be taken for a formula, a number or a date."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain, count, islice
from typing import Any, NamedTuple

from smtmine.formats.files.text_files import StrPath, write_text
from smtmine.runtime.errors import SmtmineError

Cell = str | float | None

_MAX_ROWS = 1_048_575  # under the header
_MAX_CHARACTERS = 32_767
_NARROW, _WIDE = 14, 60  # characters
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LOOKS_ESCAPED = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # Excel reads _x0041_ as the letter A


class Table(NamedTuple):
    name: str
    columns: Sequence[str]
    rows: Iterable[Sequence[Cell]]


def write_workbook(path: StrPath, tables: Iterable[Table]) -> None:
    """A sheet for each table. A table that is too long for one sheet goes on in further ones."""
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    try:
        for name, columns, rows in tables:
            remaining = iter(rows)
            for number in count(1):
                first = list(islice(remaining, 1))
                if number > 1 and not first:
                    break
                sheet = book.create_sheet(name if number == 1 else f"{name} {number}")
                _fill(sheet, columns, chain(first, islice(remaining, _MAX_ROWS - 1)))
        with write_text(path) as file:
            book.save(file.buffer)
    finally:
        for sheet in book.worksheets:
            if not sheet.closed:  # An unfinished sheet would print a traceback when it is freed.
                sheet.close()


def _fill(sheet: Any, columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def text_cell(text: str) -> Any:
        text = _LOOKS_ESCAPED.sub("_x005F_", _NOT_XML.sub(" ", text))
        if len(text) > _MAX_CHARACTERS:
            raise SmtmineError(
                f"the text that starts with {text[:30]!r} is too long for a cell, which holds "
                f"{_MAX_CHARACTERS:,} characters; choose another --format"
            )
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = "s"
        cell.quotePrefix = True  # It then stays text when the user edits it, too.
        return cell

    sheet.freeze_panes = "A2"
    for number, name in enumerate(columns, 1):
        is_wide = name.endswith(("_text", "_example"))
        sheet.column_dimensions[get_column_letter(number)].width = _WIDE if is_wide else _NARROW
    for row in chain([columns], rows):
        sheet.append([text_cell(value) if isinstance(value, str) else value for value in row])
