"""Judging pairs that the user already has, in memory and each by itself."""

from __future__ import annotations

import numpy as np
from scipy.special import expit

from smtmine.confidence.evidence import Evidence, new_rows
from smtmine.confidence.model import IMPOSSIBLE, REASONS, judge
from smtmine.extract.fragments.comparison import Comparer, Comparison
from smtmine.extract.interface import MAX_TOKENS
from smtmine.pipeline.mine.training_text import spell
from smtmine.pipeline.model.folder import Model
from smtmine.runtime.arrays import Floats
from smtmine.runtime.threads import chunks, ordered_map
from smtmine.text.corpus import Bitext
from smtmine.text.identifier import foreign_log_odds, identifier_knows
from smtmine.text.seed_language import Language

_PAIRS_PER_TASK = 500


def judge_lines(model: Model, text: Bitext, jobs: int | None) -> Evidence:
    """Score each pair of `text` by itself, and return its row of the evidence table.

    Only the seed's word frequencies count, so no row depends on another.

    A pair with a side of over `MAX_TOKENS` is not compared, and gets the reason `length`.
    """
    comparer = comparer_for(model, text)
    table = new_rows(len(text), language_columns(model, text))
    fits = np.maximum(text.src.corpus.lengths, text.tgt.corpus.lengths) <= MAX_TOKENS
    table["log_odds"], table["reason"] = IMPOSSIBLE, REASONS.index("length")

    def complete(bounds: tuple[int, int]) -> None:
        chosen = bounds[0] + np.flatnonzero(fits[slice(*bounds)])
        rows = table[chosen]
        judge(rows, Comparison(comparer, text.take(chosen)))
        table[chosen] = rows

    list(ordered_map(complete, chunks(len(text), _PAIRS_PER_TASK), jobs))
    return table


def comparer_for(model: Model, text: Bitext) -> Comparer:
    """Gather what the model knows of the words of `text`, with the seed's word frequencies."""
    words = text.src.vocabulary, text.tgt.vocabulary
    no_counts = (np.zeros(len(side), np.int64) for side in words)
    tables = model.lexical_model.word_tables(*words, *no_counts)
    return Comparer(tables, model.networks, model.habits.word_facts(*words), model.langs)


def language_columns(model: Model, text: Bitext) -> dict[str, Floats]:
    """Compute the evidence that a side is in a third language, by the seed and the identifier."""
    sides = text.src, text.tgt
    by_seed = map(Language.foreign_odds, model.languages, sides)
    identified = np.zeros(len(text))
    for side, lang in zip(sides, model.langs, strict=True):
        if identifier_knows(lang):
            identified = np.maximum(identified, foreign_log_odds(spell(side), lang))
    return {"foreign": expit(np.maximum(*by_seed)), "identified": np.log1p(identified)}
