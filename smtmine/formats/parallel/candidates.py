"""Candidate pairs: what `retrieve` writes, or any parallel text."""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from smtmine.formats.files import table
from smtmine.formats.files.table import one_line
from smtmine.formats.files.text_files import ReadOptions, StrPath, split_lines, write_text
from smtmine.formats.parallel.reader import PairRepairer, ParallelText, start_of
from smtmine.formats.parallel.sides import Langs
from smtmine.formats.run.pairs import columns_of, parse_span
from smtmine.formats.stores.collection import UNDATED, Stretch
from smtmine.runtime.errors import InputError
from smtmine.text.repair.edits import Shifts
from smtmine.text.repair.repairer import Repaired, Repairer

_COLUMNS = (
    *("src_doc", "src_start", "src_end", "tgt_doc", "tgt_start", "tgt_end"),
    *("src_text", "tgt_text"),
)
_PLACES = "src_place", "tgt_place"
"""What `extract` needs to put documents together again, as a JSON array: the sentence's number in
its collection, the day, the white space before it, and the shifts from its repaired text to the
offsets as given. Release 0.1.0 did not write them."""
_ALL_COLUMNS = (*_COLUMNS, *_PLACES, "doc_lead")


class Candidate(NamedTuple):
    src: Stretch
    tgt: Stretch
    lead: float = 0.0  # the BM25 score of the two articles, over those of their other partners


def write_candidates(path: StrPath, pairs: Iterable[Candidate]) -> None:
    with write_text(path) as file:
        file.write("\t".join(_ALL_COLUMNS) + "\n")
        file.writelines(
            f"{src.doc}\t{src.start}\t{src.end}\t{tgt.doc}\t{tgt.start}\t{tgt.end}\t"
            f"{one_line(src.text)}\t{one_line(tgt.text)}\t{_place(src)}\t{_place(tgt)}\t{lead:.2f}\n"
            for src, tgt, lead in pairs
        )


def write_document_pairs(path: StrPath, pairs: Iterable[tuple[str, str, float]]) -> None:
    with write_text(path) as file:
        file.write("src_doc\ttgt_doc\tscore\n")
        file.writelines(f"{src}\t{tgt}\t{score:.4f}\n" for src, tgt, score in pairs)


def read_candidates(
    path: StrPath, langs: Langs, options: ReadOptions
) -> tuple[bool, Iterator[Candidate]]:
    """Whether the pairs were retrieved, and the pairs. Any other pair is a document of its own."""
    start = start_of(path, options)
    if not start or not table.find_header(start[0].splitlines()[: table.HEAD_LINES], _is_retrieved):
        return False, _plain(ParallelText(path, langs, options, start), path, options)
    first, lines = table.peek(split_lines(start[1], path, options))
    choices = [_ALL_COLUMNS, _COLUMNS]
    _, rows = columns_of(first, lines, choices, path, options)
    return True, _retrieved(rows, path, options)


def _is_retrieved(names: list[str]) -> bool:
    return table.field_name("src_start") in names


def _plain(pairs: ParallelText, path: StrPath, options: ReadOptions) -> Iterator[Candidate]:
    def stretch(number: int, given: str, repairer: Repairer) -> Stretch:
        repaired = repairer.line(given) if options.repair else Repaired(given)
        text = repaired.text.replace("\n", " ")
        return Stretch(str(number), 0, len(given), text, shifts=repaired.shifts())

    repairer, pairs.allows_remarks = PairRepairer(options), True
    for number, src, tgt in pairs:
        yield Candidate(
            stretch(number, src, repairer.sides[0]), stretch(number, tgt, repairer.sides[1])
        )
    repairer.report(path)


def _retrieved(
    rows: Iterable[table.Row], path: StrPath, options: ReadOptions
) -> Iterator[Candidate]:
    for number, cells in rows:
        try:
            src, tgt = _stretch(*cells[:3], *cells[6:10:2]), _stretch(*cells[3:6], *cells[7:10:2])
            pair = Candidate(src, tgt, *map(_parse_lead, cells[10:]))
        except ValueError as error:
            options.reject(InputError(path, str(error), number))
        else:
            yield pair


def _stretch(doc: str, start: str, end: str, text: str, place: str | None = None) -> Stretch:
    first, last = parse_span(start, end)
    stretch = Stretch(
        doc, first, last, text, "", "", *(() if place is None else _parse_place(place))
    )
    if last - first != stretch.shifts.end(len(text)) or last >= 1 << 62:
        raise ValueError(
            f"the offsets {start} and {end} do not fit a text of {len(text)} characters"
        )
    return stretch


def _place(sentence: Stretch) -> str:
    day = "null" if sentence.day == UNDATED else sentence.day
    return f'[{sentence.number},{day},{_quoted(sentence.gap)},"{sentence.shifts.spelled()}"]'


_quoted = lru_cache(json.dumps)


@lru_cache(1 << 12)
def _parse_place(cell: str) -> tuple[str, Shifts, int, int]:
    with suppress(json.JSONDecodeError, RecursionError):
        match json.loads(cell):
            case [int(number), int() | None as day, str(gap), str(shifts)] if (
                0 <= (day or 0) < UNDATED
            ):
                return gap, Shifts.parse(shifts), number, UNDATED if day is None else day
    raise ValueError(f'a place reads like [3,738900," ",""], not {cell!r}')


def _parse_lead(cell: str) -> float:
    with suppress(ValueError):
        if 0 <= (lead := float(cell.replace(",", "."))) <= 2:
            return lead
    raise ValueError(f"doc_lead is a number from 0 to 2, not {cell!r}")
