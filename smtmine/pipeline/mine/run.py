"""What `mine` and `adapt` do before and after their rounds: read, cut and write."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

from smtmine.confidence.cut import Cut
from smtmine.formats.run.run_record import RunRecord
from smtmine.formats.stores.collection import Store
from smtmine.pipeline.mine.document_table import document_rows
from smtmine.pipeline.mine.document_texts import document_texts
from smtmine.pipeline.mine.fates import note_fates
from smtmine.pipeline.mine.known_pairs import known_pairs
from smtmine.pipeline.mine.methods import Extraction
from smtmine.pipeline.mine.output import Found, ModelAligner, write_output
from smtmine.pipeline.mine.retrieval import describe_route, has_articles
from smtmine.pipeline.mine.rounds import Rounds
from smtmine.pipeline.mine.scored_pairs import ScoredPairs
from smtmine.pipeline.model.coverage import check_languages
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.model.seed import Seed
from smtmine.pipeline.steps.inputs import Inputs, resumable_run
from smtmine.pipeline.steps.manifest import publish
from smtmine.runtime.choices import Case
from smtmine.runtime.jit import reporting_compilation
from smtmine.runtime.progress import log
from smtmine.runtime.threads import prefetching, together
from smtmine.settings.mining import RetrievalSettings, RunSettings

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
    "without a seed, too few translations were found to learn from, so the collections may be "
    "unrelated: bring a few hundred sentence pairs (--seed) or words (--lexicon), "
    "or name documents that translate each other (--document-pairs)"
)
_DECOYS = (
    "articles that cannot be partners match nearly as well as the others, so all confidences were "
    "lowered; these collections seem to share little"
)
_MOSTLY_CHANCE = -2.0  # the shift of the log odds from which on the user is warned
_LOOSER = 0.2  # the confidence down to which the summary counts what a looser cut would add


@dataclass(frozen=True)
class Run:
    """A run of `mine` or `adapt` whose settings are checked and whose output folder is locked."""

    settings: RunSettings
    record: RunRecord
    inputs: Inputs
    given_model: Model | None  # from --model
    extraction: Extraction
    cut: Cut

    def read(self, base: Model | None) -> tuple[Seed, Rounds]:
        """Read and check all input before any long work. The seed is added to the model `base`."""
        settings, inputs, record = self.settings, self.inputs, self.record
        with record.stage("read") as counts:
            material, stores = self._read_text(base)
            counts |= inputs.sorted
            listed = settings.document_pairs
            known = None if listed is None else known_pairs(inputs, listed, *stores)
        for side, store in zip(("source", "target"), stores, strict=True):
            if has_articles(store):
                record.funnel[f"{side} articles"] = len(store.days)
            record.funnel[f"{side} sentences"] = int(np.count_nonzero(store.corpus.lengths))
        record.notes.append(describe_route(*stores, settings, known))
        log.info(record.notes[-1])
        work, executor, jobs = inputs.work, inputs.executor, inputs.jobs
        extraction, cut = self.extraction, self.cut
        rounds = Rounds(work, executor, *stores, settings, extraction, cut, record, jobs, known)
        return material, rounds

    def _read_text(self, base: Model | None) -> tuple[Seed, tuple[Store, Store]]:
        settings, inputs = self.settings, self.inputs
        paths = settings.paths
        for path in paths:
            inputs.file(path)  # a missing one is refused first
        material = Seed.read(inputs, settings.seed, settings.lexicon, base)
        with prefetching(material.prefetch, inputs.jobs):
            by_document = settings.document_pairs is not None
            stores = inputs.collections(
                settings.src, settings.tgt, by_document, material.known_sentences
            )
        if base:
            base.warn_if_raw(*(store.text for store in stores))
        if settings.seed is None and settings.lexicon is None and base is None:
            material = Seed.shared_by(stores)
            self.record.notes.append(_NO_SEED.format(len(material.entries)))
            log.info(self.record.notes[-1])
        else:
            check_languages(material.frequencies, stores, paths, inputs.langs)
        return material, stores


@contextmanager
def open_run(command: str, settings: RunSettings) -> Iterator[Run]:
    """Set up a run of `mine` or `adapt`, and start the record that becomes its run.json."""
    langs = settings.src_lang, settings.tgt_lang
    cut = Cut.of(settings, settings.as_published)
    given = None if settings.model is None else Model.load(settings.model, *langs)
    if given and given.about.tokenized:
        settings = replace(settings, tokenized=True)
    recorded = {
        "method": settings.method,
        "as_published": settings.as_published,
        **asdict(cut),
        "min_closeness": settings.min_closeness,
        "rounds": settings.rounds,
        **asdict(RetrievalSettings.within(settings)),
        "case": settings.case,
        "tokenized": settings.tokenized,
    }
    record = RunRecord(command, *langs, recorded)
    with (
        resumable_run(settings, record, settings.scheduler) as inputs,
        reporting_compilation(),
    ):
        yield Run(settings, record, inputs, given, Extraction.of(settings, inputs.file), cut)


def keep(scored: ScoredPairs, cut: Cut, record: RunRecord) -> ScoredPairs:
    """Apply the cut, and tell the user and the record what it kept, and why if it kept nothing."""
    kept, about, notes, warnings = scored.kept_by(cut), scored.job.model.about, [], []
    for side, count in zip(("source", "target"), scored.foreign, strict=True):
        if count:
            notes.append(f"left out {count:,} {side} sentences as being in a third language")
    looser = scored.confidence[~cut.keeps(scored.confidence) & (scored.confidence >= _LOOSER)]
    if scored.shift <= _MOSTLY_CHANCE:
        warnings.append(_DECOYS)
    if len(looser) and scored.shift > _MOSTLY_CHANCE:
        notes.append(
            f"--min-confidence {_LOOSER} --precision 0 would add {len(looser):,} pairs, "
            f"of which about {looser.mean():.0%} are right"
        )
    record.funnel["pairs kept"] = len(kept)
    record.note_confidences(scored.confidence)
    note_fates(record, scored, kept)
    if not about.has_networks and (len(kept) or about.seeded):
        warnings.append(scored.job.model.why_untrained)
    if len(kept):
        record.cut = round(float(kept.confidence.min()), 4)
        record.expected_precision = round(float(kept.confidence.mean(dtype=np.float64)), 4)
        record.close_share = round(float(kept.closeness.mean(dtype=np.float64)), 4)
    else:
        stage = next(stage for stage in _WHY_NONE if record.funnel.get(stage) == 0)
        warnings.append(f"found no pairs; they ran out at {stage}: {_WHY_NONE[stage]}")
    if not about.seeded and not (len(kept) and about.mined):
        warnings.append(_NO_FOOTHOLD)
    for note in notes:
        log.info(note)
    for warning in warnings:
        log.warning(warning)
    record.notes += notes + warnings
    record.warnings = warnings
    return kept


def write_results(
    out: Path, found: Sequence[Found], model: Model, inputs: Inputs, record: RunRecord, case: Case
) -> None:
    """Write the whole output folder: the pairs that were found, the corpus, and the model."""
    together(
        lambda: model.aligner.prepare(),
        lambda: publish(model.folder, out / "model", model.files),
        lambda: model.seed_word_pairs,
        jobs=inputs.jobs,
    )
    src, tgt = inputs.tokenizers
    mined = found[0] if found and isinstance(found[0], ScoredPairs) else None
    write_output(
        out,
        found=found,
        documents=document_rows(mined) if mined is not None else (),
        shown_documents=document_texts(mined) if mined else (),
        lexicon=model.seed_word_pairs.copy(),
        record=record,
        src=src,
        tgt=tgt,
        align=ModelAligner(model),
        case=case,
        executor=inputs.executor,
    )
