"""The pairs of documents that the user knows to belong together."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from smtmine.formats.files.text_files import StrPath
from smtmine.formats.run.documents import read_known_pairs
from smtmine.formats.stores.array_folder import load_json, save_arrays
from smtmine.formats.stores.collection import Store
from smtmine.pipeline.steps.inputs import Inputs
from smtmine.runtime.errors import InputError


def known_pairs(inputs: Inputs, path: StrPath, src: Store, tgt: Store) -> Path:
    """Read `--document-pairs` into a step, and return its folder.

    Its array `pairs` holds the numbers of the two documents, sorted by the source document.
    """
    ids = [
        {name: number for number, name in enumerate(s.ids(np.arange(len(s.days))))}
        for s in (src, tgt)
    ]
    for own, store in zip(ids, (src, tgt), strict=True):
        own |= {name: -1 for name in load_json(store.folder / "empty.json") if name not in own}
    pairs = set()
    for line, cells in read_known_pairs(inputs.file(path), inputs.options):
        names = [cell.strip() for cell in cells]
        if unknown := [side for side in (0, 1) if names[side] not in ids[side]]:
            side = unknown[0]
            hint = "; are the columns swapped?" if names[side] in ids[1 - side] else ""
            cause = f"the {('source', 'target')[side]} collection has no document {names[side]!r}"
            inputs.options.reject(InputError(path, cause + hint, line))
        else:
            pairs.add((ids[0][names[0]], ids[1][names[1]]))
    if not pairs:
        raise InputError(path, "names no pair of documents")
    numbers = np.array([pair for pair in sorted(pairs) if min(pair) >= 0], np.int64).reshape(-1, 2)
    key = [inputs.hashes[str(path)], src.folder.name, tgt.folder.name]
    return inputs.work.step("known pairs", key, lambda folder: save_arrays(folder, pairs=numbers))
