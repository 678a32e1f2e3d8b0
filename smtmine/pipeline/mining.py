"""The main job: from two collections and a seed to an output folder."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path

import numpy as np

from smtmine.extract.calibration import DEFAULT_PRECISION, check_precision
from smtmine.formats.files import StrPath
from smtmine.formats.run_record import RunRecord
from smtmine.formats.store import Store
from smtmine.pipeline.coverage import check_languages
from smtmine.pipeline.executors import open_executor
from smtmine.pipeline.inputs import Inputs, resumable_run
from smtmine.pipeline.manifest import publish
from smtmine.pipeline.methods import Extraction
from smtmine.pipeline.mined import Mined
from smtmine.pipeline.model import Model
from smtmine.pipeline.output import Found, write_output
from smtmine.pipeline.retrieval import RetrievalSettings, describe_route, has_articles
from smtmine.pipeline.rounds import DEFAULT_ROUNDS, Rounds
from smtmine.pipeline.seeding import TOO_SMALL, Seed
from smtmine.runtime.choices import Bm25Engine, Case, DateOrder, Method, ModelAOptions, Preset
from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.progress import log
from smtmine.runtime.threads import together

_WHY_NONE = {
    "source sentences": "the source collection holds no text",
    "target sentences": "the target collection holds no text",
    "article pairs": "no two articles within --days of each other share a word",
    "candidates": "no two sentences passed the candidate filter",
    "scored pairs": "the extractor found nothing in the candidates",
    "pairs kept": "no pair was sure enough for --precision",
}


@dataclass(frozen=True)
class MiningSummary:
    folder: Path
    sentences: int
    fragments: int
    expected_precision: float | None  # None if nothing was found
    rounds: int


def mine(
    src: StrPath,
    tgt: StrPath,
    *,
    src_lang: str,
    tgt_lang: str,
    out: StrPath,
    seed: StrPath | None = None,
    model: StrPath | None = None,
    lexicon: StrPath | None = None,
    method: Method = "auto",
    precision: float = DEFAULT_PRECISION,
    rounds: int = DEFAULT_ROUNDS,
    days: int = 7,
    preset: Preset = "partial",
    bm25: Bm25Engine = "index",
    model_a: ModelAOptions | None = None,
    rule_table: StrPath | None = None,
    case: Case = "lower",
    tokenized: bool = False,
    scheduler: str | None = None,
    jobs: int | None = None,
    encoding: str | None = None,
    date_order: DateOrder | None = None,
    skip_bad: bool = False,
) -> MiningSummary:
    """Mine the collections `src` and `tgt`, and write Moses files and a report into `out`.

    It starts from `seed` (parallel text), `lexicon` (a word list) or `model`, or from several of
    them. Called again with the same `out`, it redoes only what changed input or settings touch.
    """
    if seed is None and model is None and lexicon is None:
        raise SmtmineError("give --seed, --model or --lexicon to start from")
    if rounds < 1:
        raise SmtmineError("--rounds must be at least 1")
    check_precision(precision)
    base = None if model is None else Model.load(model, src_lang, tgt_lang)
    tokenized = tokenized or bool(base and base.about.tokenized)
    retrieval = RetrievalSettings(days, preset, bm25)
    settings = {"method": method, "precision": precision, "rounds": rounds, **asdict(retrieval)}
    record = RunRecord(
        "mine", src_lang, tgt_lang, settings | {"case": case, "tokenized": tokenized}
    )
    run = resumable_run(
        out, record, jobs, skip_bad=skip_bad, encoding=encoding, date_order=date_order
    )
    with run as inputs, open_executor(jobs, scheduler) as executor:
        extraction = Extraction.of(
            method, model_a, None if rule_table is None else inputs.file(rule_table)
        )
        material, stores = read_material(inputs, src, tgt, seed, lexicon, base, retrieval, record)
        with record.stage("train"):
            first, key = material.model(inputs, collections=stores)
        scored = Rounds(inputs.work, executor, *stores, retrieval, extraction, record, jobs).run(
            first, key, rounds
        )
        kept = keep(scored, precision, record)
        write_results(Path(out), [kept], kept.job.model, inputs, record, case)
    found = record.output["sentences"], record.output["fragments"]
    return MiningSummary(Path(out), *found, record.expected_precision, len(record.rounds))


def read_material(
    inputs: Inputs,
    src: StrPath,
    tgt: StrPath,
    seed: StrPath | None,
    lexicon: StrPath | None,
    base: Model | None,
    retrieval: RetrievalSettings,
    record: RunRecord,
) -> tuple[Seed, tuple[Store, Store]]:
    """Read and check all input, before any long work."""
    with record.stage("read"):
        inputs.file(src), inputs.file(tgt)  # a missing one is refused first
        material = Seed.read(inputs, seed, lexicon, base)
        stores = inputs.collections(src, tgt, material.trained.chores() if material.trained else [])
        check_languages(material.frequencies(), stores, (src, tgt), inputs.langs)
    for side, store in zip(("source", "target"), stores, strict=True):
        if has_articles(store):
            record.funnel[f"{side} articles"] = len(store.days)
        record.funnel[f"{side} sentences"] = int(np.count_nonzero(store.corpus.lengths))
    record.notes.append(describe_route(*stores, retrieval))
    log.info(record.notes[-1])
    return material, stores


def keep(scored: Mined, precision: float, record: RunRecord) -> Mined:
    """Make the cut, and note it, with all that the user should know of it."""
    kept, warnings = scored.at_precision(precision), []
    record.funnel["pairs kept"] = len(kept)
    record.note_confidences(scored.confidence)
    if not scored.job.model.about.has_networks:
        warnings.append(TOO_SMALL)
    if len(kept):
        record.cut = round(float(kept.confidence.min()), 4)
        record.expected_precision = round(float(kept.confidence.mean(dtype=np.float64)), 4)
    else:
        stage = next(stage for stage in _WHY_NONE if record.funnel.get(stage) == 0)
        warnings.append(f"found no pairs; they ran out at {stage}: {_WHY_NONE[stage]}")
    for warning in warnings:
        log.warning(warning)
    record.notes += warnings
    return kept


def write_results(
    out: Path, found: Sequence[Found], model: Model, inputs: Inputs, record: RunRecord, case: Case
) -> None:
    """The whole output folder."""
    together(
        lambda: model.aligner.prepare(),
        lambda: publish(model.folder, out / "model", model.files),
        lambda: model.seed_word_pairs,
        jobs=inputs.jobs,
    )
    src, tgt = inputs.tokenizers
    write_output(
        out,
        found=found,
        lexicon=model.seed_word_pairs.copy(),
        record=record,
        src=src,
        tgt=tgt,
        align=partial(model.aligner.align, jobs=1),
        case=case,
        jobs=inputs.jobs,
    )
