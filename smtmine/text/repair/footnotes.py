"""Footnote marks in running text, such as `.[4]`, `.[citation needed]` and `.¹²`."""

import re
from itertools import pairwise

import regex

from smtmine.text.repair.edits import Edit

_STOP = r"""[\p{Sentence_Terminal}…]["'\p{Pf}\p{Pi})]{0,2}"""
_NUMBERED = (
    r"[\[［【](?:\^[\w-]{1,30}|(?:\pL{1,10}\.? ?)?\d{1,3}(?: ?[,–-] ?\d{1,3})*|[a-z]|[*†‡])[\]］】]"
    r"(?::[\u200a ]?\d{1,4}(?:[–-]\d{1,4})?(?=\s+\p{Lu}|\[|$))?"  # Wikipedia adds a page this way
)
_REMARK = r"\[\pL[\pL\pM ?'’]{2,40}\](?!\s*\p{Ll})"
_RAISED = r"[⁰¹²³⁴-⁹]{1,3}(?:[,˒⁻][⁰¹²³⁴-⁹]{1,3})*|⁽[⁰¹²³⁴-⁹]{1,3}⁾|[†‡]"
_MARKS = (
    rf"(?:[ \xa0]?{_NUMBERED}|{_REMARK}|{_RAISED})(?:,?[ \xa0\u200b]?{_NUMBERED}|{_REMARK})*\u200b?"
)

MARKS = regex.compile(_MARKS)
"""One or more marks in a row. They are footnote marks only if a stop comes before them."""

_MAYBE = re.compile(r"[\[［【⁰¹²³⁴-⁹†‡]")
# French sets the marks before the stop.
_AT_STOP = regex.compile(
    rf"(?<={_STOP})(?<!\d\.(?=[⁰¹²³⁴-⁹]))(?:{_MARKS})"
    rf"|(?<=\pL{{3}}|[)»”]){_NUMBERED}(?:,?{_NUMBERED})*\u200b?(?=[.!?。](?:\s|$))"
)
_IN_SENTENCE = regex.compile(
    rf"(?<=[^\s\[]){_NUMBERED}(?:,?{_NUMBERED})*\u200b?|(?<=\pL{{4}},?)(?:{_RAISED})"
)
_MAYBE_BARE = re.compile(r"""\.["”’»]?\(?\d{1,3}\)?(?:\s|$)""")
_BARE = regex.compile(r"""(?<=\p{Ll}{3}\.["”’»]?)\(?(\d{1,3})\)?(?= +[^\p{Ll}\d]| *$)""", regex.M)


def find_footnote_marks(text: str) -> list[Edit]:
    """A mark within a sentence counts only in a text that has one at a stop, as `a[1]` is none."""
    spans = [mark.span() for mark in _AT_STOP.finditer(text)] if _MAYBE.search(text) else []
    if spans:
        spans += (mark.span() for mark in _IN_SENTENCE.finditer(text))
    elif _MAYBE_BARE.search(text):
        spans = _bare_numbers(text)
    edits: list[Edit] = []
    for start, end in sorted(spans):
        if edits and start < edits[-1][1]:
            edits[-1] = edits[-1][0], max(end, edits[-1][1]), ""
        else:
            edits.append((start, end, ""))
    return edits


def with_marks_blank(text: str) -> str:
    """The text with spaces in place of whatever looks like a footnote mark."""
    return MARKS.sub(lambda marks: " " * len(marks[0]), text) if _MAYBE.search(text) else text


def _bare_numbers(text: str) -> list[tuple[int, int]]:
    """Numbers that were raised in print, as in `night.4 The`. They must count upwards."""
    marks = list(_BARE.finditer(text))
    steps = [int(second[1]) - int(first[1]) for first, second in pairwise(marks)]
    return [mark.span() for mark in marks] if 2 * steps.count(1) >= max(len(steps), 1) else []
