"""Which two columns of a table are the source and the target."""

import functools
import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

from smtmine.formats.files import table
from smtmine.formats.files.text_files import ReadOptions, StrPath
from smtmine.runtime.errors import InputError
from smtmine.text.languages import closeness, closest_codes, language
from smtmine.text.unspaced import is_unspaced

Langs = tuple[str, str]
NumberedPair = tuple[int, str, str]  # its line or position, and its sides as given

_SIDE_NAMES = [
    *(
        (src + ending, tgt + ending)
        for ending in ("text", "sentence", "sent", "segment", "")
        for src, tgt in (("src", "tgt"), ("src", "trg"), ("source", "target"))
    ),
    *((src, "translation") for src in ("source", "original", "word", "term", "text")),
    *((f"{name}1", f"{name}2") for name in ("sentence", "text")),
]
_BESIDE_A_LANGUAGE = re.compile(
    r"^(?:text|sentence|sent|translations?)[ _.-]|[ _.-](?:text|sentence|sent|translation)$", re.I
)
_NAME = re.compile(r"[A-Za-z][\w (),.-]{1,40}")
_SHORT_NAME = re.compile(r"[A-Za-z][\w.-]{0,30}(?: [\w()-]{1,20}){0,2}(?<!\.)")
_ADDRESS = re.compile(r"(?:\w+://|www\.)\S+(?:\s+(?:\w+://|www\.)\S+)*")
_NO_TEXT = re.compile(
    rf"{_ADDRESS.pattern}|[\d\s.,:;/eE+TZ-]*\d[\d\s.,:;/+Z-]*|(?=\S*[\d_])[!-~]+(?<![.!?])|[-+]?nan|",
    re.ASCII,
)  # addresses; numbers, dates and word links; ids and hashes
_LABEL = re.compile(r"[!-~]+(?<![.!?])")
_CODE = re.compile(r"[A-Za-z]{2,3}(?:[-_][A-Za-z0-9]{2,4}){0,2}")
_MAX_CODE_COLUMNS = 8
_HINT = "name them with --columns, as in --columns 3,4"


class Sides(NamedTuple):
    layout: table.Layout
    src: int
    tgt: int
    width: int | None  # of a row; None if further cells do not matter
    codes: tuple[int, int] | None = None  # columns that name the language of `src` and of `tgt`
    langs: Langs = ("", "")  # that they should name


def named_sides(names: Sequence[str], langs: Langs | None) -> tuple[int, int] | None:
    """Where a header names the two sides, by their languages or as source and target."""
    codes = [_BESIDE_A_LANGUAGE.sub("", name) if _NAME.fullmatch(name) else "" for name in names]
    if langs and sum(map(bool, codes)) > 1:
        for known in ([code for code in codes if code.lower() != "id"], codes):  # `id`: Indonesian
            if found := _closest_pair(list(filter(None, known)), langs):
                return codes.index(found[0]), codes.index(found[1])
    spelled = [table.field_name(name) if len(name) < 40 else "" for name in names]
    usual = ((src, tgt) for src, tgt in _SIDE_NAMES if src in spelled and tgt in spelled)
    return next(((spelled.index(src), spelled.index(tgt)) for src, tgt in usual), None)


def _closest_pair(codes: list[str], langs: Langs) -> tuple[str, str] | None:
    """The two different codes that serve best, which matters for two varieties of one language."""
    serving = ([code for code in codes if closest_codes(lang, [code])] for lang in langs)
    pairs = [(src, tgt) for src, tgt in product(*serving) if src != tgt]
    return max(pairs, key=lambda pair: sorted(map(closeness, langs, pair))[::-1], default=None)


def chosen_sides(names: Sequence[str], columns: Sequence[int | str]) -> tuple[int, int] | None:
    """Where the columns that the user asks for are, if the header has them."""
    places = {table.field_name(name): place for place, name in enumerate(names)}
    src, tgt = (
        column - 1 if isinstance(column, int) else places.get(table.field_name(column), len(names))
        for column in columns
    )
    return (src, tgt) if max(src, tgt) < len(names) else None


def header_sides(first: list[str], langs: Langs | None, options: ReadOptions) -> Sides | None:
    """The sides of a table whose header names them; None if there is no such header."""
    by_name = any(isinstance(column, str) for column in options.columns or ())

    def sides(names: Sequence[str]) -> tuple[int, int] | None:
        chosen = chosen_sides(names, options.columns) if options.columns else None
        if chosen and by_name:
            return chosen
        named = named_sides(names, langs)
        return named and (chosen or named)  # numbers do not show that a line is a header

    layout = table.find_header(first, lambda names: bool(sides(names)), spell=str.strip)
    if layout is None or (found := sides(layout.names)) is None:
        return None
    if not by_name and _is_row_with_codes(first, layout, langs):
        return None
    names = [table.field_name(name) for name in layout.names]
    return Sides(layout._replace(names=names), *found, len(names))


def _is_row_with_codes(first: list[str], layout: table.Layout, langs: Langs | None) -> bool:
    """Whether what looks like a header is a pair that has its languages' codes beside it."""
    rows = table.first_rows(first, layout._replace(skip=layout.skip - 1))
    rows = [cells for cells in rows if len(cells) == len(rows[0])]
    if not (langs and _code_columns(rows, langs)):
        return False
    return len(rows) > 1 or not all(_SHORT_NAME.fullmatch(name) for name in layout.names if name)


def _code_columns(rows: list[list[str]], langs: Langs) -> tuple[int, int] | None:
    """Two columns that mostly hold language codes, and in some row those of `langs`."""
    columns = list(zip(*rows, strict=True))
    if len(columns) < 4:
        return None
    found = [k for k, cells in enumerate(columns) if 2 * sum(map(_is_code, cells)) > len(cells)]
    pairs = combinations(found[:_MAX_CODE_COLUMNS], 2)
    return next(((a, b) for a, b in pairs if any(_order(r[a], r[b], langs) for r in rows)), None)


def _is_code(cell: str) -> bool:
    return bool(_CODE.fullmatch(cell.strip())) and language(cell).is_known


@functools.lru_cache(1 << 10)
def _order(first: str, second: str, langs: Langs) -> tuple[int, int] | None:
    """Which of two codes is the source's and which the target's. None for other languages."""
    return named_sides([first.strip(), second.strip()], langs)


def find_sides(first: list[str], langs: Langs, path: StrPath, options: ReadOptions) -> Sides:
    """Find the source and target columns: by `--columns`, by the header, or by their text."""
    if sides := header_sides(first, langs, options):
        _check_columns_apply(sides.layout.names, path, options)
        return sides
    layout = _layout(first, langs, path)
    rows = table.first_rows(first, layout)
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    width = max(sorted(widths), key=widths.__getitem__, default=2)
    rows = [cells for cells in rows if len(cells) == width]
    if _starts_with_header(rows):
        _refuse_other_languages(rows[0], langs, path, options)
        skip = next(number for number, line in enumerate(first, 1) if line.strip())
        options.note(path, f"line {skip} is read as a header")
        layout = layout._replace(names=[*map(table.field_name, rows.pop(0))], skip=skip)
    _check_columns_apply(layout.names or [""] * width, path, options)
    if options.columns and (chosen := chosen_sides(layout.names or [""] * width, options.columns)):
        return Sides(layout, *chosen, None)
    codes = _code_columns(rows, langs)
    rows = [["" if k in (codes or ()) else cell for k, cell in enumerate(row)] for row in rows]
    src, tgt = _two_text_columns(rows, path)
    if width > 2:
        options.note(path, f"reading columns {src + 1} and {tgt + 1}; --columns names others")
    return Sides(layout, src, tgt, width, codes, langs)


def _layout(first: list[str], langs: Langs, path: StrPath) -> table.Layout:
    """A tab goes before `|||`, which crawled text has too, unless no text follows the tab."""
    commas = [";", ","] if table.suffix_of(path) in ("csv", "tsv") else []
    layout = table.find_delimiter(first, [table.TAB, table.BARS, *commas])
    if layout and len(text_columns(table.first_rows(first, layout))) < 2:
        layout = table.find_delimiter(first, [table.BARS]) or layout
    if layout is None and any(map(str.strip, first)):
        raise InputError(
            path,
            "is not parallel text: expected TMX, or a tab or ||| between the sides of each line; "
            f"for two files NAME.{langs[0]} and NAME.{langs[1]}, give NAME",
            next(number for number, line in enumerate(first, 1) if line.strip()),
        )
    return layout or table.Layout(table.TAB)


def _check_columns_apply(names: Sequence[str], path: StrPath, options: ReadOptions) -> None:
    """One option serves a seed and a test set, so a table of two columns may do without it."""
    if options.columns and not chosen_sides(names, options.columns):
        asked = f"--columns {','.join(map(str, options.columns))}"
        cause = f"{asked} does not fit its {len(names)} columns"
        if len(names) > 2:
            raise InputError(path, cause + f": {', '.join(names)}" * any(names))
        options.note(path, f"{cause}, and is ignored", logging.WARNING)


def is_text(cell: str) -> bool:
    return not _NO_TEXT.fullmatch(cell.strip())


def text_columns(rows: Sequence[Sequence[str]]) -> list[int]:
    """List the columns where most filled cells are neither numbers, nor ids, nor addresses."""
    filled: Counter[int] = Counter()
    texts: Counter[int] = Counter()
    for cells in rows:
        filled.update(place for place, cell in enumerate(cells) if cell.strip())
        texts.update(place for place, cell in enumerate(cells) if is_text(cell))
    return [place for place in sorted(texts) if 2 * texts[place] >= filled[place]]


def _two_text_columns(rows: list[list[str]], path: StrPath) -> tuple[int, int]:
    """Among more than two, a column of labels is known by its single words or its repeats."""
    columns = list(zip(*rows, strict=True))
    found = text_columns(rows)
    if len(found) > 2:
        found = [k for k in found if not all(_LABEL.fullmatch(c) for c in columns[k] if c.strip())]
    if len(found) > 2:
        found = [k for k in found if not _repeats_itself(columns[k])]
    if len(found) == 2:
        return found[0], found[1]
    has_addresses = any(all(map(_ADDRESS.fullmatch, column)) for column in columns[:2])
    is_keyed = len(found) == 1 and len(rows) > 2
    if not (has_addresses or is_keyed) and all(table.are_figures(cells[2:]) for cells in rows):
        return 0, 1  # the few pairs here happen to be numbers or codes
    held = ", ".join(str(place + 1) for place in text_columns(rows)) or "none"
    cause = f"which two of its {len(columns)} columns are the source and the target is unclear"
    raise InputError(path, f"{cause} (with text: {held}); {_HINT}")


def _repeats_itself(cells: Sequence[str]) -> bool:
    """As the name of a file does, or a credit that starts with its licence."""
    return len(cells) > 1 and (
        2 * len(set(cells)) <= len(cells) or len({c[:20] for c in cells}) == 1
    )


def _starts_with_header(rows: list[list[str]]) -> bool:
    """Whether names stand above a column of numbers, or names of languages above sentences."""
    if len(rows) < 2 or not all(_SHORT_NAME.fullmatch(cell.strip()) for cell in rows[0] if cell):
        return False
    names, below = rows[0], text_columns(rows[1:])
    if any(is_text(name) and place not in below for place, name in enumerate(names)):
        return len(names) > 2
    are_sentences = all(_may_be_sentence(cells[k]) for cells in rows[1:4] for k in below[:1])
    return are_sentences and len(below) > 1 and all(_is_language(names[k]) for k in below)


def _may_be_sentence(cell: str) -> bool:
    """A cell may be more than a word if it has a space, or is in a script that needs none."""
    return " " in cell.strip() or any(map(is_unspaced, cell))


def _is_language(name: str) -> bool:
    """Nearly any three letters are the code of some language, so only the usual ones count."""
    return (found := language(name)).is_known and len(found.base) == 2


def _refuse_other_languages(
    names: list[str], langs: Langs, path: StrPath, options: ReadOptions
) -> None:
    held = [name for name in names if name.lower() != "id" and _is_language(name)]
    if len(held) > 1 and not options.columns:
        cause = f"its header has {', '.join(held)}, and not {' and '.join(langs)}"
        raise InputError(path, f"{cause}; if they are there, {_HINT}", 1)


def pick_sides(
    rows: Iterable[table.Row], sides: Sides, path: StrPath, options: ReadOptions
) -> Iterator[NumberedPair]:
    """A pair for each row, so a blank or skipped one has empty sides."""
    layout, src, tgt, width, codes, langs = sides
    others = 0
    for number, cells in rows:
        if layout.names and cells and table.repeats_header(cells, layout):
            yield number, "", ""
        elif len(cells) == width or _fits(cells, sides):
            order: tuple[int, int] | None = 0, 1
            if codes and len(cells) > codes[1]:
                order = _order(cells[codes[0]], cells[codes[1]], langs)
            texts = cells[src], cells[tgt]
            others += order is None
            yield (number, texts[order[0]], texts[order[1]]) if order else (number, "", "")
        else:
            if not table.is_blank(cells):
                found = f"{len(cells)} columns" if cells[1:] else "one column"
                cause = f"expected a source and a target in columns {src + 1} and {tgt + 1}"
                among = f" of {width}" if width else ""
                options.reject(InputError(path, f"{cause}{among}, but found {found}", number))
            yield number, "", ""
    if others:
        options.note(path, f"left out {others:,} rows in other languages", logging.WARNING)


def _fits(cells: list[str], sides: Sides) -> bool:
    """Whether a row with more or fewer cells than the others still has its sides in place."""
    layout, src, tgt, width, *_ = sides
    if len(cells) <= max(src, tgt):
        return False
    if width is None or len(cells) < width:
        return True
    # After a comma, a number may be the end of a sentence that lacks its quotes.
    if layout.names or layout.delimiter in ",;":
        return table.is_blank(cells[width:])
    return not any(map(is_text, cells[max(src, tgt) + 1 :]))
