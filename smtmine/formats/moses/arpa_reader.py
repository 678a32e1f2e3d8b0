"""Reading the part of an ARPA file that a given vocabulary can use."""

import re
from collections.abc import Iterator

import numpy as np

from smtmine.formats.files.line_blocks import line_blocks
from smtmine.formats.files.text_files import StrPath
from smtmine.formats.moses.arpa import UNKNOWN, NgramModel, Ngrams
from smtmine.formats.moses.arpa_lookalikes import refuse_other_formats
from smtmine.formats.moses.printing import (
    LETTER_E,
    MINUS,
    NEWLINE,
    POINT,
    SPACE,
    TAB,
    ZERO,
    Spellings,
    spellings_of,
)
from smtmine.runtime.arrays import Ints
from smtmine.runtime.containers import EMPTY, mix, slot_of, table_size
from smtmine.runtime.errors import InputError
from smtmine.runtime.jit import kernel
from smtmine.runtime.scalars import int64

_HEADING = re.compile(rb"\\(?:(\d+)-grams:|(end)\\)\s*")
_RETURN, _PLUS, _LETTER_I = b"\r+i"
_LOWER_CASE = 0x20


def read_arpa(path: StrPath, words: list[str]) -> NgramModel:
    """The n-grams made of `words`, which start with `SPECIAL_WORDS` and keep their ids.

    Of a word that is listed twice, only the first id is used. `<UNK>` is `<unk>`, as in KenLM.
    """
    keys = np.full(table_size(len(words) + 1), EMPTY, np.int64)
    ids = np.empty(len(keys), np.int32)
    _index(spellings_of(["<UNK>", *words]), np.append(UNKNOWN, range(len(words))), keys, ids)
    orders: list[list[Ngrams]] = []
    line = 1
    refuse_other_formats(path)
    for block in _blocks(path):
        heading = _HEADING.fullmatch(block)
        if heading and heading[2] and orders:
            columns = (zip(*pieces, strict=True) for pieces in orders)
            return NgramModel(words, [Ngrams(*map(np.concatenate, order)) for order in columns])
        lines = block.count(b"\n")
        if heading and int(heading[1] or 0) == len(orders) + 1:
            orders.append([_room_for(0, len(orders) + 1)])
        elif orders:
            ngrams = _room_for(lines, len(orders))
            kept, parsed = _parse(np.frombuffer(block, np.uint8), keys, ids, ngrams)
            if parsed < lines:
                cause = f"expected a log probability, {len(orders)} words and perhaps a back-off"
                raise InputError(path, cause, line + parsed)
            orders[-1].append(ngrams.rows(0, kept))
        line += lines
    raise InputError(path, "the ARPA file ends early" if orders else "this is no ARPA file")


def _room_for(count: int, order: int) -> Ngrams:
    words = np.empty((count, order), np.int32)
    return Ngrams(words, np.empty(count, np.float32), np.empty(count, np.float32))


def _blocks(path: StrPath) -> Iterator[bytes]:
    """Whole lines, many at a time; a heading comes by itself."""
    for block in line_blocks(path):
        has_heading = block.startswith(b"\\") or b"\n\\" in block
        yield from re.split(rb"(?m)(^\\.*\n)", block) if has_heading else [block]


@kernel
def _index(spellings: Spellings, numbers: Ints, keys: Ints, ids: Ints) -> None:
    for word in range(len(spellings.offsets) - 1):
        hashed = int64(0)
        for at in range(spellings.offsets[word], spellings.offsets[word + 1]):
            hashed = mix(hashed, spellings.letters[at])
        slot = slot_of(keys, hashed)
        if keys[slot] == EMPTY:
            keys[slot], ids[slot] = hashed, numbers[word]


@kernel
def _parse(block: Ints, keys: Ints, ids: Ints, ngrams: Ngrams) -> tuple[int, int]:
    """Returns how many n-grams were kept, and how many lines came before the first bad one."""
    order = ngrams.words.shape[1]
    at = int64(0)
    kept = lines = 0
    while at < len(block):
        fields, wanted = 0, True
        log_prob = backoff = 0.0
        while block[at] != NEWLINE:
            if _is_blank(block[at]):
                at += 1
                continue
            start, hashed = at, int64(0)
            while block[at] != NEWLINE and not _is_blank(block[at]):
                hashed = mix(hashed, block[at])
                at += 1
            if fields == 0:
                log_prob = _number(block, start, at)
            elif fields > order:
                backoff = _number(block, start, at)
            elif wanted:
                slot = slot_of(keys, hashed)
                wanted = keys[slot] == hashed
                ngrams.words[kept, fields - 1] = ids[slot]
            fields += 1
        if fields > 0:
            if not order < fields <= order + 2 or np.isnan(log_prob + backoff):
                break
            ngrams.log_probs[kept], ngrams.backoffs[kept] = log_prob, backoff
            kept += wanted
        at, lines = at + 1, lines + 1
    return kept, lines


@kernel(inline=True)
def _is_blank(byte: int) -> bool:
    return byte <= SPACE and byte in (SPACE, TAB, _RETURN)


@kernel
def _number(block: Ints, start: int, end: int) -> float:
    """A decimal number, or NaN. Minus infinity is -99, as ARPA files usually have it."""
    sign = -1.0 if block[start] == MINUS else 1.0
    start += block[start] == MINUS
    if block[start] == _LETTER_I and sign < 0:
        return -99.0
    digits, divisor, exponent, exponent_sign = 0.0, 1.0, 0.0, 0.0
    after_point = False
    for at in range(start, end):
        byte = int64(block[at])
        if ZERO <= byte <= ZERO + 9:
            if exponent_sign:
                exponent = 10 * exponent + (byte - ZERO)
            else:
                digits = 10 * digits + (byte - ZERO)
                divisor *= 10 if after_point else 1
        elif byte == POINT:
            after_point = True
        elif byte | _LOWER_CASE == LETTER_E:
            exponent_sign = 1.0
        elif exponent_sign and byte in (MINUS, _PLUS):
            exponent_sign = -1.0 if byte == MINUS else 1.0
        else:
            return np.nan
    return sign * digits / divisor * (10 ** (exponent_sign * exponent) if exponent else 1.0)
