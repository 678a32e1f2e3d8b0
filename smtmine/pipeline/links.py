"""Joining and scoring files of word links."""

from pathlib import Path

import numpy as np

from smtmine.align.symmetrize import DEFAULT_HEURISTIC, combine
from smtmine.evaluate.links import LinkScores, score_links
from smtmine.formats.links import read_gold_links, read_links, write_links
from smtmine.runtime.choices import Heuristic
from smtmine.runtime.errors import InputError


def symmetrize(
    forward: str | Path,
    reverse: str | Path,
    *,
    heuristic: Heuristic = DEFAULT_HEURISTIC,
    out: str | Path = "-",
) -> int:
    """Join two files that both hold source-target links, and return the number of lines."""
    both = read_links(forward), read_links(reverse)
    lines, other = (len(links.offsets) - 1 for links in both)
    if lines != other:
        raise InputError(forward, f"has {lines:,} lines, but {reverse} has {other:,}")
    write_links(out, combine(*both, heuristic))
    return lines


def evaluate_links(links: str | Path, gold: str | Path) -> LinkScores:
    """Score the first lines of `links`, as many as `gold` has."""
    sure, possible = read_gold_links(gold)
    if not len(possible.src):
        raise InputError(gold, "holds no links")
    found = read_links(links)
    lines, wanted = len(found.offsets) - 1, len(sure.offsets) - 1
    if lines < wanted:
        raise InputError(links, f"has {lines:,} lines, but {gold} has {wanted:,}")
    return score_links(found.take(np.arange(wanted)), sure, possible)
