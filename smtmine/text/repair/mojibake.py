"""UTF-8 that was read as a code page and saved again: `segÃºn` for `según`.

ftfy judges what looks wrong, and has the lenient code pages. Characters are put right one by one
here, since offsets must survive.
"""

import functools
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from smtmine.text.repair.edits import Edit

_CODE_PAGES = ("sloppy-windows-1252", "sloppy-windows-1251", "sloppy-windows-1250", "macroman")
_FOLLOWERS = "\x80-\xbfŒœŠšŸŽžƒˆ˜–—‘’‚“”„†‡•…‰‹›€™"  # the bytes 80 to BF, in Windows-1252
# A sign is one of a few rare characters, which are quick to search for, in a telling context.
SIGN_CHARACTERS = f"{_FOLLOWERS}ÃĂĹÄ√Ђ-Џё-џҐґ№"
SIGN_CONTEXT = (
    f"(?<=[Â-ß][{_FOLLOWERS}])|(?<=[à-ô][{_FOLLOWERS}])[^\0-\x7f]|(?<=\\WÃ) |(?<=[a-z]Ã)(?: |$)"
    "|(?<=[ĂĹÄ√¬])[^\0-\x7f]|(?<=‚)Ä|(?<=[РСГ].)|(?<=вЂ)"
)
_SIGN = re.compile(f"[{SIGN_CHARACTERS}](?:{SIGN_CONTEXT})")
_LINE = re.compile("[^\n]+")
_LOST_NO_BREAK_SPACE = re.compile(r"(?<![A-ZÀ-Þ])Ã( (?= )|(?= |$))")  # `à` is C3 A0
_CONTEXT = 3  # characters on each side
_NO_CHANCE = 3  # so many sequences, and nothing else, are no coincidence


class _CodePage(NamedTuple):
    sequence: re.Pattern[str]  # one character's UTF-8
    as_bytes: dict[int, int]


def _has_sign(text: str) -> bool:
    return not text.isascii() and _SIGN.search(text) is not None


def find_mojibake(text: str) -> list[Edit]:
    """One layer of it. A line may be damaged while others are not, and so may part of a line."""
    if not _has_sign(text):
        return []
    edits = _throughout(text, 0, len(text))
    return edits or [
        edit
        for line in _LINE.finditer(text)
        if _has_sign(line[0])
        for edit in _throughout(text, *line.span()) or _in_places(text, *line.span())
    ]


def _throughout(text: str, start: int, end: int) -> list[Edit]:
    """The edits, if one code page explains all that is not ASCII."""
    from ftfy.badness import is_bad

    part = text[start:end]
    foreign = len(part) - len(part.encode("ascii", "ignore"))
    for name in _CODE_PAGES:
        edits = sorted(_sequences(name, text, start, end))
        explained = sum(not c.isascii() for left, right, _ in edits for c in text[left:right])
        if explained == foreign and (len(edits) >= _NO_CHANCE or is_bad(part)):
            return edits
    return []


def _in_places(text: str, start: int, end: int) -> list[Edit]:
    """Each run of sequences that looks wrong where it stands."""
    from ftfy.badness import is_bad

    runs: list[list[Edit]] = []
    for edit in sorted(_sequences(_CODE_PAGES[0], text, start, end)):
        if runs and runs[-1][-1][1] == edit[0]:
            runs[-1].append(edit)
        else:
            runs.append([edit])
    return [
        edit
        for run in runs
        if len(run) > 1 or is_bad(text[max(run[0][0] - _CONTEXT, start) : run[0][1] + _CONTEXT])
        for edit in run
    ]


def _sequences(name: str, text: str, start: int, end: int) -> Iterator[Edit]:
    page = _code_page(name)
    for found in page.sequence.finditer(text, start, end):
        with suppress(UnicodeError):
            yield *found.span(), found[0].translate(page.as_bytes).encode("latin-1").decode()
    if name == _CODE_PAGES[0]:
        yield from (
            (*found.span(), "à") for found in _LOST_NO_BREAK_SPACE.finditer(text, start, end)
        )


@functools.cache
def _code_page(name: str) -> _CodePage:
    import ftfy.bad_codecs  # noqa: F401 (registers the lenient code pages)

    as_bytes = {ord(bytes([byte]).decode(name)): byte for byte in range(0x80, 0x100)}
    as_bytes |= {byte: byte for byte in range(0x80, 0xA0)}  # as Latin-1 reads them

    def among(low: int, high: int) -> str:
        return f"[{''.join(chr(code) for code, byte in as_bytes.items() if low <= byte <= high)}]"

    rest = among(0x80, 0xBF)
    leads = among(0xC2, 0xDF), among(0xE0, 0xEF), among(0xF0, 0xF4)
    pattern = "|".join(lead + count * rest for count, lead in enumerate(leads, 1))
    return _CodePage(re.compile(pattern), as_bytes)
