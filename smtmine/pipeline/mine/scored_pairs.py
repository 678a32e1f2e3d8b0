"""The pairs that a run has found, as positions in its stores, and as text."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from smtmine.confidence.cut import Cut
from smtmine.confidence.model import REASONS
from smtmine.formats.files.table import one_line
from smtmine.formats.run.pairs import Context, Judgement, Pair
from smtmine.pipeline.mine.job import Job
from smtmine.pipeline.mine.span_pairs import SpanPairs, SpanSide
from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.runtime.threads import chunks
from smtmine.text.batches import tokenize_pairs
from smtmine.text.corpus import Bitext
from smtmine.text.tokens import Tokenizer

_BATCH = 4000  # pairs


@dataclass(frozen=True)
class ScoredPairs:
    """The result of a round. No two of its `rows` overlap, unless a method ran as published."""

    job: Job
    method: str
    key: str  # of the step that decided on them
    rows: SpanPairs
    untrimmed: SpanPairs  # the same, before `--min-closeness` cut any down
    aligned: SpanPairs  # every aligned group, though a better pair may have its text
    foreign: tuple[int, int]  # sentences that were left out as being in a third language
    shift: float = 0.0  # of all log odds; see `calibration`

    def __len__(self) -> int:
        return len(self.rows.src)

    @property
    def confidence(self) -> Floats:
        return self.confidence_of(self.rows)

    @property
    def closeness(self) -> Floats:
        return self.rows.evidence["closeness"]

    def confidence_of(self, pairs: SpanPairs) -> Floats:
        """Return the calibrated confidence of these pairs, rounded as pairs.tsv has it.

        A later cut of the written file therefore keeps the same pairs.
        """
        return expit(pairs.evidence["log_odds"] + np.float32(self.shift)).round(4)

    def sides(self) -> tuple[SpanSide, SpanSide]:
        return self.rows.sides(self.job)

    def take(self, rows: Ints | Bools) -> ScoredPairs:
        return replace(self, rows=self.rows.take(rows))

    def kept_by(self, cut: Cut) -> ScoredPairs:
        return self.take(cut.keeps(self.confidence))

    def within(self, src: Bools, tgt: Bools) -> ScoredPairs:
        """Keep the pairs that use only the marked source and target sentences."""
        source, target = self.sides()
        return self.take(source.lie_in(src) & target.lie_in(tgt))

    def are_sentences(self) -> Bools:
        src, tgt = self.sides()
        return src.are_whole() & tgt.are_whole()

    def bitext(self) -> Bitext:
        """Return the tokens of the pairs, lower-cased."""
        return self._stored().mapped(str.lower)

    def batches(self, src: Tokenizer, tgt: Tokenizer) -> Iterator[tuple[Iterator[Pair], Bitext]]:
        """Yield batches of rows for pairs.tsv, each with the pairs' tokens in their own case.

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
        columns = self.are_sentences(), self.confidence, src.sizes, tgt.sizes, self.rows.evidence
        rows = zip(src.stretches(), tgt.stretches(), *(c.tolist() for c in columns), strict=True)
        for source, target, whole, confidence, src_size, tgt_size, evidence in rows:
            _, closeness, reason, *values = evidence
            yield Pair(
                *(source.doc, source.start, source.end, target.doc, target.start, target.end),
                *("sentence" if whole else "fragment", self.method, confidence),
                *(source.text, target.text),
                Context(
                    source.before, source.after, target.before, target.after, src_size, tgt_size
                ),
                Judgement(round(closeness, 4), REASONS[reason], tuple(values)),
            )

    def _stored(self) -> Bitext:
        return self.rows.text(self.job).compacted()
