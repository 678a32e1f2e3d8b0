"""The tagger says which words have a counterpart, and the closeness of a pair follows from it.

Its features name no word and no language, so one set of weights serves all. A word that the lexicon
does not know is told apart from one whose known translation is missing, and the weights were fitted
with weak lexicons as well as strong ones. See Pham et al. 2018, and Briakou and Carpuat 2020.
"""

from __future__ import annotations

import numpy as np
from scipy.special import expit, logit

from smtmine.extract.classifier.facts import Strays
from smtmine.extract.classifier.pair_scores import squashed
from smtmine.extract.classifier.word_scores import ScoredWords
from smtmine.lexicon.words import CAPITALISED, NUMBER
from smtmine.runtime.arrays import Floats, Ints, offsets_of, sums_by

_REACHES = 1, 3, 8  # words to either side, over which features are averaged
_UNIT = 1024  # values are summed as whole numbers, so that no sum depends on the pairs before


def tagger_features(
    sides: tuple[ScoredWords, ScoredWords], strays: tuple[Strays, Strays], letters: list[Floats]
) -> list[dict[str, Floats]]:
    """Compute for each side the columns of its tokens that the model `tagger` turns into log odds.

    `letters` has the length of each side of each pair; see `WordFacts`.
    """
    signs = list(map(_signs, sides))
    means = [
        {name: side.mean(values) for name, values in own.items()}
        for side, own in zip(sides, signs, strict=True)
    ]
    tables = []
    for k, side in enumerate(sides):
        words, pair, clause = side.words, side.pair, _clauses(side)
        clause_size = np.maximum(sums_by(clause, side.is_word), 1)
        surplus = letters[k] - letters[1 - k]
        features = {
            "information": words["information"] / 4,
            "often_unlinked": words["unlinked"],
            "punctuation": ~side.is_word,
            "capitalised": words["shape"] == CAPITALISED,
            "number": words["shape"] == NUMBER,
            "stray_amount": strays[k].in_amount,
            "stray_name": strays[k].names,
            "length": np.log1p(side.total(side.is_word))[pair],
            "length_ratio": np.log((letters[k] + 10) / (letters[1 - k] + 10))[pair],
            "surplus": np.arcsinh(surplus / np.sqrt(letters[0] + letters[1] + 10))[pair],
        }
        windows = [_window(side, reach) for reach in _REACHES]
        for name, values in signs[k].items():
            running = offsets_of(np.round(values * _UNIT).astype(np.int64))
            features[name] = values
            for reach, (start, end) in zip(_REACHES, windows, strict=True):
                features[f"{name}_{reach}"] = (
                    (running[end] - running[start]) / (end - start) / _UNIT
                )
            of_clauses = sums_by(clause, values * side.is_word) / clause_size
            features[f"{name}_clause"] = of_clauses[clause]
            features[f"{name}_side"] = means[k][name][pair]
            features[f"{name}_other_side"] = means[1 - k][name][pair]
        tables.append(features)
    return tables


def _signs(side: ScoredWords) -> dict[str, Floats]:
    """The features of a word that are also averaged over its surroundings."""
    words, scores = side.words, side.scores
    matched = np.log(np.maximum(scores["best"], 1)) / np.maximum(words["information"] - 1.5, 1)
    matched = np.minimum(matched, 1)
    return {
        "inside": squashed(scores["inside"]) / 4,
        "linked": scores["linked"],
        "matched": matched,
        "missed": (1 - matched) * (1 - words["unknown"]) * (1 - words["unlinked"]),
        "unknown": words["unknown"],
    }


def _window(side: ScoredWords, reach: int) -> tuple[Ints, Ints]:
    offsets, token = side.text.corpus.offsets, np.arange(len(side.pair))
    start = np.maximum(token - reach, offsets[side.pair])
    return start, np.minimum(token + reach + 1, offsets[side.pair + 1])


def _clauses(side: ScoredWords) -> Ints:
    """A number for each token's clause, which ends with a punctuation mark."""
    return np.cumsum((side.position == 0) | (side.is_word & ~np.roll(side.is_word, 1))) - 1


def closeness_features(
    sides: tuple[ScoredWords, ScoredWords], tags: list[Floats]
) -> dict[str, Floats]:
    """Compute the columns from which the model `closeness` tells how much of a pair is translated.

    `tags` holds, for each side, the log odds that each token has a counterpart.
    """
    sizes = [side.total(side.is_word) for side in sides]
    shares = [side.mean(expit(own)) for side, own in zip(sides, tags, strict=True)]
    words = np.maximum(sizes[0] + sizes[1], 1)

    def odds(share: Floats) -> Floats:
        return logit(np.clip(share, 0.01, 0.995))

    return {
        "translated": odds((sizes[0] * shares[0] + sizes[1] * shares[1]) / words),
        "src_translated": odds(shares[0]),
        "tgt_translated": odds(shares[1]),
        "better_side": odds(np.maximum(*shares)),
        "worse_side": odds(np.minimum(*shares)),
        "length": np.log(words),
    }
