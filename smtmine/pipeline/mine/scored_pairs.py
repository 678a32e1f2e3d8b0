"""The pairs that a run has found, as positions in its stores, and as text."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from smtmine.confidence.cut import Cut
from smtmine.formats.files.table import one_line
from smtmine.formats.run.pairs import Context, Pair
from smtmine.formats.stores.array_folder import load_record
from smtmine.formats.stores.collection import Store, Stretch
from smtmine.pipeline.mine.shards import Job, Prepared
from smtmine.runtime.arrays import Bools, Floats, Ints, offsets_of
from smtmine.runtime.threads import chunks
from smtmine.text.batches import tokenize_pairs
from smtmine.text.corpus import Bitext, Text
from smtmine.text.tokens import Tokenizer

_BATCH = 4000  # pairs


class Side(NamedTuple):
    """One side of some pairs."""

    store: Store
    first: Ints  # sentence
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
    src: Ints  # the sentence that each span starts in
    tgt: Ints
    spans: Ints  # (pairs, 4): source start and end, target start and end, in tokens from there
    confidence: Floats

    def take(self, rows: Ints | Bools) -> SpanPairs:
        return SpanPairs._make(column[rows] for column in self)

    def sides(self, job: Job) -> tuple[Side, Side]:
        def side(store: Store, first: Ints, spans: Ints) -> Side:
            offsets = store.corpus.offsets
            start, end = offsets[first] + spans.T
            return Side(store, first, np.searchsorted(offsets, end) - first, start, end)

        return side(job.src, self.src, self.spans[:, :2]), side(
            job.tgt, self.tgt, self.spans[:, 2:]
        )


@dataclass(frozen=True)
class ScoredPairs:
    job: Job
    method: str
    key: str  # of the step that decided on them
    rows: SpanPairs
    aligned: SpanPairs  # every aligned group, with the probability that it is no accident
    foreign: tuple[int, int]  # sentences that were left out as being in a third language

    @staticmethod
    def load(
        job: Job, method: str, prepared: Prepared, chosen: Path | None, decided: Path
    ) -> ScoredPairs:
        rows = load_record(decided, SpanPairs)
        aligned = load_record(chosen / "aligned", SpanPairs) if chosen and job.retrieved else rows
        src, tgt = (int((odds > 0).sum()) for odds in prepared.foreign)
        return ScoredPairs(job, method, decided.name, rows, aligned, (src, tgt))

    def __len__(self) -> int:
        return len(self.confidence)

    @property
    def confidence(self) -> Floats:
        return self.rows.confidence

    def sides(self) -> tuple[Side, Side]:
        return self.rows.sides(self.job)

    def take(self, rows: Ints | Bools) -> ScoredPairs:
        return replace(self, rows=self.rows.take(rows))

    def kept_by(self, cut: Cut) -> ScoredPairs:
        return self.take(cut.keeps(self.confidence))

    def within(self, src: Bools, tgt: Bools) -> ScoredPairs:
        """Those that use only the marked sentences."""
        source, target = self.sides()
        return self.take(source.lie_in(src) & target.lie_in(tgt))

    def are_sentences(self) -> Bools:
        src, tgt = self.sides()
        return src.are_whole() & tgt.are_whole()

    def bitext(self) -> Bitext:
        """Lower-cased."""
        return self._stored().mapped(str.lower)

    def batches(self, src: Tokenizer, tgt: Tokenizer) -> Iterator[tuple[Iterator[Pair], Bitext]]:
        """Pairs, and their tokens in their own case.

        A fragment or a group of sentences is tokenised on its own, as `export` must do.
        """
        for start, stop in chunks(len(self), _BATCH):
            batch = self.take(np.arange(start, stop))
            source, target = batch.sides()
            single = batch.are_sentences() & (source.sizes == 1) & (target.sizes == 1)
            texts = [
                (one_line(p.src_text), one_line(p.tgt_text)) for p in batch.take(~single).pairs()
            ]
            both = Bitext.join((batch.take(single)._stored(), tokenize_pairs(texts, src, tgt)))
            yield batch.pairs(), both.take(np.argsort(np.argsort(~single, kind="stable")))

    def pairs(self) -> Iterator[Pair]:
        src, tgt = self.sides()
        columns = self.are_sentences(), self.confidence, src.sizes, tgt.sizes
        rows = zip(
            src.stretches(), tgt.stretches(), *(each.tolist() for each in columns), strict=True
        )
        for source, target, whole, confidence, src_size, tgt_size in rows:
            yield Pair(
                *(source.doc, source.start, source.end, target.doc, target.start, target.end),
                *("sentence" if whole else "fragment", self.method, confidence),
                *(source.text, target.text),
                Context(
                    source.before, source.after, target.before, target.after, src_size, tgt_size
                ),
            )

    def _stored(self) -> Bitext:
        return Bitext(*(side.text() for side in self.sides())).compacted()
