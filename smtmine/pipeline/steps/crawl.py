"""One crawl in two languages, repaired and sorted into the passages of each side."""

from __future__ import annotations

import json
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from pathlib import Path

from smtmine.formats.collections.collection import Ids, Tagged
from smtmine.formats.files.text_files import ReadOptions
from smtmine.pipeline.steps.executors import Mapper
from smtmine.pipeline.steps.storing import BATCH_CHARACTERS, Passage, repaired_passages
from smtmine.runtime.choices import LineKind
from smtmine.runtime.threads import batched
from smtmine.text.repair.edits import Shifts, edited
from smtmine.text.repair.repairer import Repairer
from smtmine.text.sorting import NEITHER, LanguageSorter, Paragraph

_FILES = "source.jsonl", "target.jsonl"


@dataclass
class Sorting:
    """This counts the text of a crawl that went to the source, to the target and to neither.

    A document may go to several of them.
    """

    paragraphs: list[int] = field(default_factory=lambda: [0, 0, 0])
    documents: list[int] = field(default_factory=lambda: [0, 0, 0])
    mistagged: int = 0  # documents with the tag of one side and the text of the other only
    repairs: Counter[str] = field(default_factory=Counter)

    def count(self, paragraphs: list[Paragraph], tagged: int | None) -> None:
        """Add a document, whose tag names the side `tagged`."""
        sides = Counter(paragraph.side for paragraph in paragraphs)
        for side, count in sides.items():
            self.paragraphs[side] += count
            self.documents[side] += 1
        if tagged is not None and tagged not in sides and 1 - tagged in sides:
            self.mistagged += 1

    def describe(self, langs: Iterable[str]) -> str:
        """Put the counts into a remark for the user."""
        sides = zip((*langs, "neither"), self.paragraphs, self.documents, strict=True)
        shares = (f"{name} {count:,} in {documents:,}" for name, count, documents in sides)
        remark = f"sorted by language, paragraphs in documents: {'; '.join(shares)}"
        if self.mistagged:
            remark += f"; documents tagged as the other language: {self.mistagged:,}"
        return remark


def sort_crawl(
    documents: Iterable[Tagged],
    sorter: LanguageSorter,
    options: ReadOptions,
    folder: Path,
    processes: Mapper,
) -> Sorting:
    """Write the passages of each side into `folder`, for `sorted_passages` to read.

    An id needs to be unique only within a side, since an article and its translation may share one.
    """
    waiting: deque[list[Tagged]] = deque()

    def batches() -> Iterator[list[tuple[Passage, str]]]:
        for batch in batched(documents, lambda each: len(each.document.text) + 1, BATCH_CHARACTERS):
            waiting.append(batch)
            yield [(Passage.of(each), each.tag) for each in batch]

    sorting, ids = Sorting(), (Ids(options), Ids(options))
    work = partial(_sorted, sorter, options.repair, options.lines)
    with ExitStack() as stack:
        files = [
            stack.enter_context((folder / name).open("w", encoding="utf-8")) for name in _FILES
        ]
        for results, repairs in processes.map(work, batches()):
            sorting.repairs += repairs
            for given, (passage, paragraphs) in zip(waiting.popleft(), results, strict=True):
                sorting.count(paragraphs, sorter.side_of(given.tag))
                for side in sorted({each.side for each in paragraphs} - {NEITHER}):
                    if (name := ids[side].unique(given)) is not None:
                        own = _one_side(passage._replace(doc=name), paragraphs, side)
                        files[side].write(_as_line(own))
    return sorting


def sorted_passages(folder: Path, side: int) -> Iterator[Passage]:
    """Yield the repaired passages of the source (0) or the target (1), in the crawl's order."""
    with (folder / _FILES[side]).open(encoding="utf-8", newline="\n") as file:
        for fields in map(json.loads, file):
            yield Passage(**fields | {"shifts": Shifts.parse(fields["shifts"])})


def _sorted(
    sorter: LanguageSorter, repair: bool, lines: LineKind | None, batch: list[tuple[Passage, str]]
) -> tuple[list[tuple[Passage, list[Paragraph]]], Counter[str]]:
    passages, repairer = [passage for passage, _ in batch], Repairer(sorter.tokenizers[0].tokenized)
    if repair:
        passages = repaired_passages(passages, lines, repairer)
    paragraphs = sorter.sort([passage.text for passage in passages], [tag for _, tag in batch])
    return list(zip(passages, paragraphs, strict=True)), repairer.counts


def _one_side(passage: Passage, paragraphs: list[Paragraph], side: int) -> Passage:
    """Blank out the paragraphs of the other sides, so that every offset stays as it is."""
    others = [paragraph for paragraph in paragraphs if paragraph.side != side]
    text = edited(passage.text, [(start, end, " " * (end - start)) for start, end, _ in others])
    breaks = [
        after.start for before, after in pairwise(paragraphs) if before.side == side != after.side
    ]
    text = text.rstrip()
    return passage._replace(text=text, breaks=[place for place in breaks if place < len(text)])


def _as_line(passage: Passage) -> str:
    fields = passage._asdict() | {"shifts": passage.shifts.spelled()}
    return json.dumps(fields, ensure_ascii=False) + "\n"
