"""The text of a segment of TMX or XLIFF, without the codes of the file that it came from."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from smtmine.text.repair.wrapping import joint

_PAIRED_CODES = {"bpt", "ept", "it", "bx", "ex", "sc", "ec", "sm", "em"}  # around formatted text
_LONE_CODES = {"ph", "ut", "x"}
_BREAK = re.compile(
    r"(?<![a-z])(?:br|lb|pb|cr|tab|p|par|line|li|newline|linebreak|break|nbsp)(?![a-z])|\\[nrt]|\n",
    re.IGNORECASE,
)
_FORMATTING = re.compile(
    r"</?(?:[abiu]|em|strong|span|font|cf|su[bp]|wbr)\b|\\(?:[biuf]\d*\b|-)|^\}$|shy|hyphen|fmt",
    re.IGNORECASE,
)
_SURE, _LIKELY = "\0", "\1"  # stand for a space; XML cannot hold them
_CODE_MARKS = re.compile(rf"(?<!\s)[\s{_LIKELY}]*+{_SURE}[\s{_SURE}{_LIKELY}]*|{_LIKELY}+")
_LINE_BREAK = re.compile(r"(?<![ \t\r\n])[ \t]*+[\r\n][ \t\r\n]*|[\t\u2028\u2029]")


def segment_text(segment: Element | None) -> str:
    """On one line. A code that stands for a break, or alone between two words, is a space."""
    if segment is None:
        return ""
    text = "".join(_parts(segment)) if len(segment) else segment.text or ""
    if text.isprintable():
        return text
    text = _CODE_MARKS.sub(_space_for_codes, text)
    return _LINE_BREAK.sub(lambda gap: joint(text, *gap.span()), text)


def _parts(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if child.tag in _LONE_CODES or child.tag in _PAIRED_CODES:
            code = " ".join([child.text or "", *child.attrib.values()]).strip(" ")
            if _BREAK.search(code):
                yield _SURE
            elif child.tag in _LONE_CODES and not _FORMATTING.search(code):
                yield _LIKELY
        else:
            yield from _parts(child)
        yield child.tail or ""


def _space_for_codes(marks: re.Match[str]) -> str:
    text, (start, end) = marks.string, marks.span()
    before, after = text[start - 1 : start], text[end : end + 1]
    parts_words = after.isalnum() and (before.isalnum() or before in tuple(".,;:!?"))
    return joint(text, start, end) if _SURE in marks[0] or parts_words else ""
