"""Delimited tables as spreadsheets save them: any usual delimiter, a title above the header."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from anyascii import anyascii

from smtmine.formats.files.streams import COMPRESSIONS
from smtmine.formats.files.text_files import MAX_RECORD, ReadOptions, StrPath, too_long
from smtmine.runtime.errors import InputError

TAB, BARS, SPACE = "\t", "|||", " "
HEAD_LINES = 100
TITLE_LINES = 20
_QUOTED_WITH_CAUSE = re.compile(r'(?:^|\t)"[^"\t]*(?:""|\t|$)')  # a quote, tab or break inside
_ALL_QUOTED = re.compile(r'"[^\t]*"(?:\t"[^\t]*")+')
_FIGURE = re.compile(r"(?:[-+]?[\d.]+(?:e[-+]?\d+)?)?")

Row = tuple[int, list[str]]  # the line where it starts, and its cells


class Layout(NamedTuple):
    delimiter: str
    quoted: bool = False
    names: Sequence[str] = ()  # the header, as `field_name` spells it
    skip: int = 0  # lines before the first row


def field_name(name: str) -> str:
    """One spelling for `Doc ID`, `doc_id` and `docId`."""
    return re.sub(r"[^a-z0-9]", "", anyascii(name).lower())


def suffix_of(path: StrPath) -> str:
    """`csv` for `words.CSV.gz`."""
    suffixes = [suffix[1:].lower() for suffix in Path(path).suffixes]
    return next((suffix for suffix in reversed(suffixes) if suffix not in COMPRESSIONS), "")


def peek(lines: Iterator[str], count: int = HEAD_LINES) -> tuple[list[str], Iterator[str]]:
    """The first lines, to recognise a format by, and all the lines."""
    head: list[str] = []
    size = filled = 0
    for line in lines:
        head.append(line)
        size, filled = size + len(line), filled + bool(line.strip())
        if filled >= count or size + len(head) > MAX_RECORD:
            break
    return head, chain(head, lines)


def find_header(
    head: list[str],
    is_header: Callable[[list[str]], bool],
    spell: Callable[[str], str] = field_name,
) -> Layout | None:
    """The layout of a table with a header that `is_header` accepts, perhaps under a title."""
    for number, line in enumerate(head[:TITLE_LINES], 1):
        splits = {delimiter: _cells(line[:10_000], delimiter) for delimiter in "\t,;|"}
        delimiter = max(splits, key=lambda delimiter: len(splits[delimiter]))
        names = [spell(cell.strip('"')) for cell in splits[delimiter]]
        if not _are_rows(head[: number - 1], delimiter, len(names)) and is_header(names):
            quoted = (
                delimiter != TAB or '"' in line or _has_quoting(head[number:], across_lines=True)
            )
            return Layout(delimiter, quoted, names, number)
    return None


def _are_rows(lines: list[str], delimiter: str, width: int) -> bool:
    """Whether these lines are data, so that what follows them only looks like a header."""
    filled = (sum(map(bool, _cells(line, delimiter))) for line in lines)
    return bool(lines) and width > 1 and all(cells == width for cells in filled)


def find_delimiter(head: list[str], delimiters: Sequence[str]) -> Layout | None:
    """The layout of a table without a header: the first delimiter that splits most lines alike."""
    lines = [line for line in head if line.strip()]
    for delimiter in delimiters:
        widths = Counter(len(_cells(line, delimiter)) for line in lines)
        if 2 * max((n for width, n in widths.items() if width > 1), default=0) >= max(
            len(lines), 1
        ):
            quoted = delimiter in ",;" or (
                delimiter == TAB and _has_quoting(lines, across_lines=False)
            )
            return Layout(delimiter, quoted)
    return None


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter in ",;":
        csv.field_size_limit(max(csv.field_size_limit(), MAX_RECORD))
        return next(
            csv.reader([line.replace("\r", " ")], delimiter=delimiter, skipinitialspace=True)
        )
    return line.split(None if delimiter == SPACE else delimiter)


def _has_quoting(lines: list[str], across_lines: bool) -> bool:
    """Whether tab-separated lines were quoted by their writer. Mostly, a quote is just text."""
    filled = [line for line in lines if line.strip()]
    all_quoted = len(filled) > 1 and all(_ALL_QUOTED.fullmatch(line) for line in filled)
    if not all_quoted and not any(map(_QUOTED_WITH_CAUSE.search, filled)):
        return False
    reader = csv.reader(filled, delimiter=TAB, strict=True)
    widths: list[int] = []
    try:
        widths.extend(map(len, reader))
    except csv.Error:
        if reader.line_num < HEAD_LINES - TITLE_LINES or reader.line_num < len(filled):
            return False  # not merely a cell that the end of the head cuts short
    return len(set(widths)) == 1 and widths[0] > 1 and (across_lines or len(widths) == len(filled))


def read_rows(
    lines: Iterable[str], layout: Layout, path: StrPath, options: ReadOptions
) -> Iterator[Row]:
    """The rows under the header, blank ones too."""
    numbered = islice(enumerate(lines, 1), layout.skip, None)
    if not layout.quoted:
        delimiter = None if layout.delimiter == SPACE else layout.delimiter
        yield from ((number, line.split(delimiter)) for number, line in numbered)
        return
    csv.field_size_limit(max(csv.field_size_limit(), MAX_RECORD))
    # The csv module would end a row at a stray carriage return.
    text = (line.replace("\r", " ") + "\n" for _, line in numbered)
    reader = csv.reader(text, delimiter=layout.delimiter, skipinitialspace=True, strict=True)
    while True:
        start = layout.skip + reader.line_num + 1
        try:
            yield start, next(reader)
        except StopIteration:
            return
        except csv.Error as error:
            cause = f"the row's quotes do not pair up ({error})"
            is_long = "field limit" in str(error)
            options.reject(InputError(path, too_long("cell") if is_long else cause, start))


def first_rows(first: list[str], layout: Layout) -> list[list[str]]:
    """The filled rows in the first lines of a file. What is broken there is reported later."""
    rows = read_rows(first, layout, "", ReadOptions(on_bad=lambda error: None))
    return [cells for _, cells in rows if not is_blank(cells)]


def is_blank(cells: list[str]) -> bool:
    return not any(map(str.strip, cells))


def are_figures(cells: list[str]) -> bool:
    """Whether they hold at most numbers, such as the confidence that `score` adds to a line."""
    return all(_FIGURE.fullmatch(cell.strip()) for cell in cells)


def read_columns(
    lines: Iterable[str],
    layout: Layout,
    columns: Sequence[int | None],
    path: StrPath,
    options: ReadOptions,
) -> Iterator[Row]:
    """The chosen cells of each filled row under a header; an absent column gives empty cells."""
    return pick_columns(read_rows(lines, layout, path, options), layout, columns, path, options)


def pick_columns(
    rows: Iterable[Row],
    layout: Layout,
    columns: Sequence[int | None],
    path: StrPath,
    options: ReadOptions,
) -> Iterator[Row]:
    """As `read_columns`, from rows."""
    needed = 1 + max(column or 0 for column in columns)
    width = len(layout.names)
    for number, cells in rows:
        if is_blank(cells) or repeats_header(cells, layout):
            continue
        if len(cells) < needed or not is_blank(cells[width:]):
            cause = f"the row has {len(cells)} columns, but the header has {width}"
            options.reject(InputError(path, cause, number))
        else:
            yield number, ["" if column is None else cells[column] for column in columns]


def repeats_header(cells: list[str], layout: Layout) -> bool:
    """Tell whether a row repeats the header, as happens when files are joined with `cat`."""
    return cells[0][:1].lower() == layout.names[0][:1] and all(
        len(cell) < 100 and field_name(cell) == name
        for cell, name in zip(cells, layout.names, strict=False)
    )


_BREAKS = re.compile("[\t\n\v\f\r\x1c-\x1e\x85\u2028\u2029]")


def one_line(text: str) -> str:
    """The text with a space for each tab and line break, so that it fits an unquoted cell."""
    return text if text.isprintable() else _BREAKS.sub(" ", text)


def probability(cell: str) -> float:
    """A number from 0 to 1. No such number groups its digits, so a comma is a decimal point."""
    try:
        if 0 <= (value := float(cell.replace(",", "."))) <= 1:
            return value
    except ValueError:
        pass
    raise ValueError(f"{cell!r} is not a number from 0 to 1")


def unwrapped(text: str) -> str:
    """A wrapped and indented paragraph on one line."""
    return " ".join(filter(None, map(str.strip, text.split("\n"))))
