"""The rows of documents.tsv: which documents belong together, and how much of each was mined."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date

import numpy as np

from smtmine.formats.run.documents import DocumentPair
from smtmine.formats.stores.collection import UNDATED
from smtmine.pipeline.mine.job import Job
from smtmine.pipeline.mine.scored_pairs import ScoredPairs
from smtmine.pipeline.mine.span_pairs import SpanPairs
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.threads import chunks

_WORTH_LISTING = 0.001  # the least confidence of a pair from which nothing was mined
_BLOCK = 10_000


def document_rows(kept: ScoredPairs) -> Iterator[DocumentPair]:
    """Yield the rows of documents.tsv by source document, with its likeliest partner first.

    The confidence is the share of the two that can be expected to translate each other: by the
    pairs that were kept, or by the alignment, if that explains more.
    """
    job = kept.job
    (mined_keys, mined), (aligned_keys, aligned) = (
        _shares(job, pairs) for pairs in (kept.rows, kept.aligned)
    )
    keys = np.union1d(mined_keys, aligned_keys)

    def summed(own_keys: Ints, values: Floats) -> Floats:
        return np.minimum(np.bincount(np.searchsorted(keys, own_keys), values, len(keys)), 1)

    src_share, tgt_share = (summed(mined_keys, shares) for shares in mined)
    confidence = np.maximum(
        summed(mined_keys, mined.mean(axis=0) * kept.confidence),
        summed(aligned_keys, aligned.mean(axis=0) * kept.confidence_of(kept.aligned)),
    )
    listed = np.flatnonzero((src_share > 0) | (confidence >= _WORTH_LISTING))
    listed = listed[np.lexsort((-confidence[listed], keys[listed] >> 32))]
    for start, stop in chunks(len(listed), _BLOCK):
        rows = listed[start:stop]
        src, tgt = keys[rows] >> 32, keys[rows] & 0xFFFFFFFF
        ids = job.src.ids(src), job.tgt.ids(tgt)
        dates = _dates(job.src.days[src]), _dates(job.tgt.days[tgt])
        figures = (column[rows].tolist() for column in (src_share, tgt_share, confidence))
        yield from map(DocumentPair, *ids, *figures, *dates)


def _dates(days: Ints) -> list[str]:
    return ["" if day == UNDATED else date.fromordinal(day).isoformat() for day in days.tolist()]


def _shares(job: Job, pairs: SpanPairs) -> tuple[Ints, Floats]:
    """Return a key for each pair's two documents, and the pair's share of each as `(2, pairs)`."""
    documents, shares = [], []
    for side in pairs.sides(job):
        documents.append(side.store.documents_of(side.first))
        tokens = np.diff(side.store.corpus.offsets[side.store.sentence_offsets])
        shares.append((side.end - side.start) / tokens[documents[-1]])
    return documents[0] << 32 | documents[1], np.stack(shares)
