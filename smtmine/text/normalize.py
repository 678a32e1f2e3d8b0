"""One spelling for text that looks the same: composed accents, no invisible characters."""

import re
import unicodedata
from itertools import pairwise

import regex

# Controls, soft hyphens, zero-width spaces, direction marks and byte-order marks. The zero-width
# joiner and non-joiner stay: Persian and the Indic scripts spell with them.
_INVISIBLE = regex.compile(
    "[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u061c\u200b\u200e\u200f\u202a-\u202e"
    "\u2060-\u2064\u2066-\u2069\ufeff]"
)
_CHUNK = re.compile("[^ ]+| +")
_CLUSTER = regex.compile(r"\X")


def normalize(text: str) -> str:
    return unicodedata.normalize("NFC", text if text.isprintable() else _INVISIBLE.sub("", text))


def normalize_with_origins(text: str) -> tuple[str, list[tuple[int, int]]]:
    """The normal form, and for each of its characters the stretch of `text` that it came from."""
    characters: list[str] = []
    origins: list[tuple[int, int]] = []
    for chunk in _CHUNK.finditer(text):
        if normalize(chunk[0]) == chunk[0]:
            characters.append(chunk[0])
            origins += pairwise(range(chunk.start(), chunk.end() + 1))
            continue
        for cluster in _CLUSTER.finditer(text, *chunk.span()):
            normal = normalize(cluster[0])
            characters.append(normal)
            origins += [cluster.span()] * len(normal)
    return "".join(characters), origins
