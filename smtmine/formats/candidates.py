"""Candidate pairs: what `retrieve` writes, or plain `source TAB target` lines."""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache

from smtmine.formats import table
from smtmine.formats.files import ReadOptions, StrPath, read_lines, write_text
from smtmine.formats.pairs import columns_of, parse_span
from smtmine.formats.stores.collection import Stretch
from smtmine.formats.table import one_line
from smtmine.runtime.errors import InputError

_COLUMNS = (
    *("src_doc", "src_start", "src_end", "tgt_doc", "tgt_start", "tgt_end"),
    *("src_text", "tgt_text"),
)
_GAPS = "src_gap", "tgt_gap"
"""The white space before each sentence in its document, as a JSON string, so that `extract` can
put the documents together again. Release 0.1.0 did not write them."""


def write_candidates(path: StrPath, pairs: Iterable[tuple[Stretch, Stretch]]) -> None:
    with write_text(path) as file:
        file.write("\t".join((*_COLUMNS, *_GAPS)) + "\n")
        file.writelines(
            f"{src.doc}\t{src.start}\t{src.end}\t{tgt.doc}\t{tgt.start}\t{tgt.end}\t"
            f"{one_line(src.text)}\t{one_line(tgt.text)}\t{_quoted(src.gap)}\t{_quoted(tgt.gap)}\n"
            for src, tgt in pairs
        )


def write_document_pairs(path: StrPath, pairs: Iterable[tuple[str, str, float]]) -> None:
    with write_text(path) as file:
        file.write("src_doc\ttgt_doc\tscore\n")
        file.writelines(f"{src}\t{tgt}\t{score:.4f}\n" for src, tgt, score in pairs)


def read_candidates(
    path: StrPath, options: ReadOptions
) -> tuple[bool, Iterator[tuple[Stretch, Stretch]]]:
    """Whether the pairs were retrieved, and the pairs. A plain line is a document of its own."""
    first, lines = table.peek(read_lines(path, options))
    if table.find_header(first, lambda names: table.field_name("src_start") in names) is None:
        return False, _plain(enumerate(lines, 1), path, options)
    _, rows = columns_of(first, lines, [(*_COLUMNS, *_GAPS), _COLUMNS], path, options)
    return True, _retrieved(rows, path, options)


def split_pair(line: str, number: int, path: StrPath, options: ReadOptions) -> tuple[str, str]:
    """The first two columns. A blank line, or a bad one that is skipped, has empty sides."""
    src, tab, rest = line.partition("\t")
    if not tab and line.strip():
        options.reject(
            InputError(path, "expected `source TAB target`, but there is no tab", number)
        )
    return (src, rest.partition("\t")[0]) if tab else ("", "")


def _plain(
    lines: Iterable[tuple[int, str]], path: StrPath, options: ReadOptions
) -> Iterator[tuple[Stretch, Stretch]]:
    for number, line in lines:
        src, tgt = split_pair(line, number, path, options)
        yield Stretch(str(number), 0, len(src), src), Stretch(str(number), 0, len(tgt), tgt)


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


def _stretch(doc: str, start: str, end: str, text: str, gap: str = '""') -> Stretch:
    first, last = parse_span(start, end)
    if last - first != len(text) or last >= 1 << 62:
        raise ValueError(
            f"the offsets {start} and {end} do not fit a text of {len(text)} characters"
        )
    return Stretch(doc, first, last, text, gap=_unquoted(gap))


_quoted = lru_cache(json.dumps)


@lru_cache
def _unquoted(cell: str) -> str:
    with suppress(ValueError):
        if cell.startswith('"'):
            return str(json.loads(cell))
    raise ValueError(f'a gap is white space in quotes, such as "\\n", not {cell!r}')
