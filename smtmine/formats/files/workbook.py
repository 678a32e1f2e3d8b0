"""Excel workbooks (`.xlsx`)."""

import re
import warnings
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
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_LINE_BREAK = re.compile("\r\n?|\v")
_ERROR = re.compile(r"#(?:N/A|NAME\?|(?:NULL|DIV/0|VALUE|REF|NUM|SPILL|CALC)!)")  # of a formula


def read_sheets(stream: Stream, path: StrPath) -> Iterator[tuple[str, Iterator[Row]]]:
    """Each visible sheet, named as in `terms.xlsx[Sheet1]`, and its rows without empty ends."""
    from openpyxl.reader.excel import ExcelReader

    strings = _checked_strings(stream, path)

    class Reader(ExcelReader):
        def read_strings(self) -> None:
            self.shared_strings = strings  # openpyxl's own have lost the escape of an escape

    with _as_damage(path), warnings.catch_warnings(action="ignore"):  # they are about styles
        reader = Reader(stream, read_only=True, data_only=True, keep_links=False)
        reader.read()
    for sheet in reader.wb.worksheets:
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


def _checked_strings(stream: Stream, path: StrPath) -> list[str]:
    """The strings that the sheets share.

    openpyxl has no limits on size, nesting or entities, so our parser reads every part first.
    """
    entries = open_zip(stream, path).infolist()
    if sum(e.file_size for e in entries if "worksheets/" not in e.filename) > _MAX_HELD:
        raise InputError(path, f"unpacks to over {_MAX_HELD:,} bytes; save its sheets as CSV")
    stream.seek(0)
    strings = []
    for name, part in archive_files(stream, path):
        if name.endswith((".xml", ".rels")):
            for _, element, _ in read_units(read_text(part), {"row", "si"}, part, STRICT):
                if element.tag == "si":
                    runs = chain(element.findall("t"), element.findall("r/t"))
                    strings.append("".join(run.text or "" for run in runs))
    return strings


def _rows(sheet: Any, path: StrPath) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs state wrong ones, and rows would be lost
    with _as_damage(path):
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            cells = list(map(_cell_text, values))
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield number, cells


def _cell_text(value: Any) -> str:
    """Excel spells a control character as `_x000A_`, and the `_` of such a text as `_x005F_`."""
    text = "" if value is None else str(value)
    if "_x" in text:
        text = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return "" if _ERROR.fullmatch(text) else _LINE_BREAK.sub("\n", text)


@contextmanager
def _as_damage(path: StrPath) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no class of its own for this
        raise InputError(path, f"the workbook is damaged ({error})") from None
