"""A sample of mined pairs, each to be marked close, loose or wrong.

Up to 0.2.0 the marks were y and n, and there was no column of closeness. Such files still read: y
says that a pair is right, but not whether it is close. The report's marks.js reads and writes the
same file.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from smtmine.formats.files import table
from smtmine.formats.files.table import one_line
from smtmine.formats.files.text_files import ReadOptions, StrPath, write_text
from smtmine.formats.run.pairs import read_pair_columns
from smtmine.runtime.errors import InputError

_COUNT = re.compile(r"(\d{1,3}(?:[\s,.']\d{3}){1,4}|\d{1,15})(?:[.,]00?)?")  # perhaps in groups
MARKS = {
    **dict.fromkeys(("c", "close"), "close"),
    **dict.fromkeys(("l", "loose"), "loose"),
    **dict.fromkeys(("w", "wrong", "n", "no", "0", "false"), "wrong"),
    **dict.fromkeys(("y", "yes", "1", "right", "true", "ok"), "right"),
    **dict.fromkeys(("?", ""), None),
}
HOW_TO_MARK = "change each ? to c (close), l (loose) or w (wrong)"


@dataclass(frozen=True)
class DrawnPair:
    src_text: str
    tgt_text: str
    band: float  # the lowest confidence of the band that it was drawn from
    band_pairs: int  # how many pairs of the run lie in that band
    closeness: float | None = None


@dataclass
class Band:
    """What was marked of the pairs with a confidence from `low` up to the next band."""

    low: float
    pairs: int
    drawn: int = 0
    marked: int = 0
    right: int = 0
    # The closeness and the mark of each pair that has a closeness and is close, loose or wrong.
    graded: list[tuple[float, str]] = field(default_factory=list)


def write_unmarked(path: StrPath, pairs: Sequence[DrawnPair]) -> None:
    columns = ["mark", "src_text", "tgt_text", "band", "band_pairs"]
    columns += ["closeness"] * any(pair.closeness is not None for pair in pairs)
    with write_text(path) as file:
        print(*columns, sep="\t", file=file)
        for pair in pairs:
            texts = map(_plain_cell, (pair.src_text, pair.tgt_text))
            closeness = "" if pair.closeness is None else f"{pair.closeness:.4f}"
            cells = "?", *texts, f"{pair.band:g}", pair.band_pairs, closeness
            print(*cells[: len(columns)], sep="\t", file=file)


def _plain_cell(text: str) -> str:
    """A space keeps a spreadsheet from reading a formula, or the start of a quoted cell."""
    return " " * text.startswith(tuple('=+-@"')) + one_line(text)


def read_marks(path: StrPath, options: ReadOptions) -> list[Band]:
    """The bands, highest first."""
    bands: dict[float, Band] = {}
    needed = "mark", "band", "band_pairs"
    _, rows = read_pair_columns(path, [(*needed, "closeness"), needed], options)
    for line, (mark, low, pairs, *rest) in rows:
        try:
            found = Band(table.probability(low), _count(pairs))
            closeness = table.probability(rest[0]) if rest and rest[0].strip() else None
            _tally(bands.setdefault(found.low, found), found.pairs, mark.strip(), closeness)
        except ValueError as error:
            raise InputError(path, str(error), line) from None
    return [bands[low] for low in sorted(bands, reverse=True)]


def _count(cell: str) -> int:
    found = _COUNT.fullmatch(cell.strip())
    if not found:
        raise ValueError(f"band_pairs is {cell!r}, which is not a whole number")
    return int(re.sub(r"\D", "", found[1]))


def _tally(band: Band, pairs: int, mark: str, closeness: float | None) -> None:
    if mark.lower() not in MARKS:
        raise ValueError(f"the mark {mark!r} is none of c (close), l (loose), w (wrong) and ?")
    band.drawn += 1
    if pairs != band.pairs or band.drawn > pairs:
        raise ValueError(
            f"band {band.low:g} has {band.pairs:,} pairs on an earlier line, and this row does not "
            "fit that; the rows must come from one sample"
        )
    if verdict := MARKS[mark.lower()]:
        band.marked += 1
        band.right += verdict != "wrong"
        if closeness is not None and verdict != "right":
            band.graded.append((closeness, verdict))
