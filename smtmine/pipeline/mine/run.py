"""What `mine` and `adapt` do before and after their rounds: read, cut and write."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from smtmine.confidence.cut import Cut
from smtmine.formats.files.text_files import StrPath
from smtmine.formats.run.run_record import RunRecord
from smtmine.formats.stores.collection import Store
from smtmine.pipeline.mine.document_table import document_rows
from smtmine.pipeline.mine.known_pairs import known_pairs
from smtmine.pipeline.mine.output import Found, ModelAligner, write_output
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
    "pairs kept": "no pair was sure enough for --min-confidence and --precision",
}
_NO_SEED = (
    "no seed: starting from {:,} shared strings and numbers, and from dates, lengths and order"
)
_NO_FOOTHOLD = (
    "without a seed there was no foothold: bring a few hundred sentence pairs (--seed) or words "
    "(--lexicon), or name documents that translate each other (--document-pairs)"
)
_LOOSER = 0.2  # the confidence down to which the summary counts what a looser cut would add


def read_material(
    inputs: Inputs,
    src: StrPath,
    tgt: StrPath,
    seed: StrPath | None,
    lexicon: StrPath | None,
    base: Model | None,
    retrieval: RetrievalSettings,
    record: RunRecord,
    document_pairs: StrPath | None = None,
) -> tuple[Seed, tuple[Store, Store], Path | None]:
    """Read and check all input, before any long work. The last result is the `known_pairs`."""
    with record.stage("read"):
        inputs.file(src), inputs.file(tgt)  # a missing one is refused first
        material = Seed.read(inputs, seed, lexicon, base)
        with prefetching(material.prefetch, inputs.jobs):
            stores = inputs.collections(src, tgt, by_document=document_pairs is not None)
        if base:
            base.warn_if_raw(*(store.text for store in stores))
        if seed is None and lexicon is None and base is None:
            material = Seed.shared_by(stores)
            record.notes.append(_NO_SEED.format(len(material.entries)))
            log.info(record.notes[-1])
        else:
            check_languages(material.frequencies, stores, (src, tgt), inputs.langs)
        known = None if document_pairs is None else known_pairs(inputs, document_pairs, *stores)
    for side, store in zip(("source", "target"), stores, strict=True):
        if has_articles(store):
            record.funnel[f"{side} articles"] = len(store.days)
        record.funnel[f"{side} sentences"] = int(np.count_nonzero(store.corpus.lengths))
    record.notes.append(describe_route(*stores, retrieval, known))
    log.info(record.notes[-1])
    return material, stores, known


def keep(scored: ScoredPairs, cut: Cut, record: RunRecord) -> ScoredPairs:
    """Make the cut, and note it, with all that the user should know of it."""
    kept, about, notes, warnings = scored.kept_by(cut), scored.job.model.about, [], []
    for side, count in zip(("source", "target"), scored.foreign, strict=True):
        if count:
            notes.append(f"left out {count:,} {side} sentences as being in a third language")
    looser = scored.confidence[~cut.keeps(scored.confidence) & (scored.confidence >= _LOOSER)]
    if len(looser):
        notes.append(
            f"--min-confidence {_LOOSER} --precision 0 would add {len(looser):,} pairs, "
            f"of which about {looser.mean():.0%} are right"
        )
    record.funnel["pairs kept"] = len(kept)
    record.note_confidences(scored.confidence)
    if not about.has_networks and (len(kept) or about.seeded):
        warnings.append(scored.job.model.why_untrained)
    if len(kept):
        record.cut = round(float(kept.confidence.min()), 4)
        record.expected_precision = round(float(kept.confidence.mean(dtype=np.float64)), 4)
    else:
        stage = next(stage for stage in _WHY_NONE if record.funnel.get(stage) == 0)
        warnings.append(f"found no pairs; they ran out at {stage}: {_WHY_NONE[stage]}")
        if not about.seeded:
            warnings.append(_NO_FOOTHOLD)
    for note in notes:
        log.info(note)
    for warning in warnings:
        log.warning(warning)
    record.notes += notes + warnings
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
        documents=document_rows(found[0]) if found and isinstance(found[0], ScoredPairs) else (),
        lexicon=model.seed_word_pairs.copy(),
        record=record,
        src=src,
        tgt=tgt,
        align=ModelAligner(model),
        case=case,
        executor=inputs.executor,
    )
