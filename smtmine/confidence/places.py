"""How likely an aligned group is by its place: its posterior, and whether its region is real."""

from __future__ import annotations

import numpy as np
from scipy.special import expit

from smtmine.confidence.calibration import prior_shift
from smtmine.confidence.clues import clue_odds
from smtmine.confidence.constants import CONSTANTS
from smtmine.confidence.selection import without_overlap
from smtmine.extract.classifier.pair_scores import squashed
from smtmine.extract.documents.aligner import Aligned
from smtmine.runtime.arrays import Floats, Ints, sums_by

_ITERATIONS = 3


def real_regions(aligned: Aligned, evidence: Floats, clues: Ints) -> tuple[Floats, Floats]:
    """The probability that each region is no accident: among the others, and by itself.

    Sentences go to the likeliest region, and the others lose the share of their evidence that
    rests on those. How many regions are real, and what their `clues` are worth, is fitted.
    """
    likely, size = aligned.share > 0.5, len(evidence)
    region, gain = aligned.region[likely], np.maximum(aligned.score[likely], 0.1)
    src, tgt = np.stack((aligned.starts, aligned.starts + aligned.sizes), axis=2)[likely].swapaxes(
        0, 1
    )
    own = CONSTANTS.evidence_weight * evidence
    chance = CONSTANTS.evidence_weight * CONSTANTS.chance_evidence
    by_clues: Floats = np.zeros(size)
    for _ in range(_ITERATIONS):
        won = without_overlap(src, tgt, (own + by_clues)[region])
        kept = sums_by(region, gain * won, size) / (sums_by(region, gain, size) + 1e-6)
        odds = np.minimum(own, own * kept) - chance + by_clues
        shift = prior_shift(odds, kept > 0.5, 0.5)
        real = expit(odds + shift) * np.minimum(2 * kept, 1)
        by_clues = clue_odds(clues, real)
    return real, expit(own - chance + by_clues + shift)


def retelling_odds(aligned: Aligned, related: Floats) -> Floats:
    """What a group's region says of its being whole, as log odds. `related` is for each group.

    A region whose other groups match worse than is usual in these collections is a retelling.
    """
    if not len(related):
        return related
    region, whole = aligned.region, squashed(aligned.predictions.whole)
    mass, total = (sums_by(region, each)[region] - each for each in (related, related * whole))
    usual = np.quantile(
        total / (mass + 1), CONSTANTS.usual_region, weights=related + 1e-9, method="inverted_cdf"
    )
    shortfall = np.minimum(total - usual * mass, 0) / (mass + 1)
    return CONSTANTS.retelling_weight * shortfall
