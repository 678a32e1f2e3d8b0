"""What a model knows of two languages, and a reader made from it for the words at hand."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from smtmine.extract.fluency import Grouping, cohesion
from smtmine.extract.reading import Reader
from smtmine.extract.words import Described, Side, describe_words
from smtmine.retrieve.lexicon import Lexicon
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

    def glossary(self, src_words: Sequence[str], tgt_words: Sequence[str]) -> Glossary:
        """For text in these words, in any case."""
        src = _described(self.lexicon, self.src_fluency, src_words)
        return Glossary(self, src, _described(self.lexicon.reversed, self.tgt_fluency, tgt_words))

    def reader_of(self, text: Bitext) -> Reader:
        glossary = self.glossary(text.src.vocabulary.words, text.tgt.vocabulary.words)
        return glossary.reader(text.src.counts(), text.tgt.counts())


@dataclass(frozen=True)
class Glossary:
    """What a model knows of the words at hand."""

    knowledge: Knowledge
    src: Described
    tgt: Described

    def reader(self, src_counts: Ints, tgt_counts: Ints) -> Reader:
        """The counts are those of the text; zeros will do."""
        src, tgt = self.src.counted(src_counts), self.tgt.counted(tgt_counts)
        for own, other, counts in ((src, tgt, tgt_counts), (tgt, src, src_counts)):
            own["shared"] |= np.isin(own["form"], other["form"][counts > 0])
        return Reader.of(
            Side(src, self.src.usage.table, self.knowledge.src_fluency.cohesion),
            Side(tgt, self.tgt.usage.table, self.knowledge.tgt_fluency.cohesion),
        )


def _described(lexicon: Lexicon, fluency: Fluency, spellings: Sequence[str]) -> Described:
    described = describe_words(spellings, lexicon)
    described.words["group"] = fluency.grouping.groups(spellings)
    return described
