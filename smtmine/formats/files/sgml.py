"""Gigaword SGML and WMT `.sgm`. Neither is XML: a bare `&` or `<` is text, and tags stay open."""

import html
import re
from collections.abc import Iterable, Iterator

from smtmine.formats.files.table import unwrapped
from smtmine.formats.files.text_files import MAX_RECORD, ReadOptions, StrPath, too_long
from smtmine.runtime.errors import InputError

_DOC_TAG = re.compile(r"<(/?)doc(?=[\s>])([^<>]*)>", re.IGNORECASE)
_ATTRIBUTE = re.compile(r"""\b(?:doc)?id\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+))""", re.IGNORECASE)
_TAG = re.compile(
    r"<(/?)(p|seg|hl|h\d|headline|text|body|dateline|docno|docid|doctype|date_time|datetime"
    r"|header|slug|trailer)(?=[\s>])[^<>]*>",
    re.IGNORECASE,
)
_SEGMENT = re.compile(
    r"<seg(?=[\s>/])[^<>]*>(.*?)(?=</?(?:seg|p|hl)[\s>/]|\Z)", re.IGNORECASE | re.DOTALL
)
_NOT_PROSE = {"dateline", "docno", "docid", "doctype", "date_time", "datetime", "header", "slug"}
_ENTITY = re.compile(r"&(?:[A-Za-z]{2,10}|#\d{1,7}|#[xX][0-9A-Fa-f]{1,6});")
_GIGAWORD_DATE = re.compile(r"[A-Za-z_]+((?:19|20)\d\d[01]\d[0-3]\d)\.\d+")


def is_sgml(head: str) -> bool:
    return any(
        line.lstrip()[:1] == "<" and _DOC_TAG.search(line) for line in head.split("\n", 50)[:50]
    )


def read_sgml(
    lines: Iterable[str], path: StrPath, options: ReadOptions
) -> Iterator[tuple[int, str, str, str]]:
    """The line, id, date and text of each document. Id and date may be empty."""
    for line, attributes, body in _documents(lines, path, options):
        named = _ATTRIBUTE.search(attributes)
        name = _unescape("".join(named.groups(""))) if named else ""
        paragraphs = []
        for element, text in _elements(body):
            if element in ("docno", "docid"):
                name = name or text
            elif element not in _NOT_PROSE:
                paragraphs.append(text)
        dated = _GIGAWORD_DATE.fullmatch(name)
        yield line, name, dated[1] if dated else "", "\n".join(paragraphs)


def read_segments(
    lines: Iterable[str], path: StrPath, options: ReadOptions
) -> Iterator[tuple[str, list[str]]]:
    """The id and the `seg` elements of each document. Of several references, the first counts."""
    seen = set()
    for count, (_, attributes, body) in enumerate(_documents(lines, path, options), 1):
        named = _ATTRIBUTE.search(attributes)
        name = "".join(named.groups("")) if named else str(count)
        if name not in seen:
            seen.add(name)
            yield name, [_unescape(unwrapped(text)) for text in _SEGMENT.findall(body)]


def _documents(
    lines: Iterable[str], path: StrPath, options: ReadOptions
) -> Iterator[tuple[int, str, str]]:
    """The first line, the attributes and the content of each DOC element."""
    start, attributes, size = 0, "", 0
    body: list[str] = []
    for number, line in enumerate(lines, 1):
        position = 0
        for tag in _DOC_TAG.finditer(line) if "<" in line else ():
            if start and tag[1]:
                yield start, attributes, "\n".join([*body, line[position : tag.start()]])
            elif start:
                options.reject(InputError(path, "the document has no </DOC>", start))
            elif tag[1] and size <= MAX_RECORD:
                options.reject(InputError(path, "</DOC> closes no document", number))
            start, attributes, size, body = 0 if tag[1] else number, tag[2], 0, []
            position = tag.end()
        if start:
            body.append(line[position:])
            size += len(line) + 1
            if size > MAX_RECORD:
                options.reject(InputError(path, too_long("document"), start))
                start = 0
    if start:
        options.reject(InputError(path, "the file ends inside this document", start))


def _elements(body: str) -> Iterator[tuple[str, str]]:
    """Each stretch of text on one line, with the tag that opens it, if any."""
    if not _TAG.search(body):  # as WikiExtractor writes it, a paragraph on each line
        body = body.replace("\n", "<p>")
    parts = ["/", "", *_TAG.split(body)]
    for closing, name, text in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        if text := unwrapped(text):
            yield "" if closing else name.lower(), _unescape(text)


def _unescape(text: str) -> str:
    """Entities with their semicolon only: in `a&copy=1`, nothing is one."""
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
