"""Mining, learning from what was found, and mining again."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from smtmine.extract.classifier.training import MIN_PAIRS
from smtmine.formats.run.run_record import RunRecord
from smtmine.formats.stores.collection import Store
from smtmine.pipeline.mine.extraction import extract
from smtmine.pipeline.mine.methods import Extraction
from smtmine.pipeline.mine.retrieval import retrieve
from smtmine.pipeline.mine.scored_pairs import ScoredPairs
from smtmine.pipeline.mine.shards import Job
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.model.training import keeps_networks, train_model
from smtmine.pipeline.steps.executors import Executor
from smtmine.pipeline.steps.workspace import Workspace
from smtmine.runtime.arrays import joined
from smtmine.runtime.progress import log
from smtmine.settings.mining import RetrievalSettings
from smtmine.text.corpus import Bitext

_CONFIDENT = 0.8  # only such pairs are learned from, whatever --precision keeps
_MAX_LEARNED = 200_000  # pairs; the most confident ones
_GROWTH = 0.25  # of the confident text; a round that added less was the last to pay
_LITTLE = 0.01  # of the confident pairs' words; with less to learn, another round is not worth it


@dataclass(frozen=True)
class Rounds:
    work: Workspace
    executor: Executor
    src: Store
    tgt: Store
    retrieval: RetrievalSettings
    extraction: Extraction
    record: RunRecord
    jobs: int | None
    known: Path | None = None  # see `known_pairs`

    def run(self, first: Model, key: str, rounds: int) -> tuple[ScoredPairs, int]:
        """The pairs of the last round, and its number.

        Each model is the first plus the latest pairs alone, so a wrong pair that drops out leaves
        no trace.
        """
        scored, words_before = self.mine(first, key, 1), 0
        taught = first  # the last model whose networks were trained
        for number in range(2, rounds + 1):
            confident = _to_learn_from(scored)
            words = len(confident.src.corpus.tokens) + len(confident.tgt.corpus.tokens)
            if words <= (1 + _GROWTH) * words_before or (
                number == 2 and _unseen_share(confident, first) < _LITTLE
            ):
                log.info("stopping: another round has little to learn")
                return scored, number - 1
            words_before = words
            with self.record.stage(f"train, round {number}") as counts:
                build = partial(train_model, about=first.about, base=first, earlier=taught)
                build = partial(build, mined=confident, jobs=self.jobs)
                model = Model.load(self.work.step("model", [key, scored.key], build))
                counts["pairs"] = len(confident)
            taught = taught if keeps_networks(taught.about, model.about) else model
            scored = self.mine(model, model.folder.name, number)
        return scored, rounds

    def mine(self, model: Model, key: str, number: int) -> ScoredPairs:
        """One round."""
        record, label = self.record, f", round {number}" if number > 1 else ""
        with record.stage(f"retrieve{label}") as counts:
            retrieved = retrieve(
                self.work, self.executor, self.src, self.tgt, model, key, self.retrieval, self.known
            )
            job = Job(self.src, self.tgt, retrieved.folder, model, key, retrieved=True)
            if retrieved.by_article:
                counts["article pairs"] = sum(len(scores) for *_, scores in retrieved.hits())
            counts["candidates"] = len(job.sentences()[0])
        record.funnel.update({name: int(count) for name, count in counts.items()})
        with record.stage(f"extract{label}") as counts:
            scored = extract(self.work, self.executor, job, self.extraction, self.jobs)
            counts["scored pairs"] = len(scored)
        record.funnel.update({name: int(count) for name, count in counts.items()})
        confident = int((scored.confidence >= _CONFIDENT).sum())
        record.rounds.append({"round": number, "pairs": confident})
        log.info(f"round {number}: {confident:,} confident pairs")
        return scored


def _to_learn_from(scored: ScoredPairs) -> Bitext:
    """Where place finds enough pairs to train the first networks on, it is reason enough."""
    rows, by_place = scored.rows, np.count_nonzero(scored.aligned.confidence >= _CONFIDENT)
    if not scored.job.model.about.has_networks and by_place >= MIN_PAIRS:
        rows = joined([rows, scored.aligned])
    best = np.sort(np.argsort(-rows.confidence, kind="stable")[:_MAX_LEARNED])
    return (
        replace(scored, rows=rows.take(best[rows.confidence[best] >= _CONFIDENT]))
        .bitext()
        .distinct()
    )


def _unseen_share(pairs: Bitext, model: Model) -> float:
    """The share of the pairs' words that recur in them, and that the model has never seen."""
    lexicon, new, total = model.lexical_model.lexicon, 0, 0
    for text, usage in ((pairs.src, lexicon.src), (pairs.tgt, lexicon.tgt)):
        keys = usage.keys.of_whole(text.vocabulary.words)
        counts, seen = text.counts(), np.append(usage.seen, 0)[keys]
        new += counts[(counts > 1) & (seen < 1)].sum()
        total += counts.sum()
    return new / max(total, 1)
