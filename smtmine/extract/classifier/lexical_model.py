"""The lexicon and the bigram statistics of a model, and their tables for the words at hand."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from smtmine.extract.classifier.cohesion import Grouping, group_pmi
from smtmine.extract.classifier.posteriors import WordTables
from smtmine.lexicon.counts import Lexicon
from smtmine.lexicon.words import Side, describe_words
from smtmine.runtime.arrays import Floats, Ints
from smtmine.text.corpus import Bitext, Text


@dataclass(frozen=True)
class Cohesion:
    grouping: Grouping
    pmi: Floats

    @staticmethod
    def of(text: Text) -> Cohesion:
        text = text.compacted()
        grouping = Grouping.of(text)
        return Cohesion(
            grouping, group_pmi(text.corpus.renumbered(grouping.groups(text.vocabulary.words)))
        )


@dataclass(frozen=True)
class LexicalModel:
    lexicon: Lexicon
    src_cohesion: Cohesion
    tgt_cohesion: Cohesion

    def word_tables(
        self, src_words: Sequence[str], tgt_words: Sequence[str], src_counts: Ints, tgt_counts: Ints
    ) -> WordTables:
        """For text in these words, in any case. The counts are those of the text; zeros will do."""
        src = _side(self.lexicon, self.src_cohesion, src_words, src_counts)
        tgt = _side(self.lexicon.reversed, self.tgt_cohesion, tgt_words, tgt_counts)
        for own, other, counts in ((src, tgt, tgt_counts), (tgt, src, src_counts)):
            own.words["shared"] |= np.isin(own.words["form"], other.words["form"][counts > 0])
        return WordTables.of(src, tgt)

    def word_tables_of(self, text: Bitext) -> WordTables:
        words = text.src.vocabulary.words, text.tgt.vocabulary.words
        return self.word_tables(*words, text.src.counts(), text.tgt.counts())


def _side(lexicon: Lexicon, cohesion: Cohesion, spellings: Sequence[str], counts: Ints) -> Side:
    words = describe_words(spellings, lexicon, counts)
    words["group"] = cohesion.grouping.groups(spellings)
    return Side(words, lexicon.src.table, cohesion.pmi, lexicon.correspondences)
