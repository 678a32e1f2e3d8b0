"""The geometry of the report's charts, in percent of the plot. The template draws them."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from smtmine.formats.run.sample import Step


class Bar(NamedTuple):
    label: str
    value: float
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


def bars(values: Sequence[tuple[str, float]], scale: Callable[[float], float] = float) -> list[Bar]:
    sizes = [scale(max(value, 0)) for _, value in values]
    longest = max(sizes, default=0) or 1
    return [
        Bar(*item, round(100 * size / longest, 2)) for item, size in zip(values, sizes, strict=True)
    ]


def histogram(counts: Sequence[int]) -> list[Bar]:
    """On a square-root scale, since rejected pairs often dwarf the rest."""
    n = len(counts)
    return bars(
        [(f"{k / n:.2f} to {(k + 1) / n:.2f}", count) for k, count in enumerate(counts)], math.sqrt
    )


def path(steps: Sequence[Step]) -> dict[str, list[tuple[float, ...]]]:
    """The lines of each kind, `(x1, y1, x2, y2)`. The source runs across, and the target down."""
    width = max((step.src_end for step in steps), default=0) or 1
    height = max((step.tgt_end for step in steps), default=0) or 1
    lines: dict[str, list[tuple[float, ...]]] = {}
    for step in steps:
        start = step.src_start / width, step.tgt_start / height
        end = step.src_end / width, step.tgt_end / height
        lines.setdefault(step.kind, []).append(tuple(round(100 * x, 1) for x in (*start, *end)))
    return lines


def line_chart(
    rows: Sequence[Mapping[str, float]], step: str, names: Sequence[str]
) -> LineChart | None:
    """The named columns against the column `step`; None with fewer than two rows to draw."""
    steps = [row.get(step, number) for number, row in enumerate(rows)]
    values = [row[name] for row in rows for name in names if name in row]
    if len(set(steps)) < 2 or not values:
        return None
    first, last = min(steps), max(steps)
    low = math.floor(min(values))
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
