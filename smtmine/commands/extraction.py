"""The extract command: pairs.tsv from candidates that come as text."""

from dataclasses import replace
from functools import partial

from smtmine.confidence.cut import Cut
from smtmine.formats.files.bad_records import listing_beside, reading
from smtmine.formats.files.text_files import StrPath
from smtmine.formats.parallel.candidates import read_candidates
from smtmine.formats.run.pairs import write_pairs
from smtmine.pipeline.mine.extraction import extract
from smtmine.pipeline.mine.given_candidates import store_candidates
from smtmine.pipeline.mine.job import Job
from smtmine.pipeline.mine.methods import Extraction
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.steps.executors import open_executor
from smtmine.pipeline.steps.inputs import temporary_workspace
from smtmine.pipeline.steps.storing import open_store
from smtmine.runtime.choices import InputOptions, Method, ModelAOptions
from smtmine.runtime.progress import log
from smtmine.settings.mining import ExtractSettings


def extract_pairs(
    candidates: StrPath = "-",
    *,
    model: StrPath,
    out: StrPath = "-",
    src_lang: str | None = None,
    tgt_lang: str | None = None,
    method: Method = ExtractSettings.method,
    as_published: bool = False,
    precision: float | None = None,
    min_confidence: float | None = None,
    min_closeness: float = ExtractSettings.min_closeness,
    model_a: ModelAOptions | None = None,
    rule_table: StrPath | None = None,
    tokenized: bool = False,
    jobs: int | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    input_options: InputOptions | None = None,
) -> int:
    """Write pairs.tsv for what `retrieve` wrote, or for any parallel text; count its rows.

    `precision` is 0.95 by default, except that on plain lines a published method runs
    `as_published`: without our gate, filters and cut.
    """
    settings = ExtractSettings(**locals())
    cut = Cut.of(settings, as_published)
    loaded = Model.load(model, src_lang, tgt_lang)
    with (
        temporary_workspace() as work,
        reading(listing_beside(out), settings) as options,
        open_executor(jobs) as executor,
    ):
        extraction = Extraction.of(settings, work.keep_input)
        retrieved, pairs = read_candidates(
            candidates,
            loaded.langs,
            replace(options, tokenized=tokenized or loaded.about.tokenized),
        )
        store = partial(store_candidates, pairs, loaded.tokenizers(tokenized), jobs)
        folder = work.step("candidates", None, store)
        src = open_store(folder / "source", loaded.about.src_lang)
        tgt = open_store(folder / "target", loaded.about.tgt_lang)
        loaded.warn_if_raw(src.text, tgt.text)
        job = Job(src, tgt, folder, loaded, str(folder), retrieved)
        if extraction.is_published and not retrieved and precision is None:
            extraction = replace(extraction, as_published=True)
            cut = Cut.of(settings, as_published=True)
        scored = extract(work, executor, job, extraction, jobs).kept_by(cut)
        if not loaded.about.has_networks:
            log.warning(loaded.why_untrained)
        return write_pairs(out, scored.pairs())
