"""The rounds of `adapt`: mine, retrain and translate, then keep the round that is best on dev."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from operator import attrgetter
from pathlib import Path

from smtmine.formats.files.text_files import write_text
from smtmine.formats.run.pairs import read_pairs, write_pairs
from smtmine.formats.run.run_record import RunRecord
from smtmine.formats.stores.text_arrays import load_bitext, save_bitext
from smtmine.pipeline.adapt.pool import RankedPool
from smtmine.pipeline.adapt.systems import System, SystemBuilder
from smtmine.pipeline.induce.terms import TermFinder
from smtmine.pipeline.mine.output import Found, Listed
from smtmine.pipeline.mine.rounds import Rounds
from smtmine.pipeline.mine.run import keep, write_results
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.model.training import train_model
from smtmine.pipeline.steps.publishing import mark_incomplete
from smtmine.runtime.arrays import Bools
from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.progress import log
from smtmine.settings.adaptation import AdaptSettings
from smtmine.text.batches import tokenize_pairs

_STALLED = 0.05  # a gain in dev BLEU that is not worth another round
_PATIENCE = 2  # amounts of the pool in a row that may do worse than the best so far
_MANY_UNKNOWN = 5.0  # percent of the test tokens; from here on, subwords are advised
_SURE_TERM = 0.8  # the confidence of a term that a system is trained on


@dataclass(frozen=True)
class _Round:
    system: System
    row: dict[str, float]  # of bleu.tsv
    record: RunRecord  # with the funnel and the cut of this round
    found: Sequence[Found] = ()
    pooled: int = 0  # pairs of the pool that the system has

    @property
    def dev_bleu(self) -> float:
        return self.row["dev_bleu"]


@dataclass(frozen=True)
class BleuRounds:
    """Runs the rounds of `adapt`, and writes the output folder."""

    settings: AdaptSettings
    mining: Rounds
    builder: SystemBuilder
    usable: list[Bools]  # for each sentence of each collection: it is in neither dev nor test
    pool: RankedPool | None = None

    def run(self, first: Model, miner: tuple[Model, str]) -> list[dict[str, float]]:
        """Run the rounds, write the output, and return the rows of bleu.tsv.

        `first` is the seed's model. `miner`, with its key, mines in round 1. If a round fails,
        the best of the finished ones is still written.
        """
        record = self.mining.record
        done = [_Round(*self._evaluate(first, []), record)]
        try:
            for number in range(1, self.settings.rounds + 1):
                done.append(self._round(done, *miner))
                miner = done[-1].system.model, done[-1].system.model.folder.name
                if done[-1].dev_bleu < done[-2].dev_bleu + _STALLED:
                    record.note(f"dev BLEU stalled in round {number}")
                    break
            if self.pool:
                done += self._with_pool(self.pool, done)
        except SmtmineError:
            record.notes.append(f"round {len(done)} failed; the same command goes on from there")
            self._write(done)
            raise
        return self._write(done)

    def _round(self, done: list[_Round], miner: Model, miner_key: str) -> _Round:
        """Mine, and build a system from the seed and the mined pairs.

        The pairs of earlier rounds are not kept, so that their errors do not pile up.
        """
        record, label = self.mining.record, f", round {len(done)}"
        own = replace(record, rounds=[], notes=[], funnel=dict(record.funnel))
        scored = replace(self.mining, record=own).mine(miner, miner_key, len(done))
        mined = keep(scored.within(*self.usable), self.mining.cut, own)
        first, text = done[0].system.model, mined.bitext()
        with record.stage(f"train{label}"):
            build = partial(train_model, about=first.about, base=first, mined=text, realign=True)
            build = partial(build, agreement=self.settings.agreement, jobs=self.mining.jobs)
            key = [first.folder.name, mined.key, asdict(self.mining.cut)]
            model = Model.load(self.mining.work.step("model", key, build))
        result = _Round(*self._evaluate(model, done, len(text)), own, [mined])
        return self._with_terms(result, done) if self.settings.induce else result

    def _with_pool(self, pool: RankedPool, done: list[_Round]) -> list[_Round]:
        """Add growing parts of the pool to the best system; the best on dev is one more round."""
        record, without = self.mining.record, max(done, key=attrgetter("dev_bleu"))
        base, tried = without.system.model, list[_Round]()

        def train(amount: int, folder: Path) -> None:
            own = partial(train_model, about=base.about, base=base, jobs=self.mining.jobs)
            own(folder, sentences=pool.best(amount), realign=True)

        for amount in pool.amounts(len(base.bitext)):
            log.info(f"adding the best {amount:,} pairs of the pool")
            with record.stage(f"train with {amount:,} pairs of the pool"):
                key = [base.folder.name, pool.folder.name, amount]
                model = Model.load(self.mining.work.step("model", key, partial(train, amount)))
            system, row = self._evaluate(model, done, int(without.row["pairs"]))
            tried.append(replace(without, system=system, row=row, pooled=amount))
            scores = [each.dev_bleu for each in (without, *tried)]
            if max(scores[-_PATIENCE:]) < max(scores):
                break
        results = ", ".join(
            f"{each.dev_bleu:.2f} with {each.pooled:,}" for each in (without, *tried)
        )
        record.note(
            f"dev BLEU is {results} pairs of the pool; {pool.leaks:,} more were kept out of "
            "training, as they or near copies occur in dev or test"
        )
        return [max(tried, key=attrgetter("dev_bleu"))] if tried else []

    def _with_terms(self, without: _Round, done: list[_Round]) -> _Round:
        """Add the sure terms of the collections to a round's system, if that raises dev BLEU."""
        work, base = self.mining.work, without.system.model
        with self.mining.record.stage(f"induce, round {len(done)}") as counts:
            induced = work.step("induced terms", base.folder.name, partial(self._induce, base))
            terms = load_bitext(induced)
            counts["terms"] = len(terms)
            if not len(terms):
                without.record.notes.append("--induce found no sure term")
                return without
            build = partial(train_model, about=base.about, base=base, jobs=self.mining.jobs)
            model = Model.load(work.step("model", induced.name, partial(build, mined=terms)))
        found = [*without.found, Listed(list(read_pairs(induced / "pairs.tsv")))]
        pairs = int(without.row["pairs"]) + len(terms)
        result = _Round(*self._evaluate(model, done, pairs), without.record, found)
        gains = result.dev_bleu >= without.dev_bleu + _STALLED
        without.record.note(
            f"{len(terms):,} induced terms take dev BLEU from {without.dev_bleu:.2f} to "
            f"{result.dev_bleu:.2f}, so they are {'used' if gains else 'left out'}"
        )
        return result if gains else without

    def _induce(self, model: Model, folder: Path) -> None:
        """Store the sure terms of the collections, as text to train on and as rows of pairs.tsv."""
        stores, jobs = (self.mining.src, self.mining.tgt), self.mining.jobs
        found = TermFinder.of(stores, model, usable=self.usable, jobs=jobs).chosen()
        pairs = [each.as_pair() for each in found if each.row.confidence >= _SURE_TERM]
        texts = [(pair.src_text, pair.tgt_text) for pair in pairs]
        save_bitext(
            folder, tokenize_pairs(texts, *self.builder.inputs.tokenizers).mapped(str.lower)
        )
        write_pairs(folder / "pairs.tsv", pairs)

    def _evaluate(
        self, model: Model, done: list[_Round], pairs: int = 0
    ) -> tuple[System, dict[str, float]]:
        record, number = self.mining.record, len(done)
        with record.stage(f"translate, round {number}"):
            system = self.builder.run(model, done[-1].system.weights if done else {})
            figures = self.builder.figures(system, done[0].system if done else system, record)
        scores = (f"{each.name} {figures[f'{each.name}_bleu']:.2f}" for each in self.builder.sets)
        log.info(f"round {number}: {pairs:,} mined pairs; BLEU {', '.join(scores)}")
        return system, {"round": number, "pairs": pairs, **figures}

    def _write(self, done: list[_Round]) -> list[dict[str, float]]:
        number = max(range(len(done)), key=lambda number: done[number].dev_bleu)
        record, best, out = self.mining.record, done[number], Path(self.settings.out)
        rows = [each.row | {"best": int(each is best)} for each in done]
        notes = [*record.notes, *(() if best.record is record else best.record.notes)]
        notes.append(f"round {number} is the best on dev; its corpus and system are kept")
        if not self.settings.subwords and best.row["test_unknown"] >= _MANY_UNKNOWN:
            notes.append(
                f"the system does not know {best.row['test_unknown']:.0f}% of the test words; "
                "--subwords 8000 would translate them in pieces"
            )
            log.info(notes[-1])
        mark_incomplete(out)  # the system is written in place, since moses.ini names its files
        self.builder.publish(best.system, out)
        if self.pool:
            rows = [row | {"pool": each.pooled} for row, each in zip(rows, done, strict=True)]
            self.pool.write_best(best.pooled, out / "selected.tsv")
        with write_text(out / "bleu.tsv") as file:
            print(*rows[0], sep="\t", file=file)
            for row in rows:
                print(*row.values(), sep="\t", file=file)
        summary = replace(best.record, rounds=rows, notes=notes)
        model, case = best.system.model, self.settings.case
        write_results(out, best.found, model, self.builder.inputs, summary, case)
        return rows
