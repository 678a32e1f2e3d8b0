"""A sample of mined pairs, each to be marked right or wrong. check.js writes the same file."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, fields

from smtmine.formats.files import table
from smtmine.formats.files.table import one_line
from smtmine.formats.files.text_files import ReadOptions, StrPath, write_text
from smtmine.formats.run.pairs import read_pair_columns
from smtmine.runtime.errors import InputError

_COUNT = re.compile(r"(\d{1,3}(?:[\s,.']\d{3}){1,4}|\d{1,15})(?:[.,]00?)?")  # perhaps in groups
_MARKS = {
    **dict.fromkeys(("y", "yes", "1", "right", "true", "ok"), True),
    **dict.fromkeys(("n", "no", "0", "wrong", "false"), False),
    **dict.fromkeys(("?", ""), None),
}


@dataclass(frozen=True)
class DrawnPair:
    src_text: str
    tgt_text: str
    band: float  # the lowest confidence of the band that it was drawn from
    band_pairs: int  # how many pairs of the run lie in that band


@dataclass
class Band:
    """What was marked of the pairs with a confidence from `low` up to the next band."""

    low: float
    pairs: int
    drawn: int = 0
    marked: int = 0
    right: int = 0


def write_unmarked(path: StrPath, pairs: Iterable[DrawnPair]) -> None:
    with write_text(path) as file:
        print("mark", *(field.name for field in fields(DrawnPair)), sep="\t", file=file)
        for pair in pairs:
            texts = map(_plain_cell, (pair.src_text, pair.tgt_text))
            print("?", *texts, f"{pair.band:g}", pair.band_pairs, sep="\t", file=file)


def _plain_cell(text: str) -> str:
    """A space keeps a spreadsheet from reading a formula, or the start of a quoted cell."""
    return " " * text.startswith(tuple('=+-@"')) + one_line(text)


def read_marks(path: StrPath, options: ReadOptions) -> list[Band]:
    """The bands, highest first."""
    bands: dict[float, Band] = {}
    _, rows = read_pair_columns(path, [("mark", "band", "band_pairs")], options)
    for line, (mark, low, pairs) in rows:
        try:
            found = Band(table.probability(low), _count(pairs))
            _tally(bands.setdefault(found.low, found), found.pairs, mark.strip())
        except ValueError as error:
            raise InputError(path, str(error), line) from None
    return [bands[low] for low in sorted(bands, reverse=True)]


def _count(cell: str) -> int:
    found = _COUNT.fullmatch(cell.strip())
    if not found:
        raise ValueError(f"band_pairs is {cell!r}, which is not a whole number")
    return int(re.sub(r"\D", "", found[1]))


def _tally(band: Band, pairs: int, mark: str) -> None:
    if mark.lower() not in _MARKS:
        raise ValueError(f"the mark {mark!r} is none of y (right), n (wrong) and ? (not marked)")
    band.drawn += 1
    if pairs != band.pairs or band.drawn > pairs:
        raise ValueError(
            f"band {band.low:g} has {band.pairs:,} pairs on an earlier line, and this row does not "
            "fit that; the rows must come from one sample"
        )
    band.marked += _MARKS[mark.lower()] is not None
    band.right += _MARKS[mark.lower()] is True
