"""Scoring a pairs.tsv against gold pairs."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Literal

from smtmine.evaluate.pairs import PairScores, SpanPair, score_sets, score_spans
from smtmine.formats.files import ReadOptions
from smtmine.formats.pairs import parse_span, read_pair_columns
from smtmine.formats.table import Row
from smtmine.runtime.errors import InputError
from smtmine.text.normalize import normalize

_SPANS = ("src_doc", "src_start", "src_end", "tgt_doc", "tgt_start", "tgt_end")
_COLUMNS: dict[str, list[tuple[str, ...]]] = {
    "spans": [(*_SPANS, "kind"), _SPANS],
    "ids": [("src_doc", "tgt_doc")],
    "phrases": [("src_text", "tgt_text")],
}


def evaluate_pairs(
    pairs: str | Path,
    gold: str | Path,
    *,
    by: Literal["spans", "ids", "phrases"] | None = None,
    encoding: str | None = None,
) -> PairScores:
    """Compare by character spans, document ids or phrase text: by default, the first that the
    gold file has columns for. With `by`, it may also be two columns without a header, as BUCC's is.
    """
    options = ReadOptions(encoding)
    choices = _COLUMNS[by] if by else list(chain(*_COLUMNS.values()))
    bare = choices[0] if by in ("ids", "phrases") else None
    columns, wanted = read_pair_columns(gold, choices, options, bare)
    if len(columns) == 2:
        _, found = read_pair_columns(pairs, [columns], options)
        return score_sets(_keys(found), _keys(wanted))
    _, found = read_pair_columns(pairs, [_SPANS], options)
    return score_spans(_span_pairs(found, pairs), _span_pairs(wanted, gold))


def _spelled(cells: Sequence[str]) -> tuple[str, ...]:
    return tuple(" ".join(normalize(cell).split()) for cell in cells)


def _keys(rows: Iterable[Row]) -> set[tuple[str, ...]]:
    return {_spelled(cells) for _, cells in rows}


def _span_pairs(rows: Iterable[Row], path: str | Path) -> Iterator[SpanPair]:
    for line, cells in rows:
        src_doc, src_start, src_end, tgt_doc, tgt_start, tgt_end, *kind = _spelled(cells)
        try:
            spans = parse_span(src_start, src_end), parse_span(tgt_start, tgt_end)
        except ValueError as error:
            raise InputError(path, str(error), line) from None
        yield SpanPair((src_doc, tgt_doc), spans, "".join(kind).lower())
