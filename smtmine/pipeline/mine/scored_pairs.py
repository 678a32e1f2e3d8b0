"""The pairs that a run has found, as positions in its stores, and as text."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from smtmine.confidence.calibration import cut_for
from smtmine.formats.pairs import Context, Pair
from smtmine.formats.stores.array_folder import map_arrays
from smtmine.formats.stores.collection import Store
from smtmine.pipeline.mine.shards import Job
from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.runtime.threads import chunks
from smtmine.text.batches import tokenize_pairs
from smtmine.text.corpus import Bitext, Text
from smtmine.text.tokens import Tokenizer

_BATCH = 10_000  # pairs


@dataclass(frozen=True)
class ScoredPairs:
    job: Job
    method: str
    key: str  # of the step that decided on them
    number: Ints  # of the candidate
    spans: Ints  # (pairs, 4): source start and end, target start and end, in tokens
    confidence: Floats

    @staticmethod
    def load(job: Job, method: str, folder: Path) -> ScoredPairs:
        return ScoredPairs(
            job, method, folder.name, *map_arrays(folder, ("number", "spans", "confidence"))
        )

    def __len__(self) -> int:
        return len(self.number)

    def take(self, rows: Ints | Bools) -> ScoredPairs:
        return replace(
            self, number=self.number[rows], spans=self.spans[rows], confidence=self.confidence[rows]
        )

    def at_precision(self, precision: float) -> ScoredPairs:
        cut = cut_for(self.confidence, precision)
        return self.take(self.confidence >= (np.inf if cut is None else cut))

    def are_sentences(self) -> Bools:
        whole = np.ones(len(self), np.bool_)
        for store, sentences, starts, ends in self._sides():
            offsets = store.corpus.offsets
            whole &= (starts == 0) & (ends == offsets[sentences + 1] - offsets[sentences])
        return whole

    def bitext(self) -> Bitext:
        """Lower-cased."""
        return self._stored().mapped(str.lower)

    def batches(self, src: Tokenizer, tgt: Tokenizer) -> Iterator[tuple[Iterator[Pair], Bitext]]:
        """Pairs, and their tokens in their own case.

        A fragment is tokenised on its own, as `export` must do.
        """
        for start, stop in chunks(len(self), _BATCH):
            batch = self.take(np.arange(start, stop))
            whole = batch.are_sentences()
            texts = [(pair.src_text, pair.tgt_text) for pair in batch.take(~whole).pairs()]
            both = Bitext.join((batch.take(whole)._stored(), tokenize_pairs(texts, src, tgt)))
            yield batch.pairs(), both.take(np.argsort(np.argsort(~whole, kind="stable")))

    def pairs(self) -> Iterator[Pair]:
        src, tgt = (store.spans(*places) for store, *places in self._sides())
        rows = zip(src, tgt, self.are_sentences().tolist(), self.confidence.tolist(), strict=True)
        for source, target, whole, confidence in rows:
            yield Pair(
                *(source.doc, source.start, source.end, target.doc, target.start, target.end),
                *("sentence" if whole else "fragment", self.method, confidence),
                *(source.text, target.text),
                Context(source.before, source.after, target.before, target.after),
            )

    def _stored(self) -> Bitext:
        texts = []
        for store, sentences, starts, ends in self._sides():
            first = store.corpus.offsets[sentences]
            texts.append(Text(store.vocabulary, store.corpus.cut(first + starts, first + ends)))
        return Bitext(*texts).compacted()

    def _sides(self) -> list[tuple[Store, Ints, Ints, Ints]]:
        """For the source and the target: the store, and each pair's sentence, start and end."""
        (src, tgt), spans = self.job.sentences(), self.spans
        return [
            (self.job.src, src[self.number], spans[:, 0], spans[:, 1]),
            (self.job.tgt, tgt[self.number], spans[:, 2], spans[:, 3]),
        ]
