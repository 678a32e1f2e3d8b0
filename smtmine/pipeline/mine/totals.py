"""Adding the record of a window to that of its batch, and that of a batch to the run's."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import zip_longest
from typing import TypeVar

from smtmine.formats.run.run_record import RunRecord, Stage

Number = TypeVar("Number", int, float)


def add_up(total: RunRecord, part: RunRecord) -> None:
    """Add the counts and times of `part` to `total`. Its means are weighted by the pairs kept."""
    weights = [record.funnel.get("pairs kept", 0) for record in (total, part)]

    def mean(first: float | None, second: float | None) -> float | None:
        if first is None or second is None or not sum(weights):
            return second if first is None else first
        return round((first * weights[0] + second * weights[1]) / sum(weights), 4)

    total.expected_precision = mean(total.expected_precision, part.expected_precision)
    total.close_share = mean(total.close_share, part.close_share)
    total.cut = min((cut for cut in (total.cut, part.cut) if cut is not None), default=None)
    total.histogram = list(map(sum, zip_longest(total.histogram, part.histogram, fillvalue=0)))
    total.funnel = _summed(total.funnel, part.funnel)
    total.fates = _summed(total.fates, part.fates)
    total.output = _summed(total.output, part.output)
    for stage in part.stages:
        if same := next((each for each in total.stages if each.name == stage.name), None):
            same.seconds = round(same.seconds + stage.seconds, 3)
            same.counts = _summed(same.counts, stage.counts)
        else:
            total.stages.append(Stage(stage.name, stage.seconds, stage.counts))


def _summed(first: Mapping[str, Number], second: Mapping[str, Number]) -> dict[str, Number]:
    return {name: first.get(name, 0) + second.get(name, 0) for name in {**first, **second}}
