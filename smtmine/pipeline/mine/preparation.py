"""These steps describe the words and sentences of a round once, for all its shards."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from smtmine.confidence.matching import Origins
from smtmine.extract.documents.sentences import Sentences
from smtmine.formats.stores.array_folder import map_array, save_arrays, save_record
from smtmine.formats.stores.collection import Store
from smtmine.pipeline.mine.job import SIDES, Described, Job
from smtmine.runtime.arrays import Ints
from smtmine.runtime.mapped import mapped_full, rowwise
from smtmine.runtime.threads import chunks
from smtmine.text.corpus import Text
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
    counts = map(Text.counts_in, (job.src.text, job.tgt.text), occurring)
    tables = job.model.lexical_model.word_tables(job.src.vocabulary, job.tgt.vocabulary, *counts)
    facts = job.model.habits.word_facts(job.src.vocabulary, job.tgt.vocabulary)
    words = tables.src, tables.tgt
    hashes = [_hashes(store, own.words["form"]) for store, own in zip(stores, words, strict=True)]
    for side, (name, store) in enumerate(zip(SIDES, stores, strict=True)):
        save_record(folder / name / "words", words[side])
        save_record(folder / name / "facts", facts[side])
        content = _first_equal(hashes[side]) if job.retrieved else np.arange(store.corpus.size)
        save_record(folder / name / "origins", _origins(store, content, firsts[side]))
        in_both = np.isin(hashes[side], hashes[1 - side][occurring[1 - side]])
        # Where most are, the two sides are one text, whose other sentences were only cut otherwise.
        in_both |= 2 * in_both[occurring[side]].sum() > len(occurring[side])
        usable = occurring[side][store.corpus.lengths[occurring[side]] > 0]
        save_arrays(folder / name, usable=usable, in_both=in_both)


def screen(job: Job, described: Described, folder: Path) -> None:
    """Find the sentences in a third language, and list the others for the document aligner."""
    for side, (name, store) in enumerate(zip(SIDES, (job.src, job.tgt), strict=True)):
        index = map_array(described.folder / name, "usable")
        document = described.origins[side].document
        flagged = in_third_language(job.model.languages[side], store.text, index, document[index])
        foreign = mapped_full(store.corpus.size, False, np.bool_)
        foreign[index[flagged]], index = True, index[~flagged]
        save_record(folder / name / "sentences", Sentences.of(store, index, document[index]))
        save_arrays(folder / name, foreign=foreign)


def _hashes(store: Store, of_words: Ints) -> Ints:
    corpus = store.corpus
    return rowwise(lambda rows: corpus.take(rows).hashes(of_words), np.arange(corpus.size))


def _first_candidates(job: Job, side: str, store: Store) -> Ints:
    first = mapped_full(store.corpus.size, _NEVER, np.int32)
    for start, stop in chunks(len(map_array(job.candidates, side)), 20 * _BLOCK):
        sentences = map_array(job.candidates, side)[start:stop]
        np.minimum.at(first, sentences, np.arange(start, stop, dtype=np.int32))
    return first


def _origins(store: Store, content: Ints, first_candidates: Ints) -> Origins:
    """Find where each sentence comes from. A document gets the number of its first candidate."""

    def id_hashes(documents: Ints) -> Ints:
        return np.fromiter(map(hash_of, store.ids(documents)), np.int64)

    # `extract` stores each sentence as a document, under its article's id.
    articles = _first_equal(rowwise(id_hashes, np.arange(len(store.days))))
    article = np.repeat(articles, np.diff(store.sentence_offsets))
    numbers = np.full(len(articles), _NEVER, np.int32)
    np.minimum.at(numbers, article, first_candidates)
    return Origins(content, rowwise(numbers.take, article), store.numbers)


def _first_equal(hashes: Ints) -> Ints:
    """Find for each hash the first that equals it. They are sorted in parts, to save memory."""
    first = mapped_full(len(hashes), 0, np.int32)
    shares = rowwise(lambda block: (block % _SHARES).astype(np.uint8), hashes)
    for share in range(_SHARES):
        rows = np.flatnonzero(shares == share)
        _, earliest, group = np.unique(hashes[rows], return_index=True, return_inverse=True)
        first[rows] = rows[earliest][group]
    return first
