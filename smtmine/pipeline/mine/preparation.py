"""What all shards of a round share: the records of the words and of the sentences."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from smtmine.confidence.matching import Origins
from smtmine.extract.documents.sentences import Sentences
from smtmine.formats.stores.array_folder import map_array, save_arrays, save_record
from smtmine.formats.stores.collection import Store
from smtmine.pipeline.mine.shards import SIDES, Described, Job
from smtmine.runtime.arrays import Ints
from smtmine.runtime.mapped import mapped_full, rowwise
from smtmine.runtime.threads import chunks
from smtmine.text.duplicates import hash_of
from smtmine.text.third_language import in_third_language

_NEVER = np.iinfo(np.int32).max
_BLOCK = 50_000
_SHARES = 16


def describe(job: Job, folder: Path) -> None:
    """Describe the words and sentences once, for all shards.

    Only sentences that are candidates count, so `extract` sees what `mine` sees.
    """
    stores = job.src, job.tgt
    firsts = [
        _first_candidates(job, side, store) for side, store in zip(SIDES, stores, strict=True)
    ]
    occurring = [np.flatnonzero(first != _NEVER) for first in firsts]
    counts = map(Store.word_counts, stores, occurring)
    tables = job.model.lexical_model.word_tables(job.src.vocabulary, job.tgt.vocabulary, *counts)
    for name, store, words, first in zip(SIDES, stores, tables[:2], firsts, strict=True):
        origins = _origins(store, words.words["form"], first, merge_repeats=job.retrieved)
        save_record(folder / name / "words", words)
        save_record(folder / name / "origins", origins)
        save_arrays(
            folder / name, usable=np.flatnonzero((first != _NEVER) & (store.corpus.lengths > 0))
        )


def screen(job: Job, described: Described, folder: Path) -> None:
    """Find the sentences in a third language, and list the others for the document aligner."""
    for side, (name, store) in enumerate(zip(SIDES, (job.src, job.tgt), strict=True)):
        language, index = job.model.languages[side], map_array(described.folder / name, "usable")
        foreign = mapped_full(store.corpus.size, -np.inf, np.float32)
        if job.retrieved:
            document = described.origins[side].document
            flagged = in_third_language(language, store.text, index, document[index])
            foreign[index[flagged]], index = np.inf, index[~flagged]
            save_record(folder / name / "sentences", Sentences.of(store, index, document[index]))
        else:
            for start, stop in chunks(len(index), _BLOCK):
                block = index[start:stop]
                foreign[block] = language.foreign_odds(store.text.take(block).compacted())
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
