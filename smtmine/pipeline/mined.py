"""The pairs that a run has found, as positions in its stores, and as text."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from smtmine.extract.calibration import cut_for
from smtmine.formats.array_folder import map_arrays
from smtmine.formats.pairs import Context, Pair
from smtmine.pipeline.shards import Job
from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.text.corpus import Bitext, Text


@dataclass(frozen=True)
class Mined:
    job: Job
    method: str
    key: str  # of the step that decided on them
    number: Ints  # of the candidate
    spans: Ints  # (pairs, 4): source start and end, target start and end, in tokens
    confidence: Floats

    @staticmethod
    def load(job: Job, method: str, folder: Path) -> Mined:
        return Mined(
            job, method, folder.name, *map_arrays(folder, ("number", "spans", "confidence"))
        )

    def __len__(self) -> int:
        return len(self.number)

    def take(self, rows: Ints | Bools) -> Mined:
        return replace(
            self, number=self.number[rows], spans=self.spans[rows], confidence=self.confidence[rows]
        )

    def at_precision(self, precision: float) -> Mined:
        cut = cut_for(self.confidence, precision)
        return self.take(self.confidence >= (np.inf if cut is None else cut))

    def are_sentences(self) -> Bools:
        whole = (self.spans[:, 0] == 0) & (self.spans[:, 2] == 0)
        for store, sentences, ends in zip(
            (self.job.src, self.job.tgt), self._sentences(), self.spans.T[1::2], strict=True
        ):
            whole &= ends == store.corpus.lengths[sentences]
        return whole

    def bitext(self) -> Bitext:
        """Lower-cased."""
        texts = []
        for side, (store, sentences) in enumerate(
            zip((self.job.src, self.job.tgt), self._sentences(), strict=True)
        ):
            starts, ends = store.corpus.offsets[sentences] + self.spans.T[2 * side : 2 * side + 2]
            texts.append(Text(store.vocabulary, store.corpus.cut(starts, ends)))
        return Bitext(*texts).compacted().mapped(str.lower)

    def pairs(self) -> Iterator[Pair]:
        (src, tgt), job = self._sentences(), self.job
        sides = (job.src.spans(src, *self.spans.T[:2]), job.tgt.spans(tgt, *self.spans.T[2:]))
        for source, target, whole, confidence in zip(
            *sides, self.are_sentences(), self.confidence, strict=True
        ):
            yield Pair(
                *(source.doc, source.start, source.end, target.doc, target.start, target.end),
                *("sentence" if whole else "fragment", self.method, float(confidence)),
                *(
                    source.text,
                    target.text,
                    Context(source.before, source.after, target.before, target.after),
                ),
            )

    def _sentences(self) -> list[Ints]:
        return [side[self.number] for side in self.job.sentences()]
