"""The geometry of the report's charts, in percent of the plot. The template draws them."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from smtmine.formats.run.sample import AlignedDocuments


class Bar(NamedTuple):
    label: str
    value: float
    size: float


class Bin(NamedTuple):
    label: str
    pairs: int
    kept: int
    size: float


class Series(NamedTuple):
    name: str
    points: list[tuple[float, float]]  # from the left and from the top


class LineChart(NamedTuple):
    step: str  # what the horizontal axis counts
    first: float
    last: float
    low: float
    high: float
    series: list[Series]


def bars(values: Sequence[tuple[str, float]]) -> list[Bar]:
    longest = max((value for _, value in values), default=0) or 1
    return [Bar(label, value, round(100 * max(value, 0) / longest, 2)) for label, value in values]


def histogram(counts: Sequence[int], kept: int) -> list[Bin]:
    """Divide each bin into kept and dropped pairs. The `kept` ones are those of highest confidence.

    Heights are on a square-root scale, since dropped pairs often dwarf the rest.
    """
    bins, highest = [], max([*counts, 1])
    for k, count in reversed(list(enumerate(counts))):
        own = max(min(count, kept), 0)
        kept -= own
        label = f"{k / len(counts):.2f} to {(k + 1) / len(counts):.2f}"
        bins.append(Bin(label, count, own, round(100 * math.sqrt(max(count, 0) / highest), 2)))
    return bins[::-1]


def path(documents: AlignedDocuments) -> dict[str, list[tuple[float, ...]]]:
    """The lines of each kind, `(x1, y1, x2, y2)`. The source runs across, and the target down."""
    steps, src, tgt = documents.path, documents.src, documents.tgt
    width = max([1, len(src.text) if src else 0, *(step.src_end for step in steps)])
    height = max([1, len(tgt.text) if tgt else 0, *(step.tgt_end for step in steps)])
    lines: dict[str, list[tuple[float, ...]]] = {}
    for step in steps:
        start = step.src_start / width, step.tgt_start / height
        end = step.src_end / width, step.tgt_end / height
        lines.setdefault(step.kind, []).append(tuple(round(100 * x, 1) for x in (*start, *end)))
    return lines


def line_chart(
    rows: Sequence[Mapping[str, float]], step: str, names: Sequence[str]
) -> LineChart | None:
    """Plot the named columns, from zero, against the column `step`. It takes at least two rows."""
    steps = [row.get(step, number) for number, row in enumerate(rows)]
    values = [row[name] for row in rows for name in names if name in row]
    if len(set(steps)) < 2 or not values:
        return None
    first, last = min(steps), max(steps)
    low = min(math.floor(min(values)), 0)
    high = max(math.ceil(max(values)), low + 1)

    def point(x: float, y: float) -> tuple[float, float]:
        across, down = (x - first) / (last - first), (high - y) / (high - low)
        return round(100 * across, 2), round(100 * down, 2)

    series = [
        Series(
            name, [point(x, row[name]) for x, row in zip(steps, rows, strict=True) if name in row]
        )
        for name in names
    ]
    return LineChart(step, first, last, low, high, series)
