"""Proposed pairs as positions in two stores, each with its row of the evidence table."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from smtmine.confidence.evidence import Evidence
from smtmine.extract.interface import Spans
from smtmine.formats.stores.collection import Store, Stretch
from smtmine.pipeline.mine.job import Job
from smtmine.runtime.arrays import Bools, Ints, offsets_of
from smtmine.text.corpus import Bitext, Text


class SpanSide(NamedTuple):
    """This is the source or the target side of some pairs, as spans of tokens in a store."""

    store: Store
    first: Ints  # the sentence that each starts in
    sizes: Ints  # in sentences
    start: Ints  # among all tokens
    end: Ints

    def are_whole(self) -> Bools:
        offsets = self.store.corpus.offsets
        return (self.start == offsets[self.first]) & (self.end == offsets[self.first + self.sizes])

    def lie_in(self, sentences: Bools) -> Bools:
        marked = offsets_of(sentences)
        return marked[self.first + self.sizes] - marked[self.first] == self.sizes

    def text(self) -> Text:
        return Text(self.store.vocabulary, self.store.corpus.cut(self.start, self.end))

    def stretches(self) -> Iterator[Stretch]:
        opening = self.store.corpus.offsets[self.first]
        return self.store.spans(self.first, self.start - opening, self.end - opening)


class SpanPairs(NamedTuple):
    """These are pairs of token spans, one in each store: matches, aligned groups or fragments."""

    src: Ints  # the sentence that each span starts in
    tgt: Ints
    spans: Ints  # (pairs, 4): source start and end, target start and end, in tokens from there
    evidence: Evidence

    @staticmethod
    def whole(
        job: Job, src: Ints, tgt: Ints, evidence: Evidence, sizes: Ints | int = 1
    ) -> SpanPairs:
        """Make pairs of whole sentences. `sizes` is `(pairs, 2)` if a side may have several."""
        spans, sizes = np.zeros((len(src), 4), np.int16), np.broadcast_to(sizes, (len(src), 2))
        for side, (store, first) in enumerate(((job.src, src), (job.tgt, tgt))):
            offsets = store.corpus.offsets
            spans[:, 2 * side + 1] = offsets[first + sizes[:, side]] - offsets[first]
        return SpanPairs(src.astype(np.int32), tgt.astype(np.int32), spans, evidence)

    @property
    def sizes(self) -> Ints:
        """The number of tokens on each side of each pair, as `(pairs, 2)`."""
        return self.spans[:, 1::2] - self.spans[:, ::2]

    def take(self, rows: Ints | Bools) -> SpanPairs:
        return SpanPairs._make(column[rows] for column in self)

    def sides(self, job: Job) -> tuple[SpanSide, SpanSide]:
        def side(store: Store, first: Ints, spans: Ints) -> SpanSide:
            offsets = store.corpus.offsets
            start, end = offsets[first] + spans.T
            return SpanSide(store, first, np.searchsorted(offsets, end) - first, start, end)

        src = side(job.src, self.src, self.spans[:, :2])
        return src, side(job.tgt, self.tgt, self.spans[:, 2:])

    def text(self, job: Job) -> Bitext:
        """Return the pairs' tokens in their own case, and in the vocabularies of the stores."""
        return Bitext(*(side.text() for side in self.sides(job)))

    def hashes(self, job: Job) -> Ints:
        """Return a hash of each pair, which is the same for pairs with the same tokens."""
        text = self.text(job)
        return text.src.hashes() + np.uint64(3) * text.tgt.hashes()

    def spans_of(self, job: Job, spans: Spans) -> SpanPairs:
        """Make rows of spans within these pairs. Each gets a copy of its pair's evidence."""
        hosts, firsts, bounds = self.take(spans.pair), [], []
        for side, (start, end) in zip(hosts.sides(job), (spans[1:3], spans[3:5]), strict=True):
            offsets = side.store.corpus.offsets
            first = np.searchsorted(offsets, side.start + start, side="right") - 1
            firsts.append(first.astype(np.int32))
            bounds += [side.start + start - offsets[first], side.start + end - offsets[first]]
        return SpanPairs(firsts[0], firsts[1], np.stack(bounds, 1).astype(np.int16), hosts.evidence)
