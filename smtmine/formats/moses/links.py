"""Word links as text: a line for each sentence pair, `i-j` for source word i and target word j."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from smtmine.formats.files.text_files import ReadOptions, StrPath, read_lines, write_text
from smtmine.runtime.arrays import offsets_of, row_of
from smtmine.runtime.errors import InputError
from smtmine.runtime.threads import chunks
from smtmine.text.corpus import Bitext, Links

_LINK = re.compile(r"([0-9]{1,6})([-?p])([0-9]{1,6})")
_BATCH_LINES = 10_000

Link = tuple[int, int]


def read_links(path: StrPath, bitext: Bitext | None = None) -> Links:
    """All the links of a file; with `bitext`, checked against its lines and their lengths."""
    links = links_of(sure for sure, _ in _parse(path, marks="-"))
    if bitext is not None:
        check_links(path, links, bitext)
    return links


def read_gold_links(path: StrPath) -> tuple[Links, Links]:
    """The sure links (`i-j`), and those together with the possible ones (`i?j` or `ipj`).

    Blank lines at the end are no judgement of any pair, and are dropped.
    """
    lines = list(_parse(path, marks="-?p"))
    while lines and not any(lines[-1]):
        lines.pop()
    return links_of(sure for sure, _ in lines), links_of(sure | other for sure, other in lines)


def links_of(lines: Iterable[Iterable[Link]]) -> Links:
    """Make links from the `(source, target)` positions of each sentence pair."""
    positions, lengths = array("i"), array("q")
    for line in lines:
        ordered = sorted(line)
        lengths.append(len(ordered))
        for link in ordered:
            positions.extend(link)
    src, tgt = np.array(positions, np.int32).reshape(-1, 2).T.copy()
    return Links(src, tgt, offsets_of(lengths))


def check_links(path: StrPath, links: Links, bitext: Bitext, lines_before: int = 0) -> None:
    """Raise unless the links, read from `path`, fit the text."""
    lines = len(links.offsets) - 1
    if lines != len(bitext):
        raise InputError(path, f"{lines:,} lines of links for {len(bitext):,} sentence pairs")
    line_of = row_of(links.offsets)
    src_words, tgt_words = bitext.src.corpus.lengths[line_of], bitext.tgt.corpus.lengths[line_of]
    outside = (links.src >= src_words) | (links.tgt >= tgt_words)
    if outside.any():
        k = outside.argmax()
        raise InputError(
            path,
            f"link {links.src[k]}-{links.tgt[k]} is out of range for {src_words[k]} source and "
            f"{tgt_words[k]} target words (positions count from 0, source first)",
            lines_before + int(line_of[k]) + 1,
        )


def link_lines(links: Links) -> Iterator[str]:
    """The line of each sentence pair, without a line end."""
    for start, stop in chunks(len(links.offsets) - 1, _BATCH_LINES):
        first, last = links.offsets[start], links.offsets[stop]
        src, tgt = links.src[first:last].astype(np.int64), links.tgt[first:last]
        width = int(tgt.max(initial=0)) + 1
        distinct, which = np.unique(src * width + tgt, return_inverse=True)
        spelled = np.array([f"{key // width}-{key % width}" for key in distinct.tolist()], object)
        words = spelled[which].tolist()
        for begin, end in pairwise((links.offsets[start : stop + 1] - first).tolist()):
            yield " ".join(words[begin:end])


def write_links(path: StrPath, links: Links) -> None:
    with write_text(path) as file:
        file.writelines(f"{line}\n" for line in link_lines(links))


def _parse(path: StrPath, marks: str) -> Iterator[tuple[set[Link], set[Link]]]:
    """Each line's sure links and its others."""
    for number, line in enumerate(read_lines(path, ReadOptions()), 1):
        sure: set[Link] = set()
        possible: set[Link] = set()
        for word in line.split():
            match = _LINK.fullmatch(word)
            if not match or match[2] not in marks:
                raise InputError(path, f"expected a link such as 0-1, not {word[:40]!r}", number)
            (sure if match[2] == "-" else possible).add((int(match[1]), int(match[3])))
        yield sure, possible
