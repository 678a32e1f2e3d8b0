"""The test of whether two lines are near copies, and keys that find such lines quickly.

Lines are compared by their words, without case, variant spellings, punctuation and numbers. Two
lines are near copies if they have the same letters, or if they become equal once each has lost at
most two words and no more than a quarter of its words.
"""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from itertools import chain, combinations, pairwise, repeat

import regex

from smtmine.text.duplicates import hash_of
from smtmine.text.escaping import unescape
from smtmine.text.unspaced import word_edges
from smtmine.text.variants import one_spelling

Words = tuple[str, ...]

MAX_DIFFERENT = 2  # words
_KEY_WORDS = 3
_CACHED = 1 << 16
_WORD = regex.compile(r"\p{L}[\p{L}\p{M}]*")
_IGNORED = regex.compile(r"[\p{Cf}\u0307]")  # U+0307 is the dot that the Turkish İ leaves on an i


def words_of(line: str, lang: str) -> Words:
    """The words of a raw or tokenised line, in the form in which they are compared."""
    return tuple(chain.from_iterable(map(_words_of_chunk, line.split(), repeat(lang))))


@lru_cache(_CACHED)
def _words_of_chunk(chunk: str, lang: str) -> Words:
    text = one_spelling(unicodedata.normalize("NFKC", unescape(chunk)), lang)
    text = _IGNORED.sub("", text.upper().casefold())
    pieces = pairwise((0, *word_edges(text, chinese=False), len(text)))
    return tuple(word for start, end in pieces for word in _WORD.findall(text, start, end))


def are_near(first: Words, second: Words) -> bool:
    """Whether two lines are near copies."""
    if "".join(first) == "".join(second):
        return True
    needed = max(len(words) - _may_lose(words) for words in (first, second))
    return have_in_common(first, second, needed)


def have_in_common(first: Words, second: Words, needed: int) -> bool:
    """Whether the longest common subsequence of two lines has at least `needed` words."""
    if sum(map(set(first).__contains__, second)) < needed:
        return False
    places: dict[str, int] = {}
    for place, word in enumerate(first):
        places[word] = places.get(word, 0) | 1 << place
    # A row of the usual table is held as bits, with a zero wherever its value rises.
    row = full = (1 << len(first)) - 1
    for word in second:
        matches = row & places.get(word, 0)
        row = ((row + matches) | (row - matches)) & full
    return len(first) - row.bit_count() >= needed


def _may_lose(words: Words) -> int:
    return min(MAX_DIFFERENT, len(words) // 4)


class Keys:
    """Gives each line up to eleven numbers, so that any two near copies have one in common.

    This is prefix filtering: the three rarest words that two near copies share are among the five
    rarest of each. The result is right whatever `sample` is. The more it resembles the lines, the
    fewer unrelated lines share a key.
    """

    def __init__(self, sample: Iterable[Words]) -> None:
        counts = Counter(chain.from_iterable(sample))
        self._rank = lru_cache(_CACHED)(lambda word: (counts[word] << 64) + hash_of(word))

    def __call__(self, words: Words) -> list[int]:
        rarest = sorted(map(self._rank, words))[: _KEY_WORDS + _may_lose(words)]
        choices = combinations(rarest, min(_KEY_WORDS, len(rarest)))
        return [hash_of("".join(words)), *set(map(hash, choices))]
