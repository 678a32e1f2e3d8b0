"""Mining a batch of articles: the first one of a run, or one that `--append` adds.

Both go once through their windows of dates, with a fixed model and a fixed calibration. The first
batch learns those in rounds on one of its windows, which in a small run is all that there is. A
later batch takes them from the finished run.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from smtmine.formats.run.run_record import RunRecord
from smtmine.formats.stores.collection import UNDATED
from smtmine.formats.stores.parts import Parts
from smtmine.formats.stores.spool import Spool
from smtmine.pipeline.mine.archive import Archive, Index
from smtmine.pipeline.mine.earlier_output import EarlierOutput
from smtmine.pipeline.mine.run import Run, write_results
from smtmine.pipeline.mine.scored_pairs import ScoredPairs
from smtmine.pipeline.mine.tally import Tally
from smtmine.pipeline.mine.totals import add_up
from smtmine.pipeline.mine.used_text import UsedText
from smtmine.pipeline.mine.windows import Articles, Window, around_new, cut_by_date
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.model.training import train_model
from smtmine.pipeline.steps.known_articles import KnownArticles, Repeats
from smtmine.pipeline.steps.manifest import digest
from smtmine.runtime.progress import log, track
from smtmine.settings.mining import MineSettings
from smtmine.text.batches import tokenized_batches
from smtmine.text.corpus import Bitext
from smtmine.text.escaping import unescape

_SHOWN_IDS = 10


def mine_first_batch(run: Run) -> tuple[RunRecord, int]:
    """Learn on the window that has most text on its smaller side, and then mine the others.

    The result is the record of the run, and the number of the round whose model was used.
    """
    settings = run.settings
    material, sides = run.read_parts(run.given_model)
    whole = Window(*map(Articles.of, sides))
    windows = [whole] if settings.document_pairs else cut_by_date(whole, settings.days)
    sample = max(range(len(windows)), key=lambda number: min(windows[number].tokens))
    if len(windows) > 1:
        learned = windows[sample].describe()
        run.record.note(f"mining in {len(windows):,} windows of dates, after learning on {learned}")
    material, rounds = run.start(material, windows[sample].stores(run.inputs.work))
    with run.record.stage("train"):
        model, key = material.model(run.inputs, collections=(rounds.src, rounds.tgt))
    scored, done = rounds.run(model, key, settings.rounds)
    model, key, shift = scored.job.model, scored.job.model_key, scored.shift
    with Spool[ScoredPairs]() as spool:
        batch = _Batch(run, windows, model, Tally(run.cut, run.record), UsedText(), spool)
        batch.keep(sample, scored)
        del material, rounds, scored  # the sample's vocabularies, and all that is known of them
        batch.mine(key, shift)
        batch.tally.explain(model, shift)
        return batch.write(Index.of(settings, run.cut, shift), sides), done


def mine_later_batch(run: Run, settings: MineSettings, archive: Archive) -> RunRecord:
    """Mine the articles that the run lacks. If there are none, the folder stays as it is."""
    inputs, index = run.inputs, archive.index
    earlier = EarlierOutput(archive.out, archive.record)
    inputs.known = [KnownArticles(side, len(index.batches) + 1) for side in archive.sides]
    material, sides = run.read_parts(run.given_model)
    _note_repeats(run, sides)
    if not any(len(side.days) for side in sides):  # so the same command twice changes nothing
        log.info(f"there is no new article, so {archive.out} stays as it is")
        return archive.record
    with run.record.stage("train"):
        model, key = material.model(inputs)
        if settings.relearn:
            model, key = _relearned(run, model, key, earlier)
    both = zip(archive.sides, sides, strict=True)
    windows = [Window(*(Articles.of(old + new, len(old.days)) for old, new in both))]
    if not settings.document_pairs:  # or else partners may be of any date
        windows = cut_by_date(around_new(windows[0], settings.days), settings.days)
    with Spool[ScoredPairs]() as spool:
        windows = [window for window in windows if window.has_work]
        tally, used = Tally(run.cut, run.record, earlier.confidences()), UsedText(archive.used)
        batch = _Batch(run, windows, model, tally, used, spool)
        batch.mine(key, index.shift)
        batch.tally.note_what_was_left_out(index.shift)
        return batch.write(index, sides, earlier)


@dataclass(frozen=True)
class _Batch:
    """The windows of a batch. The pairs that each has kept wait on disk until all are written."""

    run: Run
    windows: list[Window]
    model: Model
    tally: Tally
    used: UsedText
    _spool: Spool[ScoredPairs]
    _addresses: dict[int, int] = field(default_factory=dict)  # of each window that is done

    def mine(self, model_key: str, shift: float) -> None:
        """Mine the windows that are not done yet."""
        numbers = [number for number in range(len(self.windows)) if number not in self._addresses]
        for number in track(numbers, "mining windows of dates") if len(numbers) > 1 else numbers:
            self.keep(number, replace(self._search(self.windows[number], model_key), shift=shift))

    def _search(self, window: Window, model_key: str) -> ScoredPairs:
        record = self.run.record.blank()
        rounds = self.run.rounds(window.stores(self.run.inputs.work), record)
        scored, _ = rounds.search(self.model, model_key)
        add_up(self.run.record, record)
        self.run.record.notes += record.notes
        self.run.record.warnings += record.warnings
        return scored

    def keep(self, number: int, scored: ScoredPairs) -> None:
        """Keep the sure pairs of a window that are new, and whose text no other pair has used."""
        job, src = scored.job, self.windows[number].src
        rows, aligned = (
            pairs.take(job.src.are_new(pairs.src) | job.tgt.are_new(pairs.tgt))
            for pairs in (scored.rows, scored.aligned)
        )
        scored = replace(scored, rows=rows, aligned=aligned)
        free = self.used.leaves_free(scored, may_overlap=self.run.extraction.as_published)
        own = src.are_new & ((src.days != UNDATED) | (not self._addresses))
        own = np.repeat(own, np.diff(job.src.sentence_offsets))
        kept = self.tally.keep(scored.take(free), None if own.all() else own)
        self.used.add(kept)
        self._addresses[number] = self._spool.add(replace(kept, untrimmed=kept.rows))

    def __iter__(self) -> Iterator[ScoredPairs]:
        """Load the pairs of each window, in the order of their dates."""
        for _, address in sorted(self._addresses.items()):
            kept = self._spool.at(address)
            yield replace(kept, job=replace(kept.job, model=self.model))  # which is loaded already

    def write(
        self,
        index: Index,
        sides: tuple[Parts, Parts],
        earlier: EarlierOutput | None = None,
    ) -> RunRecord:
        """Publish the output and the archive together, and give the record of the whole run."""
        record, settings = self.run.record, self.run.settings
        counted = sum(count for fate, count in record.fates.items() if fate != "later")
        if outside := record.funnel["source sentences"] - counted:  # no window had their dates
            record.fates["no_partner"] = record.fates.get("no_partner", 0) + outside
        number, pairs = len(index.batches) + 1, record.funnel.setdefault("pairs kept", 0)
        src, tgt = (len(side.days) for side in sides)
        record.batches = [{"batch": number, "pairs": pairs, "src_docs": src, "tgt_docs": tgt}]
        archive = partial(index.write_batch, sides=sides, used=self.used.added)
        out, inputs = Path(settings.out), self.run.inputs
        return write_results(out, self, self.model, inputs, record, settings.case, earlier, archive)


def _note_repeats(run: Run, sides: tuple[Parts, Parts]) -> None:
    for side, repeats in zip(("source", "target"), map(Repeats.load, sides), strict=True):
        if repeats.same:
            run.record.note(f"skipped {repeats.same:,} {side} articles that the run already has")
        if changed := repeats.changed:
            ids = ", ".join(changed[:_SHOWN_IDS]) + ", ..." * (len(changed) > _SHOWN_IDS)
            run.record.warn(
                f"skipped {len(changed):,} {side} articles whose text has changed under their id; "
                f"give them new ids to mine the new text: {ids}"
            )


def _relearned(run: Run, model: Model, key: str, earlier: EarlierOutput) -> tuple[Model, str]:
    """Train a model on the text of the run's model, and on the sure pairs of all batches so far."""
    inputs, pairs = run.inputs, earlier.sure_pairs()
    if not pairs:
        run.record.warn("--relearn found no sure pair to learn from, so the model stays as it is")
        return model, key

    def build(folder: Path) -> None:
        text = Bitext.join(list(tokenized_batches(pairs, *inputs.tokenizers, inputs.jobs)))
        text = text.mapped(unescape) if inputs.tokenized else text
        train_model(folder, model.about, base=model, mined=text.mapped(str.lower), jobs=inputs.jobs)

    run.record.note(f"learning from the {len(pairs):,} sure pairs so far")
    folder = inputs.work.step("model", [key, digest(pairs)], build)
    return Model.load(folder), folder.name
