"""Storing candidates that come as text, with their documents put together again."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path

import numpy as np

from smtmine.formats.parallel.candidates import Candidate
from smtmine.formats.stores.array_folder import ArrayWriter, map_array, save_arrays
from smtmine.formats.stores.collection import Stretch
from smtmine.formats.stores.spool import Spool
from smtmine.pipeline.steps.storing import Passage, store_passages
from smtmine.runtime.arrays import Ints, numbered
from smtmine.runtime.processes import Processes
from smtmine.runtime.threads import batched, chunks
from smtmine.text.duplicates import hash_of
from smtmine.text.tokens import Tokenizer

_BATCH = 20_000  # candidates
_FAR = 1000  # apart lie sentences that came without a number


def store_candidates(
    pairs: Iterator[Candidate],
    tokenizers: Sequence[Tokenizer],
    jobs: int | None,
    folder: Path,
) -> None:
    """Write the input of `extract` into `folder`, as two stores and the pairs of their sentences.

    Each distinct sentence is stored once. Until all are read, they wait on disk.
    """
    with Spool[Passage]() as sources, Spool[Passage]() as targets, Processes(jobs) as processes:
        sides = {"src": _Sentences(sources), "tgt": _Sentences(targets)}
        with ArrayWriter(folder) as writer:
            with ArrayWriter(folder / "as read") as draft:
                for batch in chain(batched(pairs, lambda _: 1, _BATCH), [[]]):
                    draft.append("src", sides["src"].numbers([pair.src for pair in batch]))
                    draft.append("tgt", sides["tgt"].numbers([pair.tgt for pair in batch]))
                    writer.append("leads", np.array([pair.lead for pair in batch], np.float32))
            for (name, sentences), tokenizer, store in zip(
                sides.items(), tokenizers, ("source", "target"), strict=True
            ):
                passages, renumbered, as_given = sentences.in_order()
                store_passages(passages, tokenizer, folder / store, processes, cut_long=False)
                save_arrays(folder / store, numbers=as_given)
                numbers = map_array(folder / "as read", name)
                for start, stop in chunks(len(numbers), _BATCH) or [(0, 0)]:
                    writer.append(name, renumbered[numbers[start:stop]])


class _Sentences:
    """Numbers the distinct sentences of one side, and keeps a few numbers of each in memory."""

    def __init__(self, spool: Spool[Passage]) -> None:
        self._spool = spool
        self._known: dict[int, int] = {}
        self._places = array("q")  # for each: a hash of its document, its number, its address

    def numbers(self, stretches: list[Stretch]) -> Ints:
        number_of = dict.fromkeys(stretches, 0)
        for each in number_of:
            key = hash_of(f"{each.doc}\t{each.start}\t{each.text}")
            if key not in self._known:
                self._known[key] = len(self._known)
                passage = Passage(
                    each.doc, each.day, each.start, each.text, True, each.gap, each.shifts
                )
                number = _FAR * len(self._known) if each.number is None else each.number
                self._places.extend(
                    (hash_of(each.doc), number % (1 << 62), self._spool.add(passage))
                )
            number_of[each] = self._known[key]
        return np.fromiter(map(number_of.__getitem__, stretches), np.int32)

    def in_order(self) -> tuple[Iterator[Passage], Ints, Ints]:
        """Sort the sentences by document, and put an empty one wherever some are missing.

        Returns them, the new number of each, and for each new number the one that it came with.
        """
        document, number, address = np.array(self._places, np.int64).reshape(-1, 3).T
        order = np.lexsort((number, numbered(document)[0]))
        after_hole = np.zeros(len(order), np.bool_)
        after_hole[1:] = (np.diff(document[order]) == 0) & (np.diff(number[order]) != 1)
        renumbered = np.empty(len(order), np.int32)
        renumbered[order] = np.arange(len(order)) + np.cumsum(after_hole)

        def passages() -> Iterator[Passage]:
            for at, hole in zip(address[order], after_hole, strict=True):
                passage = self._spool.at(at)
                if hole:
                    yield Passage(passage.doc, passage.day, passage.start, "", is_sentence=True)
                yield passage

        as_given = np.zeros(len(order) + after_hole.sum(), np.int64)
        as_given[renumbered] = number
        return passages(), renumbered, as_given
