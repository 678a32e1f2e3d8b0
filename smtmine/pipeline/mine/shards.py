"""The work on one shard of candidates. It reads and writes only files, so it can run anywhere."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from smtmine.confidence.fragments import Fragments, describe_fragments
from smtmine.confidence.matching import Origins
from smtmine.extract.classifier.pair_scores import Predictions, classify
from smtmine.extract.classifier.posteriors import WordTables
from smtmine.extract.fragments.search import Auto
from smtmine.extract.interface import Candidates
from smtmine.formats.stores.array_folder import map_array, map_arrays, save_arrays
from smtmine.formats.stores.collection import Store
from smtmine.lexicon.words import WORD, Side
from smtmine.pipeline.mine.methods import Extraction, published_spans
from smtmine.pipeline.model.folder import Model
from smtmine.runtime.arrays import Ints, row_of
from smtmine.runtime.sparse import Rows
from smtmine.runtime.threads import chunks
from smtmine.text.corpus import Vocabulary

_BLOCK = 50_000
_SIDES = ("src", "tgt")


@dataclass(frozen=True)
class Job:
    """Candidates between two stores, and the model that is to score them."""

    src: Store
    tgt: Store
    candidates: Path
    model: Model
    model_key: str
    retrieved: bool  # as against pairs that the user made

    def sentences(self) -> list[Ints]:
        """The source and the target sentence of each candidate."""
        return map_arrays(self.candidates, _SIDES)

    def take(self, numbers: Ints | slice) -> Candidates:
        return Candidates(self.src.text, self.tgt.text, *self.sentences()).take(numbers)


def prepare(job: Job, folder: Path) -> None:
    """Describe the words and sentences once, for all shards.

    Only sentences that are candidates count, so `extract` sees what `mine` sees.
    """
    stores, counts = (job.src, job.tgt), []
    for name, store in zip(_SIDES, stores, strict=True):
        occurs = np.zeros(store.corpus.size, np.bool_)
        for start, stop in chunks(len(map_array(job.candidates, name)), 20 * _BLOCK):
            occurs[map_array(job.candidates, name)[start:stop]] = True
        counts.append(store.word_counts(np.flatnonzero(occurs)))
    tables = job.model.lexical_model.word_tables(job.src.words, job.tgt.words, *counts)
    for name, store, side in zip(_SIDES, stores, (tables.src, tables.tgt), strict=True):
        save_arrays(folder / name, words=side.words, cohesion=side.cohesion, **side.table._asdict())
        origins = _origins(store, side.words["form"], merge_repeats=job.retrieved)
        save_arrays(folder / name, **origins._asdict())


def _origins(store: Store, word_hashes: Ints, merge_repeats: bool) -> Origins:
    content = np.arange(store.corpus.size, dtype=np.int32)
    if merge_repeats and len(content):
        blocks = (content[start:stop] for start, stop in chunks(len(content), _BLOCK // 5))
        hashes = np.concatenate([store.corpus.take(block).hashes(word_hashes) for block in blocks])
        _, first, group = np.unique(hashes, return_index=True, return_inverse=True)
        content = content[first][group]
    names = Vocabulary()  # `extract` stores each sentence as a document, under its article's id
    documents = np.arange(len(store.days))
    articles = [
        names.add(store.ids(documents[start:stop]))
        for start, stop in chunks(len(documents), _BLOCK)
    ]
    return Origins(
        content, np.concatenate([np.empty(0, np.int32), *articles])[row_of(store.sentence_offsets)]
    )


def load_origins(prepared: Path) -> tuple[Origins, Origins]:
    src, tgt = (Origins(*map_arrays(prepared / name, Origins._fields)) for name in _SIDES)
    return src, tgt


def _load_tables(prepared: Path) -> WordTables:
    src, tgt = (
        Side(
            map_array(side, "words").view(WORD),  # the file does not say that it is aligned
            Rows(*map_arrays(side, Rows._fields)),
            map_array(side, "cohesion"),
        )
        for side in (prepared / name for name in _SIDES)
    )
    return WordTables.of(src, tgt)


def classify_shard(job: Job, prepared: Path, start: int, stop: int, folder: Path) -> None:
    predictions = classify(
        _load_tables(prepared), job.model.networks.pairs, job.take(slice(start, stop))
    )
    save_arrays(folder, predictions=np.stack(predictions))


def load_predictions(folder: Path) -> Predictions:
    return Predictions(*map_array(folder, "predictions"))


def search_shard(
    job: Job,
    prepared: Path,
    leftovers: Path,
    start: int,
    stop: int,
    extraction: Extraction,
    folder: Path,
) -> None:
    """Find the fragments of some of the candidates that `leftovers` lists."""
    numbers, context = (
        column[start:stop] for column in map_arrays(leftovers, ("numbers", "context"))
    )
    candidates, tables = job.take(numbers), _load_tables(prepared)
    auto = Auto(tables, job.model.networks.tokens)
    if extraction.method == "auto":
        spans = auto.extract(candidates, jobs=1)
    else:
        spans = auto.rescore(
            candidates, published_spans(job.model, job.model_key, extraction, candidates)
        )
    save_arrays(folder, **describe_fragments(tables, candidates, numbers, context, spans)._asdict())


def load_fragments(folder: Path) -> Fragments:
    return Fragments(*map_arrays(folder, Fragments._fields))
