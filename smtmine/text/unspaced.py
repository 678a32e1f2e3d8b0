"""Word boundaries in the scripts that are written without spaces."""

import re
from collections.abc import Iterator
from itertools import accumulate

import regex

from smtmine.text.spelling import simplified

_SCRIPTS = r"\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"
LETTER = rf"[[{_SCRIPTS}ーｰﾞﾟ]--[\p{{Nd}}\p{{P}}\p{{Sc}}]]"
"""A pattern for `regex.V1`: a letter or a vowel sign of one of these scripts."""

_RUN = regex.compile(rf"{LETTER}[{LETTER}\p{{M}}\u200c\u200d]*", regex.V1)
_FIRST = "\u0e00"  # no letter of theirs comes before it
_BLOCKS = re.compile(f"[{_FIRST}-\u109f\u1780-\u19ff\u2e80-\U0003ffff]")  # a quick first look
_HAN_RUN = regex.compile(r"\p{Han}+")
_HAN_OR_OTHER_RUN = regex.compile(
    rf"\p{{Han}}+|[{LETTER}--\p{{Han}}][[{LETTER}\p{{M}}\u200c\u200d]--\p{{Han}}]*", regex.V1
)


def is_unspaced(word: str) -> bool:
    return word >= _FIRST and _RUN.match(word) is not None


def word_edges(text: str, chinese: bool, han_only: bool = False) -> Iterator[int]:
    """Where the words of these scripts start and end, by ICU's dictionaries.

    In `chinese` text, rjieba cuts the Chinese characters. A zero-width space is no letter, so it
    ends a word.
    """
    if not _BLOCKS.search(text):
        return
    runs = _HAN_RUN if han_only else _HAN_OR_OTHER_RUN if chinese else _RUN
    for run in runs.finditer(text):
        words = _chinese_words if chinese and _HAN_RUN.match(run[0]) else _icu_words
        yield from accumulate(map(len, words(run[0])), initial=run.start())


def _chinese_words(run: str) -> list[str]:
    import rjieba

    return rjieba.cut(simplified(run))  # its dictionary holds simplified characters only


def _icu_words(run: str) -> list[str]:
    from icu4py.breakers import WordBreaker

    return list(WordBreaker(run, "und"))
