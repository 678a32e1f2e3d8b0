"""A tokenised collection on disk. Opening one costs nothing, and only what is used is read."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from smtmine.formats.stores.array_folder import (
    ArrayWriter,
    load_json,
    map_array,
    map_arrays,
    save_json,
)
from smtmine.runtime.arrays import Bools, Ints, ranges
from smtmine.runtime.threads import chunks
from smtmine.text.corpus import Corpus, Text, Vocabulary
from smtmine.text.repair.edits import NO_SHIFTS, Shifts
from smtmine.text.tokens import Tokens

UNDATED = np.iinfo(np.int32).max
"""In place of a day number; it sorts last."""

_BLOCK = 20_000


class Batch(NamedTuple):
    """Consecutive documents and their sentences."""

    ids: list[str]
    days: list[int]
    sizes: list[int]  # sentences in each document
    sentences: list[str]
    gaps: list[str]  # the white space before each sentence
    starts: list[int]  # of each sentence in its document
    tokens: Tokens
    shifts: Sequence[str] = ()  # within each sentence, as `Shifts` spells them
    digests: Sequence[int] = ()  # a hash of each document's text as it was given


def write_store(folder: Path, batches: Iterable[Batch]) -> None:
    """There must be at least one batch, which may be empty."""
    vocabulary = Vocabulary()
    with ArrayWriter(folder) as writer:
        for batch in batches:
            text, token_starts, token_ends = batch.tokens
            writer.append("tokens", vocabulary.add(text.vocabulary.words)[text.corpus.tokens])
            writer.append("token_starts", token_starts)
            writer.append("token_ends", token_ends)
            writer.append_lengths("token_offsets", text.corpus.lengths)
            writer.append("sentence_starts", np.array(batch.starts, np.int64))
            writer.append_lengths("sentence_offsets", batch.sizes)
            writer.append("days", np.array(batch.days, np.int32))
            writer.append("digests", np.array(batch.digests, np.int64))
            for name, strings in (
                ("text", batch.sentences),
                ("gap", batch.gaps),
                ("shift", batch.shifts or [""] * len(batch.sentences)),
                ("id", batch.ids),
            ):
                encoded = [string.encode("utf-8", "surrogatepass") for string in strings]
                writer.append(f"{name}_bytes", np.frombuffer(b"".join(encoded), np.uint8))
                writer.append_lengths(f"{name}_offsets", list(map(len, encoded)))
    save_json(folder / "words.json", vocabulary.words)


class Stretch(NamedTuple):
    """Part of a document. `text` is repaired; `start` and `end` count code points as given."""

    doc: str
    start: int
    end: int
    text: str
    before: str = ""  # the rest of its sentence
    after: str = ""
    gap: str = ""  # the white space before its sentence
    shifts: Shifts = NO_SHIFTS  # of a whole sentence
    number: int | None = None  # of a whole sentence, in its collection
    day: int = UNDATED


class Store:
    """Documents hold sentences, and sentences hold tokens, all numbered in input order.

    Each property maps its files anew, so memory is given back when its result is dropped.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def __reduce__(self) -> tuple[Callable[[Path], Store], tuple[Path]]:
        return _on_a_worker, (self.folder,)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(load_json(self.folder / "words.json"))

    @property
    def words(self) -> list[str]:
        return self.vocabulary.words

    @property
    def text(self) -> Text:
        return Text(self.vocabulary, self.corpus)

    @property
    def corpus(self) -> Corpus:
        return Corpus(*map_arrays(self.folder, ("tokens", "token_offsets")))

    @property
    def sentence_offsets(self) -> Ints:
        """Document `d` holds the sentences `sentence_offsets[d] : sentence_offsets[d + 1]`."""
        return map_array(self.folder, "sentence_offsets")

    @property
    def numbers(self) -> Ints:
        """Each sentence's number in its collection, of which the store may hold only a part."""
        if (self.folder / "numbers.npy").exists():
            return map_array(self.folder, "numbers")
        return np.arange(self.corpus.size)

    @property
    def days(self) -> Ints:
        return map_array(self.folder, "days")

    @property
    def articles(self) -> tuple[Ints, Ints]:
        """`sentence_offsets` and `days` of what is searched as one: documents, or runs of them."""
        offsets, days = self.sentence_offsets, self.days
        if not (self.folder / "runs.npy").exists():
            return offsets, days
        first = map_array(self.folder, "runs")
        return np.append(offsets[first], offsets[-1]), days[first]

    def are_new(self, sentences: Ints) -> Bools:
        """Whether each sentence is of the batch that is being mined, and not of an earlier one."""
        if not (self.folder / "new.npy").exists():
            return np.ones(len(sentences), np.bool_)
        return map_array(self.folder, "new")[self.documents_of(sentences)]

    def documents_of(self, sentences: Ints) -> Ints:
        return np.searchsorted(self.sentence_offsets, sentences, side="right") - 1

    def ids(self, documents: Ints) -> list[str]:
        return self._strings("id", documents)

    def sentences(self, sentences: Ints) -> Iterator[Stretch]:
        for low, high in chunks(len(sentences), _BLOCK // 10):
            block = sentences[low:high]
            starts = map_array(self.folder, "sentence_starts")[block].tolist()
            documents, texts = self.documents_of(block), self._strings("text", block)
            shifts = map(Shifts.parse, self._strings("shift", block))
            places = block.tolist(), self.days[documents].tolist()
            rows = zip(
                self.ids(documents), starts, texts, self.gaps(block), shifts, *places, strict=True
            )
            for doc, start, text, gap, own, number, day in rows:
                yield Stretch(
                    doc, start, start + own.end(len(text)), text, "", "", gap, own, number, day
                )

    def gaps(self, sentences: Ints) -> list[str]:
        """The white space before each sentence."""
        return self._strings("gap", sentences)

    def spans(self, sentences: Ints, first: Ints, last: Ints) -> Iterator[Stretch]:
        """The tokens `first` to `last`, exclusive, counted from the start of each sentence.

        A span may run on into the following sentences of its document.
        """
        offsets = self.corpus.offsets
        token_starts, token_ends = map_arrays(self.folder, ("token_starts", "token_ends"))
        for low, high in chunks(len(sentences), _BLOCK // 10):
            opening = sentences[low:high]
            first_token, last_token = offsets[opening] + (first[low:high], last[low:high] - 1)
            sizes = np.searchsorted(offsets, last_token, side="right") - opening
            whole = self.sentences(ranges(opening, sizes))
            bounds = token_starts[first_token].tolist(), token_ends[last_token].tolist()
            for size, start, end in zip(sizes.tolist(), *bounds, strict=True):
                yield _joined(list(islice(whole, size)), start, end)

    def _strings(self, name: str, rows: Ints) -> list[str]:
        data, offsets = map_arrays(self.folder, (f"{name}_bytes", f"{name}_offsets"))
        view = data.data
        bounds = zip(offsets[rows].tolist(), offsets[rows + 1].tolist(), strict=True)
        return [str(view[start:end], "utf-8", "surrogatepass") for start, end in bounds]


def _joined(sentences: list[Stretch], start: int, end: int) -> Stretch:
    """From `start` in the first of some adjacent sentences to `end` in the last."""
    first, last = sentences[0], sentences[-1]
    text = first.text + "".join(each.gap + each.text for each in sentences[1:])
    stop = len(text) - len(last.text) + end
    bounds = first.start + first.shifts.start(start), last.start + last.shifts.end(end)
    return Stretch(first.doc, *bounds, text[start:stop], text[:start], text[stop:])


@lru_cache(maxsize=2)
def _on_a_worker(folder: Path) -> Store:
    """A step's folder never changes, so its words are read once and not for every shard."""
    return Store(folder)
