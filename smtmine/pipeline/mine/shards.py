"""The work on one shard of candidates. It reads and writes only files, so it can run anywhere."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from smtmine.confidence.fragments import describe_fragments
from smtmine.confidence.matching import Origins
from smtmine.extract.classifier.pair_scores import Predictions, classify
from smtmine.extract.classifier.posteriors import WordTables
from smtmine.extract.documents.sentences import Sentences
from smtmine.extract.fragments.search import Auto
from smtmine.extract.interface import Candidates
from smtmine.formats.stores.array_folder import (
    load_record,
    map_array,
    map_arrays,
    save_arrays,
    save_record,
)
from smtmine.formats.stores.collection import Store
from smtmine.lexicon.third_language import in_third_language
from smtmine.lexicon.words import WORD, Side
from smtmine.pipeline.mine.methods import Extraction, published_spans
from smtmine.pipeline.model.folder import Model
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.mapped import mapped_full, rowwise
from smtmine.runtime.threads import chunks
from smtmine.text.duplicates import hash_of

LEFTOVERS = "numbers", "context"
"""The arrays that list the candidates to be searched for fragments."""

_NEVER = np.iinfo(np.int32).max
_BLOCK = 50_000
_SHARES = 16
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


@dataclass(frozen=True)
class Prepared:
    """What `prepare` leaves. Each property maps its files anew, and has the source first."""

    folder: Path

    @property
    def tables(self) -> WordTables:
        src, tgt = (load_record(self.folder / side / "words", Side) for side in _SIDES)
        # The file does not say that the records are aligned.
        return WordTables.of(*(side._replace(words=side.words.view(WORD)) for side in (src, tgt)))

    @property
    def origins(self) -> list[Origins]:
        return [load_record(self.folder / side / "origins", Origins) for side in _SIDES]

    @property
    def sentences(self) -> list[Sentences]:
        return [load_record(self.folder / side / "sentences", Sentences) for side in _SIDES]

    @property
    def foreign(self) -> list[Floats]:
        """The log odds that each sentence is in a third language."""
        return [map_array(self.folder / side, "foreign") for side in _SIDES]


def prepare(job: Job, folder: Path) -> None:
    """Describe the words and sentences once, for all shards.

    Only sentences that are candidates count, so `extract` sees what `mine` sees.
    """
    stores = job.src, job.tgt
    firsts = [
        _first_candidates(job, side, store) for side, store in zip(_SIDES, stores, strict=True)
    ]
    occurring = [np.flatnonzero(first != _NEVER) for first in firsts]
    counts = map(Store.word_counts, stores, occurring)
    tables = job.model.lexical_model.word_tables(job.src.words, job.tgt.words, *counts)
    for side, name in enumerate(_SIDES):
        store, language, words = (
            stores[side],
            job.model.languages[side],
            (tables.src, tables.tgt)[side],
        )
        origins = _origins(store, words.words["form"], firsts[side], merge_repeats=job.retrieved)
        index = occurring[side][store.corpus.lengths[occurring[side]] > 0]
        foreign = mapped_full(store.corpus.size, -np.inf, np.float32)
        if job.retrieved:
            flagged = in_third_language(language, store.text, index, origins.document[index])
            foreign[index[flagged]], index = np.inf, index[~flagged]
            save_record(
                folder / name / "sentences", Sentences.of(store, index, origins.document[index])
            )
        else:
            for start, stop in chunks(len(index), _BLOCK):
                foreign[index[start:stop]] = language.foreign_odds(
                    store.text.take(index[start:stop]).compacted()
                )
        save_record(folder / name / "words", words)
        save_record(folder / name / "origins", origins)
        save_arrays(folder / name, foreign=foreign)


def _first_candidates(job: Job, side: str, store: Store) -> Ints:
    first = mapped_full(store.corpus.size, _NEVER, np.int32)
    for start, stop in chunks(len(map_array(job.candidates, side)), 20 * _BLOCK):
        np.minimum.at(
            first,
            map_array(job.candidates, side)[start:stop],
            np.arange(start, stop, dtype=np.int32),
        )
    return first


def _origins(
    store: Store, word_hashes: Ints, first_candidates: Ints, merge_repeats: bool
) -> Origins:
    """A document has the number of its first candidate."""
    content: Ints = np.arange(store.corpus.size, dtype=np.int32)
    if merge_repeats:
        corpus = store.corpus
        content = _first_equal(rowwise(lambda rows: corpus.take(rows).hashes(word_hashes), content))

    def id_hashes(documents: Ints) -> Ints:
        return np.fromiter(map(hash_of, store.ids(documents)), np.int64)

    # `extract` stores each sentence as a document, under its article's id.
    articles = _first_equal(rowwise(id_hashes, np.arange(len(store.days))))
    article = np.repeat(articles, np.diff(store.sentence_offsets))
    numbers = np.full(len(articles), _NEVER, np.int32)
    np.minimum.at(numbers, article, first_candidates)
    return Origins(content, rowwise(numbers.take, article), store.numbers)


def _first_equal(hashes: Ints) -> Ints:
    """For each hash, the first that equals it. They are sorted a share at a time."""
    first = mapped_full(len(hashes), 0, np.int32)
    shares = rowwise(lambda block: (block % _SHARES).astype(np.uint8), hashes)
    for share in range(_SHARES):
        rows = np.flatnonzero(shares == share)
        _, earliest, group = np.unique(hashes[rows], return_index=True, return_inverse=True)
        first[rows] = rows[earliest][group]
    return first


def classify_shard(job: Job, prepared: Prepared, start: int, stop: int, folder: Path) -> None:
    candidates = job.take(slice(start, stop))
    predictions = classify(prepared.tables, job.model.networks, candidates)
    if job.retrieved:
        src, tgt = prepared.foreign
        predictions.consistency[
            np.maximum(src[candidates.src_index], tgt[candidates.tgt_index]) > 0
        ] = 0
    save_arrays(folder, predictions=np.stack(predictions))


def load_predictions(folder: Path) -> Predictions:
    return Predictions(*map_array(folder, "predictions"))


def search_shard(
    job: Job,
    prepared: Prepared,
    leftovers: Path,
    start: int,
    stop: int,
    extraction: Extraction,
    folder: Path,
) -> None:
    """Find the fragments of some of the candidates that `leftovers` lists."""
    numbers, context = (column[start:stop] for column in map_arrays(leftovers, LEFTOVERS))
    candidates, tables = job.take(numbers), prepared.tables
    auto = Auto(tables, job.model.networks.tokens)
    if extraction.method == "auto":
        spans = auto.extract(candidates, jobs=1)
    else:
        spans = auto.rescore(
            candidates, published_spans(job.model, job.model_key, extraction, candidates)
        )
    fragments = describe_fragments(tables, candidates, numbers, context, spans)
    save_record(folder, fragments.take((fragments.consistency > 0) | extraction.as_published))
