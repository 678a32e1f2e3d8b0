"""The loop of Quirk et al. 2007, section 3.4: mine, retrain, and measure the gain in BLEU."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from smtmine.formats.files.streams import listed_paths
from smtmine.formats.files.text_files import StrPath
from smtmine.formats.run.run_record import RunRecord
from smtmine.formats.stores.collection import Store
from smtmine.moses.external import find_moses
from smtmine.pipeline.adapt.held_out import HeldOut, LeakFinder
from smtmine.pipeline.adapt.language_models import LanguageModels
from smtmine.pipeline.adapt.pool import RankedPool
from smtmine.pipeline.adapt.rounds import BleuRounds
from smtmine.pipeline.adapt.systems import SystemBuilder
from smtmine.pipeline.mine.run import open_run
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.model.seed import Seed
from smtmine.pipeline.steps.inputs import Inputs
from smtmine.pipeline.steps.manifest import digest
from smtmine.runtime.arrays import Bools
from smtmine.runtime.choices import (
    Agreement,
    Bm25Engine,
    Case,
    DateOrder,
    InputOptions,
    Method,
    ModelAOptions,
    Preset,
)
from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.progress import log
from smtmine.settings.adaptation import AdaptSettings


@dataclass(frozen=True)
class Adaptation:
    """`rounds` are the rows of bleu.tsv; `folder` holds the corpus and system of `best_round`."""

    folder: Path
    rounds: tuple[dict[str, float], ...]
    best_round: int


def adapt(
    src: StrPath,
    tgt: StrPath | None = None,
    *,
    src_lang: str,
    tgt_lang: str,
    seed: StrPath,
    dev: StrPath,
    test: StrPath | Sequence[StrPath],
    out: StrPath,
    rounds: int = AdaptSettings.rounds,
    tune: bool = AdaptSettings.tune,
    lexicon: StrPath | None = None,
    model: StrPath | None = None,
    lm: StrPath | Sequence[StrPath] | None = None,
    method: Method = AdaptSettings.method,
    as_published: bool = False,
    precision: float | None = None,
    min_confidence: float | None = None,
    min_closeness: float = AdaptSettings.min_closeness,
    document_pairs: StrPath | None = None,
    days: int = AdaptSettings.days,
    preset: Preset = AdaptSettings.preset,
    bm25: Bm25Engine = AdaptSettings.bm25,
    model_a: ModelAOptions | None = None,
    rule_table: StrPath | None = None,
    case: Case = AdaptSettings.case,
    agreement: Agreement | None = None,
    induce: bool = False,
    pool: StrPath | None = None,
    subwords: int | None = None,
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

    Without `tgt`, `src` is one crawl of both languages.

    `model` mines in round 1, in place of the seed's own. `lm` names one or more language models
    for the systems, in place of the one that is estimated. With `subwords`, the systems
    translate that many pieces of source words, and `out` gains their `subwords.model`.

    `pool` is a general parallel corpus. One last round adds as much of its best part as helps on
    dev, and `out` gains those pairs as `selected.tsv`.
    """
    test, lm = listed_paths(test), listed_paths(lm or ())
    settings = AdaptSettings(**locals())
    binary = None if moses is None else find_moses(moses)
    with open_run("adapt", settings) as run:
        inputs, record = run.inputs, run.record
        own_lms = LanguageModels.given(inputs, lm) if lm else None
        names = ["dev", "test", *(f"test{number}" for number in range(2, len(test) + 1))]
        prefixes = dict(zip(names, [dev, *test], strict=False))
        record.settings |= {
            "tune": tune,
            "agreement": agreement,
            "induce": induce,
            "subwords": subwords,
            "pool": pool and str(pool),
            "moses": binary and str(binary),
            "hierarchical": hierarchical,
            "lm": list(map(str, lm)),
            **{name: str(prefix) for name, prefix in prefixes.items()},
        }
        sets = [HeldOut.read(name, prefix, inputs) for name, prefix in prefixes.items()]
        material, mining = run.read(base=None)
        stores = mining.src, mining.tgt
        material, usable = _hold_out(sets, material, stores, inputs, record)
        ranked = None
        if pool is not None:
            with record.stage("rank the pool") as counts:
                ranked = RankedPool.read(pool, inputs, sets, stores, usable)
                counts |= {"pairs": ranked.size, "pairs near dev or test": ranked.leaks}
        with record.stage("train"):
            first, miner = _first_models(material, run.given_model, inputs, agreement)
            language_models = own_lms or LanguageModels.estimated(
                inputs, material.sentences.tgt, stores[1], usable[1], material.key
            )
        builder = SystemBuilder(
            settings, inputs, sets, language_models, stores[0], usable[0], binary
        )
        loop = BleuRounds(settings, mining, builder, usable, ranked)
        rows = loop.run(first, miner)
    return Adaptation(Path(out), tuple(rows), [row["best"] for row in rows].index(1))


def _first_models(
    seed: Seed, given: Model | None, inputs: Inputs, agreement: Agreement | None
) -> tuple[Model, tuple[Model, str]]:
    """The seed's model, and the first miner with its key. The text of a given model may hold dev
    or test, so the seed's takes only its language models and its mode of agreement."""
    if given is None:
        first, key = seed.model(inputs, agreement=agreement)
        return first, (first, key)
    key = inputs.hashes[str(given.folder)] = digest(given.files)
    lms = given.language_model("src"), given.language_model("tgt")
    mode = agreement or given.aligner.agreement
    return seed.model(inputs, language_models=lms, agreement=mode)[0], (given, key)


def _hold_out(
    sets: list[HeldOut], seed: Seed, stores: Sequence[Store], inputs: Inputs, record: RunRecord
) -> tuple[Seed, list[Bools]]:
    """The seed without dev and test, and which sentences of each collection may be used."""
    with record.stage("hold out dev and test") as counts:
        src, tgt = LeakFinder.of_both_sides(sets, inputs.tokenizers)
        in_seed = src.leaks(seed.sentences.src) | tgt.leaks(seed.sentences.tgt)
        in_stores = src.leaks(stores[0].text), tgt.leaks(stores[1].text)
        names = "seed pairs", "source sentences", "target sentences"
        counts |= zip(names, (int(leaks.sum()) for leaks in (in_seed, *in_stores)), strict=True)
    if in_seed.all():
        raise SmtmineError("every pair of the seed is in dev or test, so none is left to train on")
    found = ", ".join(f"{count:,} {name}" for name, count in counts.items())
    record.notes.append(
        f"kept out of training, as they or near copies occur in dev or test: {found}"
    )
    (log.warning if any(counts.values()) else log.info)(record.notes[-1])
    key = digest([np.flatnonzero(leaks).tolist() for leaks in (in_seed, *in_stores)])
    sentences = seed.sentences.take(np.flatnonzero(~in_seed))
    usable = [~in_stores[side] & (stores[side].corpus.lengths > 0) for side in (0, 1)]
    return replace(seed, sentences=sentences, key=[*seed.key, key]), usable
