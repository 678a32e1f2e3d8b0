"""The parts of a word by which the lexicon knows it and its relatives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from smtmine.text.affixes import Affixes
from smtmine.text.corpus import Text
from smtmine.text.spelling import is_chinese, own_letters, simplified, skeleton

VIEWS = 3
"""A *key* is a word under one of the `views`: `0houses`, `1house`, `2hous`."""

_LONG_STEM = 5
_FEW_WORDS, _SEEN_ONCE = 100_000, 0.15  # text is sparse with fewer, and this share seen only once
_CACHED_WORDS = 1 << 17


@dataclass(frozen=True)
class Parts:
    """How the words of one language are seen. The defaults need no text, and are format 1's."""

    affixes: Affixes = field(default_factory=Affixes)
    short_stem: int = 4
    in_latin: bool = True  # a stem is in Latin letters, whatever the script

    @staticmethod
    def of(text: Text) -> Parts:
        """From lower-cased text. Sparse text gets shorter parts, which more words share."""
        counts = text.counts()
        affixes, size = Affixes.of(text.vocabulary.words, counts), counts.sum()
        if size < _FEW_WORDS and (counts == 1).sum() > _SEEN_ONCE * size:
            return Parts(affixes, short_stem=3, in_latin=False)
        return Parts(affixes)

    def views(self, word: str) -> tuple[str, str, str]:
        """A word seen whole and through two parts that its relatives share.

        The parts are a long and a short start of its stem, or for Chinese the first and the last
        character.
        """
        word = word.lower()
        if is_chinese(word):
            word = simplified(word)
            return word, word[0], word[-1]
        letters = skeleton(word)
        if letters.isdigit():
            return word, letters, letters
        if word[0].isalpha():
            stem = self.affixes.stem(word)
            letters = skeleton(stem) if self.in_latin else own_letters(stem)
        return word, letters[:_LONG_STEM], letters[: self.short_stem]

    def keys(self, words: Sequence[str]) -> list[str]:
        """The keys of each word, `VIEWS` to a word."""
        keys: list[str] = []
        known = _known_keys(repr(self))
        for word in map(str.lower, words):
            if not (own := known.get(word)):
                whole, first, second = self.views(word)
                own = "0" + whole, "1" + first, "2" + second
                if len(known) < _CACHED_WORDS:
                    known[word] = own
            keys += own
        return keys


@lru_cache(maxsize=2)
def _known_keys(_parts: str) -> dict[str, tuple[str, str, str]]:
    """Training, the index and the classifier all ask for the same words, in every round."""
    return {}


def whole_keys(words: Sequence[str]) -> list[str]:
    """The first key of each word, which is the same in every lexicon."""
    return ["0" + (simplified(word) if is_chinese(word) else word).lower() for word in words]


views = Parts().views
