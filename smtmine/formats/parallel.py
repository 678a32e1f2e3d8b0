"""Parallel text: two files behind a prefix, or one TMX, TSV, CSV or `|||` file."""

import re
from collections.abc import Iterable, Iterator
from itertools import product

from smtmine.formats import table
from smtmine.formats.files import STRICT, ReadOptions, StrPath, peek_text, read_text, split_lines
from smtmine.formats.prefix import parallel_files, read_sides
from smtmine.formats.tmx import is_tmx, read_tmx
from smtmine.runtime.errors import InputError
from smtmine.text.languages import closest_codes

_SIDE_NAMES = [
    ("srctext", "tgttext"),
    ("sourcetext", "targettext"),
    ("src", "tgt"),
    ("src", "trg"),
    ("source", "target"),
    ("source", "translation"),
    ("word", "translation"),
    ("term", "translation"),
]
_TITLE_LINES = 10
_SHORT_CELL = re.compile(r'(?:^|(?<=[\t,;|]))[ "]*([A-Za-z][\w ()-]{1,30}?)[ "]*(?=[\t,;|]|$)')


def read_parallel(
    path: StrPath, src_lang: str, tgt_lang: str, options: ReadOptions = STRICT
) -> Iterator[tuple[str, str]]:
    """One pair for each input line, so a blank or skipped line gives empty text."""
    files = parallel_files(path, src_lang, tgt_lang)
    if len(files) == 2:
        yield from read_sides(files[0], files[1], options)
        return
    head, pieces = peek_text(read_text(path, options))
    if is_tmx(head):
        yield from read_tmx(pieces, src_lang, tgt_lang, path, options)
        return
    first, lines = table.peek(split_lines(pieces, path, options))
    if (named := read_named_sides(first, lines, (src_lang, tgt_lang), path, options)) is not None:
        yield from named
        return
    commas = [";", ","] if table.suffix_of(path) in ("csv", "tsv") else []
    layout = table.find_delimiter(first, [table.BARS, table.TAB, *commas])
    if layout is None and any(map(str.strip, first)):
        raise InputError(
            path,
            "is not parallel text: expected TMX, or a tab or ||| between the sides of each line; "
            f"for two files NAME.{src_lang} and NAME.{tgt_lang}, give NAME",
        )
    layout = layout or table.Layout(table.TAB)
    # After a comma, a number may be the end of a sentence that lacks its quotes.
    rest_is_harmless = table.is_blank if layout.delimiter in commas else table.are_figures
    for number, cells in table.read_rows(lines, layout, path, options):
        if len(cells) >= 2 and rest_is_harmless(cells[2:]):
            yield cells[0].strip(), cells[1].strip()
            continue
        if not table.is_blank(cells):
            many = f"{len(cells)} columns; a header with source and target picks two"
            cause = (
                f"expected a source and a target, but found {many if cells[1:] else 'one column'}"
            )
            options.reject(InputError(path, cause, number))
        yield "", ""


def read_named_sides(
    first: list[str],
    lines: Iterable[str],
    langs: tuple[str, str] | None,
    path: StrPath,
    options: ReadOptions,
) -> Iterator[tuple[str, str]] | None:
    """The two sides of a table whose header names them; None if there is no such header."""
    choices = [*(_named_by_language(first, langs) if langs else ()), *_SIDE_NAMES]

    def sides(names: Iterable[str]) -> tuple[str, str] | None:
        return next((choice for choice in choices if set(choice) <= set(names)), None)

    layout = table.find_header(first, lambda names: sides(names) is not None)
    if layout is None:
        return None
    columns = [layout.names.index(name) for name in sides(layout.names) or ()]
    rows = table.read_columns(lines, layout, columns, path, options)
    return ((src.strip(), tgt.strip()) for _, (src, tgt) in rows)


def _named_by_language(first: list[str], langs: tuple[str, str]) -> Iterator[tuple[str, str]]:
    """The field names of two cells of a line that are codes or names of the two languages."""
    for line in first[:_TITLE_LINES]:
        cells = _SHORT_CELL.findall(line[:10_000])
        for src, tgt in product(*(closest_codes(lang, cells) for lang in langs)):
            if table.field_name(src) != table.field_name(tgt):
                yield table.field_name(src), table.field_name(tgt)
