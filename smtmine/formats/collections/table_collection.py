"""Collections in tables: with a header that names the columns, or as `id TAB text` lines."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from smtmine.formats.collections.records import FIELDS, LANGUAGE_NAMES, Fields, Record
from smtmine.formats.files import table
from smtmine.formats.files.text_files import ReadOptions, StrPath
from smtmine.runtime.errors import InputError

NO_TEXT_COLUMN = "no column is named text, body or content; add such a header, or give --text-field"


def is_header(names: list[str], is_table: bool, options: ReadOptions) -> bool:
    """Tell whether these names are a header. `is_table` means that the file's name or form fits."""
    has_id, has_date, has_text = (not set(names).isdisjoint(field) for field in FIELDS)
    has_named = any(table.field_name(name) in names for name in options.text_fields)
    is_table = is_table and not re.search(r"\d", "".join(names[:1]))
    is_short = max(map(len, names), default=0) < 40
    return (has_named and (is_table or len(names) > 1)) or (
        has_text and is_short and (has_id or has_date or is_table)
    )


def read_table(
    rows: Iterable[table.Row],
    layout: table.Layout,
    fields: Fields,
    path: StrPath,
    prefix: str,
    options: ReadOptions,
) -> Iterator[Record]:
    """Make records of the rows under a header."""
    wanted = {*chain(*FIELDS), *LANGUAGE_NAMES, *map(table.field_name, fields.named)}
    names = [name for name in dict.fromkeys(layout.names) if name in wanted]
    chosen = table.pick_columns(rows, layout, [*map(layout.names.index, names)], path, options)
    items = (
        (line, count, dict(zip(names, cells, strict=True)))
        for count, (line, cells) in enumerate(chosen, 1)
    )
    return fields.records(items, path, prefix)


def read_sheet(
    rows: Iterator[table.Row], fields: Fields, path: StrPath, prefix: str, options: ReadOptions
) -> Iterator[Record] | None:
    """Make records of the rows of a sheet, or return None if it has no header."""
    for _, cells in islice(rows, table.TITLE_LINES):
        names = [table.field_name(cell) for cell in cells]
        if is_header(names, True, options):
            padded = ((line, (row + [""] * len(names))[: len(names)]) for line, row in rows)
            layout = table.Layout(table.TAB, names=names)
            return read_table(padded, layout, fields, path, prefix, options)
    return None


def bucc_layout(first: list[str], suffix: str, path: StrPath) -> table.Layout | None:
    """The layout of rows of an id and a sentence. Any other table must have a header."""
    layout = table.find_delimiter(first, "\t;," if suffix in ("csv", "tsv") else "\t")
    rows = table.first_rows(first, layout) if layout else ()
    keyed = [cells for cells in rows if len(cells) > 1 and len(cells[0].split()) == 1]
    filled = sum(bool(line.strip()) for line in first)
    is_keyed = 2 * len(keyed) >= filled > 0
    is_wide = 2 * sum(not table.is_blank(cells[2:]) for cells in keyed) > len(keyed)
    if (is_keyed and is_wide) or (not is_keyed and filled and suffix == "csv"):
        if "\r" in first[0]:  # with line feeds inside cells, as Excel's "CSV (Macintosh)" has
            raise InputError(path, "its rows end in carriage returns; save it as CSV UTF-8", 1)
        raise InputError(path, NO_TEXT_COLUMN)
    return layout if is_keyed else None


def read_bucc(
    rows: Iterable[table.Row], is_sentence: bool, path: StrPath, options: ReadOptions
) -> Iterator[Record]:
    for line, cells in rows:
        if len(cells) > 1 and cells[0].strip():
            yield Record(path, line, cells[0], "", "\t".join(cells[1:]), is_sentence)
        elif not table.is_blank(cells):
            options.reject(InputError(path, "expected an id, a tab and a sentence", line))
