"""Splitting, tokenising and storing a collection, a batch at a time."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from smtmine.extract.interface import MAX_TOKENS
from smtmine.formats.array_folder import load_json, save_json
from smtmine.formats.store import UNDATED, Batch, Store, write_store
from smtmine.runtime.processes import process_map
from smtmine.runtime.progress import log
from smtmine.text.sentences import sentence_spans, trimmed
from smtmine.text.tokens import Tokenizer

if TYPE_CHECKING:
    from smtmine.formats.collection import Document

_BATCH_CHARACTERS = 1 << 20


class Passage(NamedTuple):
    """Text that starts at `start` in the document `doc`."""

    doc: str
    day: int
    start: int
    text: str
    is_sentence: bool

    @staticmethod
    def of(document: Document) -> Passage:
        day = document.date.toordinal() if document.date else UNDATED
        return Passage(document.id, day, 0, document.text, document.is_sentence)


@functools.cache
def shared_tokenizer(lang: str, tokenized: bool) -> Tokenizer:
    """One per language and process, since a tokeniser gets faster with use."""
    return Tokenizer(lang, tokenized)


def store_passages(
    passages: Iterable[Passage], lang: str, tokenized: bool, folder: Path, jobs: int | None = None
) -> None:
    """Store each passage as a document. A sentence that is too long to mine is left empty."""
    too_long = 0

    def batches() -> Iterator[Batch]:
        nonlocal too_long
        tokenize = functools.partial(_tokenized, lang=lang, tokenized=tokenized)
        for batch, dropped in process_map(tokenize, _groups(passages), jobs):
            too_long += dropped
            yield batch

    write_store(folder, batches())
    save_json(folder / "too-long.json", too_long)


def open_store(folder: Path, lang: str) -> Store:
    if too_long := load_json(folder / "too-long.json"):
        log.warning(f"skipped {too_long:,} {lang} sentences of over {MAX_TOKENS} tokens")
    return Store(folder)


def _groups(passages: Iterable[Passage]) -> Iterator[list[Passage]]:
    group: list[Passage] = []
    size = 0
    for passage in passages:
        group.append(passage)
        size += len(passage.text) + 1
        if size >= _BATCH_CHARACTERS:
            yield group
            group, size = [], 0
    yield group


def _tokenized(passages: list[Passage], lang: str, tokenized: bool) -> tuple[Batch, int]:
    sentences: list[str] = []
    starts: list[int] = []
    sizes: list[int] = []
    for _, _, shift, text, is_sentence in passages:
        spans = [trimmed(text, 0, len(text))] if is_sentence else list(sentence_spans(text, lang))
        sentences += (text[start:end] for start, end in spans)
        starts += (shift + start for start, _ in spans)
        sizes.append(len(spans))
    tokenizer = shared_tokenizer(lang, tokenized)
    tokens = tokenizer.tokens(sentences)
    too_long = np.flatnonzero(tokens.text.corpus.lengths > MAX_TOKENS).tolist()
    if too_long:
        for sentence in too_long:
            sentences[sentence] = ""
        tokens = tokenizer.tokens(sentences)
    ids, days = [passage.doc for passage in passages], [passage.day for passage in passages]
    return Batch(ids, days, sizes, sentences, starts, tokens), len(too_long)
