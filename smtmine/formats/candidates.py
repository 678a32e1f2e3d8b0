"""Candidate pairs: what `retrieve` writes, or any parallel text."""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache

from smtmine.formats import table
from smtmine.formats.files import ReadOptions, StrPath, split_lines, write_text
from smtmine.formats.pairs import columns_of, parse_span
from smtmine.formats.parallel import PairRepairer, ParallelText, start_of
from smtmine.formats.sides import Langs
from smtmine.formats.stores.collection import Stretch
from smtmine.formats.table import one_line
from smtmine.runtime.errors import InputError
from smtmine.text.repair.edits import Shifts
from smtmine.text.repair.repairer import Repaired, Repairer

_COLUMNS = (
    *("src_doc", "src_start", "src_end", "tgt_doc", "tgt_start", "tgt_end"),
    *("src_text", "tgt_text"),
)
_GAPS = "src_gap", "tgt_gap"
"""The white space before each sentence in its document, as a JSON string, so that `extract` can
put the documents together again. Release 0.1.0 did not write them."""
_SHIFTS = "src_shifts", "tgt_shifts"
"""They lead from a repaired sentence back to the offsets in its document."""


def write_candidates(path: StrPath, pairs: Iterable[tuple[Stretch, Stretch]]) -> None:
    with write_text(path) as file:
        file.write("\t".join((*_COLUMNS, *_GAPS, *_SHIFTS)) + "\n")
        file.writelines(
            f"{src.doc}\t{src.start}\t{src.end}\t{tgt.doc}\t{tgt.start}\t{tgt.end}\t"
            f"{one_line(src.text)}\t{one_line(tgt.text)}\t{_quoted(src.gap)}\t{_quoted(tgt.gap)}\t"
            f"{src.shifts.spelled()}\t{tgt.shifts.spelled()}\n"
            for src, tgt in pairs
        )


def write_document_pairs(path: StrPath, pairs: Iterable[tuple[str, str, float]]) -> None:
    with write_text(path) as file:
        file.write("src_doc\ttgt_doc\tscore\n")
        file.writelines(f"{src}\t{tgt}\t{score:.4f}\n" for src, tgt, score in pairs)


def read_candidates(
    path: StrPath, langs: Langs, options: ReadOptions
) -> tuple[bool, Iterator[tuple[Stretch, Stretch]]]:
    """Whether the pairs were retrieved, and the pairs. Any other pair is a document of its own."""
    start = start_of(path, options)
    if not start or not table.find_header(start[0].splitlines()[: table.HEAD_LINES], _is_retrieved):
        return False, _plain(ParallelText(path, langs, options, start), path, options)
    first, lines = table.peek(split_lines(start[1], path, options))
    choices = [(*_COLUMNS, *_GAPS, *_SHIFTS), (*_COLUMNS, *_GAPS), _COLUMNS]
    _, rows = columns_of(first, lines, choices, path, options)
    return True, _retrieved(rows, path, options)


def _is_retrieved(names: list[str]) -> bool:
    return table.field_name("src_start") in names


def _plain(
    pairs: ParallelText, path: StrPath, options: ReadOptions
) -> Iterator[tuple[Stretch, Stretch]]:
    def stretch(number: int, given: str, repairer: Repairer) -> Stretch:
        repaired = repairer.line(given) if options.repair else Repaired(given)
        text = repaired.text.replace("\n", " ")
        return Stretch(str(number), 0, len(given), text, shifts=repaired.shifts())

    repairer, pairs.allows_remarks = PairRepairer(options), True
    for number, src, tgt in pairs:
        yield stretch(number, src, repairer.sides[0]), stretch(number, tgt, repairer.sides[1])
    repairer.report(path)


def _retrieved(
    rows: Iterable[table.Row], path: StrPath, options: ReadOptions
) -> Iterator[tuple[Stretch, Stretch]]:
    for number, cells in rows:
        try:
            pair = _stretch(*cells[:3], *cells[6::2]), _stretch(*cells[3:6], *cells[7::2])
        except ValueError as error:
            options.reject(InputError(path, str(error), number))
        else:
            yield pair


def _stretch(
    doc: str, start: str, end: str, text: str, gap: str = '""', spelled: str = ""
) -> Stretch:
    first, last = parse_span(start, end)
    shifts = Shifts.parse(spelled)
    if last - first != shifts.end(len(text)) or last >= 1 << 62:
        raise ValueError(
            f"the offsets {start} and {end} do not fit a text of {len(text)} characters"
        )
    return Stretch(doc, first, last, text, gap=_unquoted(gap), shifts=shifts)


_quoted = lru_cache(json.dumps)


@lru_cache
def _unquoted(cell: str) -> str:
    with suppress(ValueError):
        if cell.startswith('"'):
            return str(json.loads(cell))
    raise ValueError(f'a gap is white space in quotes, such as "\\n", not {cell!r}')
