"""Edits of a text, and the way back from a place in the result to one in the text as given."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from smtmine.runtime.arrays import Ints, ranges

Edit = tuple[int, int, str]
"""A start, an end, and what takes the place of that stretch. Edits come in order, and apart."""


def edited(text: str, edits: Sequence[Edit]) -> str:
    pieces: list[str] = []
    position = 0
    for start, end, replacement in edits:
        pieces += text[position:start], replacement
        position = end
    return "".join([*pieces, text[position:]])


class Shifts(NamedTuple):
    """How much further on each place of a repaired text lies in the text as given.

    Character `i` starts at edge `2i` and ends at edge `2i + 1`. An amount holds from its edge on.
    """

    edges: tuple[int, ...] = ()
    amounts: tuple[int, ...] = ()

    @staticmethod
    def of(length: int, passes: Sequence[Sequence[Edit]]) -> Shifts:
        """For a text of this length that was edited several times over."""
        if not passes:
            return NO_SHIFTS
        starts, ends = np.arange(length), np.arange(1, length + 1)
        for edits in passes:
            first, last = _origins(len(starts), edits)
            starts, ends = starts[first], ends[last]
        places = np.arange(len(starts))
        amounts = np.column_stack((starts - places, ends - places - 1)).ravel()
        edges = np.flatnonzero(np.diff(amounts, prepend=0))
        return Shifts(tuple(edges.tolist()), tuple(amounts[edges].tolist()))

    def start(self, place: int) -> int:
        return place + self._at(2 * place)

    def end(self, place: int) -> int:
        return place + self._at(2 * place - 1)

    def within(self, start: int, end: int) -> Shifts:
        """Those of a slice, counted from its own start."""
        low, high = bisect_right(self.edges, 2 * start), bisect_left(self.edges, 2 * end)
        before = self._at(2 * start)
        return Shifts(
            tuple(edge - 2 * start for edge in self.edges[low:high]),
            tuple(amount - before for amount in self.amounts[low:high]),
        )

    def spelled(self) -> str:
        """Such as `9:7 30:10`; empty where nothing was repaired."""
        return " ".join(map("{}:{}".format, *self)) if self.edges else ""

    @staticmethod
    def parse(spelled: str) -> Shifts:
        if not spelled:
            return NO_SHIFTS
        try:
            pairs = [tuple(map(int, word.split(":"))) for word in spelled.split(" ")]
            edges, amounts = zip(*sorted(pairs), strict=True)
        except ValueError:
            raise ValueError(f"shifts look like 9:7 30:10, not {spelled[:100]!r}") from None
        return Shifts(edges, amounts)

    def _at(self, edge: int) -> int:
        index = bisect_right(self.edges, edge)
        return self.amounts[index - 1] if index else 0


NO_SHIFTS = Shifts()


def _origins(length: int, edits: Sequence[Edit]) -> tuple[Ints, Ints]:
    """For each character of the result, the first and the last one that it stands for."""
    # Kept and replaced stretches take turns.
    bounds = np.array([0, *(bound for edit in edits for bound in edit[:2]), length])
    sizes = np.diff(bounds)
    sizes[1::2] = [len(replacement) for _, _, replacement in edits]
    stretch = np.repeat(np.arange(len(sizes)), sizes)
    kept, is_kept = ranges(bounds[:-1], sizes), stretch % 2 == 0
    return np.where(is_kept, kept, bounds[stretch]), np.where(
        is_kept, kept, bounds[stretch + 1] - 1
    )
