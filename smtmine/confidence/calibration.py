"""Calibrating a run by decoys, as in proteomics (Elias and Gygi 2007).

A decoy is a pair that was mined from articles that cannot be partners, so it shows how well chance
can do in these collections with this lexicon. One number is fitted from them: a shift of all log
odds. Decoys do not show the near misses of articles on the same event, so the shift can lower the
confidence and never raise it. In a run that finds far more than chance does, it is 0.
"""

from __future__ import annotations

import numpy as np

from smtmine.runtime.arrays import Floats

_LOWEST = -2.0  # log odds; below them, real pairs and decoys meet different competitors
_SHIFTS = np.linspace(0, -12, 121)
_SPREAD = 2.0  # of the normal prior of the shift, which keeps a handful of decoys from deciding


def decoy_shift(real: Floats, decoys: Floats, unmatched: float = 1.0) -> float:
    """Find the number to add to all log odds, from those of one text's real pairs and its decoys.

    Every sentence can give a decoy, but only the `unmatched` share, which has no translation, can
    give a real pair by chance. If the shifted log odds `x` are right, each such pair comes with
    `exp(x)` translations. The result is the shift that makes both lists likeliest.
    """
    real, decoys = real[real > _LOWEST], decoys[decoys > _LOWEST]

    def log_posterior(shift: float) -> float:
        real_odds, decoy_odds = (
            np.logaddexp(0, scores + shift) + np.log(unmatched) for scores in (real, decoys)
        )
        surprise = np.logaddexp(0, -real_odds).sum() + np.logaddexp(0, decoy_odds).sum()
        return -surprise - (shift / _SPREAD) ** 2 / 2

    return round(float(max(_SHIFTS, key=log_posterior)), 1)
