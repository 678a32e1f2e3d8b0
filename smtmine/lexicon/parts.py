"""The parts of a word by which the lexicon knows it and its relatives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress, count
from typing import NamedTuple

import numpy as np

from smtmine.runtime.arrays import Ints
from smtmine.text.affixes import Affixes
from smtmine.text.characters import hashes_of
from smtmine.text.corpus import Text, Vocabulary, once_per_vocabulary
from smtmine.text.spelling import is_chinese, own_letters, simplified, skeletons

VIEWS = 3
"""A *key* is a word under one of the `views`: `0houses`, `1house`, `2hous`."""

_LONG_STEM = 5
_FEW_WORDS, _SEEN_ONCE = 100_000, 0.15  # text is sparse with fewer, and this share seen only once


@dataclass(frozen=True)
class Parts:
    """How the words of one language are seen. The defaults need no text, and are format 1's."""

    affixes: Affixes = field(default_factory=Affixes)
    short_stem: int = 4
    in_latin: bool = True  # a stem is in Latin letters, whatever the script

    @staticmethod
    def of(text: Text) -> Parts:
        """Learn the parts from lower-cased text. Sparse text gets shorter, more common parts."""
        counts = text.counts()
        affixes, size = Affixes.of(text.vocabulary.words, counts), counts.sum()
        if size < _FEW_WORDS and (counts == 1).sum() > _SEEN_ONCE * size:
            return Parts(affixes, short_stem=3, in_latin=False)
        return Parts(affixes)

    def views(self, words: Sequence[str]) -> tuple[list[str], list[str], list[str]]:
        """The words seen whole, and through two parts that their relatives share.

        The parts are a long and a short start of the stem, or for Chinese the first and the last
        character. A number is not cut.
        """
        whole, stem = [word.lower() for word in words], self.affixes.stem
        stems = [stem(word) if word[0].isalpha() else word for word in whole]
        letters = skeletons(stems)
        if not self.in_latin:
            own = zip(whole, letters, own_letters(stems), strict=True)
            letters = [other if word[0].isalpha() else latin for word, latin, other in own]
        first, second = (
            [each if each.isdigit() else each[:size] for each in letters]
            for size in (_LONG_STEM, self.short_stem)
        )
        for place in compress(count(), list(map(is_chinese, whole))):
            whole[place] = word = simplified(whole[place])
            first[place], second[place] = word[0], word[-1]
        return whole, first, second

    def keys(self, words: Sequence[str]) -> list[str]:
        """The keys of each word, `VIEWS` to a word."""
        keys = [""] * (VIEWS * len(words))
        for view, parts in enumerate(self.views(words)):
            keys[view::VIEWS] = map(str(view).__add__, parts)
        return keys


class KeyHashes(NamedTuple):
    """The keys of some words, in far less memory than their strings."""

    distinct: Ints  # in rising order
    of_word: Ints  # (words, VIEWS): places among those


@once_per_vocabulary
def key_hashes(vocabulary: Vocabulary, parts: Parts) -> KeyHashes:
    distinct, places = np.unique(hashes_of(parts.keys(vocabulary.words)), return_inverse=True)
    return KeyHashes(distinct, places.astype(np.int32).reshape(-1, VIEWS))


@dataclass(frozen=True)
class Keys:
    """The keys that a lexicon has for one language."""

    names: list[str]

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def by_hash(self) -> tuple[Ints, Ints]:
        """The hashes in rising order, and their keys' numbers. The last entry is for no key."""
        hashes = hashes_of(self.names)
        order = np.argsort(hashes)
        return np.append(hashes[order], ~np.uint64(0)), np.append(order, -1).astype(np.int32)

    def find(self, hashes: Ints) -> Ints:
        """The number of each key, or -1 for an unknown one."""
        known, numbers = self.by_hash
        places = np.searchsorted(known, hashes)
        return numbers[np.where(known[places] == hashes, places, -1)]

    def of_whole(self, words: Sequence[str]) -> Ints:
        """As `find`, for the first key of each word, which needs no `Parts`."""
        whole = (simplified(word) if is_chinese(word) else word for word in words)
        return self.find(hashes_of(["0" + word.lower() for word in whole]))
