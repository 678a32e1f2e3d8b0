"""The facts in which two sentences can differ however well their words match.

These are amounts, names and negation. A fact is *stray* if the other side lacks it, and two stray
amounts or names, one on each side, *conflict*.
"""

from __future__ import annotations

from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from smtmine.extract.classifier.consistency import EVIDENCE
from smtmine.extract.classifier.word_scores import ScoredWords
from smtmine.lexicon.words import CAPITALISED
from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.text.amounts import Amount, amount_reader, unmatched

_RARE = 7.0  # the information of a word that may be a name


class WordFacts(NamedTuple):
    """These arrays describe each word of a vocabulary: as a numeral, a negator and an edge."""

    is_numeral: Bools
    negation: Floats  # see `Negators`
    letters: Floats  # its length, on a scale on which a text and its translation are equally long
    kinds: Ints  # what it means for the edges of a fragment; see `fragments.edges`


class Strays(NamedTuple):
    """These are the amounts, names and negators on one side of some pairs that the other lacks."""

    amounts: Floats  # for each pair, how many are stray
    in_amount: Bools  # for each token, whether it is part of one of those
    names: Floats  # for each token: 0, or for a stray name how surely its neighbours are linked
    negation: Floats  # for each token, its strength as a negator if the other side has none


def find_strays(
    sides: tuple[ScoredWords, ScoredWords],
    facts: tuple[WordFacts, WordFacts],
    langs: tuple[str, str],
) -> tuple[Strays, Strays]:
    """Find the stray amounts, names and negators of the source side and of the target side."""
    negation = [facts[k].negation[sides[k].text.corpus.tokens] for k in (0, 1)]
    src, tgt = (
        Strays(
            np.zeros(len(side.text)),
            np.zeros(len(side.pair), np.bool_),
            _stray_names(side),
            negation[k] * (sides[1 - k].total(negation[1 - k]) == 0)[side.pair],
        )
        for k, side in enumerate(sides)
    )
    read = list(map(_amounts, sides, facts, langs))
    for pair in read[0].keys() | read[1].keys():
        amounts = [own.get(pair, []) for own in read]
        for k, strays in enumerate((src, tgt)):
            first = sides[k].text.corpus.offsets[pair]
            for amount in unmatched(amounts[k], amounts[1 - k]):
                strays.amounts[pair] += 1
                strays.in_amount[first + amount.start : first + amount.end] = True
    return src, tgt


def _amounts(side: ScoredWords, facts: WordFacts, lang: str) -> dict[int, list[Amount]]:
    """The amounts in this side of each pair that has a numeral."""
    numerals = np.flatnonzero(facts.is_numeral[side.text.corpus.tokens])
    places = zip(side.pair[numerals].tolist(), side.position[numerals].tolist(), strict=True)
    return {
        pair: amount_reader(lang).read(side.text.sentence(pair), [place for _, place in own])
        for pair, own in groupby(places, itemgetter(0))
    }


def _stray_names(side: ScoredWords) -> Floats:
    """A rare capitalised word is a name, unless it is a known word at the start of its sentence."""
    words, is_first = side.words, side.position == 0
    is_name = (words["shape"] == CAPITALISED) & (words["information"] > _RARE)
    is_name &= ~is_first | (words["unknown"] > 0.3) | words["shared"]
    before = np.where(is_first, 1, np.roll(side.scores["linked"], 1))
    after = np.where(np.roll(is_first, -1), 1, np.roll(side.scores["linked"], -1))
    return (is_name & (side.scores["best"] < EVIDENCE)) * (1 + before + after) / 3
