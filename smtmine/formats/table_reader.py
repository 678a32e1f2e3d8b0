"""Reading Moses' phrase, rule and reordering tables."""

import math
from collections.abc import Container, Iterator
from typing import NamedTuple

from smtmine.formats.files import StrPath, read_lines
from smtmine.formats.phrase_table import BARS
from smtmine.runtime.errors import InputError

_LAYOUT = f"expected `source {BARS} target {BARS} scores`"


class TableLine(NamedTuple):
    number: int
    src: str
    tgt: str
    scores: list[float]
    links: str


def read_table(
    path: StrPath, scores: int | None = None, sources: Container[str] | None = None
) -> Iterator[TableLine]:
    """The lines of a table that has so many `scores`; all, or those with one of these `sources`."""
    number = 0
    for number, line in enumerate(read_lines(path), 1):
        src, bars, rest = line.partition(BARS)
        if not bars:
            if src.strip():
                raise InputError(path, _LAYOUT, number)
            continue
        src = src.strip(" \t")
        if sources is not None and src not in sources:
            continue
        fields = rest.split(BARS, 3)
        try:
            values = list(map(float, fields[1].split()))
        except (IndexError, ValueError):
            raise InputError(path, _LAYOUT, number) from None
        scores = scores or len(values)
        if len(values) != scores or not values:
            raise InputError(path, f"expected {scores or 'some'} scores, not {len(values)}", number)
        if min(values) < 0 or not math.isfinite(sum(values)):
            raise InputError(path, "a score is negative or not finite", number)
        links = fields[2] if len(fields) > 2 else ""
        yield TableLine(number, src, fields[0].strip(" \t"), values, links)
    if not number:
        raise InputError(path, "the table is empty")
