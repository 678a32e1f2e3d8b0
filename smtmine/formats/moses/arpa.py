"""Writing back-off language models in the ARPA format.

NumPy alone prints the lines, since starting Numba takes as long as estimating a small model.
"""

from collections.abc import Callable, Iterable
from os import PathLike
from typing import NamedTuple

import numpy as np

from smtmine.formats.files.text_files import write_text
from smtmine.runtime.arrays import Floats, Ints, offsets_of, ranges
from smtmine.runtime.threads import chunks, ordered_map

SPECIAL_WORDS = ("<unk>", "<s>", "</s>")
UNKNOWN, BEGIN, END = range(3)

_LINES_PER_CHUNK = 1 << 14
_CELL, _PAD = 8, 0xFF  # bytes, and one that UTF-8 never has


class Ngrams(NamedTuple):
    """The n-grams of one order."""

    words: Ints  # int32 (n-grams, order)
    log_probs: Floats  # float32, to the base 10
    backoffs: Floats  # likewise; 0 where the n-gram is no context

    def rows(self, start: int, stop: int) -> "Ngrams":
        """A copy of these rows."""
        return Ngrams._make(column[start:stop].copy() for column in self)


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
    printer = _Printer(words, len(sizes))
    with write_text(path) as file:
        out = file.buffer
        out.write(b"\\data\\\n")
        out.writelines(b"ngram %d=%d\n" % line for line in enumerate(sizes, 1))
        for order in range(1, len(sizes) + 1):
            out.write(b"\n\\%d-grams:" % order)
            pieces = (
                piece.rows(start, stop)
                for piece in pieces_of(order)
                for start, stop in chunks(len(piece.words), _LINES_PER_CHUNK)
            )
            out.writelines(ordered_map(printer.lines, pieces, jobs))
            out.write(b"\n")
        out.write(b"\n\\end\\\n")


class _Printer:
    """Puts lines together from padded cells, and then drops the padding."""

    def __init__(self, words: list[str], top_order: int) -> None:
        spelled = [b" " + word.encode() for word in words]
        self._sizes = -(-np.fromiter(map(len, spelled), np.int64) // _CELL)
        self._starts, self._cells = offsets_of(self._sizes), _cells(spelled)
        self._top_order = top_order
        self._units = _cells(
            b" %s%d.%d" % (sign, *divmod(tenths, 10))
            for sign in (b"", b"-")
            for tenths in range(1000)
        )
        self._digits = np.array([b"%03d\xff" % number for number in range(1000)]).view(np.uint32)

    def lines(self, ngrams: Ngrams) -> memoryview:
        """Each begins with its line break."""
        rows, order = ngrams.words.shape
        shape, words = (rows, order + 1 + (order < self._top_order)), slice(1, order + 1)
        starts, sizes = np.zeros(shape, np.int64), np.full(shape, 2)  # a number takes two cells
        starts[:, words] = self._starts.take(ngrams.words)
        sizes[:, words] = self._sizes.take(ngrams.words)
        cells = self._cells.take(ranges(starts.ravel(), sizes.ravel()))
        fields, letters = offsets_of(sizes)[:-1].reshape(shape), cells.view(np.uint8)
        self._put(cells, fields[:, 0], ngrams.log_probs)
        letters[_CELL * fields[:, :2]] = list(b"\n\t")
        if order < self._top_order:
            self._put(cells, fields[:, -1], ngrams.backoffs)
            letters[_CELL * fields[:, -1]] = ord("\t")
        return letters.compress(letters != _PAD).data

    def _put(self, cells: Ints, places: Ints, numbers: Floats) -> None:
        """With seven decimals: one in the first cell, and six in the second."""
        scaled = np.rint(np.abs(numbers, dtype=np.float64) * 1e7).astype(np.int32)
        tenths, groups = scaled // 10**6, np.stack((scaled // 1000, scaled), axis=1)
        cells[places] = self._units.take(tenths + 1000 * (numbers < 0))
        cells[places + 1] = self._digits.take(groups % 1000).view(np.uint64).ravel()


def _cells(strings: Iterable[bytes]) -> Ints:
    padded = (string + bytes([_PAD]) * (-len(string) % _CELL) for string in strings)
    return np.frombuffer(b"".join(padded), np.uint64)
