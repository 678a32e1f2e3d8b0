"""Joining the paragraphs of a plain file into runs, which retrieval treats as articles."""

import numpy as np

from smtmine.formats.stores.collection import Store
from smtmine.runtime.arrays import Ints, row_of

_SENTENCES = 16  # in a run, about as in a news article
_SAMPLE = 5000  # paragraphs
_NEAR = 2  # paragraphs
_TIMES_CHANCE = 5


def paragraph_runs(store: Store) -> Ints | None:
    """Give the first paragraph of each run, or None if neighbouring paragraphs are unrelated.

    They are related if the words that only two paragraphs share are found in neighbours far more
    often than by chance.
    """
    offsets = store.sentence_offsets
    count = min(len(offsets) - 1, _SAMPLE)
    paragraph = row_of(store.corpus.offsets[offsets[: count + 1]])
    words = store.corpus.tokens[: len(paragraph)].astype(np.int64)
    words, paragraph = np.divmod(np.unique(words * count + paragraph), max(count, 1))
    distances = np.diff(paragraph[np.bincount(words)[words] == 2])[::2]
    chance = 2 * _NEAR / max(count, 1)
    if not len(distances) or np.mean(distances <= _NEAR) < max(_TIMES_CHANCE * chance, 0.05):
        return None
    return np.flatnonzero(np.diff(offsets[:-1] // _SENTENCES, prepend=-1))
