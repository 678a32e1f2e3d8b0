"""The stages of mining one by one, for shell pipelines: retrieve, extract and score."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from smtmine.extract.calibration import DEFAULT_PRECISION, check_precision
from smtmine.extract.interface import MAX_TOKENS, Candidates
from smtmine.extract.sentences import judge
from smtmine.formats.array_folder import ArrayWriter, map_arrays
from smtmine.formats.bad_records import listing_beside, reading
from smtmine.formats.candidates import (
    read_candidates,
    split_pair,
    write_candidates,
    write_document_pairs,
)
from smtmine.formats.files import StrPath, read_lines, write_text
from smtmine.formats.pairs import write_pairs
from smtmine.formats.parallel import tokenize_pairs
from smtmine.formats.store import UNDATED, Store, Stretch
from smtmine.pipeline.coverage import check_languages
from smtmine.pipeline.executors import open_executor
from smtmine.pipeline.extraction import extract
from smtmine.pipeline.inputs import Inputs, temporary_workspace
from smtmine.pipeline.methods import Extraction, ModelAOptions
from smtmine.pipeline.model import Model
from smtmine.pipeline.retrieval import RetrievalSettings, Retrieved, describe_route, retrieve
from smtmine.pipeline.seeding import TOO_SMALL
from smtmine.pipeline.shards import Job
from smtmine.pipeline.storing import Passage, open_store, shared_tokenizer, store_passages
from smtmine.runtime.arrays import Floats
from smtmine.runtime.choices import Bm25Engine, DateOrder, Method, Preset
from smtmine.runtime.progress import log
from smtmine.runtime.threads import chunks, ordered_map

_SCORE_BATCH = 2000


def retrieve_candidates(
    src: StrPath,
    tgt: StrPath,
    *,
    model: StrPath,
    out: StrPath = "-",
    src_lang: str | None = None,
    tgt_lang: str | None = None,
    documents: bool = False,
    days: int = 7,
    preset: Preset = "partial",
    bm25: Bm25Engine = "index",
    tokenized: bool = False,
    jobs: int | None = None,
    encoding: str | None = None,
    date_order: DateOrder | None = None,
    skip_bad: bool = False,
) -> None:
    """Write the candidate sentence pairs of two collections, or only their document pairs."""
    loaded, settings = Model.load(model, src_lang, tgt_lang), RetrievalSettings(days, preset, bm25)
    langs = loaded.about.src_lang, loaded.about.tgt_lang
    with (
        temporary_workspace() as work,
        reading(
            listing_beside(out), skip_bad=skip_bad, encoding=encoding, date_order=date_order
        ) as options,
        open_executor(jobs) as executor,
    ):
        inputs = Inputs(work, *langs, tokenized or loaded.about.tokenized, options, jobs)
        stores = inputs.collections(src, tgt)
        check_languages(loaded.bitext, stores, (src, tgt), langs)
        log.info(describe_route(*stores, settings))
        retrieved = retrieve(work, executor, *stores, loaded, "", settings)
        if documents:
            write_document_pairs(out, _document_pairs(retrieved, *stores))
        else:
            sides = map(Store.sentences, stores, map_arrays(retrieved.folder, ("src", "tgt")))
            write_candidates(out, zip(next(sides), next(sides), strict=True))


def _document_pairs(
    retrieved: Retrieved, src: Store, tgt: Store
) -> Iterator[tuple[str, str, float]]:
    seen: set[tuple[str, str]] = set()  # sentences are searched in both directions
    for src_units, tgt_units, scores in retrieved.hits():
        ids = src.ids(src.documents_of(src_units)), tgt.ids(tgt.documents_of(tgt_units))
        for source, target, score in zip(*ids, scores.tolist(), strict=True):
            if (source, target) not in seen:
                yield source, target, score
            if not retrieved.by_article:
                seen.add((source, target))


def extract_pairs(
    candidates: StrPath = "-",
    *,
    model: StrPath,
    out: StrPath = "-",
    src_lang: str | None = None,
    tgt_lang: str | None = None,
    method: Method = "auto",
    precision: float | None = None,
    model_a: ModelAOptions | None = None,
    rule_table: StrPath | None = None,
    tokenized: bool = False,
    jobs: int | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
) -> int:
    """Write pairs.tsv for what `retrieve` wrote, or for `source TAB target` lines; count its rows.

    `precision` is 0.95 by default, except that on plain lines a published method keeps all that
    its own thresholds pass.
    """
    check_precision(precision or 0)
    loaded = Model.load(model, src_lang, tgt_lang)
    with (
        temporary_workspace() as work,
        reading(listing_beside(out), skip_bad=skip_bad, encoding=encoding) as options,
        open_executor(jobs) as executor,
    ):
        extraction = Extraction.of(
            method, model_a, None if rule_table is None else work.keep_input(Path(rule_table))
        )
        retrieved, pairs = read_candidates(candidates, options)
        folder = work.step("candidates", None, partial(_store_candidates, pairs, loaded, tokenized))
        stores = (
            open_store(folder / "source", loaded.about.src_lang),
            open_store(folder / "target", loaded.about.tgt_lang),
        )
        mined = extract(
            work, executor, Job(*stores, folder, loaded, str(folder), retrieved), extraction
        )
        if precision is not None or retrieved or not extraction.is_published:
            mined = mined.at_precision(DEFAULT_PRECISION if precision is None else precision)
        if not loaded.about.has_networks:
            log.warning(TOO_SMALL)
        return write_pairs(out, mined.pairs())


def _store_candidates(
    pairs: Iterable[tuple[Stretch, Stretch]], model: Model, tokenized: bool, folder: Path
) -> None:
    """Each distinct sentence is stored once."""
    numbers: list[dict[Stretch, int]] = [{}, {}]
    remaining = iter(pairs)
    with ArrayWriter(folder) as writer:
        while True:
            batch = list(islice(remaining, 100_000))
            for side, (name, known) in enumerate(zip(("src", "tgt"), numbers, strict=True)):
                writer.append(
                    name,
                    np.array(
                        [known.setdefault(pair[side], len(known)) for pair in batch], np.int32
                    ),
                )
            if not batch:
                break
    about = model.about
    for name, lang, known in zip(
        ("source", "target"), (about.src_lang, about.tgt_lang), numbers, strict=True
    ):
        passages = (
            Passage(stretch.doc, UNDATED, stretch.start, stretch.text, True) for stretch in known
        )
        store_passages(passages, lang, tokenized or about.tokenized, folder / name)


def score_pairs(
    pairs: StrPath = "-",
    *,
    model: StrPath,
    out: StrPath = "-",
    src_lang: str | None = None,
    tgt_lang: str | None = None,
    tokenized: bool = False,
    jobs: int | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
) -> int:
    """Add to each `source TAB target` line the probability that it is a translation; count them.

    Lines stream through in order, and each one's confidence depends on nothing but itself.
    """
    loaded = Model.load(model, src_lang, tgt_lang)
    tokenized = tokenized or loaded.about.tokenized
    langs = loaded.about.src_lang, loaded.about.tgt_lang
    tokenizers = [shared_tokenizer(lang, tokenized) for lang in langs]
    if not loaded.about.has_networks:
        log.warning(TOO_SMALL)
    total = too_long = 0
    with (
        reading(listing_beside(out), skip_bad=skip_bad, encoding=encoding) as options,
        write_text(out) as file,
    ):
        numbered = enumerate(read_lines(pairs, options), 1)
        while batch := list(islice(numbered, _SCORE_BATCH)):
            sides = [split_pair(line, number, pairs, options) for number, line in batch]
            text = tokenize_pairs(sides, *tokenizers)
            fits = np.maximum(text.src.corpus.lengths, text.tgt.corpus.lengths) <= MAX_TOKENS
            confidence = np.zeros(len(batch))
            confidence[fits] = _confidences(loaded, Candidates.of(text).take(fits), jobs)
            rows = zip(batch, confidence, strict=True)
            file.writelines(f"{line}\t{value:.4f}\n" for (_, line), value in rows)
            file.flush()
            total, too_long = total + len(batch), too_long + int((~fits).sum())
    if too_long:
        log.warning(f"{too_long:,} pairs have a side of over {MAX_TOKENS} tokens, and got 0")
    return total


def _confidences(model: Model, pairs: Candidates, jobs: int | None) -> Floats:
    """By the seed's word frequencies alone, so that no pair depends on the others."""
    words = pairs.src.vocabulary.words, pairs.tgt.vocabulary.words
    reader = model.knowledge.reader(*words, *(np.zeros(len(side), np.int64) for side in words))
    parts = (pairs.take(slice(*chunk)) for chunk in chunks(len(pairs), _SCORE_BATCH // 8))
    verdicts = ordered_map(partial(judge, reader, model.networks.pairs), parts, jobs)
    return np.concatenate([np.empty(0), *(part.confidence() for part in verdicts)])
