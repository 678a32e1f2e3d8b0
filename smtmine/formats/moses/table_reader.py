"""Reading Moses' phrase, rule and reordering tables."""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from smtmine.formats.files.line_blocks import line_blocks
from smtmine.formats.files.text_files import UNDECODABLE, StrPath, read_lines
from smtmine.formats.moses.phrase_table import BARS
from smtmine.formats.moses.printing import NEWLINE, SPACE, TAB
from smtmine.runtime.arrays import Ints
from smtmine.runtime.containers import EMPTY, mix, slot_of, table_size
from smtmine.runtime.errors import InputError
from smtmine.runtime.jit import kernel
from smtmine.runtime.scalars import int64

_LAYOUT = f"expected `source {BARS} target {BARS} scores`"
_BAR = ord("|")


class TableLine(NamedTuple):
    number: int
    src: str
    tgt: str
    scores: list[float]
    links: str


def read_table(
    path: StrPath, scores: int | None = None, sources: Collection[str] | None = None
) -> Iterator[TableLine]:
    """The lines of a table that has so many `scores`; all, or those with one of these `sources`."""
    number = 0
    lines = enumerate(read_lines(path), 1) if sources is None else _likely_lines(path, sources)
    for number, line in lines:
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


def _likely_lines(path: StrPath, sources: Collection[str]) -> Iterator[tuple[int, str]]:
    """The numbered lines that may have one of these sources, or are malformed; and the first."""
    keys = np.full(table_size(len(sources)), EMPTY, np.int64)
    _index(np.frombuffer("".join(f"{src}{BARS}\n" for src in sources).encode(), np.uint8), keys)
    before = 0
    for block in line_blocks(path):
        letters = np.frombuffer(block, np.uint8)
        starts = np.append(0, np.flatnonzero(letters == NEWLINE) + 1)
        likely = np.empty(len(starts) - 1, np.bool_)
        _find(letters, starts, keys, likely)
        likely[0] |= not before
        rows = np.flatnonzero(likely)
        for row, start, stop in np.stack((rows, starts[rows], starts[rows + 1]), axis=1).tolist():
            try:
                yield before + row + 1, block[start:stop].decode().rstrip("\r\n")
            except UnicodeDecodeError:
                raise InputError(path, f"the line {UNDECODABLE}", before + row + 1) from None
        before += len(likely)


@kernel
def _source_hash(letters: Ints, at: int) -> tuple[int, int]:
    """Hash what is not blank, up to the first bar or the line's end. Returns that place too."""
    hashed = int64(0)
    while letters[at] != _BAR and letters[at] != NEWLINE:
        if letters[at] != SPACE and letters[at] != TAB:
            hashed = 31 * hashed + letters[at]
        at += 1
    return mix(int64(0), hashed), at


@kernel
def _index(letters: Ints, keys: Ints) -> None:
    at = int64(0)
    while at < len(letters):
        hashed, at = _source_hash(letters, at)
        keys[slot_of(keys, hashed)] = hashed
        while letters[at] != NEWLINE:
            at += 1
        at += 1


@kernel
def _find(letters: Ints, starts: Ints, keys: Ints, likely: np.ndarray) -> None:
    for line in range(len(likely)):
        hashed, end = _source_hash(letters, starts[line])
        likely[line] = letters[end] == NEWLINE or keys[slot_of(keys, hashed)] == hashed
