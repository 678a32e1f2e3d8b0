"""Scoring word links, mined pairs and translations against a reference, or by a person's marks."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Literal

import numpy as np

from smtmine.evaluate.bleu import TranslationScores, bleu_metric, chrf_metric, measure
from smtmine.evaluate.links import LinkScores, score_links
from smtmine.evaluate.pairs import PairScores, SpanPair, score_sets, score_spans
from smtmine.evaluate.precision import (
    MeasuredPrecision,
    StratifiedSampler,
    measure_precision,
)
from smtmine.formats.files.streams import listed_paths
from smtmine.formats.files.table import Row
from smtmine.formats.files.text_files import ReadOptions, StrPath, read_lines
from smtmine.formats.moses.links import read_gold_links, read_links
from smtmine.formats.run.marks import HOW_TO_MARK, read_marks, write_unmarked
from smtmine.formats.run.mined import PAIRS, evidence_for, read_mined_pairs
from smtmine.formats.run.pairs import parse_span, read_pair_columns
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.settings.evaluation import PrecisionSettings, SampleSettings
from smtmine.settings.shared import check_share
from smtmine.text.normalize import normalize

_SPANS = ("src_doc", "src_start", "src_end", "tgt_doc", "tgt_start", "tgt_end")
_COLUMNS: dict[str, list[tuple[str, ...]]] = {
    "spans": [(*_SPANS, "kind"), _SPANS],
    "ids": [("src_doc", "tgt_doc")],
    "phrases": [("src_text", "tgt_text")],
}


def evaluate_pairs(
    pairs: StrPath,
    gold: StrPath,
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


def _span_pairs(rows: Iterable[Row], path: StrPath) -> Iterator[SpanPair]:
    for line, cells in rows:
        src_doc, src_start, src_end, tgt_doc, tgt_start, tgt_end, *kind = _spelled(cells)
        try:
            spans = parse_span(src_start, src_end), parse_span(tgt_start, tgt_end)
        except ValueError as error:
            raise InputError(path, str(error), line) from None
        yield SpanPair((src_doc, tgt_doc), spans, "".join(kind).lower())


def sample_pairs(
    pairs: StrPath, *, out: StrPath, size: int = SampleSettings.size, encoding: str | None = None
) -> int:
    """Draw pairs of an output folder or a pairs.tsv for a person to mark; return their number.

    The sample is random within bands of confidence, and the same on every call.
    """
    if size < 1:
        raise SmtmineError("--size must be at least 1")
    if Path(out).is_file() and Path(out).stat().st_size:
        raise InputError(out, "exists, and may hold marks; give another name, or delete it")
    path = Path(pairs, PAIRS) if Path(pairs).is_dir() else Path(pairs)
    sampler, options = StratifiedSampler(size), ReadOptions(encoding)
    for pair in read_mined_pairs(path, evidence_for(path, options), options):
        sampler.add(pair)
    drawn = sampler.sample()
    if not drawn:
        raise InputError(path, "holds no pairs")
    write_unmarked(out, drawn)
    return len(drawn)


def evaluate_precision(
    marks: StrPath, *, target: float = PrecisionSettings.target, encoding: str | None = None
) -> MeasuredPrecision:
    """The precision at each cut of confidence, by a marked sample, and the cut that meets `target`.

    The sample comes from `sample_pairs` or from the report. Unmarked rows are passed over. Where
    pairs are marked close or loose, the result also has the share of close pairs at each cut of
    closeness.
    """
    check_share("--target", target, 0.95)
    bands = read_marks(marks, ReadOptions(encoding))
    if not any(band.marked for band in bands):
        raise InputError(marks, f"no row is marked: {HOW_TO_MARK}")
    if unmarked := [f"{band.low:g}" for band in bands if not band.marked]:
        cause = f"no row of band {' or '.join(unmarked)} is marked; each band needs at least one"
        raise InputError(marks, cause)
    return measure_precision(bands, target)


def evaluate_links(links: StrPath, gold: StrPath) -> LinkScores:
    """Score the first lines of `links`, as many as `gold` has."""
    sure, possible = read_gold_links(gold)
    if not len(possible.src):
        raise InputError(gold, "holds no links")
    found = read_links(links)
    lines, wanted = len(found.offsets) - 1, len(sure.offsets) - 1
    if lines < wanted:
        raise InputError(links, f"has {lines:,} lines, but {gold} has {wanted:,}")
    return score_links(found.take(np.arange(wanted)), sure, possible)


def evaluate_bleu(
    translations: StrPath,
    references: StrPath | Sequence[StrPath],
    *,
    baseline: StrPath | None = None,
    tgt_lang: str = "",
    lowercase: bool = False,
    tokenize: str | None = None,
    encoding: str | None = None,
) -> TranslationScores:
    """BLEU and chrF of detokenised text; with `baseline`, also the p-value of the difference.

    `tokenize` names one of sacreBLEU's tokenisers; by default `tgt_lang` chooses it.
    """
    options = ReadOptions(encoding)
    lines = list(read_lines(translations, options))
    if not lines:
        raise InputError(translations, "there is nothing to score")

    def read_alongside(path: StrPath) -> list[str]:
        other = list(read_lines(path, options))
        if len(other) != len(lines):
            raise InputError(translations, f"has {len(lines)} lines, but {path} has {len(other)}")
        return other

    wanted = [read_alongside(path) for path in listed_paths(references)]
    before = None if baseline is None else read_alongside(baseline)
    metrics = bleu_metric(tgt_lang, lowercase, tokenize), chrf_metric(lowercase)
    return TranslationScores(*(measure(metric, lines, wanted, before) for metric in metrics))
