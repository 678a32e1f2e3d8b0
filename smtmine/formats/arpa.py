"""Back-off language models in the ARPA format."""

from collections.abc import Callable, Iterable
from os import PathLike
from typing import NamedTuple

import numpy as np

from smtmine.formats.files import write_text
from smtmine.formats.printing import (
    NEWLINE,
    NUMBER_BYTES,
    SPACE,
    TAB,
    Spellings,
    put_byte,
    put_number,
    put_word,
    spellings_of,
)
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.runtime.scalars import int64
from smtmine.runtime.threads import chunks, ordered_map

SPECIAL_WORDS = ("<unk>", "<s>", "</s>")
UNKNOWN, BEGIN, END = range(3)

_DIGITS = 7
_LINES_PER_CHUNK = 1 << 16


class Ngrams(NamedTuple):
    """The n-grams of one order."""

    words: Ints  # int32 (n-grams, order)
    log_probs: Floats  # float32, to the base 10
    backoffs: Floats  # likewise; 0 where the n-gram is no context

    def rows(self, start: int, stop: int) -> "Ngrams":
        """A copy of these rows."""
        rows = slice(start, stop)
        return Ngrams(
            self.words[rows].copy(), self.log_probs[rows].copy(), self.backoffs[rows].copy()
        )


class NgramModel(NamedTuple):
    """A vocabulary that starts with `SPECIAL_WORDS`, and n-grams from order 1 upwards."""

    words: list[str]
    orders: list[Ngrams]


def write_arpa(path: str | PathLike[str], model: NgramModel, jobs: int | None = None) -> None:
    sizes = [len(ngrams.words) for ngrams in model.orders]
    write_pieces(path, model.words, sizes, lambda order: [model.orders[order - 1]], jobs)


def write_pieces(
    path: str | PathLike[str],
    words: list[str],
    sizes: list[int],
    pieces_of: Callable[[int], Iterable[Ngrams]],
    jobs: int | None,
) -> None:
    """Write a model with so many n-grams of each order, which come a few at a time."""
    spellings = spellings_of(words)
    word_bytes = np.diff(spellings.offsets) + 1

    def lines(ngrams: Ngrams) -> memoryview:
        size = word_bytes.take(ngrams.words).sum() + 2 * NUMBER_BYTES * len(ngrams.words)
        buffer = np.empty(size, np.uint8)
        with_backoffs = ngrams.words.shape[1] < len(sizes)
        return buffer[: _print(buffer, ngrams, spellings, with_backoffs)].data

    with write_text(path) as file:
        out = file.buffer
        out.write(b"\\data\\\n")
        out.writelines(b"ngram %d=%d\n" % line for line in enumerate(sizes, 1))
        for order in range(1, len(sizes) + 1):
            out.write(b"\n\\%d-grams:\n" % order)
            pieces = (
                piece.rows(start, stop)
                for piece in pieces_of(order)
                for start, stop in chunks(len(piece.words), _LINES_PER_CHUNK)
            )
            out.writelines(ordered_map(lines, pieces, jobs))
        out.write(b"\n\\end\\\n")


@kernel
def _print(buffer: Ints, ngrams: Ngrams, spellings: Spellings, with_backoffs: bool) -> int:
    at = int64(0)
    digits = int64(_DIGITS)
    for row in range(len(ngrams.words)):
        at = put_number(buffer, at, np.float64(ngrams.log_probs[row]), digits)
        for place in range(ngrams.words.shape[1]):
            at = put_byte(buffer, at, SPACE if place else TAB)
            at = put_word(buffer, at, spellings, ngrams.words[row, place])
        if with_backoffs:
            at = put_byte(buffer, at, TAB)
            at = put_number(buffer, at, np.float64(ngrams.backoffs[row]), digits)
        at = put_byte(buffer, at, NEWLINE)
    return at
