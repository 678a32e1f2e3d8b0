"""The extract command: pairs.tsv from candidates that come as text."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from smtmine.confidence.calibration import DEFAULT_PRECISION, check_precision
from smtmine.formats.bad_records import listing_beside, reading
from smtmine.formats.candidates import read_candidates
from smtmine.formats.files import StrPath
from smtmine.formats.pairs import write_pairs
from smtmine.formats.stores.array_folder import ArrayWriter
from smtmine.formats.stores.collection import UNDATED, Stretch
from smtmine.formats.stores.spool import Spool
from smtmine.pipeline.mine.extraction import extract
from smtmine.pipeline.mine.methods import Extraction
from smtmine.pipeline.mine.shards import Job
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.steps.executors import open_executor
from smtmine.pipeline.steps.inputs import temporary_workspace
from smtmine.pipeline.steps.storing import Passage, open_store, store_passages
from smtmine.runtime.arrays import Ints
from smtmine.runtime.choices import InputOptions, Method, ModelAOptions
from smtmine.runtime.processes import Processes
from smtmine.runtime.progress import log
from smtmine.text.batches import batched
from smtmine.text.duplicates import hash_of
from smtmine.text.tokens import Tokenizer

_BATCH = 20_000  # candidates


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
    input_options: InputOptions | None = None,
) -> int:
    """Write pairs.tsv for what `retrieve` wrote, or for any parallel text; count its rows.

    `precision` is 0.95 by default, except that on plain lines a published method keeps all that
    its own thresholds pass.
    """
    check_precision(precision or 0)
    loaded = Model.load(model, src_lang, tgt_lang)
    langs = loaded.about.src_lang, loaded.about.tgt_lang
    with (
        temporary_workspace() as work,
        reading(
            listing_beside(out), input_options, skip_bad=skip_bad, encoding=encoding
        ) as options,
        open_executor(jobs) as executor,
    ):
        extraction = Extraction.of(
            method, model_a, None if rule_table is None else work.keep_input(Path(rule_table))
        )
        retrieved, pairs = read_candidates(
            candidates, langs, replace(options, tokenized=tokenized or loaded.about.tokenized)
        )
        store = partial(_store_candidates, pairs, loaded.tokenizers(tokenized), jobs)
        folder = work.step("candidates", None, store)
        stores = (
            open_store(folder / "source", loaded.about.src_lang),
            open_store(folder / "target", loaded.about.tgt_lang),
        )
        loaded.warn_if_raw(*(store.text for store in stores))
        job = Job(*stores, folder, loaded, str(folder), retrieved)
        scored = extract(work, executor, job, extraction)
        if precision is not None or retrieved or not extraction.is_published:
            scored = scored.at_precision(DEFAULT_PRECISION if precision is None else precision)
        if not loaded.about.has_networks:
            log.warning(loaded.why_untrained)
        return write_pairs(out, scored.pairs())


def _store_candidates(
    pairs: Iterator[tuple[Stretch, Stretch]],
    tokenizers: Sequence[Tokenizer],
    jobs: int | None,
    folder: Path,
) -> None:
    """Each distinct sentence is stored once. Until all are read, they wait on disk."""
    with Spool[Passage]() as sources, Spool[Passage]() as targets, Processes(jobs) as processes:
        sides = {"src": _Sentences(sources), "tgt": _Sentences(targets)}
        with ArrayWriter(folder) as writer:
            for batch in chain(batched(pairs, lambda _: 1, _BATCH), [[]]):
                for column, (name, sentences) in enumerate(sides.items()):
                    writer.append(name, sentences.numbers([pair[column] for pair in batch]))
        store_passages(sources, tokenizers[0], folder / "source", processes, cut_long=False)
        store_passages(targets, tokenizers[1], folder / "target", processes, cut_long=False)


class _Sentences:
    """Numbers the distinct sentences of one side, and keeps only a hash of each in memory."""

    def __init__(self, spool: Spool[Passage]) -> None:
        self._spool = spool
        self._known: dict[int, int] = {}

    def numbers(self, stretches: list[Stretch]) -> Ints:
        number_of = dict.fromkeys(stretches, 0)
        for stretch in number_of:
            doc, start, _, text, *_ = stretch
            key = hash_of(f"{doc}\t{start}\t{text}")
            if key not in self._known:
                self._known[key] = len(self._known)
                self._spool.add(
                    Passage(doc, UNDATED, start, text, True, stretch.gap, stretch.shifts)
                )
            number_of[stretch] = self._known[key]
        return np.fromiter(map(number_of.__getitem__, stretches), np.int32)
