"""terms.tsv: the terms of a collection with their translations. It has a header and no quoting."""

from collections.abc import Iterable
from typing import NamedTuple

from smtmine.formats.files.table import one_line
from smtmine.formats.files.text_files import ReadOptions, StrPath, read_lines, write_text
from smtmine.runtime.errors import InputError

SURE = 0.5
"""From this confidence on, a row is an entry when the file is read as a word list."""


class TermRow(NamedTuple):
    """One translation of a term. The rows of a term follow each other, best first."""

    src: str
    tgt: str
    confidence: float
    rank: int  # from 1
    src_count: int  # occurrences in the source collection, in any inflected form
    tgt_count: int
    src_example: str  # a sentence; empty if a term that was asked for does not occur
    tgt_example: str


def write_terms(path: StrPath, rows: Iterable[TermRow]) -> None:
    with write_text(path) as file:
        print(*TermRow._fields, sep="\t", file=file)
        for src, tgt, confidence, *others in rows:
            cells = src, tgt, f"{confidence:.4f}", *map(str, others)
            print(*map(one_line, cells), sep="\t", file=file)


def read_terms(path: StrPath) -> list[TermRow]:
    """Read a file that `write_terms` wrote."""
    _, *rows = (line.split("\t") for line in read_lines(path))
    return [
        TermRow(src, tgt, float(confidence), int(rank), int(src_count), int(tgt_count), *examples)
        for src, tgt, confidence, rank, src_count, tgt_count, *examples in rows
    ]


def read_asked_terms(path: StrPath, options: ReadOptions) -> list[str]:
    """Read the distinct terms of a list with one on each line. What follows a tab is ignored."""
    terms = (" ".join(line.partition("\t")[0].split()) for line in read_lines(path, options))
    if distinct := list(dict.fromkeys(filter(None, terms))):
        return distinct
    raise InputError(path, "holds no term; --terms takes a text file with one term on each line")
