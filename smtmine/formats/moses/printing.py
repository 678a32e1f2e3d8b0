"""Printing words and numbers into a byte buffer, for tables of millions of lines.

Each `put_*` kernel writes at `buffer[at]` and returns the position after what it wrote.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from smtmine.runtime.arrays import Ints, offsets_of
from smtmine.runtime.jit import kernel
from smtmine.runtime.scalars import int64

NUMBER_BYTES = 16  # no number, with the separator after it, is printed longer
TAB, NEWLINE, SPACE, MINUS, POINT, ZERO, LETTER_E = b"\t\n -.0e"
_POWERS = 10.0 ** np.arange(309)


class Spellings(NamedTuple):
    """Word `k` is `letters[offsets[k] : offsets[k + 1]]`, in UTF-8."""

    letters: Ints  # uint8
    offsets: Ints


def spellings_of(words: Iterable[str]) -> Spellings:
    encoded = [word.encode() for word in words]
    letters = np.frombuffer(bytearray(b"".join(encoded)), np.uint8)
    return Spellings(letters, offsets_of(np.fromiter(map(len, encoded), np.int64)))


@kernel(inline=True)
def put_byte(buffer: Ints, at: int, byte: int) -> int:
    buffer[at] = byte
    return at + 1


@kernel(inline=True)
def put_word(buffer: Ints, at: int, spellings: Spellings, word: int) -> int:
    for index in range(spellings.offsets[word], spellings.offsets[word + 1]):
        buffer[at] = spellings.letters[index]
        at += 1
    return at


@kernel
def put_decimal(buffer: Ints, at: int, digits: int, decimals: int) -> int:
    """Print `digits / 10 ** decimals` without trailing zeros."""
    while decimals > 0 and digits % 10 == 0:
        digits //= 10
        decimals -= 1
    length = decimals + 1
    while digits >= _POWERS[length]:
        length += 1
    position = end = at + length + (decimals > 0)
    for place in range(length):
        if place == decimals and place > 0:
            position -= 1
            buffer[position] = POINT
        position -= 1
        buffer[position] = ZERO + digits % 10
        digits //= 10
    return end


@kernel
def put_number(buffer: Ints, at: int, value: float, precision: int) -> int:
    """Print `precision` significant digits, in the manner of C's `%g`."""
    if abs(value) < 1e-290:
        return put_byte(buffer, at, ZERO)
    if value < 0:
        at = put_byte(buffer, at, MINUS)
        value = -value
    exponent = math.floor(math.log10(value))
    decimals = precision - 1 - exponent
    if exponent >= -4:
        decimals = max(decimals, 0)
        return put_decimal(buffer, at, round(value * _POWERS[decimals]), decimals)
    at = put_decimal(buffer, at, round(value * _POWERS[decimals]), precision - 1)
    at = put_byte(buffer, put_byte(buffer, at, LETTER_E), MINUS)
    if exponent > -10:
        at = put_byte(buffer, at, ZERO)
    return put_decimal(buffer, at, -exponent, int64(0))
