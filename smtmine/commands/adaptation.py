"""The loop of Quirk et al. 2007, section 3.4: mine, retrain, and measure the gain in BLEU."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path

import numpy as np

from smtmine.confidence.constants import CONSTANTS
from smtmine.confidence.cut import Cut
from smtmine.formats.files import StrPath
from smtmine.formats.run_record import RunRecord
from smtmine.formats.stores.collection import Store
from smtmine.moses.external import find_moses
from smtmine.pipeline.adapt.held_out import HeldOut, LeakFinder
from smtmine.pipeline.adapt.rounds import BleuRounds
from smtmine.pipeline.adapt.systems import SystemBuilder, write_lm
from smtmine.pipeline.mine.methods import Extraction
from smtmine.pipeline.mine.retrieval import RetrievalSettings
from smtmine.pipeline.mine.rounds import Rounds
from smtmine.pipeline.mine.run import read_material
from smtmine.pipeline.model.first_run import compiling_ahead
from smtmine.pipeline.model.seed import Seed
from smtmine.pipeline.steps.inputs import Inputs, resumable_run
from smtmine.pipeline.steps.manifest import digest
from smtmine.runtime.arrays import Bools
from smtmine.runtime.choices import Agreement, DateOrder, InputOptions, Method
from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.progress import log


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
    precision: float = CONSTANTS.precision,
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
    input_options: InputOptions | None = None,
) -> Adaptation:
    """Mine the collections `src` and `tgt` for up to `rounds` rounds, and measure BLEU after each.

    Round 0 is the seed alone. `dev` alone tunes, stops the loop and picks the round that is left
    in `out`. Called again with the same `out`, it goes on where it stopped.
    """
    tests = [test] if isinstance(test, str | PathLike) else list(test)
    if rounds < 0:
        raise SmtmineError("--rounds cannot be negative")
    if hierarchical and moses is None:
        raise SmtmineError("--hierarchical needs --moses: the built-in decoder is phrase-based")
    cut = Cut.of(precision, None)
    binary = None if moses is None else find_moses(moses)
    retrieval, extraction = RetrievalSettings(days), Extraction.of(method, None, None)
    settings = {
        **{"method": method, "precision": precision, "rounds": rounds, **asdict(retrieval)},
        **{"tune": tune, "agreement": agreement, "induce": induce, "tokenized": tokenized},
        **{"moses": binary and str(binary), "hierarchical": hierarchical},
    }
    record = RunRecord("adapt", src_lang, tgt_lang, settings)
    run = resumable_run(
        out,
        record,
        jobs,
        input_options,
        skip_bad=skip_bad,
        encoding=encoding,
        date_order=date_order,
        scheduler=scheduler,
    )
    with run as inputs, compiling_ahead(jobs):
        names = ["dev", "test", *(f"test{number}" for number in range(2, len(tests) + 1))]
        prefixes = dict(zip(names, [dev, *tests], strict=False))
        record.settings |= {name: str(prefix) for name, prefix in prefixes.items()}
        sets = [HeldOut.read(name, prefix, inputs) for name, prefix in prefixes.items()]
        material, stores, _ = read_material(
            inputs, src, tgt, seed, lexicon, None, retrieval, record
        )
        material, usable = _hold_out(sets, material, stores, inputs, record)
        with record.stage("train"):
            first, _ = material.model(inputs, agreement=agreement)
            texts = [material.sentences.tgt, stores[1].text.take(np.flatnonzero(usable[1]))]
            lm_key = [material.key, stores[1].folder.name]
            lm = inputs.work.step("language model", lm_key, partial(write_lm, texts, inputs))
        loop = BleuRounds(
            Rounds(inputs.work, inputs.executor, *stores, retrieval, extraction, record, jobs),
            SystemBuilder(inputs, sets, lm, tune, binary, hierarchical),
            usable,
            cut,
            agreement,
            induce,
        )
        rows = loop.run(first, rounds, Path(out))
    return Adaptation(Path(out), tuple(rows), [row["best"] for row in rows].index(1))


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
