"""What spelling says about a word, in any script: stems, and likeness across languages."""

import functools
import re
import unicodedata
from collections.abc import Callable
from typing import Any

import regex
from anyascii import anyascii

_HAN = regex.compile(r"\p{Han}")
_FIRST_HAN = "\u2e80"
_NOT_ALPHANUMERIC = re.compile("[^a-z0-9]")
_BY_SKELETON = regex.compile(r"[\p{Latin}\p{Ethiopic}\p{Cherokee}\p{Canadian_Aboriginal}]")
_OPTIONAL_MARK = re.compile("(?<=.)[\u0300-\u036f\u0591-\u05c7\u0640\u064b-\u065f]")
_NOT_LETTER = re.compile("[^a-z]")
_NOT_DIGIT = re.compile("[^0-9]")
_DOUBLED = re.compile(rb"([a-z])(?=\1)")
_SAME_SOUND = bytes.maketrans(b"cqjywz", b"kkiivs")
_QUOTES = frozenset(["<<", ">>", "''", "``", ",,"])

_CACHED_WORDS = 1 << 19  # the index, the classifier and the aligner each ask for every word


def is_chinese(word: str) -> bool:
    return word >= _FIRST_HAN and _HAN.match(word) is not None


@functools.cache
def _converter() -> Any:
    import opencc

    return opencc.OpenCC("t2s")


@functools.cache
def _simplified_character(character: str) -> str:
    return str(_converter().convert(character))[0]


def simplified(characters: str) -> str:
    """Chinese characters in their simplified forms, one for one."""
    return "".join(map(_simplified_character, characters))


def own_letters(word: str) -> str:
    """The letters of a word without accents or optional vowels, as the script has them.

    Korean syllables fall into their letters. Latin words and syllabaries give their `skeleton`.
    """
    if word.isascii() or _BY_SKELETON.match(word):
        return skeleton(word)
    return _OPTIONAL_MARK.sub("", unicodedata.normalize("NFD", word))


class _ByCharacter(dict[int, str]):
    """A table for `str.translate` that grows as characters are met."""

    def __init__(self, change: Callable[[str], str]) -> None:
        self._change = change

    def __missing__(self, code: int) -> str:
        return self.setdefault(code, self._change(chr(code)))


def _latin_letters(character: str) -> str:
    """A letter that has none, as the Arabic alif, becomes `{`."""
    return _NOT_LETTER.sub("", anyascii(character).lower()) or "{" * character.isalpha()


_TO_ASCII, _TO_LETTERS = _ByCharacter(anyascii), _ByCharacter(_latin_letters)


@functools.lru_cache(_CACHED_WORDS)
def romanized(word: str) -> bytes:
    """The letters `a` to `{`, with none doubled."""
    return _DOUBLED.sub(b"", word.translate(_TO_LETTERS).encode())


@functools.lru_cache(_CACHED_WORDS)
def skeleton(word: str) -> str:
    """The word in plain Latin letters, with spellings that languages disagree on made alike.

    `philosophy`, `filosofía` and `философия` all begin `filosofi`. A number keeps only its digits,
    so `1,000` equals `1.000`, and `23rd` equals `23日`.
    """
    latin = (word if word.isascii() else word.translate(_TO_ASCII)).lower()
    if word[0].isdigit():
        return _NOT_DIGIT.sub("", latin) or word
    if not latin.isalnum():
        bare = _NOT_ALPHANUMERIC.sub("", latin)
        if not bare:
            return '"' if latin in _QUOTES else latin or word
        latin = bare
    sounds = latin.encode().replace(b"ph", b"f").translate(_SAME_SOUND, delete=b"h")
    return _DOUBLED.sub(b"", sounds).decode() or latin
