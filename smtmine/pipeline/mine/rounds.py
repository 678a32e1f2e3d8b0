"""Mining, learning from what was found, and mining again."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from smtmine.confidence.cut import Cut
from smtmine.formats.run.run_record import RunRecord
from smtmine.formats.stores.collection import Store
from smtmine.pipeline.mine.decoys import calibrate
from smtmine.pipeline.mine.extraction import extract
from smtmine.pipeline.mine.job import Job
from smtmine.pipeline.mine.methods import Extraction
from smtmine.pipeline.mine.retrieval import Retrieved, retrieve
from smtmine.pipeline.mine.scored_pairs import ScoredPairs
from smtmine.pipeline.mine.self_training import CONFIDENT, SelfTrainingSet
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.model.training import keeps_networks, train_model
from smtmine.pipeline.steps.executors import Executor
from smtmine.pipeline.steps.workspace import Workspace
from smtmine.runtime.progress import log
from smtmine.settings.mining import RetrievalSettings

_GROWTH = 0.25  # of the confident text; a round that added less was the last to pay
_LITTLE = 0.01  # of the confident pairs' words; with less to learn, another round is not worth it
_NOTABLE_LOSS = 0.02  # of recall
_TOO_LARGE = (
    "these collections are too large to search in full: {}; give the text dates, or mine smaller "
    "parts that belong together"
)
_MEASURED_LOSS = (
    "the search misses {:.0%} of the seed's pairs that a full one finds, and probably more of the "
    "real ones"
)
_NO_GAIN = (
    "stopping: what round {} found did not help on the pairs that were held out from learning"
)


@dataclass(frozen=True)
class Rounds:
    """This runs rounds of mining on two stored collections, and holds what all rounds share."""

    work: Workspace
    executor: Executor
    src: Store
    tgt: Store
    retrieval: RetrievalSettings
    extraction: Extraction
    cut: Cut  # only to record how many pairs each round would give
    record: RunRecord
    jobs: int | None
    known: Path | None = None  # see `known_pairs`

    def run(self, first: Model, key: str, rounds: int) -> tuple[ScoredPairs, int]:
        """Mine until a round stops paying. The result is the last round's pairs, and its number.

        Each model is the first plus the latest pairs alone, so a wrong pair that drops out leaves
        no trace.
        """
        scored, words_before = self.mine(first, key, 1), 0
        trained = first  # the last model whose networks were trained
        for number in range(2, rounds + 1):
            found = SelfTrainingSet.of(scored)
            if found.words <= (1 + _GROWTH) * words_before or (
                number == 2 and found.unseen_share(first) < _LITTLE
            ):
                log.info("stopping: another round has little to learn")
                return scored, number - 1
            with self.record.stage(f"train, round {number}") as counts:
                build = partial(train_model, about=first.about, base=first, earlier=trained)
                build = partial(build, mined=found.training, jobs=self.jobs)
                model = Model.load(self.work.step("model", [key, scored.key, scored.shift], build))
                counts["pairs"] = len(found.training)
            if not found.has_helped(scored.job.model, model):
                self.record.note(_NO_GAIN.format(number - 1))
                return scored, number - 1
            # The first networks bring a stricter choice of pairs, so the growth is counted anew.
            is_comparable = model.about.has_networks == scored.job.model.about.has_networks
            words_before = found.words if is_comparable else 0
            trained = trained if keeps_networks(trained.about, model.about) else model
            scored = self.mine(model, model.folder.name, number)
        return scored, rounds

    def search(self, model: Model, key: str, label: str = "") -> tuple[ScoredPairs, Retrieved]:
        """Retrieve and extract once, with this model. `label` ends the names of the stages."""
        record = self.record
        with record.stage(f"retrieve{label}") as counts:
            retrieved = self._retrieve(model, key)
            job = Job(self.src, self.tgt, retrieved.folder, model, key, retrieved=True)
            if not label:
                _warn_of_loss(record, retrieved.lost)
            if retrieved.by_article:
                counts["article pairs"] = sum(len(scores) for *_, scores in retrieved.hits())
            counts["candidates"] = len(job.sentences()[0])
        record.funnel.update({name: int(count) for name, count in counts.items()})
        with record.stage(f"extract{label}") as counts:
            scored = extract(self.work, self.executor, job, self.extraction, self.jobs)
            counts["scored pairs"] = len(scored)
        record.funnel.update({name: int(count) for name, count in counts.items()})
        return scored, retrieved

    def mine(self, model: Model, key: str, number: int) -> ScoredPairs:
        """Search and calibrate once, as the round with this number."""
        record, label = self.record, f", round {number}" if number > 1 else ""
        scored, retrieved = self.search(model, key, label)
        has_decoys = retrieved.by_article and not (self.known or self.extraction.as_published)
        if len(scored) and has_decoys:
            with record.stage(f"calibrate{label}") as counts:
                scored = self.calibrated(scored, counts)
        confident = int((scored.confidence >= CONFIDENT).sum())
        kept = int(self.cut.keeps(scored.confidence).sum())
        record.rounds.append({"round": number, "pairs": confident, "kept": kept})
        log.info(f"round {number}: {confident:,} confident pairs")
        return scored

    def calibrated(self, scored: ScoredPairs, counts: dict[str, float]) -> ScoredPairs:
        """Mine the decoys as well, and lower all confidences if chance does too well."""
        retrieved = self._retrieve(scored.job.model, scored.job.model_key, decoys=True)
        sentences = partial(
            extract, self.work, self.executor, extraction=Extraction("sentences"), jobs=self.jobs
        )
        counts |= calibrate(self.work, scored.job, retrieved.folder, sentences)
        return replace(scored, shift=counts["shift"])

    def _retrieve(self, model: Model, key: str, decoys: bool = False) -> Retrieved:
        stores, settings = (self.src, self.tgt), self.retrieval
        return retrieve(self.work, self.executor, *stores, model, key, settings, self.known, decoys)


def _warn_of_loss(record: RunRecord, lost: float | None) -> None:
    if lost is None:
        record.warn(_TOO_LARGE.format("the search may miss translations"))
    elif lost >= _NOTABLE_LOSS:
        record.warn(_TOO_LARGE.format(_MEASURED_LOSS.format(lost)))
