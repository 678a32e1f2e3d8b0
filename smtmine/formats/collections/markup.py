"""Which markup a file is written in: HTML is read, and what we cannot read is refused by name."""

import re

from smtmine.formats.files.sgml import is_sgml
from smtmine.formats.files.text_files import StrPath
from smtmine.formats.files.xml_elements import root_of
from smtmine.runtime.errors import InputError
from smtmine.text.repair.markup import HTML_TAGS

_EXTRACT = "extract its text first"
_BY_ROOT = {
    "mediawiki": "a MediaWiki XML dump; extract its articles with WikiExtractor first",
    "tmx": "a TMX file, which is parallel text; give it as --seed",
    "xliff": "an XLIFF file, which is parallel text; give it as --seed",
    "rss": f"an RSS feed; {_EXTRACT}",
    "feed": f"an Atom feed, or a dump of abstracts; {_EXTRACT}",
    "tei": f"TEI XML; {_EXTRACT}",
    "teicorpus": f"TEI XML; {_EXTRACT}",
}
_BY_OPENING = {
    r"\{\\rtf": "an RTF document",
    r"(?:%.*\n\s*)*\\documentclass": "a LaTeX document",
    r"WEBVTT\b": "a WebVTT subtitle file",
    r"\d+\s*\n[\d:,]{12} --> ": "an SRT subtitle file",
    r"(?:#.*\n)*1(?:-\d)?(?:\t[^\t\n]+){9}\r?\n": "a CoNLL-U treebank",
    r'(?:#.*\n\s*)*msgid "': "a gettext catalogue",
}
_OPENINGS = {re.compile(rf"\s*+{opening}"): kind for opening, kind in _BY_OPENING.items()}
_PAGE = re.compile(r"\s*<(?:!doctype\s+html|html)", re.IGNORECASE)
_DECLARATION = re.compile(r"\s*<(?:\?xml|!doctype)", re.IGNORECASE)


def is_html_page(head: str, suffix: str) -> bool:
    """One page, and not a page on each line."""
    if sum(bool(_PAGE.match(line)) and "</html" in line for line in head.split("\n", 2)[:2]) > 1:
        return False
    by_root = root_of(head) in ("html", "head", "body", "meta", "title")
    return by_root or bool(_PAGE.match(head)) or suffix in ("html", "htm", "xhtml")


def refuse_other_markup(head: str, path: StrPath) -> None:
    """Refuse a collection in markup that we cannot read. HTML tags in lines are left for repair."""
    root = root_of(head)
    if root in _BY_ROOT:
        raise InputError(path, f"is {_BY_ROOT[root]}")
    if head.startswith(("WARC/1.", "WARC/0.")):
        raise InputError(path, "is a WARC file whose encoding or line ends were changed")
    for opening, kind in _OPENINGS.items():
        if opening.match(head):
            raise InputError(path, f"is {kind}; {_EXTRACT}")
    if is_sgml(head) or root == "html":
        return
    # A line may start with a mere `<unk>`.
    holds_elements = f"</{root}>" in head.lower() or re.match(r"\s*<[^<>]*>\s*?[<\n]", head)
    is_foreign = root not in HTML_TAGS and holds_elements
    if _DECLARATION.match(head) or (root and is_foreign):
        kind = f"XML with the root <{root}>" if root else "XML"
        raise InputError(path, f"is {kind}, and holds no <doc>; {_EXTRACT}")
