"""Repairing, splitting, tokenising and storing a collection, a batch at a time."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate, chain, islice, pairwise
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from smtmine.extract.interface import MAX_TOKENS
from smtmine.formats.stores.array_folder import load_json, save_json
from smtmine.formats.stores.collection import UNDATED, Batch, Store, write_store
from smtmine.formats.stores.parts import part_folder
from smtmine.pipeline.steps.executors import Mapper
from smtmine.runtime.arrays import offsets_of
from smtmine.runtime.choices import LineKind
from smtmine.runtime.progress import log
from smtmine.runtime.threads import batched
from smtmine.text.abbreviations import learn_abbreviations
from smtmine.text.duplicates import hash_of
from smtmine.text.phrases import cut_long_lines
from smtmine.text.repair.edits import NO_SHIFTS, Shifts
from smtmine.text.repair.repairer import Repairer
from smtmine.text.sentences import sentence_spans, trimmed
from smtmine.text.tokens import Tokenizer

if TYPE_CHECKING:
    from smtmine.formats.collections.collection import Tagged

BATCH_CHARACTERS = 1 << 20
PART_BATCHES = 16
_FILLED_LINE = re.compile(r"\S(?:[^\n]*\S)?")


class Passage(NamedTuple):
    """A document or a part of one: the text from `start` on in the document `doc`."""

    doc: str
    day: int
    start: int
    text: str
    is_sentence: bool
    gap: str = ""  # the white space before it
    shifts: Shifts = NO_SHIFTS  # from `text`, if that is repaired, to the document as given
    breaks: Sequence[int] = ()  # where text in another language was left out
    digest: int = 0  # a hash of the document's text as it was given
    is_numbered: bool = False  # the document has no id of its own

    @staticmethod
    def of(found: Tagged) -> Passage:
        document = found.document
        day = document.date.toordinal() if document.date else UNDATED
        passage = Passage(document.id, day, found.start, document.text, document.is_sentence)
        return passage._replace(digest=hash_of(document.text), is_numbered=found.is_numbered)


def store_passages(
    passages: Iterable[Passage],
    tokenizer: Tokenizer,
    folder: Path,
    processes: Mapper,
    cut_long: bool = True,
    repair: bool = False,
    lines: LineKind | None = None,
    in_parts: bool = False,
) -> Counter[str]:
    """Store each passage as a document, and count the repairs.

    A sentence that is too long to mine is cut into pieces, or left empty if `cut_long` is false.
    With `in_parts`, a large collection is stored as several `Parts`.
    """
    work = partial(_prepared, tokenizer, cut_long, repair, lines)
    groups = batched(passages, lambda passage: len(passage.text) + 1, BATCH_CHARACTERS)
    too_long, repairs = 0, Counter[str]()

    def batches() -> Iterator[Batch]:
        nonlocal too_long
        for batch, dropped, counts in processes.map(work, chain(groups, [[]])):
            too_long += dropped
            repairs.update(counts)
            yield batch

    remaining = batches()
    for number, first in enumerate(remaining):
        if first.ids and number:
            millions = number * PART_BATCHES * BATCH_CHARACTERS // 10**6
            log.info(f"read about {millions:,} million characters so far")
        if first.ids or not number:
            rest = islice(remaining, PART_BATCHES - 1) if in_parts else remaining
            write_store(part_folder(folder, number), chain([first], rest))
    save_json(folder / "too-long.json", too_long)
    return repairs


def open_store(folder: Path, lang: str) -> Store:
    """Open a stored collection, and warn if it left out sentences that were too long."""
    if too_long := load_json(folder / "too-long.json"):
        log.warning(f"skipped {too_long:,} {lang} sentences of over {MAX_TOKENS} tokens")
    return Store(folder)


def _prepared(
    tokenizer: Tokenizer,
    cut_long: bool,
    repair: bool,
    lines: LineKind | None,
    passages: list[Passage],
) -> tuple[Batch, int, Counter[str]]:
    repairer = Repairer(tokenizer.tokenized)
    if repair:
        passages = repaired_passages(passages, lines, repairer)
    batch, dropped = _tokenized(tokenizer, cut_long, passages)
    return _placed_as_given(batch, passages), dropped, repairer.counts


def _tokenized(tokenizer: Tokenizer, cut_long: bool, passages: list[Passage]) -> tuple[Batch, int]:
    sentences: list[str] = []
    gaps: list[str] = []
    starts: list[int] = []
    sizes: list[int] = []
    lang = tokenizer.lang
    learned = learn_abbreviations(each.text for each in passages if not each.is_sentence)
    for _, _, shift, text, is_sentence, gap, _, breaks, *_ in passages:
        spans = _lines(text) if is_sentence else [*sentence_spans(text, lang, learned)]
        if breaks:  # an empty sentence keeps its neighbours from being joined
            spans = sorted([*spans, *((place, place) for place in breaks)])
        sentences += (text[start:end] for start, end in spans)
        gaps += [gap, *(text[end:start] for (_, end), (start, _) in pairwise(spans))][: len(spans)]
        starts += (shift + start for start, _ in spans)
        sizes.append(len(spans))
    tokens = tokenizer.tokens(sentences)
    ids, days = [passage.doc for passage in passages], [passage.day for passage in passages]
    digests = [passage.digest for passage in passages]
    batch = Batch(ids, days, sizes, sentences, gaps, starts, tokens, digests=digests)
    too_long = tokens.text.corpus.lengths > MAX_TOKENS
    if not too_long.any():
        return batch, 0
    if cut_long:
        return _with_long_sentences_cut(batch), 0
    sentences = ["" if long else text for text, long in zip(sentences, too_long, strict=True)]
    return batch._replace(sentences=sentences, tokens=tokens.emptied(too_long)), int(too_long.sum())


def _with_long_sentences_cut(batch: Batch) -> Batch:
    pieces = cut_long_lines(batch.tokens, np.array(list(map(len, batch.sentences))), MAX_TOKENS)
    sentences, gaps, starts, previous_end = [], [], [], 0
    for line, start, end in zip(*(column.tolist() for column in pieces[1:]), strict=True):
        whole = batch.sentences[line]
        sentences.append(whole[start:end])
        gaps.append(whole[previous_end:start] if start else batch.gaps[line])
        starts.append(batch.starts[line] + start)
        previous_end = end
    sizes = np.diff(np.searchsorted(pieces.line, offsets_of(batch.sizes))).tolist()
    return batch._replace(
        sizes=sizes, sentences=sentences, gaps=gaps, starts=starts, tokens=pieces.tokens
    )


def _lines(text: str) -> list[tuple[int, int]]:
    if "\n" not in text:
        return [trimmed(text, 0, len(text))]
    return [line.span() for line in _FILLED_LINE.finditer(text)]


def repaired_passages(
    passages: list[Passage], lines: LineKind | None, repairer: Repairer
) -> list[Passage]:
    """Repair the text of the passages, and note how its offsets map to the text as given."""
    wrapped = {"wrapped": True, "sentence": False, "paragraph": False}.get(lines or "")
    texts = repairer.documents([passage.text for passage in passages], wrapped)
    return [
        passage
        if new.text is passage.text
        else passage._replace(text=new.text, shifts=new.shifts())
        for passage, new in zip(passages, texts, strict=True)
    ]


def _placed_as_given(batch: Batch, passages: list[Passage]) -> Batch:
    """Turn each sentence's offsets in the repaired text into offsets in the text as given."""
    starts, shifts = list(batch.starts), [""] * len(batch.starts)
    for passage, end, size in zip(passages, accumulate(batch.sizes), batch.sizes, strict=True):
        for number in range(end - size, end) if passage.shifts.edges else ():
            start = starts[number] - passage.start
            starts[number] = passage.start + passage.shifts.start(start)
            shifts[number] = passage.shifts.within(
                start, start + len(batch.sentences[number])
            ).spelled()
    return batch._replace(starts=starts, shifts=shifts)
