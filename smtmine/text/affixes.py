"""The prefixes and suffixes of a language, learned from its words alone.

An affix is a string that many words have, and that often leaves a word when it is taken off. So
the commonest are found, such as Arabic's article and Korean's particles, and no rare ones.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import regex

from smtmine.runtime.arrays import Ints
from smtmine.text.unspaced import is_unspaced

_COMMONEST = 10_000  # words to learn from
_LONGEST = 4  # characters
_LEAST_WORDS = 8
_PREFIXED, _SUFFIXED = 0.013, 0.002  # least shares of the words; a wrong prefix does more harm
_LEAVES_A_WORD = 0.2  # the least share of the words that have it
_SYLLABLES = regex.compile(r"\p{Ethiopic}{2}|\p{Hangul}")


@dataclass(frozen=True)
class Affixes:
    prefixes: list[str] = field(default_factory=list)
    suffixes: list[str] = field(default_factory=list)

    @staticmethod
    def of(words: Sequence[str], counts: Ints) -> Affixes:
        """Learn the affixes from lower-cased words and their counts."""
        known = _commonest(words, counts)
        suffixes = _beginnings({word[::-1] for word in known}, _SUFFIXED)
        return Affixes(_beginnings(known, _PREFIXED), [suffix[::-1] for suffix in suffixes])

    def stem(self, word: str) -> str:
        """The word without its longest prefix and suffix, as far as a stem is left."""
        for size in self._sizes[0]:
            if word[:size] in self._sets[0] and _is_stem(word[size:]):
                word = word[size:]
                break
        for size in self._sizes[1]:
            if word[-size:] in self._sets[1] and _is_stem(word[:-size]):
                return word[:-size]
        return word

    @cached_property
    def _sets(self) -> tuple[set[str], set[str]]:
        return set(self.prefixes), set(self.suffixes)

    @cached_property
    def _sizes(self) -> list[list[int]]:
        return [sorted(set(map(len, affixes)), reverse=True) for affixes in self._sets]


def prefixes_of(words: Sequence[str], counts: Ints) -> list[str]:
    return _beginnings(_commonest(words, counts), _PREFIXED)


def _is_stem(letters: str) -> bool:
    """It has three letters, or fewer where each is a syllable."""
    return len(letters) > 2 or (not letters.isascii() and _SYLLABLES.match(letters) is not None)


def _commonest(words: Sequence[str], counts: Ints) -> set[str]:
    """But not those of scripts without spaces, which are cut finely enough as they are."""
    commonest = (words[k] for k in np.argsort(-counts, kind="stable")[:_COMMONEST].tolist())
    return {word for word in commonest if word[0].isalpha() and not is_unspaced(word)}


def _beginnings(words: set[str], share: float) -> list[str]:
    cuts = range(1, _LONGEST + 1)
    having = Counter(word[:cut] for word in words for cut in cuts if len(word) > cut)
    leaving = Counter(
        word[:cut] for word in words for cut in cuts if word[cut:] in words and _is_stem(word[cut:])
    )
    least = max(_LEAST_WORDS, share * len(words))
    return sorted(
        part
        for part, count in leaving.items()
        if count >= max(least, _LEAVES_A_WORD * having[part])
    )
