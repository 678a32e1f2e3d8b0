"""Hard-wrapped lines: telling them from lines that end on purpose, and joining them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from statistics import median_high
from typing import NamedTuple

import regex

from smtmine.text.repair.edits import Edit

_WIDE = r"\p{Han}\p{Hiragana}\p{Katakana}\u3001-\u303f\u30fc\uff01-\uff60"
_UNSPACED = regex.compile(rf"[{_WIDE}\p{{Thai}}\p{{Lao}}\p{{Khmer}}\p{{Myanmar}}\p{{Tibetan}}]")
_DOUBLE_WIDTH = regex.compile(rf"[{_WIDE}\p{{Hangul}}]")
_SENTENCE_END = regex.compile(r"""[\p{Sentence_Terminal}…:][\s"'\p{Pe}\p{Pf}\p{Pi}]*$""")
_LIST_ITEM = re.compile(r"[•*▪●◦·]\s|\(?\d\d?\)\s")
_WORD = regex.compile(r"[\p{L}\p{M}]+")
_COMPOUND = regex.compile(r"[\p{L}\p{M}]+(?:[-\u2010][\p{L}\p{M}]+)*")
_LAST_WORD = regex.compile(r"(?r)[\p{L}\p{M}]+")
_BROKEN_WORD = regex.compile(
    r"(?<![\p{L}\p{M}])[\p{L}\p{M}]++[-\u2010\xad][ \r]*\n\s*[\p{L}\p{M}]+"
)
_CAPITALISED_WITHIN = regex.compile(r"\p{Ll} (?=(\p{Lu}[\p{L}\p{M}]*))")
_HYPHENS = "-\u2010"

_NARROWEST, _WIDEST = 30, 200  # columns; narrower lines are a list
_NEARLY = 0.8  # of the width, where letters differ in width as they do in print
_RAGGED = 0.65  # of the width; a shorter line has ended on purpose, however ragged the others
_ALONE = 4  # broken sentences that show a text to be wrapped, whatever the others are


class _Break(NamedTuple):
    """A line end with text on both sides."""

    start: int  # of the white space around it
    end: int
    length: int  # of the line before it
    reach: int  # that length, had the next word been added
    is_open: bool  # whether the line lacks final punctuation
    following: str  # the next character


class _Evidence(NamedTuple):
    """Counts of line ends, which add up over texts."""

    breaks: int
    open: int
    full: int  # open, and without room for the next word
    cased: int  # full, and before a letter that has a case
    lower: int  # full, and before a small letter
    closed: int  # lines that end a sentence

    def shows_wrapping(self, least: int) -> bool:
        """Lines stop in mid-sentence because they are full, and the next ones go on."""
        if self.full < least or 3 * self.full < 2 * self.open or 5 * self.full < self.breaks:
            return False
        if 2 * self.cased > self.full:
            return 5 * self.lower >= 2 * self.cased and self.closed > 0
        return self.closed > 0 or self.full >= 5 * least  # Thai has no full stop


_NO_EVIDENCE = _Evidence(0, 0, 0, 0, 0, 0)


def ends_sentence(line: str) -> bool:
    return _SENTENCE_END.search(line.rstrip()[-6:]) is not None


def wrapping_widths(texts: Sequence[str], forced: bool = False) -> list[int]:
    """The width that each text is wrapped at, or 0. A short text is judged by the others."""
    widths, evidence = zip(*map(_examine, texts), strict=True) if texts else ((), ())
    sure = [each.shows_wrapping(_ALONE) for each in evidence]
    usual = 0
    if forced or (texts and _Evidence(*map(sum, zip(*evidence, strict=True))).shows_wrapping(2)):
        usual = median_high([w for w, e in zip(widths, evidence, strict=True) if e.full] or [1])
    return [
        width if is_sure else usual if forced or width * _NEARLY <= usual else 0
        for width, is_sure in zip(widths, sure, strict=True)
    ]


def _examine(text: str) -> tuple[int, _Evidence]:
    """The length of the longest lines, and the evidence that they were wrapped at that."""
    if "\n" not in text:
        return len(text), _NO_EVIDENCE
    lines = text.split("\n")
    lengths = sorted(map(len, lines))
    width = lengths[-1 - len(lengths) // 10]  # an address may stick out
    columns = width * (2 if width < _NARROWEST and _DOUBLE_WIDTH.search(text) else 1)
    if not _NARROWEST <= columns <= _WIDEST or 3 * text.count(".\n") > 2 * len(lengths):
        return width, _NO_EVIDENCE._replace(breaks=sum(map(all, pairwise(lines))))
    breaks = list(_breaks(text))
    opened = [each for each in breaks if each.is_open]
    after = [each.following for each in opened if _NEARLY * width < each.reach]
    lower, upper = sum(map(str.islower, after)), sum(map(str.isupper, after))
    closed = len(breaks) - len(opened) + ends_sentence(text)
    return width, _Evidence(len(breaks), len(opened), len(after), lower + upper, lower, closed)


def _breaks(text: str) -> Iterator[_Break]:
    lines = text.split("\n")
    starts = accumulate((len(line) + 1 for line in lines), initial=0)
    for start, (line, following) in zip(starts, pairwise(lines), strict=False):
        before, after = line.rstrip(), following.lstrip()
        if before and after:
            word = 1 if _UNSPACED.match(after) else len(after.split(None, 1)[0])
            end = start + len(line) + 1 + len(following) - len(after)
            is_open = not ends_sentence(before)
            reach = len(before) + 1 + word
            yield _Break(start + len(before), end, len(before), reach, is_open, after[0])


def find_wraps(text: str, width: int, spellings: Spellings) -> list[Edit]:
    """The line ends that only wrap. A blank line, or a line that stops short, ends a paragraph."""
    breaks = list(_breaks(text))
    # Where the right edge is ragged, a line is full sooner.
    reaches = sorted(b.reach for b in breaks if b.is_open and not b.following.isupper())
    full = max(min([width + 1, *reaches[len(reaches) // 10 :][:1]]), _NEARLY * width)
    long = full if full > width else _RAGGED * width

    def wraps(line_end: _Break, may_be_heading: bool) -> bool:
        if _LIST_ITEM.match(text, line_end.end):
            return False
        if not line_end.is_open:
            return line_end.reach >= full
        if line_end.following.islower() or text[line_end.start - 1] in ",，、-\xad":
            return True
        word = may_be_heading and _WORD.match(text, line_end.end)  # that happens to fill its line
        return line_end.reach >= long and not (word and spellings.opens_sentence(word[0]))

    edits: list[Edit] = []
    runs_on = "\n\n" not in text.strip()  # no blank lines mark its paragraphs
    is_joined = False
    for each in breaks:
        if is_joined := wraps(each, may_be_heading=runs_on and not is_joined):
            edits.append(_joined(text, each.start, each.end, spellings))
    return edits


def _joined(text: str, start: int, end: int, spellings: Spellings) -> Edit:
    if text[start - 1] == "\xad":
        return start - 1, end, ""
    if text[start - 1] not in _HYPHENS or not text[max(start - 2, 0) : start - 1].strip():
        return start, end, joint(text, start, end)
    head, tail = _LAST_WORD.match(text, max(start - 60, 0), start - 1), _WORD.match(text, end)
    is_one_word = head and tail and spellings.is_one_word(head[0], tail[0])
    return start - bool(is_one_word), end, ""


def joint(text: str, start: int, end: int) -> str:
    """What joins the text on the two sides of a gap: a space, unless the script has none."""
    edges = text[start - 1 : start] + text[end : end + 1]
    if edges.isascii():
        cuts_number = edges.isdigit() and _UNSPACED.search(text, max(start - 6, 0), end + 6)
        return "" if cuts_number else " "
    return "" if _UNSPACED.search(edges) else " "


class Spellings:
    """How some texts spell their words within a line, which decides doubtful line ends."""

    def __init__(self, texts: Iterable[str]) -> None:
        whole = "\n\n".join(texts)
        self._as_written = Counter(_COMPOUND.findall(_BROKEN_WORD.sub(" ", whole)))
        self._names = Counter(_CAPITALISED_WITHIN.findall(whole))
        self._counts: Counter[str] = (
            Counter()
        )  # of `well`, `known`, `well-known`, `well-`, `-known`
        for word, count in self._as_written.items():
            parts = word.lower().replace("\u2010", "-").split("-")
            joins = (f for a, b in pairwise(parts) for f in (f"{a}-{b}", f"{a}-", f"-{b}"))
            for form in (*parts, *joins):
                self._counts[form] += count
        broken = (_WORD.findall(word.lower()) for word in _BROKEN_WORD.findall(whole))
        known = [self._preference(parts[0], parts[-1]) for parts in broken]
        # Some programs break lines at hyphens that are there, and never add one.
        self._adds_hyphens = 4 * sum(k > 0 for k in known) >= sum(k < 0 for k in known)

    def opens_sentence(self, word: str) -> bool:
        """Whether it has a capital that it hardly ever has within a sentence."""
        return word[0].isupper() and self._as_written[word.lower()] > 10 * self._names[word] + 2

    def is_one_word(self, head: str, tail: str) -> bool:
        """Whether the hyphen between them was added by the line break."""
        same_case, head, tail = head[-1].isupper() == tail[0].isupper(), head.lower(), tail.lower()
        if preference := self._preference(head, tail):
            return preference > 0
        are_words = all(len(part) > 3 and self._counts[part] for part in (head, tail))
        is_compound = are_words and (self._counts[f"{head}-"] or self._counts[f"-{tail}"])
        return self._adds_hyphens and same_case and not is_compound

    def _preference(self, head: str, tail: str) -> int:
        return self._counts[head + tail] - self._counts[f"{head}-{tail}"]
