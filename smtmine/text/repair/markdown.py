"""Markdown's marks and link addresses in a text.

No Markdown parser serves here: they give no offsets within a line, and crawlers write forms that
CommonMark rejects, such as `**Title: **`.
"""

import re
from collections.abc import Callable, Iterator
from functools import partial

import regex

from smtmine.text.repair.edits import Edit
from smtmine.text.repair.wrapping import ends_sentence, joint

Pass = Callable[[str], list[Edit]]

FRONT_MATTER = re.compile(
    r"\s*(---|\+\+\+)[ \t]*\r?\n"
    r"""(?=(?:[ \t]*(?:#.*)?\r?\n)*+(?:["']?\w[\w .-]{0,60}["']?[ \t]*[:=]|\[[\w.]+\]\s|\1))"""
    r"((?:.*\n){0,1000}?)(?:\1|\.\.\.)[ \t]*\r?(?:\n|\Z)"
)
"""A header in YAML, between lines of `---`, or in TOML, between lines of `+++`."""

_LABEL = r"(?:[^\[\]\\]|\\.|\[(?:[^\[\]\\]|\\.){0,300}+\]){0,1000}+"
_TARGET = (
    r"""\(\s*(?:<[^<>\n]*>|(?:[^\s()\\]|\\.|\([^\s()]*\))*+)(?:\s+(?:".*?"|'.*?'))?\s*\)"""
    r"(?:\{[:.#][^{}\n]*\})?"
)
_HINTS = ("#", "*", "_", "`", "](", "]:", "~~", "---", "===", "<http")  # for a quick first look
_SIGN = regex.compile(
    r"^ {0,3}(?:#{1,6}[ \xa0]+\S|```|~~~|\[[^\[\]\n]+\]: +<?(?:https?:|/)|\|? ?:?-{3,}:? ?\|)"
    r"|\S\r?\n(?:={3,}|-{3,})\r?$|\]\((?:[^\s()]*[/#.:]|<)"
    r"|(?<![\p{Latin}\p{Cyrillic}\d*_])(\*{1,3}|_{1,3}|~~)[^\s*_][^*_\n]{0,1000}?(?<=\S|: )\1"
    r"(?![\p{Latin}\p{Cyrillic}\d*_])",
    regex.M,
)

# Each of these patterns matches what goes. Where it has a group named `kept`, that part stays.
_BLOCKS = regex.compile(
    r"^ {0,3}(?P<fence>`{3,}+|~{3,}+)[^`\n]*\n(?s:.*?)(?:^ {0,3}(?P=fence)[`~]*[ \t\r]*$|\Z)"
    r"|^ {0,3}\[(?!\^)[^\[\]\n]+\]:[ \t]+\S+(?:[ \t]+[\"'(].*)?[ \t\r]*$"  # a link's definition
    r"|^[ \t]*+[-=*_|:][-=*_|: \t]{2,}+\r?$"  # a rule, or the line under a heading or table head
    r"|^(?:[ \t]*>)*+[ \t]*#{1,6}[ \t\xa0]+(?P<kept>.*?)(?:[ \t]+(?:#+|\{#[^{}\n]*\}))?[ \t\r]*$"
    r"|^(?:[ \t]*+(?:>|[-+*][ \t](?:\[[ xX]\][ \t])?|\[\^[^\[\]\s]+\]:))++[ \t]*"  # quotes, lists
    r"|\\(?=\r?\n)|\{\{[<%].{0,500}?[>%]\}\}|\{%.{0,500}?%\}",  # and the tags of site generators
    regex.M,
)
_ITEM_NUMBER = re.compile(r"^[ \t]*(\d{1,3})[.)][ \t]+", re.M)
_TABLE = re.compile(
    r"^[^|\n]*+\|.*+\n[ \t]*+(?=.*\|)[|:-][|: \t-]{3,}+\r?(?:\n[^|\n]*+\|.*)*", re.M
)
_CELL_EDGE = re.compile(r"(?<!\\)\|")
_IMAGES = regex.compile(rf"!\[{_LABEL}\](?:{_TARGET}|\[[^\[\]\n]*\])")
_LINKS = regex.compile(
    rf"\[(?:https?://[^\s\]]+|\^?\d{{1,3}}(?=\]\([^\s()]*#))\]{_TARGET}"  # no text, or a footnote
    rf"|(?<!\\)\[(?P<kept>{_LABEL})\]{_TARGET}"
    r"| ?<(?:[a-z][a-z0-9+.-]+:[^\s<>]+|[^\s<>@]+@[^\s<>@]+)>|\[\^[^\[\]\s]+\]"
)
_DEFINED = re.compile(r"^ {0,3}\[([^\[\]\n]+)\]:[ \t]+\S", re.M)
_REFERENCE = regex.compile(r"\[(?P<kept>[^\[\]]{0,300})\](?:\[(?P<name>[^\[\]\n]*)\])?")
# What is emphasised lies within one paragraph, and holds no mark that opens the same emphasis.
_INNER = r"(?P<kept>(?:(?! \1\w)[^\n]|\n(?![ \t\r]*\n)){1,2000}?)"
_EMPHASIS = [
    regex.compile(pattern)
    for pattern in (
        r"(?<![\\`])(`{1,2})(?P<kept>[^`\n]+)\1",
        rf"(?<![\\*])(\*\*\*?+|~~)(?!\*){_INNER}(?<!\\)\1",
        rf"(?<![\\\w])(___?+)(?!_){_INNER}(?<!\\)\1(?!\w)",
        rf"(?<![\\*\d\p{{Latin}}])(\*)(?![\s*]){_INNER}(?<![\s\\*])\*(?!\*)",
        rf"(?<![\\\w/])(_)(?![\s_]){_INNER}(?<![\s\\_])_(?!\w)",
        r"(?<![\w*\\])\*{2,4}+(?!\*)|(?<![*\\])\*{2,4}+(?![\w*])",  # left without a partner
    )
]
_ESCAPE = regex.compile(r"\\(?P<kept>[!-/:-@\[-`{-~])")
_SOFT_BREAK = re.compile(r"(?<=\S) ?\r?\n[ \t]*(?=[^\s#>*+|=`~\[!-])(?!\d+[.)] )")
_NO_PARAGRAPH = re.compile(r"\s*(?:[#|=`~]|---|\[.*\]:)")
_FULL_LINE = 60  # characters; a shorter line without a stop may be a title


def is_markdown(text: str) -> bool:
    """Whether the text has a mark that prose hardly has, such as a heading, a link or emphasis."""
    has_hint = any(hint in text for hint in _HINTS)
    return has_hint and bool(FRONT_MATTER.match(text) or _SIGN.search(text))


def markdown_passes(text: str, joins_lines: bool) -> list[Pass]:
    """The passes that turn this document into plain text. Each reads the result of the last."""
    defined = {name.lower() for name in _DEFINED.findall(text)}
    return [
        _front_matter,
        *([_soft_breaks] if joins_lines else []),
        _table_cells,
        _item_numbers,
        *map(_remover, (_BLOCKS, _IMAGES, _LINKS)),
        *([partial(_references, defined)] if defined else []),
        *map(_remover, (*_EMPHASIS, _ESCAPE)),
    ]


def _references(defined: set[str], text: str) -> list[Edit]:
    """Links such as `[text][name]`, whose address is defined elsewhere in the document."""
    links = _REFERENCE.finditer(text)
    known = (link for link in links if (link["name"] or link["kept"]).lower() in defined)
    return [edit for link in known for edit in _removed(link)]


def _remover(pattern: regex.Pattern[str]) -> Pass:
    return lambda text: [edit for found in pattern.finditer(text) for edit in _removed(found)]


def _removed(found: regex.Match[str]) -> Iterator[Edit]:
    if found.groupdict().get("kept") is None:
        yield found.start(), found.end(), ""
        return
    for start, end in (found.start(), found.start("kept")), (found.end("kept"), found.end()):
        if start < end:
            yield start, end, ""


def _front_matter(text: str) -> list[Edit]:
    header = FRONT_MATTER.match(text)
    return [(0, header.end(), "")] if header else []


def _soft_breaks(text: str) -> list[Edit]:
    """A line end in the middle of a sentence. Crawlers also end paragraphs with a single one."""
    has_blank_lines = "\n\n" in text or "\n\r\n" in text
    edits = []
    for gap in _SOFT_BREAK.finditer(text):
        line = text[text.rfind("\n", 0, gap.start()) + 1 : gap.start()]
        if ends_sentence(line.rstrip("*_")) or line.endswith("\\") or _NO_PARAGRAPH.match(line):
            continue
        if has_blank_lines and (text[gap.end()].islower() or len(line) >= _FULL_LINE):
            edits.append((*gap.span(), joint(text, *gap.span())))
    return edits


def _table_cells(text: str) -> list[Edit]:
    """Each cell gets a line of its own."""
    tables = _TABLE.finditer(text) if "|" in text else ()
    return [
        (*bar.span(), "\n") for each in tables for bar in _CELL_EDGE.finditer(text, *each.span())
    ]


def _item_numbers(text: str) -> list[Edit]:
    """A list starts at 1 and counts on. Another number may be an ordinal, as in `19. März`."""
    edits, last = [], 0
    for item in _ITEM_NUMBER.finditer(text):
        if int(item[1]) <= last + 1:
            last = max(last, int(item[1]))
            edits.append((*item.span(), ""))
    return edits
