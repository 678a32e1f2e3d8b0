"""What became of each source sentence: the counts behind the report's funnel."""

from __future__ import annotations

from collections import Counter

import numpy as np

from smtmine.formats.run.run_record import RunRecord
from smtmine.formats.stores.collection import Store
from smtmine.pipeline.mine.job import Job
from smtmine.pipeline.mine.retrieval import has_articles
from smtmine.pipeline.mine.scored_pairs import ScoredPairs
from smtmine.pipeline.mine.span_pairs import SpanPairs
from smtmine.runtime.arrays import Bools, Ints, ranges
from smtmine.runtime.mapped import rowwise
from smtmine.text.third_language import in_third_language


def note_fates(
    record: RunRecord, scored: ScoredPairs, kept: ScoredPairs, own: Bools | None = None
) -> None:
    """Add the source sentences to `record.fates`. Each counts once, under the first fate that fits.

    `own` marks the sentences that no earlier batch has counted. Any other sentence is counted only
    if it is paired now, as `later`.
    """
    job, store = scored.job, scored.job.src
    paired, candidates = _covered(job, kept.rows), _marked(store, job.sentences()[0])
    fates = {
        "sentence": _covered(job, kept.rows.take(kept.are_sentences())),
        "fragment": paired,
        "below_cut": _covered(job, scored.rows),
        "withheld": _covered(job, scored.untrimmed),
        "repeat": _repeats(store, paired),
        "third_language": _foreign(job, candidates) if scored.foreign[0] else False,
        "no_partner": has_articles(store) and ~_in_articles_of(store, paired),
        "no_candidate": ~candidates,
        "no_translation": True,
    }
    left, counts = store.corpus.lengths > 0, Counter(record.fates)
    if own is not None:
        counts["later"] += int((paired & ~own).sum())
        left &= own
    for name, fits in fates.items():
        counts[name] += int((left & fits).sum())
        left &= np.logical_not(fits)
    record.fates = dict(counts)


def _marked(store: Store, sentences: Ints) -> Bools:
    marked = np.zeros(store.corpus.size, np.bool_)
    marked[sentences] = True
    return marked


def _covered(job: Job, pairs: SpanPairs) -> Bools:
    """Mark the source sentences that lie in one of the pairs, wholly or in part."""
    side = pairs.sides(job)[0]
    return _marked(job.src, ranges(side.first, side.sizes))


def _repeats(store: Store, sentences: Bools) -> Bools:
    """Mark the sentences that have the same tokens as one of those given."""
    text = store.text
    hashes = rowwise(lambda rows: text.take(rows).hashes(), np.arange(len(text)))
    return np.isin(hashes, hashes[sentences])


def _foreign(job: Job, candidates: Bools) -> Bools:
    """Mark the candidates that were left out for their language, as `preparation.screen` does."""
    store = job.src
    rows = np.flatnonzero(candidates & (store.corpus.lengths > 0))
    flagged = in_third_language(job.model.languages[0], store.text, rows, store.documents_of(rows))
    return _marked(store, rows[flagged])


def _in_articles_of(store: Store, sentences: Bools) -> Bools:
    """Mark all sentences of the articles that hold one of those given."""
    articles = np.zeros(len(store.days), np.bool_)
    articles[store.documents_of(np.flatnonzero(sentences))] = True
    return np.repeat(articles, np.diff(store.sentence_offsets))
