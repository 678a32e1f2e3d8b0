"""The words with which a language writes numbers, as the Unicode CLDR gives them through ICU."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime
from functools import cache
from typing import NamedTuple

import regex

from smtmine.text.languages import base_language

_SPELLED = [*range(101), *range(200, 1000, 100)]
_RULES = "", ",%spellout-cardinal-feminine", ",%spellout-ordinal", ",%spellout-ordinal-masculine"
_VARIETIES = {"en": ["en-IN"], "zh": ["zh-Hant"]}  # which add lakh and crore, and 萬 and 億
_WORD = regex.compile(r"[\p{L}\p{M}]+")


class Numerals(NamedTuple):
    """Lower-cased words with their values. A language that CLDR lacks has the English ones."""

    numbers: dict[str, int]  # such as `seven`, `seventh` and `veintiuno`
    scales: dict[str, int]  # such as `hundred`, `lakh` and `万`, which multiply a number
    months: dict[str, int]


@cache
def numerals_of(lang: str) -> Numerals:
    base = base_language(lang)
    numerals = Numerals({}, {}, {})
    for locale in (base, *_VARIETIES.get(base, ())):
        for rules in _RULES:
            for value, words in _formatted(f"spellout{rules}", locale, _SPELLED):
                if len(words) == 1:
                    numerals.numbers.setdefault(words[0], value)
        numerals.scales.update(_scales(locale, numerals.numbers))
    days = [datetime(2000, month, 15) for month in range(1, 13)]
    for day, words in _formatted("date,MMMM", base, days):
        if len(words) == 1 and len(words[0]) > 2:
            numerals.months[words[0]] = day.month
    return numerals


def _scales(locale: str, numbers: dict[str, int]) -> Iterator[tuple[str, int]]:
    """Each word that multiplies a number, in the forms that it takes after 1, 2 and 5."""
    for factor in (1, 2, 5):
        amounts = [factor * 10**power for power in range(2, 13)]
        for value, words in _formatted("spellout", locale, amounts):
            if len(words) == 2 and numbers.get(words[0]) == factor:
                yield words[1], value // factor
        for value, words in _formatted("number,::compact-long", locale, amounts):
            # Of `2 million`, `20 million` and `200 million`, the smallest gives the scale.
            if len(words) == 1 and value // factor == _smallest(words[0], locale, factor):
                yield words[0], value // factor


def _smallest(word: str, locale: str, factor: int) -> int:
    amounts = [factor * 10**power for power in range(2, 13)]
    written = _formatted("number,::compact-long", locale, amounts)
    return next(value // factor for value, words in written if words == [word])


def _formatted(style: str, locale: str, values: list) -> Iterator[tuple]:
    """Each value with the words that ICU writes for it. A style that the locale lacks has none."""
    from icu4py.messageformat import MessageFormat

    try:
        message = MessageFormat(f"{{value,{style}}}", locale)
    except (ValueError, RuntimeError):
        return
    for value in values:
        text = message.format({"value": value}).lower().replace("\xad", "")
        yield value, _WORD.findall(text)
