"""The sentences of one side in the order of their documents, with what alignment needs of each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import regex

from smtmine.formats.stores.collection import Store
from smtmine.runtime.arrays import Bools, Floats, Ints, offsets_of
from smtmine.runtime.threads import chunks

_MARKS = [
    regex.compile(pattern)
    for pattern in (
        r"[?？؟፧]",
        r"[!！]",
        r"[:;,：；，、،؛፣፤]",
        r"\p{Sentence_Terminal}|…",
        r"[\p{Pe}\p{Pf}\p{Pi}\"'>]",
    )
]
ENDINGS = 2 * (len(_MARKS) + 1)
"""A sentence ends in one of the `_MARKS` or in none, and at the end of a paragraph or within it."""

_BLOCK = 20_000


class Sentences(NamedTuple):
    """The sentences of one side. A sentence's *position* is its row here.

    Those of one document are consecutive.
    """

    stored: Ints  # its number in the store
    document: Ints
    follows: Bools  # it comes right after the one before, so the two can be joined
    length: Floats  # in characters
    ending: Ints  # one of the `ENDINGS`

    @staticmethod
    def of(store: Store, index: Ints, document: Ints) -> Sentences:
        """Describe the sentences `index` of a store, in rising order, given their documents."""
        follows = (np.diff(index, prepend=-2) == 1) & (np.diff(document, prepend=-1) == 0)
        sizes = np.array(list(map(len, store.words)), np.int64)
        length, last_word = np.zeros(len(index), np.float32), np.zeros(len(index), np.int32)
        continues = np.zeros(len(index), np.bool_)
        for start, stop in chunks(len(index), _BLOCK):
            tokens, offsets = store.corpus.take(index[start:stop])
            length[start:stop] = np.diff(offsets_of(sizes[tokens])[offsets])
            last_word[start:stop] = tokens[offsets[1:] - 1]
            continues[start:stop] = [_is_inline(gap) for gap in store.gaps(index[start:stop])]
        words, word = np.unique(last_word, return_inverse=True)
        mark = np.array([_mark(store.words[each]) for each in words.tolist()], np.int8)[word]
        ending = 2 * mark + np.roll(follows & continues, -1)
        return Sentences(index, document, follows, length, ending)

    def positions(self, index: Ints) -> Ints:
        """Turn numbers of sentences in the store into positions."""
        return np.searchsorted(self.stored, index)


def _is_inline(gap: str) -> bool:
    return len(f"{gap}.".splitlines()) == 1


def _mark(word: str) -> int:
    return next((kind for kind, mark in enumerate(_MARKS) if mark.match(word[-1])), len(_MARKS))
