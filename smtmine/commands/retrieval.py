"""The retrieve command: the candidates of two collections, as text for a shell pipeline."""

from collections.abc import Iterator

from smtmine.formats.files.bad_records import listing_beside, reading
from smtmine.formats.files.text_files import StrPath
from smtmine.formats.parallel.candidates import Candidate, write_candidates, write_document_pairs
from smtmine.formats.stores.array_folder import map_array, map_arrays
from smtmine.formats.stores.collection import Store
from smtmine.pipeline.mine.known_pairs import known_pairs
from smtmine.pipeline.mine.retrieval import Retrieved, describe_route, retrieve
from smtmine.pipeline.model.coverage import check_languages
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.steps.executors import open_executor
from smtmine.pipeline.steps.inputs import Inputs, temporary_workspace
from smtmine.runtime.choices import Bm25Engine, DateOrder, InputOptions, Preset
from smtmine.runtime.progress import log
from smtmine.settings.mining import RetrieveSettings
from smtmine.text.duplicates import Seen


def retrieve_candidates(
    src: StrPath,
    tgt: StrPath,
    *,
    model: StrPath,
    out: StrPath = "-",
    src_lang: str | None = None,
    tgt_lang: str | None = None,
    documents: bool = False,
    document_pairs: StrPath | None = None,
    days: int = RetrieveSettings.days,
    preset: Preset = RetrieveSettings.preset,
    bm25: Bm25Engine = RetrieveSettings.bm25,
    tokenized: bool = False,
    jobs: int | None = None,
    encoding: str | None = None,
    date_order: DateOrder | None = None,
    skip_bad: bool = False,
    input_options: InputOptions | None = None,
) -> None:
    """Write the candidate sentence pairs of two collections, or only their document pairs."""
    settings = RetrieveSettings(**locals())
    loaded = Model.load(model, src_lang, tgt_lang)
    with (
        temporary_workspace() as work,
        reading(listing_beside(out), settings) as options,
        open_executor(jobs) as executor,
    ):
        inputs = Inputs(work, *loaded.langs, tokenized or loaded.about.tokenized, options, jobs)
        inputs.tokenizers = loaded.tokenizers(tokenized)
        stores = inputs.collections(src, tgt, by_document=documents or document_pairs is not None)
        loaded.warn_if_raw(*(store.text for store in stores))
        check_languages(loaded.frequencies, stores, (src, tgt), loaded.langs)
        known = None if document_pairs is None else known_pairs(inputs, document_pairs, *stores)
        log.info(describe_route(*stores, settings, known))
        retrieved = retrieve(work, executor, *stores, loaded, "", settings, known)
        if documents:
            write_document_pairs(out, _document_pairs(retrieved, *stores))
        else:
            sides = map(Store.sentences, stores, map_arrays(retrieved.folder, ("src", "tgt")))
            leads = map(float, map_array(retrieved.folder, "leads"))
            write_candidates(out, map(Candidate, next(sides), next(sides), leads))


def _document_pairs(
    retrieved: Retrieved, src: Store, tgt: Store
) -> Iterator[tuple[str, str, float]]:
    """Sentences are searched in both directions, and a long article a passage at a time."""
    seen = Seen()
    for src_units, tgt_units, scores in retrieved.hits():
        ids = src.ids(src.documents_of(src_units)), tgt.ids(tgt.documents_of(tgt_units))
        for source, target, score in zip(*ids, scores.tolist(), strict=True):
            if seen.is_new(f"{source}\t{target}"):
                yield source, target, score
