"""Comparing the two sides of pairs word by word: what has a counterpart, and which facts differ."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from smtmine.extract.classifier.facts import Strays, WordFacts, find_strays
from smtmine.extract.classifier.fitted import shipped
from smtmine.extract.classifier.pair_scores import Networks
from smtmine.extract.classifier.posteriors import WordTables
from smtmine.extract.classifier.word_scores import ScoredWords, score_words
from smtmine.extract.fragments.tagger import tagger_features
from smtmine.runtime.arrays import Floats, Ints
from smtmine.text.corpus import Bitext


@dataclass(frozen=True)
class Comparer:
    """A comparer holds all that a model knows of the words of two vocabularies."""

    tables: WordTables
    networks: Networks
    facts: tuple[WordFacts, WordFacts]
    langs: tuple[str, str]


@dataclass(frozen=True)
class Comparison:
    """This compares pairs whose words are in a comparer's vocabularies.

    Each property is computed when it is first needed, and has the source side first.
    """

    comparer: Comparer
    text: Bitext

    @cached_property
    def sides(self) -> tuple[ScoredWords, ScoredWords]:
        return score_words(self.comparer.tables, self.comparer.networks.tokens, self.text)

    @cached_property
    def letters(self) -> list[Floats]:
        """The length of each pair's sides, as `WordFacts` measures it."""
        return [
            side.total(facts.letters[side.text.corpus.tokens])
            for side, facts in zip(self.sides, self.comparer.facts, strict=True)
        ]

    @cached_property
    def kinds(self) -> list[Ints]:
        """The bits of each token that decide where a fragment may start and end; see `edges`."""
        both = zip(self.comparer.facts, (self.text.src, self.text.tgt), strict=True)
        return [facts.kinds[text.corpus.tokens] for facts, text in both]

    @cached_property
    def tags(self) -> list[Floats]:
        """The log odds that each token has a counterpart."""
        features = tagger_features(self.sides, self.strays, self.letters)
        return list(map(shipped("tagger").log_odds, features))

    @cached_property
    def strays(self) -> tuple[Strays, Strays]:
        return find_strays(self.sides, self.comparer.facts, self.comparer.langs)

    def copied(self) -> Floats:
        """Return for each pair the share of its words that the other side has letter for letter."""
        keys = [side.words["form"] + side.pair.astype(np.uint64) for side in self.sides]
        src, tgt = (self.sides[k].mean(np.isin(keys[k], keys[1 - k])) for k in (0, 1))
        return np.minimum(src, tgt)
