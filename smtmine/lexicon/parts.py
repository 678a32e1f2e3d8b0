"""The parts of a word by which the lexicon knows it and its relatives."""

from __future__ import annotations

from collections.abc import Sequence

from smtmine.text.spelling import is_chinese, simplified, skeleton

VIEWS = 3
"""A *key* is a word under one of the `views`: `0houses`, `1ouses`, `2ouse`."""


def keys_of(words: Sequence[str]) -> list[str]:
    """The keys of each word, `VIEWS` to a word."""
    keys: list[str] = []
    for word in words:
        whole, first, second = views(word)
        keys += ("0" + whole, "1" + first, "2" + second)
    return keys


_LONG_STEM, _SHORT_STEM = 5, 4


def views(word: str) -> tuple[str, str, str]:
    """A word seen whole and through two parts that its relatives share.

    The parts are a long and a short stem, or for Chinese the first and the last character.
    """
    word = word.lower()
    if is_chinese(word):
        word = simplified(word)
        return word, word[0], word[-1]
    letters = skeleton(word)
    if letters.isdigit():
        return word, letters, letters
    return word, letters[:_LONG_STEM], letters[:_SHORT_STEM]
