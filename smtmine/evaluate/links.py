"""Word links against human ones (Och and Ney 2003)."""

from dataclasses import dataclass

from smtmine.align.symmetrize import shared_links
from smtmine.text.corpus import Links


@dataclass(frozen=True)
class LinkScores:
    """In percent. Precision counts possible links as right; recall asks only for the sure ones."""

    aer: float
    precision: float
    recall: float
    sentences: int


def score_links(found: Links, sure: Links, possible: Links) -> LinkScores:
    """`possible` includes `sure`. Where there is nothing to count, the figure is 0."""
    found_sure, found_possible = shared_links(found, sure), shared_links(found, possible)
    total = len(found.src) + len(sure.src)
    return LinkScores(
        aer=100 * (total - found_sure - found_possible) / max(total, 1),
        precision=100 * found_possible / max(len(found.src), 1),
        recall=100 * found_sure / max(len(sure.src), 1),
        sentences=len(sure.offsets) - 1,
    )
