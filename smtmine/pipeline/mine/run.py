"""What `mine` and `adapt` do before and after their rounds: read, cut and write."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from itertools import chain
from pathlib import Path

import numpy as np

from smtmine.confidence.cut import Cut
from smtmine.formats.run.run_record import RunRecord
from smtmine.formats.run.sample import AlignedDocuments
from smtmine.formats.stores.collection import Store
from smtmine.formats.stores.parts import Parts
from smtmine.pipeline.mine.archive import refuse_to_overwrite_batches
from smtmine.pipeline.mine.document_table import document_rows
from smtmine.pipeline.mine.document_texts import document_texts
from smtmine.pipeline.mine.earlier_output import EarlierOutput
from smtmine.pipeline.mine.known_pairs import known_pairs
from smtmine.pipeline.mine.methods import Extraction
from smtmine.pipeline.mine.output import Found, ModelAligner, write_output
from smtmine.pipeline.mine.retrieval import describe_route, has_articles
from smtmine.pipeline.mine.rounds import Rounds
from smtmine.pipeline.mine.scored_pairs import ScoredPairs
from smtmine.pipeline.mine.tally import Tally
from smtmine.pipeline.model.coverage import check_languages
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.model.seed import Seed
from smtmine.pipeline.steps.inputs import Inputs, resumable_run
from smtmine.report.sampling import chosen_documents
from smtmine.runtime.choices import Case
from smtmine.runtime.jit import reporting_compilation
from smtmine.runtime.threads import prefetching, together
from smtmine.settings.mining import MineSettings, RetrievalSettings, RunSettings

_NO_SEED = (
    "no seed: starting from {:,} shared strings and numbers, and from dates, lengths and order"
)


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
        """Read all input, and prepare rounds on the whole of both collections."""
        material, (src, tgt) = self.read_parts(base)
        return self.start(material, (self.inputs.joined(src), self.inputs.joined(tgt)))

    def read_parts(self, base: Model | None) -> tuple[Seed, tuple[Parts, Parts]]:
        """Read and check all input before any long work. The seed is added to the model `base`."""
        settings, inputs, record = self.settings, self.inputs, self.record
        with record.stage("read") as counts:
            for path in settings.paths:
                inputs.file(path)  # a missing one is refused first
            material = Seed.read(inputs, settings.seed, settings.lexicon, base)
            with prefetching(material.prefetch, inputs.jobs):
                by_document, seed = settings.document_pairs is not None, material.known_sentences
                sides = inputs.parts(settings.src, settings.tgt, by_document, seed)
            counts |= inputs.sorted
            firsts = [next(iter(parts)) for parts in sides]
            if base:
                base.warn_if_raw(*(store.text for store in firsts))
            if not material.is_empty:
                check_languages(material.frequencies, firsts, settings.paths, inputs.langs)
        for side, parts, first in zip(("source", "target"), sides, firsts, strict=True):
            if has_articles(first):
                record.funnel[f"{side} articles"] = len(parts.days)
            sentences = (int(np.count_nonzero(store.corpus.lengths)) for store in parts)
            record.funnel[f"{side} sentences"] = sum(sentences)
        return material, sides

    def start(self, material: Seed, stores: tuple[Store, Store]) -> tuple[Seed, Rounds]:
        """Prepare the rounds on these stores. A run without a seed takes one from them."""
        if material.is_empty:
            material = Seed.shared_by(stores)
            self.record.note(_NO_SEED.format(len(material.entries)))
        rounds = self.rounds(stores, self.record)
        self.record.note(describe_route(*stores, self.settings, rounds.known))
        return material, rounds

    def rounds(self, stores: tuple[Store, Store], record: RunRecord) -> Rounds:
        """Set up the rounds of mining on these stores. Their counts and times go to `record`."""
        settings, inputs, listed = self.settings, self.inputs, self.settings.document_pairs
        known = None if listed is None else known_pairs(inputs, listed, *stores)
        work, executor, jobs = inputs.work, inputs.executor, inputs.jobs
        extraction, cut = self.extraction, self.cut
        return Rounds(work, executor, *stores, settings, extraction, cut, record, jobs, known)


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
        if not (isinstance(settings, MineSettings) and settings.append):
            refuse_to_overwrite_batches(Path(settings.out))
        yield Run(settings, record, inputs, given, Extraction.of(settings, inputs.file), cut)


def keep(scored: ScoredPairs, cut: Cut, record: RunRecord) -> ScoredPairs:
    """Cut the pairs of a run that has only one window, and explain the result."""
    tally = Tally(cut, record)
    kept = tally.keep(scored)
    tally.explain(scored.job.model, scored.shift)
    return kept


def write_results(
    out: Path,
    found: Iterable[Found],
    model: Model,
    inputs: Inputs,
    record: RunRecord,
    case: Case,
    earlier: EarlierOutput | None = None,
    write_more: Callable[[Path], None] | None = None,
) -> RunRecord:
    """Write the whole output folder as `write_output` does. `found` is gone through three times."""
    together(lambda: model.aligner.prepare(), lambda: model.seed_word_pairs, jobs=inputs.jobs)

    def mined() -> Iterator[ScoredPairs]:
        return (part for part in found if isinstance(part, ScoredPairs))

    shown: list[AlignedDocuments] = []
    for part in filter(len, mined()):
        shown = chosen_documents([*shown, *document_texts(part)])
    src, tgt = inputs.tokenizers
    return write_output(
        out,
        found=found,
        documents=chain.from_iterable(map(document_rows, mined())),
        shown_documents=shown,
        lexicon=model.seed_word_pairs.copy(),
        record=record,
        src=src,
        tgt=tgt,
        align=ModelAligner(model),
        case=case,
        executor=inputs.executor,
        model=model,
        earlier=earlier,
        write_more=write_more,
    )
