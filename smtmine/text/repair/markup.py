"""HTML's tags and entities in a text.

No HTML parser serves here: they give no offsets, and take `if a<b and c>d` or `<unk>` for tags.
"""

import html
import re
from collections.abc import Iterator
from html.entities import html5
from typing import NamedTuple

from smtmine.text.escaping import unescape
from smtmine.text.repair.edits import Edit
from smtmine.text.repair.wrapping import joint


def _names(names: str) -> frozenset[str]:
    return frozenset(names.split())


_PARAGRAPHS = _names("p h1 h2 h3 h4 h5 h6 li dd dt td th caption figcaption title")
_BLOCKS = _PARAGRAPHS | _names(
    "address article aside blockquote body br button center details dialog div dl fieldset figure "
    "footer form head header hr html legend main menu nav ol option pre section select summary "
    "table tbody textarea tfoot thead tr ul"
)
_NO_TEXT = _names("script style noscript template svg iframe rt rp")  # rt and rp hold ruby
_NEVER_PROSE = _names("p br hr li div td tr ul ol h1 h2 h3 html body em strong span wbr")
HTML_TAGS = (
    _BLOCKS
    | _NO_TEXT
    | _NEVER_PROSE
    | _names("a b i u s q img font link meta small big sub sup code cite mark time abbr ruby")
)

_TAG = re.compile(
    r"""<(?:(/?)([a-z][\w:.-]*+)((?=[\s/>])(?:=\s*"[^"]*"|=\s*'[^']*'|[^<>=]+|=){0,400}+)>"""
    r"|!--|(?:!doctype|\?xml|!\[endif|!\[if)[^<>]*>|!\[CDATA\[)|\]\]>",
    re.IGNORECASE | re.ASCII,
)
_CLOSING = re.compile(r"</([A-Za-z][\w:.-]*+)\s*>")
_ASSIGNMENT = re.compile(r"""\s[\w:-]++(?:=\S|\s*=\s*["'])""")
_SOURCE_BREAK = re.compile(r"(?<![ \t\r\n])[ \t]*+[\r\n][ \t\r\n]*")
_ENTITY = re.compile(r"&(?:amp;|#0*38;){0,9}([A-Za-z]\w{1,30}|#\d{1,7}|#[xX][0-9A-Fa-f]{1,6});")

_ESCAPE_IN_WORD = re.compile(r"\S&(?!apos;)#?\w+;|&(?!apos;)#?\w+;\S|\w&apos;\w")
_UNTOKENIZED = re.compile(r"""["'<>\[\]|]|\w[,:?!)](?:\s|$)|[^\W\d]{4}\.\s*$""")
_TOKENIZED = re.compile(r" [,.](?:\s|$)| &apos;\w")


class Tags(NamedTuple):
    edits: list[Edit]
    found: int
    has_blocks: bool


def find_tags(text: str, line_break: str = "\n") -> Tags:
    """A block tag becomes `line_break`, and other tags, comments, scripts and styles nothing.

    A line end within a paragraph element, or anywhere in a whole page, is only white space.
    """
    tags = list(_tags(text))
    names = {name for _, _, name, _ in tags}
    is_page = not names.isdisjoint(("html", "body", "!doctype"))
    edits: list[Edit] = []
    flows, position = is_page, 0
    for start, end, name, opens in [*tags, (len(text), len(text), "", False)]:
        if flows:
            gaps = (gap.span() for gap in _SOURCE_BREAK.finditer(text, position, start))
            edits += ((left, right, joint(text, left, right)) for left, right in gaps)
        edits.append((start, end, line_break if name in _BLOCKS else ""))
        if name in _BLOCKS and name != "br":
            flows = (is_page or (opens and name in _PARAGRAPHS)) and (name, opens) != ("pre", True)
        position = end
    return Tags(edits[:-1], len(tags), not names.isdisjoint(_BLOCKS))


def _tags(text: str) -> Iterator[tuple[int, int, str, bool]]:
    """Start, end and name, and whether it opens an element. What is no text lies within its tag."""
    closed = {name.lower() for name in _CLOSING.findall(text)}
    last_comment_end, has_cdata = text.rfind("-->"), "<![CDATA[" in text
    position = 0
    while tag := _TAG.search(text, position):
        start, position = tag.span()
        if tag[0] == "<!--":
            if last_comment_end >= position:
                position = text.index("-->", position) + 3
                yield start, position, "", False
        elif not tag[2]:
            if tag[0] != "]]>" or has_cdata:
                yield start, position, tag[0][1:9].lower(), False
        elif tag[1] or _is_opening(tag[2].lower(), tag[3], closed):
            name = tag[2].lower()
            if name in _NO_TEXT and not tag[1] and not tag[3].endswith("/"):
                closing = re.compile(rf"</{name}\s*>", re.IGNORECASE)
                if name in closed and (end := closing.search(text, position)):
                    position = end.end()
                elif name in ("script", "style"):  # of a page that was cut short
                    position = len(text)
                else:
                    closed.discard(name)
            yield start, position, name, not tag[1]
        else:
            position = start + 1


def _is_opening(name: str, attributes: str, closed: set[str]) -> bool:
    """Whether it is a tag, and not a placeholder, an address or a comparison."""
    if name.endswith(":"):
        return False
    if name in closed or _ASSIGNMENT.search(attributes):
        return True
    rest = attributes.strip()
    return rest == "/" or (name in _NEVER_PROSE and (not rest or len(name) > 2))


def find_entities(text: str) -> list[Edit]:
    """Those with their semicolon only: in `a&copy=1`, nothing is one."""
    edits = []
    for entity in _ENTITY.finditer(text):
        if entity[1][0] == "#" or f"{entity[1]};" in html5:
            edits.append((*entity.span(), html.unescape(f"&{entity[1]};")))
        elif entity.start(1) > entity.start() + 1:  # as in `R&amp;D;`
            edits.append((entity.start(), entity.start(1), "&"))
    return edits


def has_only_moses_escapes(text: str) -> bool:
    return all(unescape(entity[0]) != entity[0] for entity in _ENTITY.finditer(text))


def is_moses_escaped(text: str) -> bool | None:
    """Moses' tokeniser leaves its escapes, and punctuation, between spaces. None if unclear."""
    if not has_only_moses_escapes(text) or _ESCAPE_IN_WORD.search(text):
        return False
    if _TOKENIZED.search(text):
        return True
    return False if _UNTOKENIZED.search(text) else None
