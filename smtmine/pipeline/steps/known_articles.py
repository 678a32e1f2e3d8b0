"""Passing over the articles that a run already has, when a crawl is added to it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from smtmine.formats.stores.array_folder import load_json, map_array, save_json
from smtmine.formats.stores.parts import Parts
from smtmine.pipeline.steps.storing import Passage
from smtmine.runtime.arrays import Ints
from smtmine.text.duplicates import hash_of


@dataclass
class Repeats:
    """The articles of a new crawl that were passed over."""

    same: int = 0
    changed: list[str] = field(default_factory=list)  # the ids of those that have another text now

    def save(self, folder: Path) -> None:
        save_json(folder / "repeats.json", asdict(self))

    @staticmethod
    def load(parts: Parts) -> Repeats:
        """Load the articles that were passed over when these parts were read."""
        return Repeats(**load_json(parts.folders[0] / "repeats.json"))


@dataclass(frozen=True)
class KnownArticles:
    """One side of a finished run, and the number of the batch that is being added."""

    parts: Parts
    batch: int

    def unknown(self, passages: Iterable[Passage], repeats: Repeats) -> Iterator[Passage]:
        """Yield the new articles, and note the others in `repeats`.

        An article is known by its id. One that has only a line number is known by its text, and
        if it is new and its number is taken, its id also names the batch.
        """
        (ids, digests), texts = self._by_id, np.sort(self._by_id[1])
        for passage in passages:
            known = _place_in(ids, hash_of(passage.doc))
            if passage.is_numbered:
                if _place_in(texts, passage.digest) is not None:
                    repeats.same += 1
                elif known is None:
                    yield passage
                else:
                    yield passage._replace(doc=f"{passage.doc} (batch {self.batch})")
            elif known is None:
                yield passage
            elif digests[known] == passage.digest:
                repeats.same += 1
            else:
                repeats.changed.append(passage.doc)

    @cached_property
    def _by_id(self) -> tuple[Ints, Ints]:
        """The hashes of the ids in rising order, and the digest of the text of each."""
        names = (name for store in self.parts for name in store.ids(np.arange(len(store.days))))
        ids = np.fromiter(map(hash_of, names), np.int64)
        digests = np.concatenate([np.array(map_array(f, "digests")) for f in self.parts.folders])
        order = np.argsort(ids)
        return ids[order], digests[order]


def _place_in(rising: Ints, value: int) -> int | None:
    place = int(rising.searchsorted(value))
    return place if place < len(rising) and rising[place] == value else None
