"""Excel workbooks (`.xlsx`)."""

import warnings
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice, repeat
from typing import Any

from smtmine.formats.files.archives import archive_files, open_zip
from smtmine.formats.files.streams import BLOCK, Stream
from smtmine.formats.files.table import HEAD_LINES, Row, one_line
from smtmine.formats.files.text_files import MAX_RECORD, STRICT, ReadOptions, StrPath, read_text
from smtmine.formats.files.xml_elements import read_units
from smtmine.runtime.errors import InputError
from smtmine.runtime.threads import batched

_MAX_HELD = 64 * MAX_RECORD  # bytes of all but the sheets, such as the strings that they share


def read_sheets(stream: Stream, path: StrPath) -> Iterator[tuple[str, Iterator[Row]]]:
    """Each visible sheet, named as in `terms.xlsx[Sheet1]`, and its rows without empty ends."""
    import openpyxl

    _check_limits(stream, path)
    with _as_damage(path), warnings.catch_warnings(action="ignore"):  # they are about styles
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            yield f"{path}[{sheet.title}]", _rows(sheet, path)


def read_sheet_lines(
    stream: Stream, path: StrPath, options: ReadOptions
) -> Iterator[tuple[str, Iterator[list[str]]]]:
    """Each sheet that has two columns or more, as batches of tab-separated lines."""
    any_read = False
    for sheet, rows in read_sheets(stream, path):
        first = list(islice(rows, HEAD_LINES))
        width = max((len(cells) for _, cells in first), default=0)
        if width > 1 and 2 * sum(len(cells) > 1 for _, cells in first) >= len(first):
            any_read = True
            yield sheet, batched(_lines(chain(first, rows), width), len, BLOCK)
        elif first:
            options.note(sheet, "passed over, as it has one column")
    if not any_read:
        raise InputError(path, "no sheet has two columns")


def _lines(rows: Iterator[Row], width: int) -> Iterator[str]:
    """A line has the number of its row."""
    last = 0
    for number, cells in rows:
        yield from repeat("", number - last - 1)
        yield "\t".join([*map(one_line, cells), *[""] * (width - len(cells))])
        last = number


def _check_limits(stream: Stream, path: StrPath) -> None:
    """openpyxl has none on size, nesting or entities, so our parser goes first."""
    entries = open_zip(stream, path).infolist()
    if sum(e.file_size for e in entries if "worksheets/" not in e.filename) > _MAX_HELD:
        raise InputError(path, f"unpacks to over {_MAX_HELD:,} bytes; save its sheets as CSV")
    stream.seek(0)
    for name, part in archive_files(stream, path):
        if name.endswith((".xml", ".rels")):
            deque(read_units(read_text(part), {"row", "si"}, part, STRICT), 0)


def _rows(sheet: Any, path: StrPath) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs state wrong ones, and rows would be lost
    with _as_damage(path):
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            cells = ["" if value is None else str(value) for value in values]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield number, [cell.replace("_x000D_", "") for cell in cells]  # Excel's CR


@contextmanager
def _as_damage(path: StrPath) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no class of its own for this
        raise InputError(path, f"the workbook is damaged ({error})") from None
