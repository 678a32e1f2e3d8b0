"""Reading the amounts in a sentence, and comparing them by value with those of another.

`180 millones` differs from `1.8 million`, and `20:00` is the same as `8 p.m.`. Where a spelling is
ambiguous, as `1.500` is, every reading counts, so that a doubt never becomes a conflict.
"""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import regex

from smtmine.text.numerals import numerals_of

_DIGITS = r"\d{1,3}(?:[ '’]\d{3})+(?:[.,٫]\d+)?(?!\d)|\d+(?:[.,٫٬]\d+)*"
_OTHER_DIGIT = regex.compile(r"[^\D0-9]")
_CLOCK = regex.compile(r"([01]?\d|2[0-4]) ?[:.h] ?([0-5]\d)(?![.,]?\d)")
_HOUR = regex.compile(r" ?[ap] ?\.? ?m\b")
_YEAR_BEFORE = regex.compile(r"(?<=\b(\d\d)\d\d ?[-–/] ?)")
_CONVERTED = regex.compile(  # a translator converts these units, so the number proves nothing
    r"[ -]*(?:square |sq |cubic |degrees |° ?)?(?:f[eo][eo]t|ft|inch(?:es)?|yards?|miles?|mph"
    r"|acres?|pounds?|lbs?|ounces?|gallons?|fahrenheit|f)\b"
)
_UNSPACED = regex.compile(r"[\p{Han}\p{Hangul}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}]+")
_HAN_DIGITS = {**dict(zip("〇一二三四五六七八九", range(10), strict=True)), "两": 2, "兩": 2}
_HAN_SCALES = {"十": 10, "百": 100, "千": 1000}
_MAX_PIECES, _MAX_DIGITS = 12, 30  # of one amount, so that its value stays finite
_NOTHING = ["\0"]  # in place of an empty list of words, which would match everywhere
_UNIT_TOKENS = 3  # after a number, that may say what it counts, as in `p . m`
_INFLECTED = 6  # letters; a scale word of this length may have any ending
_UNREAD_SCALE = 1000  # an amount that is so many times smaller may have a scale that we cannot read


class Amount(NamedTuple):
    start: int  # in tokens, end exclusive
    end: int
    readings: tuple[float, ...]
    is_sure: bool  # or else it can match an amount, but never conflicts with one
    rounded_to: float = 0.0  # the last digit of an amount with a scale: 100,000 for `1.8 million`


class AmountReader:
    """Finds digits of any script, number words, scales, clock times and ranges of years."""

    def __init__(self, lang: str) -> None:
        numbers, scales, self._months = numerals_of(lang)
        self._scales = scales | _HAN_SCALES
        self._numbers = {w: n for w, n in (numbers | _HAN_DIGITS).items() if w not in self._scales}
        self._stems = {
            regex.sub(r"\X$", "", w): scale for w, scale in scales.items() if len(w) >= _INFLECTED
        }
        self._read = lru_cache(1 << 15)(self._read_anew)  # a sentence is in many pairs
        words = [*self._numbers, *self._scales, *self._months]
        self._piece = regex.compile(
            rf"(?<digits>{_DIGITS})|(?<word>\L<unspaced>)"
            r"|(?<![\p{L}\p{M}])(?:(?<word>\L<spaced>)|(?<stem>\L<stems>)[\p{L}\p{M}]*)"
            r"(?![\p{L}\p{M}])",
            unspaced=[word for word in words if _UNSPACED.fullmatch(word)],
            spaced=[word for word in words if not _UNSPACED.fullmatch(word)] or _NOTHING,
            stems=list(self._stems) or _NOTHING,
        )

    def is_numeral(self, word: str) -> bool:
        """Whether a token can be part of an amount."""
        word = word.lower()
        if word.isalpha() and word[0] < "\u0e00":  # as most words are, so this is the quick way
            known = word in self._numbers or word in self._scales or word in self._months
            return known or word.startswith(tuple(self._stems))
        return self._piece.search(word) is not None

    def read(self, tokens: Sequence[str], numerals: Sequence[int]) -> list[Amount]:
        """The amounts of a sentence. `numerals` are the places of the tokens that `is_numeral`."""
        stretches: list[list[int]] = []
        for place in numerals:
            if not stretches or place > stretches[-1][1]:
                stretches.append([place, place])
            stretches[-1][1] = place + 1 + _UNIT_TOKENS
        return [
            Amount(start + amount.start, start + amount.end, *amount[2:])
            for start, end in stretches
            for amount in self._read(tuple(tokens[start:end]))
        ]

    def _read_anew(self, tokens: tuple[str, ...]) -> list[Amount]:
        text = " ".join(tokens).lower()
        if not text.isascii():
            text = _OTHER_DIGIT.sub(lambda digit: str(unicodedata.decimal(digit[0])), text)
        return [
            Amount(text.count(" ", 0, start), text.count(" ", 0, end) + 1, *amount)
            for start, end, *amount in self._amounts(text)
        ]

    def _amounts(self, text: str) -> Iterator[tuple]:
        """The characters that each amount covers, and then the other fields of an `Amount`."""
        pieces, covered = list(self._piece.finditer(text)), 0
        for first, piece in enumerate(pieces):
            start = piece.start()
            if start < covered:
                continue
            if piece["word"] in self._months:
                yield start, piece.end(), (self._months[piece["word"]],), False
                continue
            run = self._run(text, pieces, first)
            covered = run[-1].end()
            if piece["digits"] and len(run) == 1:
                covered, readings = _plain_number(text, piece)
                rounded_to = 0.0
            else:
                readings, rounded_to = self._compound(run)
            is_sure = self._is_sure(run, min(readings)) and not _CONVERTED.match(text, covered)
            yield start, covered, readings, is_sure, rounded_to

    def _is_sure(self, run: list[regex.Match], value: float) -> bool:
        """Digits are. A word may be an article, a part of a word, or `thousands` of something."""
        if any(piece["digits"] for piece in run):
            return True
        return value > 2 and not self._scale(run[0]) and not _UNSPACED.match(run[0][0])

    def _run(self, text: str, pieces: list[regex.Match], first: int) -> list[regex.Match]:
        """The pieces that make one amount, such as `two hundred thousand` or `3万5000`."""
        run = [pieces[first]]
        for piece in pieces[first + 1 : first + _MAX_PIECES]:
            last = run[-1]
            adjacent = text[last.end() : piece.start()] in ("", " ", "-", " - ")
            by_scale = self._scale(piece) or self._scale(last)
            tens_and_units = self._numbers.get(last[0], 1) % 10 == 0 and piece[0] in self._numbers
            if not adjacent or piece[0] in self._months or not (by_scale or tens_and_units):
                break
            run.append(piece)
        return run

    def _compound(self, run: list[regex.Match]) -> tuple[tuple[float, ...], float]:
        """The readings of a run of pieces, and its `rounded_to`."""
        if len(run) == 2 and self._scale(run[0]) and run[1]["digits"]:
            run = run[::-1]  # Sinhala and Swahili put the scale first
        readings, last_digit = set(), 0.0
        for choice in (0, -1):  # of the readings of digits
            parts: list[float] = []
            for piece in run:
                if scale := self._scale(piece):
                    smaller = [part for part in parts if part < scale] or parts[-1:]
                    parts = [*parts[: len(parts) - len(smaller)], (sum(smaller) or 1) * scale]
                    last_digit *= scale
                else:
                    digits = piece["digits"]
                    parts.append(_values(digits)[choice] if digits else self._numbers[piece[0]])
                    last_digit = 10.0 ** -len(f"{parts[-1]:g}".partition(".")[2])
            readings.add(sum(parts))
        return tuple(readings), last_digit if self._scale(run[-1]) else 0.0

    def _scale(self, piece: regex.Match) -> int:
        return self._stems[piece["stem"]] if piece["stem"] else self._scales.get(piece[0], 0)


@cache
def amount_reader(lang: str) -> AmountReader:
    return AmountReader(lang)


def unmatched(amounts: Sequence[Amount], others: Sequence[Amount]) -> list[Amount]:
    """The sure amounts that equal none of the others."""
    return [
        amount
        for amount in amounts
        if amount.is_sure and not any(_may_be_equal(amount, other) for other in others)
    ]


def _may_be_equal(first: Amount, second: Amount) -> bool:
    slack = max(first.rounded_to, second.rounded_to) / 2
    for one in first.readings:
        for other in second.readings:
            if math.isclose(one, other, abs_tol=slack):
                return True
            (low, smaller), high = min((one, first), (other, second)), max(one, other)
            if low and high / low >= _UNREAD_SCALE and not smaller.rounded_to:
                power = math.log10(high / low)
                if math.isclose(power, round(power)):
                    return True
    return False


def _plain_number(text: str, piece: regex.Match) -> tuple[int, tuple[float, ...]]:
    """Where digits without a scale end, and their readings, as a time or a year too."""
    readings, end = _values(piece[0]), piece.end()
    if clock := _CLOCK.match(text, piece.start()):
        hour, minutes, end = int(clock[1]), int(clock[2]), clock.end()
        readings += [hour, minutes, *(each + minutes / 100 for each in (hour, hour % 12 or 12))]
    if readings[0] <= 12 and _HOUR.match(text, end):
        readings.append(readings[0] + 12)
    if len(piece[0]) == 2 and (century := _YEAR_BEFORE.match(text, piece.start())):
        readings.append(float(century[1] + piece[0]))
    if len(piece[0]) == 4 and 1900 <= readings[0] < 2000 and readings[0] % 10 == 0:
        readings.append(readings[0] - 1900)  # a decade
    return end, tuple(readings)


def _values(digits: str) -> list[float]:
    """The readings of digits with separators: in groups, with a decimal point, or as a date."""
    digits = digits[-_MAX_DIGITS:].lstrip(" '’.,٫٬")
    *groups, last = regex.split(r"\D", digits)
    if not groups:
        return [float(last)]
    values = [float("".join(groups) + last)] if len(last) == 3 and int(groups[0]) else []
    separators = regex.findall(r"\D", digits)
    if separators.count(separators[-1]) == 1 and separators[-1] != " ":
        values.append(float(f"{''.join(groups)}.{last}"))
    return values or [float(part) for part in (*groups, last)]
