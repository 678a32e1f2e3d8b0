"""The induce command: from two phrase lists, or two collections, to an output folder."""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path

from smtmine.formats.files.text_files import StrPath
from smtmine.formats.run.run_record import RunRecord
from smtmine.formats.run.terms import SURE, read_asked_terms, write_terms
from smtmine.formats.stores.collection import Store
from smtmine.induce.default import CUT
from smtmine.induce.em import Inducer, Iteration, Progress
from smtmine.induce.lists import Settings
from smtmine.induce.phrases import Phrases
from smtmine.pipeline.induce.lists import (
    gathered_phrases,
    is_running_text,
    listed_phrases,
    seeded_lists,
    trusted_entries,
)
from smtmine.pipeline.induce.phrases import Induced, iterate, lexicon_table
from smtmine.pipeline.induce.term_table import term_rows
from smtmine.pipeline.mine.archive import refuse_to_overwrite_batches
from smtmine.pipeline.mine.output import Listed, ModelAligner, write_output
from smtmine.pipeline.model.coverage import check_languages
from smtmine.pipeline.model.folder import Description, Model
from smtmine.pipeline.model.seed import Seed
from smtmine.pipeline.model.training import train_model
from smtmine.pipeline.steps.inputs import Inputs, resumable_run
from smtmine.pipeline.steps.publishing import mark_incomplete
from smtmine.runtime.choices import Case, DateOrder, InputOptions, PhraseAgreement
from smtmine.runtime.errors import InputError
from smtmine.runtime.jit import reporting_compilation
from smtmine.runtime.progress import log
from smtmine.runtime.threads import prefetching
from smtmine.settings.induction import InduceSettings
from smtmine.text.corpus import Bitext


@dataclass(frozen=True)
class InductionSummary:
    """What `induce_lexicon` wrote into `folder`."""

    folder: Path
    pairs: int
    lexicon_entries: int
    new_lexicon_entries: int
    iterations: int
    terms: int | None = None  # source terms in terms.tsv; None if that was not written
    sure_terms: int = 0  # those whose best translation has a confidence of 0.5 or more


def induce_lexicon(
    src: StrPath,
    tgt: StrPath | None = None,
    *,
    src_lang: str,
    tgt_lang: str,
    out: StrPath,
    lexicon: StrPath | None = None,
    seed: StrPath | None = None,
    model: StrPath | None = None,
    terms: StrPath | None = None,
    agreement: PhraseAgreement = InduceSettings.agreement,
    plain: bool = False,
    reverse: bool = False,
    iterations: int = InduceSettings.iterations,
    gather: bool | None = None,
    case: Case = InduceSettings.case,
    tokenized: bool = False,
    jobs: int | None = None,
    encoding: str | None = None,
    date_order: DateOrder | None = None,
    skip_bad: bool = False,
    input_options: InputOptions | None = None,
) -> InductionSummary:
    """Pair the phrases of `src` and `tgt`, translate their terms, and write the folder `out`.

    It starts from `lexicon` (a word list), `seed` (parallel text) or `model`, or from several. Each
    input is a list with one phrase a line, or a collection to gather phrases from; `gather` says
    which, where the length of the lines should not. Without `tgt`, `src` holds both languages.

    Two collections also give terms.tsv, for their typical terms or for those in the file `terms`.
    `plain` is the published algorithm, without terms, and `reverse` turns round the one direction
    of `agreement="none"`. Called again with the same `out`, it goes on where it stopped.
    """
    settings = InduceSettings(**locals())
    base = None if model is None else Model.load(model, src_lang, tgt_lang)
    if base and base.about.tokenized:
        settings = replace(settings, tokenized=True)
    variant = Settings(agreement, plain, reverse)
    others = {"iterations": iterations, "gather": gather, "case": case}
    record = RunRecord("induce", src_lang, tgt_lang, asdict(variant) | others)
    record.settings["tokenized"] = settings.tokenized
    with resumable_run(settings, record) as inputs, reporting_compilation():
        refuse_to_overwrite_batches(Path(out))
        with record.stage("read") as counts:
            for path in settings.paths:
                inputs.file(path)  # a missing one is refused first
            asked = None if terms is None else read_asked_terms(inputs.file(terms), inputs.options)
            material, stores = _read(settings, base, inputs)
            phrases, has_terms = _phrases(settings, stores, inputs, record, counts)

        entries, first, first_key = material.entries, None, str(material.key)
        if seed is not None or base:
            with record.stage("train on the seed"):
                first, first_key = material.model(inputs)
            entries = Bitext.join((entries, trusted_entries(first)))
        lists = seeded_lists(phrases, entries, lexicon or seed or model or "")
        rows = term_rows(inputs, stores, material, asked, record) if has_terms else None

        names = [store.folder.name for store in stores]
        key = [names, first_key, gather, has_terms, asdict(variant)]
        # Among gathered phrases, the weakest pairs come and go long after the last word is learned.
        watched = ["lexicon_entries"] if has_terms else Progress._fields
        with record.stage("induce"):
            inducer = Inducer(lists, variant, jobs)
            last = iterate(inducer, iterations, inputs.work, key, record, watched)
        induced = Induced.of(stores, phrases, last)
        if has_terms:
            induced = induced.without_copies()
        _note_cut(last, len(induced), plain, record)
        with record.stage("train"):
            about = first.about if first else Description(src_lang, tgt_lang, settings.tokenized)
            train = partial(train_model, about=about, mined=induced.bitext(), jobs=jobs)
            train = partial(train, base=first) if first else partial(train, entries=entries)
            trained = Model.load(inputs.work.step("model", [key, last.number], train))

        if rows is None and Path(out, "terms.tsv").exists():
            mark_incomplete(Path(out))
            Path(out, "terms.tsv").unlink()
        write_output(
            Path(out),
            found=[Listed(list(induced.pairs()))],
            lexicon=lexicon_table(lists, last, entries),
            record=record,
            src=inputs.tokenizers[0],
            tgt=inputs.tokenizers[1],
            align=ModelAligner(trained),
            case=case,
            executor=inputs.executor,
            model=trained,
            write_more=None if rows is None else lambda to: write_terms(to / "terms.tsv", rows),
        )
    sizes = record.output["lexicon_entries"], record.output["new_lexicon_entries"]
    best = [row.confidence for row in rows or () if row.rank == 1]
    found = None if rows is None else len(best), sum(each >= SURE for each in best)
    return InductionSummary(Path(out), len(induced), *sizes, last.number, *found)


def _read(
    settings: InduceSettings, base: Model | None, inputs: Inputs
) -> tuple[Seed, tuple[Store, Store]]:
    material = Seed.read(inputs, settings.seed, settings.lexicon, base)
    with prefetching(material.prefetch, inputs.jobs):
        stores = inputs.collections(settings.src, settings.tgt, seed=material.known_sentences)
    for path, store in zip(settings.paths, stores, strict=True):
        if not len(store.corpus.tokens):
            raise InputError(path, "holds no text")
    if base:
        base.warn_if_raw(*(store.text for store in stores))
    if base or settings.seed is not None:
        check_languages(material.frequencies, stores, settings.paths, inputs.langs)
    return material, stores


def _phrases(
    settings: InduceSettings,
    stores: tuple[Store, Store],
    inputs: Inputs,
    record: RunRecord,
    counts: dict[str, float],
) -> tuple[list[Phrases], bool]:
    """Return the phrases of each side, and whether the input is one that terms are found in."""
    gather = True if settings.terms is not None else settings.gather
    gathers = [is_running_text(store) if gather is None else gather for store in stores]
    has_terms = all(gathers) and not settings.plain
    texts, phrases = [store.text.mapped(str.lower) for store in stores], []
    for side, (name, path) in enumerate(zip(("source", "target"), settings.paths, strict=True)):
        if gathers[side]:
            other = texts[1 - side] if has_terms else None
            phrases.append(gathered_phrases(path, texts[side], other, record))
        else:
            found, dropped = listed_phrases(path, texts[side], inputs, record)
            counts |= {f"{cause} {name} phrases": count for cause, count in dropped.items()}
            phrases.append(found)
        record.funnel[f"{name} phrases"] = len(phrases[-1].text)
    return phrases, has_terms


def _note_cut(last: Iteration, kept: int, plain: bool, record: RunRecord) -> None:
    record.funnel["pairs kept"] = kept
    record.note_confidences(last.confidence)
    record.cut = None if plain else CUT
    if not kept:
        record.notes.append("found no pairs; longer lists or a larger --lexicon may help")
        log.warning(record.notes[-1])
