"""The work on one shard of pairs. It reads and writes only files, so it can run anywhere."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import numpy as np

from smtmine.confidence.evidence import fill
from smtmine.confidence.model import CLOSE, judge
from smtmine.extract.classifier.pair_scores import Predictions, classify
from smtmine.extract.fragments.comparison import Comparer, Comparison
from smtmine.extract.fragments.search import find_fragments, span_columns
from smtmine.extract.interface import Candidates, Spans
from smtmine.formats.stores.array_folder import load_record, map_array, save_arrays, save_record
from smtmine.pipeline.mine.job import Described, Job
from smtmine.pipeline.mine.methods import Extraction, published_spans
from smtmine.pipeline.mine.span_pairs import SpanPairs
from smtmine.runtime.arrays import joined

_STRICTNESS = 0.0, 1.0, 2.0  # of the searches for close fragments, each within the last one's
_LEAST_CUT = 3  # tokens; a span that leaves out fewer is the pair itself, which has been judged

Task = Callable[[Job, Comparer, SpanPairs], SpanPairs]


def classify_shard(job: Job, described: Described, start: int, stop: int, folder: Path) -> None:
    """Score some of the job's candidates with the networks."""
    predictions = classify(described.tables, job.model.networks, job.take(slice(start, stop)))
    save_arrays(folder, predictions=np.stack(predictions))


def load_predictions(folder: Path) -> Predictions:
    return Predictions(*map_array(folder, "predictions"))


def run_shard(
    task: Task, job: Job, described: Described, listed: Path, start: int, stop: int, folder: Path
) -> None:
    """Run a task on the `listed` pairs from `start` to `stop`, and store its result."""
    pairs = load_record(listed, SpanPairs).take(np.arange(start, stop))
    save_record(folder, task(job, described.comparer(job.model), pairs))


def judge_pairs(job: Job, comparer: Comparer, pairs: SpanPairs) -> SpanPairs:
    """Give the pairs their confidence and closeness."""
    judge(pairs.evidence, Comparison(comparer, pairs.text(job)))
    return pairs


def close_fragments(
    least_closeness: float, job: Job, comparer: Comparer, hosts: SpanPairs
) -> SpanPairs:
    """Find the close fragments of the pairs `hosts`.

    At least one side of a fragment lies within one sentence.
    A fragment that is not close enough is searched again, more strictly, for a part that is.
    """
    found = []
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
        hosts = joined([loose, hosts.take(np.unique(spans.pair[is_whole & (least_closeness > 0)]))])
    return joined(found)


def published_fragments(
    extraction: Extraction, job: Job, comparer: Comparer, hosts: SpanPairs
) -> SpanPairs:
    """Run a published extractor on the pairs `hosts`, and judge its spans."""
    text = hosts.text(job)
    spans = published_spans(job.model, job.model_key, extraction, Candidates.of(text))
    used, pair = np.unique(spans.pair, return_inverse=True)
    comparison = Comparison(comparer, text.take(used))
    return _judged(job, comparison, hosts.take(used), spans._replace(pair=pair))


def _judged(job: Job, comparison: Comparison, hosts: SpanPairs, spans: Spans) -> SpanPairs:
    """Score spans within `hosts` as pairs of their own, which keep their host's context columns."""
    fragments = hosts.spans_of(job, spans)
    coverage = fragments.sizes.sum(axis=1) / hosts.sizes[spans.pair].sum(axis=1)
    coverage *= np.where(fragments.evidence["fragment"], fragments.evidence["coverage"], 1)
    fill(
        fragments.evidence, span_columns(comparison, spans) | {"fragment": 1, "coverage": coverage}
    )
    return judge_pairs(job, comparison.comparer, fragments)
