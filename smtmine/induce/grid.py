"""Listing the possible word links of phrase pairs, and looking them up in a sparse table."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np
from scipy.sparse import csr_array

from smtmine.induce.lists import Pairs, PhraseLists
from smtmine.induce.phrases import MAX_WORDS
from smtmine.runtime.arrays import Floats, Ints, offsets_of, ranges, row_of
from smtmine.runtime.jit import kernel
from smtmine.runtime.threads import chunks, ordered_map

Result = TypeVar("Result")

_PAIRS_PER_TASK = 1 << 15


class Table(NamedTuple):
    """A sparse matrix of source words by target words, with two values in each cell.

    Source word `w` has the cells `offsets[w] : offsets[w + 1]`.
    """

    offsets: Ints  # int64
    words: Ints  # int32 [cell]: the target word
    values: Floats  # float32 [cell, 2]
    tgt_words: int

    @staticmethod
    def of(first: csr_array, second: csr_array) -> "Table":
        both = csr_array(first + second * 1j, dtype=np.complex64)  # a cell where either has one
        values = both.data.view(np.float32).reshape(-1, 2)
        offsets, words = both.indptr.astype(np.int64), both.indices.astype(np.int32)
        return Table(offsets, words, values, both.shape[1])

    def word_pairs(self) -> tuple[Ints, Ints]:
        return row_of(self.offsets), self.words


@kernel
def new_slots(table: Table) -> Ints:
    """Make a scratch array that gives the table's cell for a source position and a target word.

    `spread_row` fills a row. An entry is valid only if it lies among the cells of the source word,
    so rows never need clearing. The last column holds the word that the row was last filled for.
    """
    return np.full((MAX_WORDS, table.tgt_words + 1), -1, np.int32)


@kernel
def spread_row(table: Table, word: int, position: int, slots: Ints) -> None:
    """Fill the row `position` of `slots` with the cells of a source word."""
    if slots[position, -1] != word:
        slots[position, -1] = word
        for cell in range(table.offsets[word], table.offsets[word + 1]):
            slots[position, table.words[cell]] = cell


def grid_tokens(lists: PhraseLists, pairs: Pairs) -> tuple[Ints, Ints, Ints]:
    """List every possible link of the pairs by its pair, its source token and its target token.

    The links are ordered by pair, then by source token, then by target token.
    """
    src, tgt = (text.corpus for text in lists.texts)
    rows, columns = lists.lengths(pairs)
    width = np.repeat(columns, rows)
    return (
        row_of(offsets_of(rows * columns)),
        np.repeat(ranges(src.offsets[pairs.src], rows), width),
        ranges(np.repeat(tgt.offsets[pairs.tgt], rows), width),
    )


def in_chunks(
    function: Callable[..., Result], pairs: Pairs, jobs: int | None, *columns: Floats
) -> list[Result]:
    """Call `function` on chunks of the pairs and of `columns` in parallel, and at least once."""

    def run(span: tuple[int, int]) -> Result:
        rows = slice(*span)
        return function(pairs.take(rows), *(column[rows] for column in columns))

    return list(ordered_map(run, chunks(len(pairs.src), _PAIRS_PER_TASK) or [(0, 0)], jobs))
