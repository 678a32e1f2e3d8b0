"""The evidence table. It has a row for each proposed pair, and each stage fills its own columns.

A row is a match of two sentences, a group from the alignment of two documents, a fragment, or a
line that the user gave. A column that no stage has filled is 0.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from smtmine.extract.classifier.consistency import NO_TRANSLATION
from smtmine.extract.classifier.pair_scores import UNTRAINED, Predictions, classify, squashed
from smtmine.extract.fragments.comparison import Comparison
from smtmine.extract.fragments.tagger import closeness_features
from smtmine.extract.interface import Candidates

Evidence = np.ndarray  # of `EVIDENCE`

COLUMNS = {
    # The pair by itself, as the networks that were trained on the seed see it.
    "similarity": "the lexical evidence for the pair",
    "related": "the log odds of a translation, against unrelated sentences that look alike",
    "whole": "the log odds of a translation, against sentences that share only a part",
    "sharing": "the log odds that anything is shared",
    "exact": "the log odds of a translation, against a near miss",
    "untrained": "1 if the seed was too small to train those networks",
    "no_word": "1 if no word looks translated",
    "no_translation": "1 if one side is a copy of the other, or is in the other's language",
    # The pair by itself, word by word.
    "translated": "the log odds of the share of words that have a counterpart",
    "src_translated": "the same for the source alone",
    "tgt_translated": "the same for the target alone",
    "better_side": "the higher of those two",
    "worse_side": "the lower of those two",
    "length": "the logarithm of the number of words",
    "length_gap": "how much the lengths of the two sides differ",
    "unknown": "the share of words that the lexicon lacks",
    "copied": "the share of words that are the same on both sides",
    "number_conflict": "1 if each side has an amount that the other lacks",
    "stray_numbers": "how many amounts only one side has",
    "name_conflict": "how surely each side has a name that the other lacks",
    "negation": "the strength of a negator that only one side has",
    "cohesion": "how well the words of the less fluent side follow each other",
    "foreign": "for a line of the user's, the probability of a third language, by the seed",
    "identified": "how strongly a language identifier says the same",
    # The pair among the other candidates.
    "retrieved": "1 if the pair was found by a search, and 0 if the user gave it",
    "margin": "its similarity over that of the nearest neighbours of its two sentences",
    "support": "how many other matches its two documents have",
    "nearby": "the share of the source sentences around it that have a match with support",
    "matched": "1 if it won the one-to-one matching of all sentences",
    "match": "the log odds of the model `match`",
    # The pair in the alignment of two documents.
    "aligned": "1 if it is a group of that alignment",
    "place": "the log odds of the group's posterior",
    "joined": "1 if a side has several sentences",
    "region": "the log-likelihood ratio of the whole aligned region",
    "in_step": "how many groups of the region follow another group without a gap",
    "density": "the share of the region's groups that do so",
    "outdone": "the share of the region's text that a better region claims",
    "ordered": "the probability that the two documents keep their order",
    # A fragment in the two sentences that it was cut from.
    "fragment": "1 for a fragment",
    "inside": "the log odds of the share of its words that have a counterpart in those sentences",
    "edge_odds": "the token network's log odds that a translated stretch starts and ends there",
    "cut_cohesion": "how well the words on either side of its edges follow each other",
    "clause_edges": "the share of its four edges that lie at punctuation",
    "coverage": "the share of those sentences that it covers",
    "rivals": "the logarithm of the number of fragments that were found for the same words",
}

EVIDENCE = np.dtype(
    [
        ("log_odds", np.float32),  # of the confidence, before the run is calibrated
        ("closeness", np.float32),
        ("reason", np.uint8),  # an index into `REASONS`
        *((name, np.float32) for name in COLUMNS),
    ]
)


def new_rows(size: int, columns: Mapping[str, ArrayLike] | None = None) -> Evidence:
    """Start a table, with these columns filled."""
    table = np.zeros(size, EVIDENCE)
    fill(table, columns or {})
    return table


def fill(table: Evidence, columns: Mapping[str, ArrayLike]) -> None:
    """Set these columns of a table in place."""
    for name, values in columns.items():
        table[name] = values


def network_columns(predictions: Predictions, trained: bool) -> dict[str, np.ndarray]:
    """Turn the networks' predictions into their columns of the evidence table."""
    odds = {name: getattr(predictions, name) for name in ("related", "whole", "sharing", "exact")}
    return {name: squashed(values) for name, values in odds.items()} | {
        "similarity": predictions.similarity,
        "untrained": np.full(len(predictions.similarity), not trained),
        "no_word": predictions.consistency == 0,
        "no_translation": predictions.consistency == np.float32(NO_TRANSLATION),
    }


def pair_columns(comparison: Comparison) -> dict[str, np.ndarray]:
    """Compute the columns that depend only on the two sides of a pair, and not on its context."""
    tables, networks = comparison.comparer.tables, comparison.comparer.networks
    predictions = classify(tables, networks, Candidates.of(comparison.text))
    sides, (src, tgt), letters = comparison.sides, comparison.strays, comparison.letters
    names = sides[0].total(src.names), sides[1].total(tgt.names)
    cohesion = (
        side.total(side.scores["cohesion"]) / (side.text.corpus.lengths + 2) for side in sides
    )
    return {
        **network_columns(predictions, networks is not UNTRAINED),
        **closeness_features(sides, comparison.tags),
        "length_gap": np.arcsinh(abs(letters[0] - letters[1]) / np.sqrt(sum(letters) + 10)),
        "unknown": np.mean([side.mean(side.words["unknown"]) for side in sides], axis=0),
        "copied": comparison.copied(),
        "number_conflict": np.minimum(src.amounts, tgt.amounts) > 0,
        "stray_numbers": np.log1p(abs(src.amounts - tgt.amounts)),
        "name_conflict": np.minimum(np.minimum(*names), 1),
        "negation": np.maximum(sides[0].highest(src.negation), sides[1].highest(tgt.negation)),
        "cohesion": np.minimum(np.minimum(*cohesion), 0.3),
    }
