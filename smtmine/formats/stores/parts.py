"""A collection that is stored in parts, so that no vocabulary grows with the whole of it."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count, takewhile
from pathlib import Path

import numpy as np

from smtmine.formats.stores.array_folder import (
    ArrayWriter,
    load_json,
    map_array,
    save_arrays,
    save_json,
)
from smtmine.formats.stores.collection import Store
from smtmine.runtime.arrays import Bools, Ints, offsets_of, run_starts
from smtmine.text.corpus import Vocabulary

_ARRAYS = (
    *("days", "digests", "sentence_offsets", "sentence_starts"),
    *("tokens", "token_offsets", "token_starts", "token_ends"),
    *(f"{name}_{kind}" for name in ("id", "text", "gap", "shift") for kind in ("bytes", "offsets")),
)


def part_folder(folder: Path, number: int) -> Path:
    """The first part lies in the folder itself, so a small collection is a plain store."""
    return folder / f"part-{number}" if number else folder


@dataclass(frozen=True)
class Parts:
    """Several stores, whose documents are numbered through. `key` stands for their content."""

    folders: tuple[Path, ...]
    key: str

    @staticmethod
    def open(folder: Path, key: str | None = None) -> Parts:
        later = takewhile(Path.exists, (part_folder(folder, number) for number in count(1)))
        return Parts((folder, *later), key or folder.name)

    def __add__(self, other: Parts) -> Parts:
        return Parts(self.folders + other.folders, f"{self.key} {other.key}")

    def __iter__(self) -> Iterator[Store]:
        """Open each part anew, so that its vocabulary is freed when the caller moves on."""
        return map(Store, self.folders)

    @cached_property
    def days(self) -> Ints:
        return np.concatenate([np.array(store.days) for store in self])

    @cached_property
    def tokens(self) -> Ints:
        """The length of each document."""
        return np.concatenate([np.diff(s.corpus.offsets[s.sentence_offsets]) for s in self])

    def check(self) -> None:
        """Raise `OSError` or `ValueError` if a file of a part is missing or cut short."""
        for folder in self.folders:
            (folder / "words.json").stat()
            for name in _ARRAYS:
                map_array(folder, name)

    def save(self, folder: Path) -> None:
        """Store the parts there too. Where the file system allows it, both names share a file."""
        for number, part in enumerate(self.folders):
            copy = part_folder(folder, number)
            copy.mkdir(parents=True)
            for path in (*part.glob("*.npy"), part / "words.json"):
                try:
                    os.link(path, copy / path.name)
                except OSError:
                    shutil.copyfile(path, copy / path.name)

    def gather(self, documents: Ints, folder: Path) -> None:
        """Write one store of these documents, whose numbers rise, with only the words they use."""
        vocabulary, first, opens_article, empty_ids = Vocabulary(), 0, list[Bools](), list[str]()
        with ArrayWriter(folder) as writer:
            for store in self:
                low, high = documents.searchsorted((first, first + len(store.days)))
                if low < high or not opens_article:  # even an empty store needs all its files
                    own = documents[low:high] - first
                    _copy_documents(store, own, vocabulary, writer)
                    opens_article.append(_opens_article(store)[own] | run_starts(_runs(own)))
                if (store.folder / "empty.json").exists():
                    empty_ids += load_json(store.folder / "empty.json")
                first += len(store.days)
        save_json(folder / "words.json", vocabulary.words)
        save_json(folder / "empty.json", empty_ids)
        if not (opens := np.concatenate(opens_article)).all():
            save_arrays(folder, runs=np.flatnonzero(opens))


def _runs(numbers: Ints) -> Ints:
    """A value for each of the rising numbers, which is the same for consecutive ones."""
    return numbers - np.arange(len(numbers))


def _opens_article(store: Store) -> Bools:
    if not (store.folder / "runs.npy").exists():
        return np.ones(len(store.days), np.bool_)
    return np.isin(np.arange(len(store.days)), map_array(store.folder, "runs"))


def _copy_documents(
    store: Store, documents: Ints, vocabulary: Vocabulary, writer: ArrayWriter
) -> None:
    """Copy each run of consecutive documents as one slice of every array.

    Below, `rows` is `(runs, 2)`: the start and the end of those slices.
    """

    def sliced(array: np.ndarray, rows: Ints) -> np.ndarray:
        return np.concatenate([array[:0], *(array[start:end] for start, end in rows.tolist())])

    def copy(rows: Ints, *names: str) -> None:
        for name in names:
            writer.append(name, sliced(map_array(store.folder, name), rows))

    def descend(rows: Ints, name: str) -> Ints:
        offsets = map_array(store.folder, f"{name}_offsets")
        writer.append_lengths(f"{name}_offsets", sliced(np.diff(offsets), rows))
        return offsets[rows]

    _, sizes = np.unique(_runs(documents), return_counts=True)
    starts = documents[offsets_of(sizes)[:-1]]
    rows = np.stack((starts, starts + sizes), axis=1)
    copy(rows, "days")
    copy(descend(rows, "id"), "id_bytes")
    rows = descend(rows, "sentence")
    copy(rows, "sentence_starts")
    for name in ("text", "gap", "shift"):
        copy(descend(rows, name), f"{name}_bytes")
    rows = descend(rows, "token")
    copy(rows, "token_starts", "token_ends")
    tokens = sliced(store.corpus.tokens, rows)
    used, words = np.bincount(tokens) > 0, store.words if len(tokens) else []
    ids = vocabulary.add(words[word] for word in np.flatnonzero(used).tolist())
    writer.append("tokens", ids[(np.cumsum(used, dtype=np.int32) - 1)[tokens]])
