"""The text of a segment of TMX or XLIFF, without the codes of the file that it came from."""

import re
import sys
from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element

from smtmine.text.repair.wrapping import joint

_PAIRED_CODES = {"bpt", "ept", "it", "bx", "ex", "sc", "ec", "sm", "em"}  # around formatted text
_LONE_CODES = {"ph", "ut", "x"}
# The attributes that say what kind of code it is, and those that spell it out.
_KINDS = ("type", "ctype", "subType")
_SPELLINGS = ("equiv-text", "equiv", "disp", "dispStart")
_NAME_IN_CODE = re.compile(r"(?:<|&lt;)/?(?:\w+:)?([\w-]+)|\\([a-z]+|-)|^\W*([a-z]+)\W*$", re.I)
_BREAKS = {
    *("br", "lb", "pb", "cr", "lf", "tab", "par", "line", "newline", "linebreak", "break", "nbsp"),
    *("p", "li", "div", "td", "th", "tr", "hr", "cell", "n", "r", "t"),
}
_FORMATTING = re.compile(
    r"[abiuf-]|em|strong|span|font|cf|su[bp]|wbr|shy|\w*hyphen|fmt|bold|italic|underlined?|link"
)
_DELETED = re.compile(r"(?:.*[-:])?del(?:ete|eted|etion)?", re.IGNORECASE)
_SURE, _LIKELY = "\0", "\1"  # stand for a space; XML cannot hold them
_CODE_MARKS = re.compile(rf"(?<!\s)[\s{_LIKELY}]*+{_SURE}[\s{_SURE}{_LIKELY}]*|{_LIKELY}+")
_LINE_BREAK = re.compile(r"(?<![ \t\r\n])[ \t]*+[\r\n][ \t\r\n]*|[\t\u2028\u2029]")


def segment_text(segment: Element | None, data: Mapping[str | None, str] | None = None) -> str:
    """The text on one line, without tracked deletions.

    A code that stands for a break, or alone between two words, is a space. `data` has the codes
    that XLIFF 2 keeps outside its segments, by their ids.
    """
    if segment is None:
        return ""
    text = "".join(_parts(segment, data or {})) if len(segment) else segment.text or ""
    if text.isprintable():
        return text
    text = _CODE_MARKS.sub(_space_for_codes, text)
    return _LINE_BREAK.sub(lambda gap: joint(text, *gap.span()), text)


def _parts(element: Element, data: Mapping[str | None, str]) -> Iterator[str]:
    yield element.text or ""
    deletion = None  # the id of a deleted stretch that an `<sm>` has opened
    for child in element:
        if deletion is not None:
            deletion = None if child.get("startRef") == deletion else deletion
        elif _is_deletion(child):
            deletion = child.get("id") if child.tag == "sm" else None
        elif child.tag == "cp":
            yield _character(child)
        elif child.tag in _LONE_CODES or child.tag in _PAIRED_CODES:
            yield _mark(child, data)
        else:
            edge = _mark(child, data) if child.tag in ("g", "pc") else ""
            yield from (edge, *_parts(child, data), edge)
        if deletion is None:
            yield child.tail or ""


def _is_deletion(element: Element) -> bool:
    """Tools mark one as `<mrk mtype="x-sdl-deleted">`, `<mrk mq:tctype="del">` or `<del>`."""
    kinds = (value for name, value in element.attrib.items() if name.endswith("type"))
    may_hold_text = element.tag not in _LONE_CODES | _PAIRED_CODES or element.tag == "sm"
    return may_hold_text and any(map(_DELETED.fullmatch, (element.tag, *kinds)))


def _character(code_point: Element) -> str:
    """`<cp>` spells what XML cannot hold, which is nearly always a control character."""
    digits = code_point.get("hex", "")
    number = int(digits, 16) if re.fullmatch("[0-9a-fA-F]{1,6}", digits) else 0
    return chr(number) if number <= sys.maxunicode and chr(number).isprintable() else _SURE


def _mark(code: Element, data: Mapping[str | None, str]) -> str:
    """What a code leaves in the text. Only the names of its tags count, not their attributes."""
    spellings = [
        "" if code.tag in ("g", "pc") else code.text or "",
        data.get(code.get("dataRef") or code.get("dataRefStart") or "", ""),
        *(code.get(name, "") for name in _SPELLINGS),
    ]
    names = {"".join(name).lower() for each in spellings for name in _NAME_IN_CODE.findall(each)}
    names.update(re.split("[-:]", code.get(name, ""))[-1].lower() for name in _KINDS)
    if not names.isdisjoint(_BREAKS) or any(map(str.isspace, spellings)):
        return _SURE
    is_formatting = any(map(_FORMATTING.fullmatch, names)) or "}" in spellings
    return _LIKELY if code.tag in _LONE_CODES and not is_formatting else ""


def _space_for_codes(marks: re.Match[str]) -> str:
    text, (start, end) = marks.string, marks.span()
    before, after = text[start - 1 : start], text[end : end + 1]
    if not (before and after):
        return ""
    parts_words = after.isalnum() and (before.isalnum() or before in tuple(".,;:!?"))
    return joint(text, start, end) if _SURE in marks[0] or parts_words else ""
