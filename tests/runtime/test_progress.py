import re

from smtmine.runtime import progress
from smtmine.runtime.progress import track


def test_short_work_takes_one_line_whatever_it_nests(caplog):
    caplog.set_level("INFO", "smtmine")
    assert [list(track(word, "letters")) for word in track(["ab"], "words")] == [["a", "b"]]
    assert caplog.messages == ["words"]


def test_long_work_reports_its_count(caplog, monkeypatch):
    caplog.set_level("INFO", "smtmine")
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LINES", 0)
    list(track("ab", "list"))
    list(track(iter("a"), "stream"))
    first, halfway, *others = caplog.messages
    assert re.fullmatch(r"list: 1 of 2, about \d+ s left", halfway)
    assert [first, *others] == ["list", "list: 2 of 2", "stream", "stream: 1 so far"]
