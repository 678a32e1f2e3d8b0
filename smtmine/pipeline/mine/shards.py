"""The work on one shard of pairs. It reads and writes only files, so it can run anywhere."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from smtmine.confidence.evidence import fill
from smtmine.confidence.model import CLOSE, judge
from smtmine.extract.classifier.pair_scores import Predictions, classify
from smtmine.extract.fragments.comparison import Comparison
from smtmine.extract.fragments.search import find_fragments, span_columns
from smtmine.extract.interface import Candidates, Spans
from smtmine.formats.stores.array_folder import load_record, map_array, save_arrays, save_record
from smtmine.pipeline.mine.job import Described, Job
from smtmine.pipeline.mine.methods import Extraction, published_spans
from smtmine.pipeline.mine.span_pairs import SpanPairs
from smtmine.runtime.arrays import joined

_STRICTNESS = 0.0, 1.0, 2.0  # of the searches for close fragments, each within the last one's
_LEAST_CUT = 3  # tokens; a span that leaves out fewer is the pair itself, which has been judged


def classify_shard(job: Job, described: Described, start: int, stop: int, folder: Path) -> None:
    """Score some of the job's candidates with the networks."""
    predictions = classify(described.tables, job.model.networks, job.take(slice(start, stop)))
    save_arrays(folder, predictions=np.stack(predictions))


def load_predictions(folder: Path) -> Predictions:
    return Predictions(*map_array(folder, "predictions"))


def judge_shard(
    job: Job, described: Described, listed: Path, start: int, stop: int, folder: Path
) -> None:
    """Give some of the `listed` pairs their confidence and closeness."""
    pairs = load_record(listed, SpanPairs).take(np.arange(start, stop))
    judge(pairs.evidence, Comparison(described.comparer(job.model), pairs.text(job)))
    save_record(folder, pairs)


def search_shard(
    least_closeness: float,
    job: Job,
    described: Described,
    listed: Path,
    start: int,
    stop: int,
    folder: Path,
) -> None:
    """Find the close fragments of some of the `listed` pairs.

    At least one side of a fragment lies within one sentence.
    A fragment that is not close enough is searched again, more strictly, for a part that is.
    """
    hosts = load_record(listed, SpanPairs).take(np.arange(start, stop))
    comparer, found = described.comparer(job.model), []
    for strictness in _STRICTNESS:
        comparison = Comparison(comparer, hosts.text(job))
        spans = find_fragments(comparison, strictness)
        found_spans = hosts.spans_of(job, spans)
        is_whole = (hosts.sizes[spans.pair] - found_spans.sizes).sum(axis=1) < _LEAST_CUT
        in_one_sentence = np.minimum(*(side.sizes for side in found_spans.sides(job))) == 1
        fragments = _judged(job, comparison, hosts, spans.take(~is_whole & in_one_sentence))
        is_close = fragments.evidence["closeness"] >= max(least_closeness, CLOSE)
        found.append(fragments.take(is_close))
        loose = fragments.take(~is_close & (fragments.evidence["log_odds"] > 0))
        hosts = joined([loose, hosts.take(spans.pair[is_whole & (least_closeness > 0)])])
    save_record(folder, joined(found))


def published_shard(
    extraction: Extraction,
    job: Job,
    described: Described,
    listed: Path,
    start: int,
    stop: int,
    folder: Path,
) -> None:
    """Run a published extractor on some of the `listed` pairs, and judge its spans."""
    hosts = load_record(listed, SpanPairs).take(np.arange(start, stop))
    text = hosts.text(job)
    spans = published_spans(job.model, job.model_key, extraction, Candidates.of(text))
    used, pair = np.unique(spans.pair, return_inverse=True)
    comparison = Comparison(described.comparer(job.model), text.take(used))
    save_record(folder, _judged(job, comparison, hosts.take(used), spans._replace(pair=pair)))


def _judged(job: Job, comparison: Comparison, hosts: SpanPairs, spans: Spans) -> SpanPairs:
    """Score spans within `hosts` as pairs of their own, which keep their host's context columns."""
    fragments = hosts.spans_of(job, spans)
    coverage = fragments.sizes.sum(axis=1) / hosts.sizes[spans.pair].sum(axis=1)
    coverage *= np.where(fragments.evidence["fragment"], fragments.evidence["coverage"], 1)
    fill(
        fragments.evidence, span_columns(comparison, spans) | {"fragment": 1, "coverage": coverage}
    )
    judge(fragments.evidence, Comparison(comparison.comparer, fragments.text(job)))
    return fragments
