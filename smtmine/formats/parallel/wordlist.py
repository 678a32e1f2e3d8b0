"""Bilingual word lists: TSV, CSV, Excel, MUSE, hunalign's, CC-CEDICT, and our own tables."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain

from smtmine.formats.files import table
from smtmine.formats.files.archives import is_workbook
from smtmine.formats.files.streams import ZIP, binary_kind, open_bytes
from smtmine.formats.files.text_files import STRICT, ReadOptions, StrPath, split_lines, text_of
from smtmine.formats.files.workbook import read_sheet_lines
from smtmine.formats.parallel.cedict import is_cedict, read_cedict
from smtmine.formats.parallel.reader import PairRepairer
from smtmine.formats.parallel.sides import (
    Langs,
    chosen_sides,
    header_sides,
    pick_sides,
    text_columns,
)
from smtmine.formats.run.terms import SURE
from smtmine.runtime.errors import InputError
from smtmine.text.languages import is_chinese_variety
from smtmine.text.normalize import normalize
from smtmine.text.repair.repairer import may_need_repair

_COMMENT = re.compile(r"#(?:[ !#][^\t]*)?$")
_HUNALIGN = " @ "  # with the target before it


def read_wordlist(
    path: StrPath, options: ReadOptions = STRICT, langs: Langs | None = None
) -> Iterator[tuple[str, str]]:
    """Each source entry with one translation, untokenised and in its own case.

    With `langs`, the source and target language, a header may name the columns by language, and
    CC-CEDICT is turned round when Chinese is the target.
    """
    repairer = PairRepairer(options)
    with open_bytes(path) as stream:
        parts: Iterable[tuple[StrPath, Iterable[str]]]
        if binary_kind(stream) == ZIP and is_workbook(stream, path):
            sheets = read_sheet_lines(stream, path, options)
            parts = ((sheet, chain.from_iterable(batches)) for sheet, batches in sheets)
        else:
            parts = [(path, split_lines(text_of(stream, path, options), path, options))]
        for name, lines in parts:
            for entry in _entries(lines, langs, name, options):
                sides = repairer.pair(*entry) if may_need_repair(" ".join(entry)) else entry
                src, tgt = (" ".join(normalize(side).split()) for side in sides)
                if src and tgt:
                    yield src, tgt
    repairer.report(path)


def _entries(
    lines: Iterable[str], langs: Langs | None, path: StrPath, options: ReadOptions
) -> Iterator[tuple[str, str]]:
    first, lines = table.peek("" if _COMMENT.match(line) else line for line in lines)
    if is_cedict(first):
        entries = read_cedict(lines, path, options)
        is_turned = langs and is_chinese_variety(langs[1])
        return ((english, chinese) for chinese, english in entries) if is_turned else entries
    if sides := header_sides(first, langs, options):
        rows = table.read_rows(lines, sides.layout, path, options)
        if {"confidence", "rank"} <= set(sides.layout.names):
            rows = _sure_terms(rows, sides.layout.names.index("confidence"), path, options)
        return ((src, tgt) for _, src, tgt in pick_sides(rows, sides, path, options))
    return _read_plain(first, lines, path, options)


def _sure_terms(
    rows: Iterable[table.Row], column: int, path: StrPath, options: ReadOptions
) -> Iterator[table.Row]:
    """Pass over the unlikely rows of terms.tsv. A row whose confidence was blanked is kept."""
    unsure = 0
    for number, cells in rows:
        with suppress(ValueError, IndexError):
            if table.probability(cells[column]) < SURE:
                unsure += 1
                continue
        yield number, cells
    if unsure:
        advice = "to use such a row, raise or blank its confidence"
        options.note(path, f"left out {unsure:,} rows with a confidence below {SURE}; {advice}")


def _read_plain(
    first: list[str], lines: Iterable[str], path: StrPath, options: ReadOptions
) -> Iterator[tuple[str, str]]:
    """The first two columns, or those of `--columns`. Others, as of probabilities, are ignored."""
    delimiters = [table.TAB, table.BARS, _HUNALIGN, ";", ",", table.SPACE]
    layout = table.find_delimiter(first, delimiters) or table.Layout(table.TAB)
    src, tgt = (1, 0) if layout.delimiter == _HUNALIGN else (0, 1)
    if options.columns:  # they may be meant for the seed
        texts = text_columns(table.first_rows(first, layout))
        chosen = chosen_sides([""] * (1 + max(texts, default=0)), options.columns)
        src, tgt = chosen if chosen and set(chosen) <= set(texts) else (src, tgt)
    for number, cells in table.read_rows(lines, layout, path, options):
        if table.is_blank(cells):
            continue
        if len(cells) <= max(src, tgt):
            options.reject(InputError(path, "expected a word and its translation", number))
        elif layout.delimiter == table.SPACE and not table.are_figures(cells[2:]):
            cause = "more than two words: put a tab between an entry and its translation"
            options.reject(InputError(path, cause, number))
        else:
            yield cells[src], cells[tgt]
