"""This module turns the alignment of two documents into evidence for each group of sentences."""

from __future__ import annotations

import numpy as np
from scipy.special import logit

from smtmine.confidence.selection import without_overlap
from smtmine.extract.documents.aligner import Aligned
from smtmine.runtime.arrays import Floats, sums_by


def place_columns(aligned: Aligned, evidence: Floats, ordered: Floats) -> dict[str, Floats]:
    """Compute the columns of the evidence table that describe each aligned group's place.

    For each region, `evidence` is its log-likelihood ratio, and `ordered` is the probability that
    its documents keep their order.
    """
    region, share = aligned.region, aligned.share

    def of_region(values: Floats) -> Floats:
        return sums_by(region, values)[region]

    # Where two regions claim a sentence, the one with more evidence keeps it.
    src, tgt = np.stack((aligned.starts, aligned.starts + aligned.sizes), axis=2).swapaxes(0, 1)
    won = without_overlap(src, tgt, np.where(share > 0.5, evidence[region], -np.inf))
    gain = np.maximum(aligned.score, 0.1) * (share > 0.5)
    return {
        "aligned": np.ones(len(region)),
        "place": logit(np.clip(share, 0.01, 0.999)),
        "joined": aligned.sizes.max(axis=1) > 1,
        "region": np.arcsinh(np.minimum(evidence[region], 200) / 4),
        "in_step": np.log1p(np.minimum(aligned.in_step, 50)),
        "density": aligned.in_step / (of_region(share) + 1),
        "outdone": of_region(gain * ~won) / (of_region(gain) + 1e-6),
        "ordered": ordered[region],
    }
