"""What spelling says about a word, in any script: stems, and likeness across languages."""

import functools
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np
import regex
from anyascii import anyascii

from smtmine.text.characters import respelled

_HAN = regex.compile(r"\p{Han}")
_FIRST_HAN = "\u2e80"
_NOT_ALPHANUMERIC = re.compile("[^a-z0-9]")
_BY_SKELETON = regex.compile(r"[\p{Latin}\p{Ethiopic}\p{Cherokee}\p{Canadian_Aboriginal}]")
_OPTIONAL_MARK = re.compile("(?<=.)[\u0300-\u036f\u0591-\u05c7\u0640\u064b-\u065f]")
_NOT_LETTER = re.compile("[^a-z]")
_NOT_DIGIT = re.compile("[^0-9]")
_SAME_SOUND = bytes.maketrans(b"cqjywz", b"kkiivs")
_QUOTES = frozenset(["<<", ">>", "''", "``", ",,"])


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


def simplified_words(text: str) -> str:
    """As `simplified`, but a word keeps a traditional character that it has in both scripts."""
    return str(_converter().convert(text)) if _HAN.search(text) else text


def own_letters(words: Sequence[str]) -> list[str]:
    """The letters of each word without accents or optional vowels, as the script has them.

    Korean syllables fall into their letters. Latin words and syllabaries give their `skeletons`.
    """
    return [
        skeleton
        if word.isascii() or _BY_SKELETON.match(word)
        else _OPTIONAL_MARK.sub("", unicodedata.normalize("NFD", word))
        for word, skeleton in zip(words, skeletons(words), strict=True)
    ]


@functools.cache
def _latin_letters(character: str) -> str:
    """A letter that has none, as the Arabic alif, becomes `{`."""
    return _NOT_LETTER.sub("", anyascii(character).lower()) or "{" * character.isalpha()


@functools.cache
def _letters_and_digits(character: str) -> str:
    return _NOT_ALPHANUMERIC.sub("", anyascii(character).lower())


def romanized(words: Sequence[str]) -> list[bytes]:
    """In the letters `a` to `{`, with none doubled."""
    return _undoubled(respelled(words, _latin_letters)).splitlines()


def skeletons(words: Sequence[str]) -> list[str]:
    """Each word in plain Latin letters, with spellings that languages disagree on made alike.

    `philosophy`, `filosofía` and `философия` all begin `filosofi`. A number keeps only its digits,
    so `1,000` equals `1.000`, and `23rd` equals `23日`.
    """
    latin = respelled(words, _letters_and_digits).replace(b"ph", b"f")
    sounds = _undoubled(latin.translate(_SAME_SOUND, delete=b"h")).decode().splitlines()
    return [
        own if own and not word[0].isdigit() else _number_or_mark(word)
        for word, own in zip(words, sounds, strict=True)
    ]


def _number_or_mark(word: str) -> str:
    latin = anyascii(word).lower()
    if word[0].isdigit():
        return _NOT_DIGIT.sub("", latin) or word
    return '"' if latin in _QUOTES else _NOT_ALPHANUMERIC.sub("", latin) or latin or word


def _undoubled(text: bytes) -> bytes:
    codes = np.frombuffer(text, np.uint8)
    doubled = (codes == np.roll(codes, 1)) & (codes >= ord("a")) & (codes <= ord("z"))
    return codes[~doubled].tobytes()
