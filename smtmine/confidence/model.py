"""This module gives a row of the evidence table its confidence, its closeness and a reason.

The confidence is the probability that the two sides state the same thing. The closeness is the
probability that at most a tenth of their words lack a counterpart. Each comes from one small model
whose weights were fitted on labelled pairs; see `extract.classifier.fitted`.
"""

from __future__ import annotations

import numpy as np
from scipy.special import expit

from smtmine.confidence.evidence import Evidence, fill, pair_columns
from smtmine.extract.classifier.fitted import shipped
from smtmine.extract.fragments.comparison import Comparison
from smtmine.runtime.arrays import Floats, Ints

CLOSE = 0.5
"""A pair with at least this closeness is called close."""

IMPOSSIBLE = -20.0
"""The log odds of a pair that cannot be a translation, whatever else speaks for it."""

# Each reason stands with the values that its columns have in a pair without that fault.
_FACTS: dict[str, dict[str, float]] = {
    "language": {"foreign": 0, "identified": 0},
    "number": {"number_conflict": 0, "stray_numbers": 0},
    "negation": {"negation": 0},
    "name": {"name_conflict": 0},
    "order": {"cohesion": 0.3},
}
_NOTABLE_COSTS = 0.5, 2.0  # log odds; from them on, a fact of a doubted or likely pair is named
REASONS = ("ok", "extra-source", "extra-target", "unrelated", "copy", "length", *_FACTS)


def judge(table: Evidence, comparison: Comparison) -> None:
    """Add the word-by-word evidence to rows that hold only their context, and `rate` them."""
    fill(table, pair_columns(comparison))
    rate(table)


def rate(table: Evidence) -> None:
    """Give complete rows their log odds, their closeness and their reason."""
    impossible = (table["no_translation"] > 0) | (table["no_word"] > table["aligned"])
    table["log_odds"] = np.where(impossible, IMPOSSIBLE, shipped("confidence").log_odds(table))
    table["closeness"] = expit(shipped("closeness").log_odds(table)).round(4)
    table["reason"] = _reasons(table)


def worth(table: Evidence) -> Floats:
    """Return each row's priority, by which pairs that compete for the same words are taken.

    A close word counts three times as much as a loose one, so a loose sentence gives way to a close
    fragment that covers most of it. The confidence weighs most, as the cut drops a doubtful pair.
    """
    covered = np.where(table["fragment"], table["coverage"], 1)
    return covered * (0.5 + table["closeness"]) * expit(table["log_odds"].astype(float)) ** 4


def _reasons(table: Evidence) -> Ints:
    """Name the chief fault of each pair. Of several facts, that which costs most log odds wins."""
    costs = []
    for faultless in _FACTS.values():
        mended = {name: table[name] for name in shipped("confidence").columns}
        mended |= {name: np.full(len(table), value) for name, value in faultless.items()}
        costs.append(shipped("confidence").log_odds(mended) - table["log_odds"])
    is_doubted, is_close = table["log_odds"] < 0, table["closeness"] >= CLOSE
    source_is_worse = table["src_translated"] < table["tgt_translated"]
    has_fault = np.max(costs, axis=0) > np.where(is_doubted, *_NOTABLE_COSTS)
    cases = [
        ("copy", (table["no_translation"] > 0) & (table["copied"] > 0.5)),
        ("language", is_doubted & ((table["no_translation"] > 0) | (table["foreign"] > 0.5))),
        ("unrelated", is_doubted & ((table["better_side"] < 0) | (table["no_word"] > 0))),
        *((fact, has_fault & (np.argmax(costs, axis=0) == k)) for k, fact in enumerate(_FACTS)),
        ("extra-source", ~is_close & source_is_worse),
        ("extra-target", ~is_close),
        ("ok", ~is_doubted),
    ]
    codes = [REASONS.index(reason) for reason, _ in cases]
    return np.select([holds for _, holds in cases], codes, REASONS.index("unrelated"))
