"""The lexicon and the bigram statistics of a model, and their tables for the words at hand."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from smtmine.extract.classifier.cohesion import Grouping, group_pmi
from smtmine.extract.classifier.posteriors import WordTables
from smtmine.lexicon.counts import Lexicon
from smtmine.lexicon.key_pairs import KeyPairs, key_pairs
from smtmine.lexicon.words import Side, describe_words
from smtmine.runtime.arrays import Floats, Ints
from smtmine.text.corpus import Bitext, Text, Vocabulary


@dataclass(frozen=True)
class Cohesion:
    """This is the bigram model of one language: its word groups, and the PMI of each two."""

    grouping: Grouping
    pmi: Floats

    @staticmethod
    def of(text: Text) -> Cohesion:
        text = text.compacted()
        grouping = Grouping.of(text)
        return Cohesion(
            grouping, group_pmi(text.corpus.renumbered(grouping.groups(text.vocabulary)))
        )


@dataclass(frozen=True)
class LexicalModel:
    """A lexical model is a bilingual lexicon, with a bigram model for each language."""

    lexicon: Lexicon
    src_cohesion: Cohesion
    tgt_cohesion: Cohesion

    def word_tables(
        self, src_words: Vocabulary, tgt_words: Vocabulary, src_counts: Ints, tgt_counts: Ints
    ) -> WordTables:
        """Describe the words of two vocabularies, in any case, for the kernels that score pairs.

        The counts are the words' frequencies in the text at hand. If they are all zero, only the
        seed's frequencies count.
        """
        src_pairs, tgt_pairs = self._key_pairs
        src = _side(self.lexicon, src_pairs, self.src_cohesion, src_words, src_counts)
        tgt = _side(self.lexicon.reversed, tgt_pairs, self.tgt_cohesion, tgt_words, tgt_counts)
        for own, other, counts in ((src, tgt, tgt_counts), (tgt, src, src_counts)):
            own.words["shared"] |= np.isin(own.words["form"], other.words["form"][counts > 0])
        return WordTables.of(src, tgt)

    def word_tables_of(self, text: Bitext) -> WordTables:
        words = text.src.vocabulary, text.tgt.vocabulary
        return self.word_tables(*words, text.src.counts(), text.tgt.counts())

    @cached_property
    def _key_pairs(self) -> tuple[KeyPairs, KeyPairs]:
        return key_pairs(self.lexicon)


def _side(
    lexicon: Lexicon, pairs: KeyPairs, cohesion: Cohesion, vocabulary: Vocabulary, counts: Ints
) -> Side:
    words = describe_words(vocabulary, lexicon, counts)
    words["group"] = cohesion.grouping.groups(vocabulary)
    return Side(words, lexicon.src.table, pairs, cohesion.pmi, lexicon.correspondences)
