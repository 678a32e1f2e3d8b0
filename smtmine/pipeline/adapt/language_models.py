"""The target language models of `adapt`.

Every round uses the same ones, so a gain in BLEU is due to the mined pairs alone.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np

from smtmine.formats.files.text_files import StrPath, is_plain_file
from smtmine.formats.stores.collection import Store
from smtmine.lm.kneser_ney import batches_of, write_model
from smtmine.lm.scoring import order_of
from smtmine.pipeline.adapt.held_out import moses_ready
from smtmine.pipeline.steps.inputs import Inputs
from smtmine.pipeline.steps.manifest import publish
from smtmine.runtime.arrays import Bools
from smtmine.runtime.errors import InputError
from smtmine.runtime.threads import chunks
from smtmine.text.corpus import Text

_ORDER = 4
_FILE = "lm.arpa.gz"
_BATCH = 20_000  # sentences


@dataclass(frozen=True)
class LanguageModels:
    """The language models that moses.ini names: the user's, or one estimated into `folder`."""

    files: list[tuple[Path, int]]  # with their orders
    key: object
    folder: Path | None = None

    @staticmethod
    def given(inputs: Inputs, paths: Sequence[StrPath]) -> LanguageModels:
        """Check the files of `--lm`, and read the order of each."""
        files = []
        for path in paths:
            inputs.file(path)
            if not is_plain_file(path):
                raise InputError(path, "--lm must be a file, since moses.ini will name it")
            files.append((Path(path), order_of(Path(path))))
        return LanguageModels(files, [inputs.hashes[str(path)] for path in paths])

    @staticmethod
    def estimated(
        inputs: Inputs, seed: Text, collection: Store, usable: Bools, key: object
    ) -> LanguageModels:
        """Estimate one model from the seed and the usable sentences of the target collection."""

        def texts() -> Iterator[Text]:
            for start, stop in chunks(len(usable), _BATCH):
                yield collection.text.take(start + np.flatnonzero(usable[start:stop])).compacted()

        def write(draft: Path) -> None:
            ready = (
                moses_ready(text, inputs.tokenized) for text in chain(batches_of(seed), texts())
            )
            write_model(draft / _FILE, ready, _ORDER, jobs=inputs.jobs)

        folder = inputs.work.step("language model", [key, collection.folder.name], write)
        return LanguageModels([(folder / _FILE, _ORDER)], folder.name, folder)

    def published(self, out: Path) -> LanguageModels:
        """Copy an estimated model into `out`, and refer to it there. The user's files stay put."""
        if self.folder is None:
            return self
        publish(self.folder, out)
        return LanguageModels([(out / _FILE, _ORDER)], self.key, out)
