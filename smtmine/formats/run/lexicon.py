"""lexicon.tsv: word translations with their probabilities. It has a header and no quoting."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from smtmine.formats.files.table import one_line, probability
from smtmine.formats.files.text_files import StrPath, write_text
from smtmine.formats.run.pairs import read_pair_columns
from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.runtime.errors import InputError
from smtmine.runtime.threads import chunks

_BLOCK = 200_000  # rows


class LexiconEntry(NamedTuple):
    src: str
    tgt: str
    p_tgt_given_src: float
    p_src_given_tgt: float
    count: float  # type: ignore[assignment]  # hides tuple.count, which nobody needs here
    in_seed: bool


class LexiconTable(NamedTuple):
    """Entries column by column. The first two hold strings."""

    src: np.ndarray
    tgt: np.ndarray
    p_tgt_given_src: Floats
    p_src_given_tgt: Floats
    counts: Ints | Floats
    in_seed: Bools

    @staticmethod
    def of(entries: Sequence[LexiconEntry]) -> LexiconTable:
        kinds = (object, object, float, float, float, bool)
        return LexiconTable._make(
            np.array([entry[column] for entry in entries], kind)
            for column, kind in enumerate(kinds)
        )

    def entries(self, rows: Ints) -> Iterator[LexiconEntry]:
        return map(LexiconEntry, *(column[rows].tolist() for column in self))


def write_lexicon(path: StrPath, table: LexiconTable) -> None:
    with write_text(path) as file:
        file.write("\t".join(LexiconEntry._fields) + "\n")
        for start, stop in chunks(len(table.src), _BLOCK):
            src, tgt, forward, backward, counts, in_seed = (column[start:stop] for column in table)
            columns = (
                _cells(src.tolist()),
                _cells(tgt.tolist()),
                _spelled(forward, "{:.4g}".format),
                _spelled(backward, "{:.4g}".format),
                _spelled(counts, lambda count: f"{round(count, 2):.12g}"),
                _spelled(in_seed, "{:d}\n".format),
            )
            file.write("".join(map("\t".join, zip(*columns, strict=True))))


def _cells(words: list[str]) -> list[str]:
    return words if "".join(words).isprintable() else list(map(one_line, words))


def _spelled(numbers: np.ndarray, spell: Callable[[Any], str]) -> list[str]:
    """Ratios of small counts recur, so each distinct number is spelled once."""
    distinct, which = np.unique(numbers, return_inverse=True)
    return np.array(list(map(spell, distinct.tolist())), object)[which].tolist()


def read_lexicon(path: StrPath) -> Iterator[LexiconEntry]:
    _, rows = read_pair_columns(path, [LexiconEntry._fields])
    for line, (src, tgt, forward, backward, count, in_seed) in rows:
        try:
            numbers = probability(forward), probability(backward), float(count), bool(int(in_seed))
        except ValueError as error:
            raise InputError(path, str(error), line) from None
        yield LexiconEntry(src, tgt, *numbers)
