"""Dates as people and programs spell them. The time of day and its zone are ignored."""

import re
from datetime import date, timedelta

from anyascii import anyascii

from smtmine.runtime.choices import DateOrder

_ABSENT = {"", "-", "na", "n/a", "nan", "nat", "none", "null", "unknown"}
_YEAR_FIRST = re.compile(r"(\d{4})\s*[-/.年년]\s*(\d\d?)\s*[-/.月월]\s*(\d\d?)(?!\d)")
_COMPACT = re.compile(r"(1[5-9]\d\d|20\d\d)(\d\d)(\d\d)(?:$|[T ]|\d{6}Z?$)")
_EPOCH = re.compile(r"(\d{9,10})(?:\d{3})?(?:\.\d*)?$")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?![\d/.-])")
_TIME = re.compile(r"\d\d?:\d\d(:\d\d)?(\.\d+)?\s*([+-]\d\d:?\d\d)?")
# How the names of each month begin in English, Spanish, French, German, Italian and Portuguese.
_MONTHS = [
    re.compile(rf"\b(?:{beginnings})")
    for beginnings in (
        "jan|ene|gen", "feb|fev", r"mar(?!tes|di|ted)|maer", "apr|abr|avr", "may|mai|mag",
        "jun|juin|giu", "jul|juil|lug", "aug|ago|aou", "sep|set", "oct|okt|ott|out", "nov",
        "dec|dez|dic",
    )
]  # fmt: skip


class AmbiguousDateError(ValueError):
    """The day and the month could be either way round."""


def parse_date(text: str, order: DateOrder | None = None) -> date | None:
    """The date, or None where the text says that there is none. Otherwise `ValueError`."""
    text = text.strip()
    if text.lower() in _ABSENT:
        return None
    try:
        return _parse(text[:100], order)
    except AmbiguousDateError:
        raise
    except ValueError:
        raise ValueError(f"{text[:100]!r} is not a date; write it like 2024-01-31") from None


def order_shown_by(text: str) -> DateOrder | None:
    """The order of day and month, where this date allows only one."""
    match = _YEAR_LAST.match(text.strip())
    if not match or (int(match[1]) > 12) == (int(match[3]) > 12):
        return None
    return "day-first" if int(match[1]) > 12 else "month-first"


def _parse(text: str, order: DateOrder | None) -> date:
    if match := _YEAR_FIRST.match(text) or _COMPACT.match(text):
        return date(*map(int, match.groups()))
    if match := _EPOCH.match(text):
        return date(1970, 1, 1) + timedelta(seconds=int(match[1]))
    if match := _YEAR_LAST.match(text):
        first, second, year = int(match[1]), int(match[3]), _full_year(match[4])
        if order is None and match[2] != "." and first != second and max(first, second) <= 12:
            raise AmbiguousDateError(
                f"{text!r} may have the day or the month first; "
                "say which with --date-order day-first or month-first"
            )
        if (order or order_shown_by(text)) == "month-first":
            return date(year, first, second)
        return date(year, second, first)
    return _parse_words(_TIME.sub(" ", anyascii(text).lower()))


def _parse_words(text: str) -> date:
    """`Thu, 1 Sep 2011`, `September 1st, 2011`, `1 de septiembre de 2011`, `01-Sep-11`."""
    spaced = re.sub(r"(?<=\d)(?=[a-z])", " ", text)
    (month,) = (number for number, name in enumerate(_MONTHS, 1) if name.search(spaced))
    day, year = sorted(re.findall(r"\d+", text), key=lambda number: len(number) > 2)
    return date(_full_year(year), month, int(day))


def _full_year(digits: str) -> int:
    if len(digits) not in (2, 4):
        raise ValueError
    year = int(digits)
    return year if len(digits) == 4 else year + (1900 if year >= 69 else 2000)  # as POSIX does
