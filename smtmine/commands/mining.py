"""The main job: from two collections and a seed to an output folder."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from pathlib import Path

from smtmine.confidence.constants import CONSTANTS
from smtmine.formats.files.text_files import StrPath
from smtmine.formats.run.run_record import RunRecord
from smtmine.pipeline.mine.methods import Extraction, cut_for
from smtmine.pipeline.mine.retrieval import RetrievalSettings
from smtmine.pipeline.mine.rounds import DEFAULT_ROUNDS, Rounds
from smtmine.pipeline.mine.run import keep, read_material, write_results
from smtmine.pipeline.model.first_run import compiling_ahead
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.steps.inputs import resumable_run
from smtmine.runtime.choices import (
    Bm25Engine,
    Case,
    DateOrder,
    InputOptions,
    Method,
    ModelAOptions,
    Preset,
)
from smtmine.runtime.errors import SmtmineError


@dataclass(frozen=True)
class MiningSummary:
    folder: Path
    sentences: int
    fragments: int
    expected_precision: float | None  # None if nothing was found
    rounds: int
    repairs: dict[str, int] = field(default_factory=dict)  # of the input, by kind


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
    as_published: bool = False,
    precision: float = CONSTANTS.precision,
    min_confidence: float | None = None,
    document_pairs: StrPath | None = None,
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
    input_options: InputOptions | None = None,
) -> MiningSummary:
    """Mine the collections `src` and `tgt`, and write Moses files and a report into `out`.

    It starts from `seed` (parallel text), `lexicon` (a word list) or `model`, from several of
    them, or from none. `min_confidence` is 0.5 unless `precision` is 0. Called again with the same
    `out`, it redoes only what changed input or settings touch.
    """
    if rounds < 1:
        raise SmtmineError("--rounds must be at least 1")
    if as_published:  # the papers make one pass, and our confidence would steer the next
        rounds = 1
    cut = cut_for(as_published, precision, min_confidence)
    base = None if model is None else Model.load(model, src_lang, tgt_lang)
    tokenized = tokenized or bool(base and base.about.tokenized)
    retrieval = RetrievalSettings(days, preset, bm25)
    settings = {
        "method": method,
        "as_published": as_published,
        **asdict(cut),
        "rounds": rounds,
        **asdict(retrieval),
    }
    record = RunRecord(
        "mine", src_lang, tgt_lang, settings | {"case": case, "tokenized": tokenized}
    )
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
        extraction = Extraction.of(
            method, model_a, None if rule_table is None else inputs.file(rule_table), as_published
        )
        material, stores, known = read_material(
            inputs, src, tgt, seed, lexicon, base, retrieval, record, document_pairs
        )
        with record.stage("train"):
            first, key = material.model(inputs, collections=stores)
        mining = Rounds(
            inputs.work, inputs.executor, *stores, retrieval, extraction, record, jobs, known
        )
        scored, done = mining.run(first, key, rounds)
        kept = keep(scored, cut, record)
        write_results(Path(out), [kept], kept.job.model, inputs, record, case)
    found = record.output["sentences"], record.output["fragments"]
    return MiningSummary(Path(out), *found, record.expected_precision, done, dict(inputs.repairs))
