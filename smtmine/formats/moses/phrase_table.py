"""Writing Moses' phrase, rule and reordering tables."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from smtmine.formats.moses.printing import (
    MINUS,
    NEWLINE,
    NUMBER_BYTES,
    SPACE,
    Spellings,
    put_byte,
    put_decimal,
    put_number,
    put_word,
    spellings_of,
)
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.runtime.scalars import int64

SRC_WIDTH, TGT_WIDTH = 7, 10  # the most symbols in a side
RULE_WIDTH = 5  # the most in the source side of a rule
MONOTONE, SWAP, DISCONTINUOUS = range(3)
GAP, LABEL, BARS = "[X][X]", "[X]", "|||"

ENTRY = np.dtype(
    [
        ("links", np.int64),  # see link_bit
        ("src_weight", np.float64),  # lex(src | tgt)
        ("tgt_weight", np.float64),  # lex(tgt | src)
        ("src", np.int32, SRC_WIDTH),  # symbols, filled up with the end marker
        ("tgt", np.int32, TGT_WIDTH),
        ("count", np.float32),  # fractional for rules
        ("src_count", np.float32),
        ("tgt_count", np.float32),
        ("occurrences", np.int32),
        ("previous", np.int32, 3),  # how often in each orientation to the phrase before
        ("next", np.int32, 3),
        ("swapped", np.int32),  # whether the target has the two gaps in the other order
    ],
    align=True,
)
Entries = NDArray[np.void]

GLUE_GRAMMAR = """\
<s> [X] ||| <s> [S] ||| 1 ||| 0-0 ||| 0 ||| |||
[X][S] </s> [X] ||| [X][S] </s> [S] ||| 1 ||| 0-0 1-1 ||| 0 ||| |||
[X][S] [X][X] [X] ||| [X][S] [X][X] [S] ||| 2.718 ||| 0-0 1-1 ||| 0 ||| |||
"""

_DIGITS = 6
_ORIENTATION_PRIOR = 0.5
_BAR = ord("|")
_LINE_BYTES = 7 * NUMBER_BYTES + 4 * 64 + 32  # besides the words: numbers, links and bars


class Markers(NamedTuple):
    end: int
    gap: int


class Symbols(NamedTuple):
    """One side's words and markers, numbered so that entries sort as their lines do."""

    ranks: Ints  # the symbol of each word
    markers: Markers
    spellings: Spellings  # each with a space after it

    @staticmethod
    def of(words: Sequence[str], hierarchical: bool) -> "Symbols":
        end = f"{LABEL} {BARS}" if hierarchical else BARS
        spelled = [f"{word} " for word in (*words, end, GAP)]
        order = sorted(range(len(spelled)), key=spelled.__getitem__)
        ranks = np.argsort(order).astype(np.int32)
        markers = Markers(*ranks[-2:].tolist())
        return Symbols(ranks[:-2], markers, spellings_of(spelled[symbol] for symbol in order))


@kernel
def link_bit(src_place: int, tgt_place: int) -> int:
    """The bit for one link: 49 serve sides of 7 and 7 symbols, 15 more those of 5 and 10."""
    if tgt_place < SRC_WIDTH:
        return 1 << (tgt_place * SRC_WIDTH + src_place)
    if src_place >= RULE_WIDTH:
        return 0
    return 1 << (SRC_WIDTH**2 + (tgt_place - SRC_WIDTH) * RULE_WIDTH + src_place)


def scores_of(entries: Entries) -> Floats:
    """(entries, 4): p(src | tgt), lex(src | tgt), p(tgt | src), lex(tgt | src)."""
    count = entries["count"].astype(np.float64)
    inverse, direct = count / entries["tgt_count"], count / entries["src_count"]
    return np.column_stack((inverse, entries["src_weight"], direct, entries["tgt_weight"]))


def table_lines(entries: Entries, src: Symbols, tgt: Symbols, hierarchical: bool) -> Ints:
    """The bytes of `source ||| target ||| scores ||| links ||| counts ||| |||`."""
    buffer = _buffer_for(entries, src, tgt)
    return buffer[: _print_table(buffer, entries, scores_of(entries), src, tgt, hierarchical)]


def reordering_lines(entries: Entries, src: Symbols, tgt: Symbols) -> Ints:
    """The bytes of `source ||| target ||| six orientation probabilities`."""
    counts = np.hstack((entries["previous"], entries["next"])) + _ORIENTATION_PRIOR
    scores = counts / (entries["occurrences"][:, None] + 3 * _ORIENTATION_PRIOR)
    buffer = _buffer_for(entries, src, tgt)
    return buffer[: _print_reordering(buffer, entries, scores, src, tgt)]


def _buffer_for(entries: Entries, src: Symbols, tgt: Symbols) -> Ints:
    size = _LINE_BYTES * len(entries)
    for side, symbols in (("src", src), ("tgt", tgt)):
        size += np.diff(symbols.spellings.offsets).take(entries[side]).sum()
    return np.empty(size, np.uint8)


@kernel
def _print_table(
    buffer: Ints, entries: Entries, scores: Floats, src: Symbols, tgt: Symbols, hierarchical: bool
) -> int:
    at = zero = int64(0)
    for row in range(len(entries)):
        entry = entries[row]
        at = _put_bars(buffer, _put_scored_pair(buffer, at, entries, scores, row, src, tgt))
        # Moses lists the links of a rule by source place, and those of a phrase by target place.
        for outer in range(SRC_WIDTH if hierarchical else TGT_WIDTH):
            for inner in range(TGT_WIDTH if hierarchical else SRC_WIDTH):
                src_place, tgt_place = (outer, inner) if hierarchical else (inner, outer)
                if entry["links"] & link_bit(src_place, tgt_place):
                    at = put_byte(buffer, put_decimal(buffer, at, src_place, zero), MINUS)
                    at = put_byte(buffer, put_decimal(buffer, at, tgt_place, zero), SPACE)
        at = _put_bars(buffer, at)
        for count in (entry["tgt_count"], entry["src_count"], entry["count"]):
            at = put_number(buffer, at, np.float64(count), int64(_DIGITS))
            at = put_byte(buffer, at, SPACE)
        at = _put_bars(buffer, _put_bars(buffer, at))
        buffer[at - 1] = NEWLINE
    return at


@kernel
def _print_reordering(
    buffer: Ints, entries: Entries, scores: Floats, src: Symbols, tgt: Symbols
) -> int:
    at = int64(0)
    for row in range(len(entries)):
        at = _put_scored_pair(buffer, at, entries, scores, row, src, tgt)
        buffer[at - 1] = NEWLINE
    return at


@kernel
def _put_scored_pair(
    buffer: Ints, at: int, entries: Entries, scores: Floats, row: int, src: Symbols, tgt: Symbols
) -> int:
    entry = entries[row]
    for place in range(SRC_WIDTH):
        if entry["src"][place] != src.markers.end:
            at = put_word(buffer, at, src.spellings, entry["src"][place])
    at = put_word(buffer, at, src.spellings, src.markers.end)
    for place in range(TGT_WIDTH):
        if entry["tgt"][place] != tgt.markers.end:
            at = put_word(buffer, at, tgt.spellings, entry["tgt"][place])
    at = put_word(buffer, at, tgt.spellings, tgt.markers.end)
    for column in range(scores.shape[1]):
        at = put_number(buffer, at, scores[row, column], int64(_DIGITS))
        at = put_byte(buffer, at, SPACE)
    return at


@kernel
def _put_bars(buffer: Ints, at: int) -> int:
    for _ in range(3):
        at = put_byte(buffer, at, _BAR)
    return put_byte(buffer, at, SPACE)
