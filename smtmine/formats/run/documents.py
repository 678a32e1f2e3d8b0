"""Pairs of documents: documents.tsv, and the pairs that a user knows."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from smtmine.formats.files import table
from smtmine.formats.files.table import one_line
from smtmine.formats.files.text_files import ReadOptions, StrPath, read_lines, write_text
from smtmine.formats.run.pairs import columns_of, read_pair_columns

_IDS = "src_doc", "tgt_doc"


class DocumentPair(NamedTuple):
    src_doc: str
    tgt_doc: str
    src_share: float  # of its tokens that were mined from this pair
    tgt_share: float
    confidence: float
    src_date: str = ""  # as in 2024-10-31, or empty
    tgt_date: str = ""


def write_documents(path: StrPath, pairs: Iterable[DocumentPair]) -> None:
    with write_text(path) as file:
        file.write("\t".join(DocumentPair._fields) + "\n")
        for src, tgt, *figures, src_date, tgt_date in pairs:
            cells = one_line(src), one_line(tgt), *(f"{x:.4f}" for x in figures), src_date, tgt_date
            print(*cells, sep="\t", file=file)


def read_dates(path: StrPath) -> tuple[dict[str, str], dict[str, str]]:
    """The date of each source and each target document. Up to 0.2.0 the file had no dates."""
    src_dates, tgt_dates = {}, {}
    dated = *_IDS, "src_date", "tgt_date"
    names, rows = read_pair_columns(path, [dated, _IDS])
    for _, (src, tgt, src_date, tgt_date) in rows if names == dated else ():
        src_dates[src], tgt_dates[tgt] = src_date, tgt_date
    return src_dates, tgt_dates


def read_known_pairs(path: StrPath, options: ReadOptions) -> Iterator[table.Row]:
    """Two ids a row: the columns `src_doc` and `tgt_doc`, or without that header the first two."""
    first, lines = table.peek(read_lines(path, options))
    if table.find_header(first, lambda names: table.field_name(_IDS[0]) in names):
        return columns_of(first, lines, [_IDS], path, options)[1]
    layout = table.find_delimiter(first, (table.TAB, ",", ";")) or table.Layout(table.TAB)
    return table.read_columns(
        lines, layout._replace(names=list(map(table.field_name, _IDS))), (0, 1), path, options
    )
