"""CC-CEDICT: `traditional simplified [pinyin] /gloss/gloss/`, with glosses made translations."""

import re
from collections.abc import Iterable, Iterator

import regex

from smtmine.formats.files.text_files import ReadOptions, StrPath
from smtmine.runtime.errors import InputError

_MAX_WORDS = 4  # a longer gloss explains the word; no translator would write it

_ENTRY = re.compile(r"\s*(\S+)\s+(\S+)\s+\[\[?[^\]]*\]\]?\s+/(.*)/\s*$")
_REMARK = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_ABOUT_THE_WORD = regex.compile(
    r"\p{Han}|[:~…()]|\.\.\.|\bpr\.|^-|-$"
    r"|^(?:see|used|also written|same as|abbr\.|classifier|measure word|radical|kangxi) "
    r"|\b(?:variant of|particle|prefix|suffix)\b"
)
_LEAD_IN = re.compile(r"^(?:(?:lit|fig)\. |surname |to be (?=\w)|to |an? |the )+")
_PLACEHOLDER = re.compile(r"\b(?:sb|sth|one)'s\b|\b(?:sb|sth)\b(?: or (?:sb|sth)\b)?|\betc\b\.?")


def is_cedict(head: list[str]) -> bool:
    return any(map(_ENTRY.match, head))


def read_cedict(
    lines: Iterable[str], path: StrPath, options: ReadOptions
) -> Iterator[tuple[str, str]]:
    """The simplified and the traditional headword, each with every usable translation."""
    for number, line in enumerate(lines, 1):
        if entry := _ENTRY.match(line):
            translations = dict.fromkeys(_translations(entry[3]))
            for word in dict.fromkeys((entry[2], entry[1])):
                yield from ((word, translation) for translation in translations)
        elif line.strip() and not line.startswith("#"):
            cause = "expected a CC-CEDICT entry: traditional simplified [pinyin] /gloss/"
            options.reject(InputError(path, cause, number))


def _translations(glosses: str) -> Iterator[str]:
    plain = _REMARK.sub(" ", _REMARK.sub(" ", glosses))  # remarks nest one deep
    for gloss in re.split("[/;]", plain):
        gloss = " ".join(gloss.partition(", ")[0].split())  # "Paris, capital of France"
        if not _ABOUT_THE_WORD.search(gloss):
            words = _PLACEHOLDER.sub(" ", _LEAD_IN.sub("", gloss)).strip(" !?").split()
            if 0 < len(words) <= _MAX_WORDS:
                yield " ".join(words)
