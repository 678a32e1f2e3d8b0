"""Cutting the work on two collections into windows of dates, which are mined one at a time.

A window holds the source articles of some days, and the target articles within `--days` of them.
It has its own stores and vocabularies, so memory follows the window and not the collections.
When articles are added to a finished run, the windows hold only the new articles and their
neighbours in time.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np

from smtmine.formats.stores.array_folder import save_arrays
from smtmine.formats.stores.collection import UNDATED, Store
from smtmine.formats.stores.parts import Parts
from smtmine.pipeline.steps.workspace import Workspace
from smtmine.runtime.arrays import Bools, Ints, offsets_of

WINDOW_TOKENS = 2_500_000
"""The size of a window, on both sides together. Up to twice as much text is not cut at all."""

_FOR_EVER = date.max.toordinal()  # days


class Articles(NamedTuple):
    """Some documents of one side. Two documents that are both not new have been compared before."""

    parts: Parts
    numbers: Ints  # in rising order
    are_new: Bools

    @staticmethod
    def of(parts: Parts, old: int = 0) -> Articles:
        """Take all documents of one side, of which the first `old` belong to earlier batches."""
        numbers = np.arange(len(parts.days))
        return Articles(parts, numbers, numbers >= old)

    @property
    def days(self) -> Ints:
        return self.parts.days[self.numbers]

    @property
    def tokens(self) -> Ints:
        return self.parts.tokens[self.numbers]

    def take(self, rows: Bools) -> Articles:
        return Articles(self.parts, self.numbers[rows], self.are_new[rows])

    def near(self, others: Ints, days: int) -> Bools:
        """Mark the documents within `days` of one of these dates. An undated one is near to all."""
        if not len(others) or UNDATED in others:
            return np.full(len(self.numbers), bool(len(others)))
        own, others = self.days.astype(np.int64), np.unique(others)
        within = others.searchsorted(own - days) < others.searchsorted(own + days, "right")
        return within | (own == UNDATED)

    def between(self, first: int, last: int) -> Articles:
        """Keep the documents from day `first` to day `last`, and those without a date."""
        days = self.days
        return self.take((first <= days) & (days <= last) | (days == UNDATED))

    def store(self, work: Workspace) -> Store:
        """Put these documents into one store, unless they are one already."""
        parts, numbers, are_new = self
        if len(parts.folders) == 1 and len(numbers) == len(parts.days) and are_new.all():
            return Store(parts.folders[0])

        def build(folder: Path) -> None:
            parts.gather(numbers, folder)
            if not are_new.all():
                save_arrays(folder, new=are_new)

        chosen = hashlib.sha256(numbers.tobytes() + are_new.tobytes()).hexdigest()
        return Store(work.step("window", [parts.key, chosen], build))


class Window(NamedTuple):
    """The articles that are mined together."""

    src: Articles
    tgt: Articles

    def stores(self, work: Workspace) -> tuple[Store, Store]:
        return self.src.store(work), self.tgt.store(work)

    @property
    def tokens(self) -> tuple[int, int]:
        return int(self.src.tokens.sum()), int(self.tgt.tokens.sum())

    @property
    def has_work(self) -> bool:
        return min(self.tokens) > 0 and bool(self.src.are_new.any() or self.tgt.are_new.any())

    def describe(self) -> str:
        days = self.src.days[self.src.days != UNDATED]
        if not len(days):
            return "the articles without a date"
        return f"the articles of {date.fromordinal(days.min())} to {date.fromordinal(days.max())}"


def around_new(everything: Window, days: int) -> Window:
    """Narrow a window to what must be searched when articles are added.

    That is the new articles, the old ones within `days` of them, and the old target articles that
    compete with the new ones for an old source article.
    """
    (src, tgt), days = everything, min(days, _FOR_EVER)
    src = src.take(src.are_new | src.near(tgt.days[tgt.are_new], days))
    asking = src.days[src.are_new | (src.days != UNDATED)]
    return Window(src, tgt.take(tgt.are_new | tgt.near(asking, days)))


def cut_by_date(whole: Window, days: int) -> list[Window]:
    """Cut a large window into small ones, in which every two articles that can meet do meet.

    Articles without a date lie in every window. If they are many, nothing is gained by cutting.
    """
    undated = sum(int(side.tokens[side.days == UNDATED].sum()) for side in whole)
    if sum(whole.tokens) <= 2 * WINDOW_TOKENS or undated > WINDOW_TOKENS / 2:
        return [whole]
    days = min(days, _FOR_EVER)
    windows = (
        Window(whole.src.between(first, last), whole.tgt.between(first - days, last + days))
        for first, last in _periods(whole, days, WINDOW_TOKENS - undated)
    )
    return [window for window in windows if window.has_work] or [whole]


def _periods(whole: Window, days: int, tokens: int) -> Iterator[tuple[int, int]]:
    """The first and the last day of each window's source articles.

    A period lasts at least twice `days`, so that no target article is indexed more than twice.
    """
    dates = np.setdiff1d(np.union1d(whole.src.days, whole.tgt.days), [UNDATED]).astype(np.int64)
    up_to, before = np.zeros((2, len(dates)), np.int64)
    for side, reach in zip(whole, (0, days), strict=True):
        order = np.argsort(side.days)
        rising, running = side.days[order], offsets_of(side.tokens[order])
        up_to += running[rising.searchsorted(dates + reach, "right")]
        before += running[rising.searchsorted(dates - reach)]
    start = 0
    while start < len(dates):
        full = up_to.searchsorted(before[start] + tokens, "right")
        stop = int(max(full, dates.searchsorted(dates[start] + 2 * days), start + 1))
        yield int(dates[start]), int(dates[stop - 1])
        start = stop
