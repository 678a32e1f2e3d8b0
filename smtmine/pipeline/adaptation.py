"""The loop of Quirk et al. 2007, section 3.4: mine, retrain, and measure the gain in BLEU."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path

import numpy as np

from smtmine.extract.calibration import DEFAULT_PRECISION, check_precision
from smtmine.formats.bad_records import reading
from smtmine.formats.files import StrPath, write_text
from smtmine.formats.run_record import RunRecord
from smtmine.formats.store import Store
from smtmine.moses.external import find_moses
from smtmine.pipeline.executors import open_executor
from smtmine.pipeline.held_out import HeldOut, LeakFinder
from smtmine.pipeline.inputs import Inputs
from smtmine.pipeline.manifest import digest
from smtmine.pipeline.methods import Extraction
from smtmine.pipeline.mined import Mined
from smtmine.pipeline.mining import keep, read_material, write_results
from smtmine.pipeline.model import Model
from smtmine.pipeline.retrieval import RetrievalSettings
from smtmine.pipeline.rounds import Rounds
from smtmine.pipeline.seeding import Seed
from smtmine.pipeline.training import train_model
from smtmine.pipeline.trials import Trial, Trials, write_lm
from smtmine.pipeline.workspace import Workspace
from smtmine.runtime.arrays import Bools
from smtmine.runtime.choices import Agreement, DateOrder, Method
from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.progress import log

_STALLED = 0.05  # a gain in dev BLEU that is not worth another round


@dataclass(frozen=True)
class Adaptation:
    """`rounds` are the rows of bleu.tsv; `folder` holds the corpus and system of `best_round`."""

    folder: Path
    rounds: tuple[dict[str, float], ...]
    best_round: int


def adapt(
    src: StrPath,
    tgt: StrPath,
    *,
    src_lang: str,
    tgt_lang: str,
    seed: StrPath,
    dev: StrPath,
    test: StrPath | Sequence[StrPath],
    out: StrPath,
    rounds: int = 3,
    tune: bool = True,
    lexicon: StrPath | None = None,
    method: Method = "auto",
    precision: float = DEFAULT_PRECISION,
    days: int = 7,
    agreement: Agreement | None = None,
    induce: bool = False,
    moses: StrPath | None = None,
    hierarchical: bool = False,
    tokenized: bool = False,
    scheduler: str | None = None,
    jobs: int | None = None,
    encoding: str | None = None,
    date_order: DateOrder | None = None,
    skip_bad: bool = False,
) -> Adaptation:
    """Mine the collections `src` and `tgt` for up to `rounds` rounds, and measure BLEU after each.

    Round 0 is the seed alone. `dev` alone tunes, stops the loop and picks the round that is left
    in `out`. Called again with the same `out`, it goes on where it stopped.
    """
    tests = [test] if isinstance(test, str | PathLike) else list(test)
    if src_lang == tgt_lang:
        raise SmtmineError(f"both sides are called {src_lang}; give two different language codes")
    if rounds < 0:
        raise SmtmineError("--rounds cannot be negative")
    if hierarchical and moses is None:
        raise SmtmineError("--hierarchical needs --moses: the built-in decoder is phrase-based")
    check_precision(precision)
    binary = None if moses is None else find_moses(moses)
    retrieval, extraction = RetrievalSettings(days), Extraction.of(method, None, None)
    settings = {
        **{"method": method, "precision": precision, "rounds": rounds, **asdict(retrieval)},
        **{"tune": tune, "agreement": agreement, "induce": induce, "tokenized": tokenized},
        **{"moses": binary and str(binary), "hierarchical": hierarchical},
    }
    record = RunRecord("adapt", src_lang, tgt_lang, settings)
    with (
        Workspace(Path(out)) as work,
        reading(
            Path(out, "skipped.tsv"), skip_bad=skip_bad, encoding=encoding, date_order=date_order
        ) as options,
        open_executor(jobs, scheduler) as executor,
    ):
        inputs = Inputs(work, src_lang, tgt_lang, tokenized, options, jobs, record.inputs)
        names = ["dev", "test", *(f"test{number}" for number in range(2, len(tests) + 1))]
        prefixes = dict(zip(names, [dev, *tests], strict=False))
        record.settings |= {name: str(prefix) for name, prefix in prefixes.items()}
        sets = [HeldOut.read(name, prefix, inputs) for name, prefix in prefixes.items()]
        material, stores = read_material(inputs, src, tgt, seed, lexicon, None, retrieval, record)
        material, usable = _hold_out(sets, material, stores, inputs, record)
        with record.stage("train"):
            first, _ = material.model(inputs, agreement=agreement)
            texts = [material.sentences.tgt, stores[1].text.take(np.flatnonzero(usable[1]))]
            lm_key = [material.key, stores[1].folder.name]
            lm = work.step("language model", lm_key, partial(write_lm, texts, inputs))
        loop = _Loop(
            Rounds(work, executor, *stores, retrieval, extraction, record, jobs),
            Trials(inputs, sets, lm, tune, binary, hierarchical),
            usable,
            precision,
            agreement,
            induce,
        )
        best = loop.run(first, rounds, Path(out))
        work.prune()
    return Adaptation(Path(out), tuple(record.rounds), best)


def _hold_out(
    sets: list[HeldOut], seed: Seed, stores: Sequence[Store], inputs: Inputs, record: RunRecord
) -> tuple[Seed, list[Bools]]:
    """The seed without dev and test, and which sentences of each collection may be used."""
    with record.stage("hold out dev and test") as counts:
        sides = [each.src for each in sets], [each.tgt for each in sets]
        src, tgt = map(LeakFinder, sides, inputs.tokenizers)
        in_seed = src.leaks(seed.sentences.src) | tgt.leaks(seed.sentences.tgt)
        in_stores = src.leaks(stores[0].text), tgt.leaks(stores[1].text)
        names = "seed pairs", "source sentences", "target sentences"
        counts |= zip(names, (int(leaks.sum()) for leaks in (in_seed, *in_stores)), strict=True)
    if in_seed.all():
        raise SmtmineError("every pair of the seed is in dev or test, so none is left to train on")
    found = ", ".join(f"{count:,} {name}" for name, count in counts.items())
    record.notes.append(f"kept out of training, as they occur in dev or test: {found}")
    (log.warning if any(counts.values()) else log.info)(record.notes[-1])
    key = digest([np.flatnonzero(leaks).tolist() for leaks in (in_seed, *in_stores)])
    return (
        replace(
            seed, sentences=seed.sentences.take(np.flatnonzero(~in_seed)), key=[*seed.key, key]
        ),
        [
            ~leaks & (store.corpus.lengths > 0)
            for leaks, store in zip(in_stores, stores, strict=True)
        ],
    )


@dataclass(frozen=True)
class _Round:
    trial: Trial
    mined: Mined | None
    record: RunRecord  # with the funnel and the cut of this round


@dataclass(frozen=True)
class _Loop:
    mining: Rounds
    trials: Trials
    usable: list[Bools]
    precision: float
    agreement: Agreement | None
    induce: bool

    def run(self, first: Model, rounds: int, out: Path) -> int:
        """Write the output and return the best round. After a failure, write what is finished."""
        record = self.mining.record
        done = [_Round(self._try(first, 0, None), None, record)]
        try:
            for number in range(1, rounds + 1):
                done.append(self._round(number, done[0].trial, done[-1].trial.model))
                if record.rounds[-1]["dev_bleu"] < record.rounds[-2]["dev_bleu"] + _STALLED:
                    record.notes.append(f"dev BLEU stalled in round {number}")
                    log.info(record.notes[-1])
                    break
        except SmtmineError:
            record.notes.append(f"round {len(done)} failed; the same command goes on from there")
            self._write(done, out)
            raise
        return self._write(done, out)

    def _round(self, number: int, baseline: Trial, miner: Model) -> _Round:
        """Each model is the first plus the latest pairs alone, so that errors do not pile up."""
        record, label = self.mining.record, f", round {number}"
        own = replace(record, stages=[], rounds=[], notes=[], funnel=dict(record.funnel))
        scored = replace(self.mining, record=own).run(miner, miner.folder.name, 1)
        record.stages += [replace(stage, name=stage.name + label) for stage in own.stages]
        src, tgt = (side[scored.number] for side in scored.job.sentences())
        mined = keep(scored.take(self.usable[0][src] & self.usable[1][tgt]), self.precision, own)
        first = baseline.model
        with record.stage(f"train{label}"):
            build = partial(
                train_model,
                about=first.about,
                mined=mined.bitext(),
                base=first,
                agreement=self.agreement,
                jobs=self.mining.jobs,
            )
            key = [first.folder.name, mined.key, self.precision]
            model = Model.load(self.mining.work.step("model", key, build))
        return _Round(self._try(model, number, baseline, len(mined)), mined, own)

    def _try(self, model: Model, number: int, baseline: Trial | None, pairs: int = 0) -> Trial:
        record = self.mining.record
        with record.stage(f"translate, round {number}"):
            trial = self.trials.run(model)
            figures = self.trials.figures(trial, baseline or trial)
        record.rounds.append({"round": number, "pairs": pairs, **figures})
        scores = (f"{each.name} {figures[f'{each.name}_bleu']:.2f}" for each in self.trials.sets)
        log.info(f"round {number}: {pairs:,} mined pairs; BLEU {', '.join(scores)}")
        return trial

    def _write(self, done: list[_Round], out: Path) -> int:
        record = self.mining.record
        number = max(range(len(done)), key=lambda number: record.rounds[number]["dev_bleu"])
        best = done[number]
        for row in record.rounds:
            row["best"] = int(row["round"] == number)
        notes = [*record.notes, *(best.record.notes if number else ())]
        notes.append(f"round {number} is the best on dev; its corpus and system are kept")
        self.trials.publish(best.trial, out)
        with write_text(out / "bleu.tsv") as file:
            print(*record.rounds[0], sep="\t", file=file)
            for row in record.rounds:
                print(*row.values(), sep="\t", file=file)
        pairs = best.mined.pairs() if best.mined else ()
        summary = replace(best.record, stages=record.stages, rounds=record.rounds, notes=notes)
        write_results(out, pairs, best.trial.model, self.trials.inputs, summary, "lower")
        return number
