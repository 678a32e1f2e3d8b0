"""The general corpus of `adapt --pool`, ranked by its likeness to the collections."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, islice
from pathlib import Path

import numpy as np

from smtmine.curate.selection import DRAWN, open_pool
from smtmine.formats.files.text_files import ReadOptions, StrPath, read_lines, write_text
from smtmine.formats.parallel.prefix import parallel_files
from smtmine.formats.parallel.reader import read_parallel
from smtmine.formats.stores.array_folder import load_json, save_json
from smtmine.formats.stores.collection import Store
from smtmine.pipeline.adapt.held_out import HeldOut, LeakFinder
from smtmine.pipeline.steps.inputs import Inputs
from smtmine.pipeline.steps.manifest import digest
from smtmine.runtime.arrays import Bools
from smtmine.runtime.errors import InputError
from smtmine.runtime.threads import batched
from smtmine.text.batches import tokenize_pairs, tokenized_batches
from smtmine.text.corpus import Bitext, Text

_FILE = "ranked.tsv"
_FIRST_SHARE = 8  # The first amount that is tried is at most an eighth of the pool.
_BATCH_CHARACTERS = 1 << 22


@dataclass(frozen=True)
class RankedPool:
    """The ranked pool is a stored file of `source TAB target TAB score` lines, best first."""

    inputs: Inputs
    folder: Path
    size: int
    leaks: int  # pairs that were left out, because they would give dev or test away

    @staticmethod
    def read(
        prefix: StrPath,
        inputs: Inputs,
        sets: Sequence[HeldOut],
        stores: Sequence[Store],
        usable: Sequence[Bools],
    ) -> RankedPool:
        """Read the pool, rank its pairs, and leave out those that would give dev or test away.

        They are ranked by their likeness to the `usable` sentences of the collections, never to
        dev.
        """
        files = parallel_files(prefix, *inputs.langs)
        path = prefix if len(files) == 2 else inputs.file(files[0])

        def build(options: ReadOptions, folder: Path) -> None:
            src, tgt = LeakFinder.of_both_sides(sets, inputs.tokenizers)
            pairs, size = read_parallel(path, *inputs.langs, options), 0
            with open_pool(pairs, inputs.tokenizers) as pool, write_text(folder / _FILE) as file:
                if not len(pool):
                    raise InputError(prefix, "the pool has no pair with text on both sides")
                ranked = pool.ranked(list(map(_sample, stores, usable)), inputs.jobs)
                for batch in batched(ranked, lambda pair: len(pair.line), _BATCH_CHARACTERS):
                    text = tokenize_pairs([pair[:2] for pair in batch], *inputs.tokenizers)
                    safe = ~(src.leaks(text.src) | tgt.leaks(text.tgt))
                    file.writelines(pair.line for pair in compress(batch, safe))
                    size += int(safe.sum())
            save_json(folder / "counts.json", [size, len(pool) - size])

        key = [store.folder.name for store in stores], digest([(s.src, s.tgt) for s in sets])
        folder = inputs.reading_step("ranked pool", files, key, build)
        return RankedPool(inputs, folder, *load_json(folder / "counts.json"))

    def amounts(self, trained_on: int) -> Iterator[int]:
        """Yield the numbers of pairs to try. They double, and start at `trained_on` or less."""
        amount = max(1, min(trained_on, -(-self.size // _FIRST_SHARE)))
        while amount < self.size:
            yield amount
            amount *= 2
        if self.size:
            yield self.size

    def best(self, amount: int) -> Bitext:
        """Return the best `amount` pairs, tokenised and lower-cased as a seed is."""
        cells = (line.split("\t") for line in islice(read_lines(self.folder / _FILE), amount))
        pairs = ((src, tgt) for src, tgt, _ in cells)
        text = Bitext.join([*tokenized_batches(pairs, *self.inputs.tokenizers, self.inputs.jobs)])
        filled = np.flatnonzero(text.src.corpus.lengths * text.tgt.corpus.lengths)
        return text.take(filled).mapped(str.lower)

    def write_best(self, amount: int, path: Path) -> None:
        with write_text(path) as file:
            file.writelines(f"{line}\n" for line in islice(read_lines(self.folder / _FILE), amount))


def _sample(store: Store, usable: Bools) -> Text:
    sentences = np.flatnonzero(usable)
    return store.text.take(sentences[:: len(sentences) // DRAWN + 1]).compacted()
