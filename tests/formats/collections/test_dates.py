from datetime import date

import pytest

from smtmine.formats.collections.dates import AmbiguousDateError, parse_date


@pytest.mark.parametrize(
    "text",
    [
        *("2011-03-02", " 2011/3/2 ", "2011-03-02T23:30:00-05:00", "20110302", "20110302233000"),
        *("2011年3月2日", "02.03.2011", "1299067200", "1299067200000", "02-Mar-11"),
        *("Wed, 02 Mar 2011 10:00:00 +0100", "March 2nd, 2011", "Wed Mar 2 10:00:00 2011"),
        *("2 de marzo de 2011", "mercredi 2 mars 2011", "2. März 2011", "2 março 2011"),
    ],
)
def test_spellings(text):
    assert parse_date(text) == date(2011, 3, 2)


def test_a_weekday_is_not_a_month():
    assert parse_date("martes, 6 de septiembre de 2011") == date(2011, 9, 6)


def test_day_or_month_first():
    assert parse_date("13/02/2011") == parse_date("2/13/11") == date(2011, 2, 13)
    assert parse_date("01/02/2011", "day-first") == date(2011, 2, 1)
    assert parse_date("01/02/2011", "month-first") == date(2011, 1, 2)
    with pytest.raises(AmbiguousDateError, match="--date-order"):
        parse_date("01/02/2011")


@pytest.mark.parametrize("text", ["2011-02-30", "2011", "March 2011", "40787", "yesterday"])
def test_what_names_no_day(text):
    with pytest.raises(ValueError, match="is not a date"):
        parse_date(text)
