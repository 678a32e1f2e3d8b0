"""What `mine` and `adapt` do before and after their rounds: read, cut and write."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from smtmine.formats.files import StrPath
from smtmine.formats.run_record import RunRecord
from smtmine.formats.stores.collection import Store
from smtmine.pipeline.mine.output import Found, write_output
from smtmine.pipeline.mine.retrieval import RetrievalSettings, describe_route, has_articles
from smtmine.pipeline.mine.scored_pairs import ScoredPairs
from smtmine.pipeline.model.coverage import check_languages
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.model.seed import Seed
from smtmine.pipeline.steps.inputs import Inputs
from smtmine.pipeline.steps.manifest import publish
from smtmine.runtime.choices import Case
from smtmine.runtime.progress import log
from smtmine.runtime.threads import prefetching, together

_WHY_NONE = {
    "source sentences": "the source collection holds no text",
    "target sentences": "the target collection holds no text",
    "article pairs": "no two articles within --days of each other share a word",
    "candidates": "no two sentences passed the candidate filter",
    "scored pairs": "the extractor found nothing in the candidates",
    "pairs kept": "no pair was sure enough for --precision",
}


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
        with prefetching(material.prefetch, inputs.jobs):
            stores = inputs.collections(src, tgt)
        if base:
            base.warn_if_raw(*(store.text for store in stores))
        check_languages(material.frequencies(), stores, (src, tgt), inputs.langs)
    for side, store in zip(("source", "target"), stores, strict=True):
        if has_articles(store):
            record.funnel[f"{side} articles"] = len(store.days)
        record.funnel[f"{side} sentences"] = int(np.count_nonzero(store.corpus.lengths))
    record.notes.append(describe_route(*stores, retrieval))
    log.info(record.notes[-1])
    return material, stores


def keep(scored: ScoredPairs, precision: float, record: RunRecord) -> ScoredPairs:
    """Make the cut, and note it, with all that the user should know of it."""
    kept, warnings = scored.at_precision(precision), []
    record.funnel["pairs kept"] = len(kept)
    record.note_confidences(scored.confidence)
    if not scored.job.model.about.has_networks:
        warnings.append(scored.job.model.why_untrained)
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
