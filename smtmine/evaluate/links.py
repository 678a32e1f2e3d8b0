"""Word links against human ones (Och and Ney 2003)."""

from dataclasses import dataclass

from smtmine.align.symmetrize import shared_links
from smtmine.text.corpus import Links


@dataclass(frozen=True)
class LinkScores:
    """These scores are in percent. Precision accepts possible links; recall counts sure ones."""

    aer: float
    precision: float
    recall: float
    sentences: int


def score_links(found: Links, sure: Links, possible: Links) -> LinkScores:
    """Score links against gold ones. `possible` includes `sure`, and an empty count gives 0."""
    found_sure, found_possible = shared_links(found, sure), shared_links(found, possible)
    total = len(found.src) + len(sure.src)
    return LinkScores(
        aer=100 * (total - found_sure - found_possible) / max(total, 1),
        precision=100 * found_possible / max(len(found.src), 1),
        recall=100 * found_sure / max(len(sure.src), 1),
        sentences=len(sure.offsets) - 1,
    )
