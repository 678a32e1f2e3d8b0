"""What spelling says about a word, in any script: stems, and likeness across languages."""

import functools
import re
from typing import Any

import regex
from anyascii import anyascii

_HAN = regex.compile(r"\p{Han}")
_NOT_ALPHANUMERIC = re.compile("[^a-z0-9]")
_NOT_DIGIT = re.compile("[^0-9]")
_DOUBLED = re.compile(rb"([a-z])(?=\1)")
_SAME_SOUND = bytes.maketrans(b"cqjywz", b"kkiivs")
_QUOTES = frozenset(["<<", ">>", "''", "``", ",,"])

_CACHED_WORDS = 1 << 17  # the index, the classifier and the aligner each ask for every word


def is_chinese(word: str) -> bool:
    return not word.isascii() and _HAN.match(word) is not None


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


@functools.lru_cache(_CACHED_WORDS)
def skeleton(word: str) -> str:
    """The word in plain Latin letters, with spellings that languages disagree on made alike.

    `philosophy`, `filosofía` and `философия` all begin `filosofi`. A number keeps only its digits,
    so `1,000` equals `1.000`, and `23rd` equals `23日`.
    """
    latin = (word if word.isascii() else anyascii(word)).lower()
    if word[0].isdigit():
        return _NOT_DIGIT.sub("", latin) or word
    if not latin.isalnum():
        bare = _NOT_ALPHANUMERIC.sub("", latin)
        if not bare:
            return '"' if latin in _QUOTES else latin or word
        latin = bare
    sounds = latin.encode().replace(b"ph", b"f").translate(_SAME_SOUND, delete=b"h")
    return _DOUBLED.sub(b"", sounds).decode() or latin
