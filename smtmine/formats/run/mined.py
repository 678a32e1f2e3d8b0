"""The pairs of a finished run, joined with what the files beside pairs.tsv say of them."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from smtmine.formats.files import table
from smtmine.formats.files.text_files import STRICT, ReadOptions, read_lines
from smtmine.formats.run.pairs import COLUMNS, read_numbered_pairs, read_pair_columns
from smtmine.runtime.choices import Kind
from smtmine.runtime.errors import InputError
from smtmine.runtime.progress import log

PAIRS = "pairs.tsv"


class MinedPair(NamedTuple):
    """A row of pairs.tsv, and its closeness, which is None if the run did not record one.

    Offsets count code points in the document's text, and the end is exclusive.
    """

    src_doc: str
    src_start: int
    src_end: int
    tgt_doc: str
    tgt_start: int
    tgt_end: int
    kind: Kind
    method: str
    confidence: float
    src_text: str
    tgt_text: str
    closeness: float | None = None


def beside(pairs: Path, name: str) -> Path | None:
    """Another file of the run, if there is one. A file of pairs under another name has no run."""
    path = pairs.parent / name
    return path if pairs.name == PAIRS and path.is_file() else None


def evidence_for(pairs: Path, options: ReadOptions = STRICT) -> Path | None:
    """The evidence.tsv whose lines match those of `pairs`, if there is one."""
    evidence = beside(pairs, "evidence.tsv")
    if evidence and _last_line(evidence, STRICT) != _last_line(pairs, options):
        log.warning(f"{evidence} is ignored, because {pairs} no longer has as many lines")
        return None
    return evidence


def read_mined_pairs(
    pairs: Path, evidence: Path | None, options: ReadOptions = STRICT
) -> Iterator[MinedPair]:
    """The pairs in their order. `evidence` is the result of `evidence_for`."""
    rows = read_pair_columns(evidence, [["closeness"]])[1] if evidence else iter(())
    for line, pair in read_numbered_pairs(pairs, options):
        closeness = None
        if evidence:
            cell = next((cells[0] for number, cells in rows if number == line), "")
            try:
                closeness = table.probability(cell) if cell.strip() else None
            except ValueError as error:
                raise InputError(evidence, str(error), line) from None
        yield MinedPair._make((*pair[: len(COLUMNS)], closeness))


def _last_line(path: Path, options: ReadOptions) -> int:
    """The number of the last line that is not blank. Bad lines are reported by the real reading."""
    lines = read_lines(path, replace(options, on_bad=lambda _: None))
    return max((number for number, line in enumerate(lines, 1) if line.strip()), default=0)
