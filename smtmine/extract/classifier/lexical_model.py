"""What a model knows of two languages, and a reader made from it for the words at hand."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from smtmine.extract.classifier.cohesion import Grouping, cohesion
from smtmine.extract.classifier.posteriors import Reader
from smtmine.lexicon.counts import Lexicon
from smtmine.lexicon.words import Side, describe_words
from smtmine.runtime.arrays import Floats, Ints
from smtmine.text.corpus import Bitext, Text


@dataclass(frozen=True)
class Fluency:
    grouping: Grouping
    cohesion: Floats

    @staticmethod
    def of(text: Text) -> Fluency:
        text = text.compacted()
        grouping = Grouping.of(text)
        return Fluency(
            grouping, cohesion(text.corpus.renumbered(grouping.groups(text.vocabulary.words)))
        )


@dataclass(frozen=True)
class Knowledge:
    lexicon: Lexicon
    src_fluency: Fluency
    tgt_fluency: Fluency

    def reader(
        self, src_words: Sequence[str], tgt_words: Sequence[str], src_counts: Ints, tgt_counts: Ints
    ) -> Reader:
        """For text in these words, in any case. The counts are those of the text; zeros will do."""
        src = _side(self.lexicon, self.src_fluency, src_words, src_counts)
        tgt = _side(self.lexicon.reversed, self.tgt_fluency, tgt_words, tgt_counts)
        for own, other, counts in ((src, tgt, tgt_counts), (tgt, src, src_counts)):
            own.words["shared"] |= np.isin(own.words["form"], other.words["form"][counts > 0])
        return Reader.of(src, tgt)

    def reader_of(self, text: Bitext) -> Reader:
        words = text.src.vocabulary.words, text.tgt.vocabulary.words
        return self.reader(*words, text.src.counts(), text.tgt.counts())


def _side(lexicon: Lexicon, fluency: Fluency, spellings: Sequence[str], counts: Ints) -> Side:
    words = describe_words(spellings, lexicon, counts)
    words["group"] = fluency.grouping.groups(spellings)
    return Side(words, lexicon.src.table, fluency.cohesion)
