"""Counting a lexical model from a model's training text, or from any subset of its pairs.

The networks are trained with lexicons that leave some pairs out, so each word is analysed once and
the counts are taken several times.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from smtmine.extract.classifier.cohesion import Grouping, group_pmi
from smtmine.extract.classifier.lexical_model import Cohesion, LexicalModel
from smtmine.lexicon.counts import KeyedText, LinkedText
from smtmine.lexicon.parts import Parts
from smtmine.pipeline.model.folder import Description
from smtmine.runtime.arrays import Ints
from smtmine.text.corpus import Bitext, Links, Text


class WordAnalysis:
    """The analysis of a text's words: their keys in the lexicon, and their word groups.

    It needs no word links, so it can be made while the aligner trains.
    """

    def __init__(
        self, text: Bitext, about: Description, parts: Sequence[Parts | None] = (None, None)
    ) -> None:
        self.text, self.about = text, about
        self.keyed = list(map(KeyedText.of, (text.src, text.tgt), parts))
        running = text.take(np.delete(np.arange(len(text)), about.parts()[1]))
        self.grouped = _Grouped(text.src, running.src), _Grouped(text.tgt, running.tgt)


class LexicalCounts:
    """A text with its word links, from which lexical models are counted."""

    def __init__(self, analysis: WordAnalysis, links: Links) -> None:
        self._linked = LinkedText(analysis.text, links, analysis.keyed)
        self._sentences, self._entries = analysis.about.sentences, analysis.about.parts()[1]
        self._src, self._tgt = analysis.grouped

    def model_of(self, pairs: Ints) -> LexicalModel:
        """Count a lexical model from these seed and mined pairs, and from the whole word list."""
        is_seed = pairs < self._sentences
        lexicon = self._linked.lexicon(pairs[is_seed], self._entries, pairs[~is_seed])
        return LexicalModel(lexicon, self._src.cohesion(pairs), self._tgt.cohesion(pairs))


class _Grouped:
    """A text with a group for each word. The groups come from its sentences, not its word list."""

    def __init__(self, text: Text, running: Text) -> None:
        self._grouping = Grouping.of(running.compacted())
        self._groups = self._grouping.groups(text.vocabulary)
        self._corpus = text.corpus

    def cohesion(self, sentences: Ints) -> Cohesion:
        groups = self._corpus.take(sentences).renumbered(self._groups)
        return Cohesion(self._grouping, group_pmi(groups))
