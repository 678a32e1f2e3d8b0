"""Lexical models of a model's text and of its parts, with each word looked at only once."""

from __future__ import annotations

import numpy as np

from smtmine.extract.classifier.cohesion import Grouping, group_pmi
from smtmine.extract.classifier.lexical_model import Cohesion, LexicalModel
from smtmine.lexicon.counts import LinkedText
from smtmine.pipeline.model.folder import Description
from smtmine.runtime.arrays import Ints
from smtmine.text.corpus import Bitext, Links, Text


class LexicalCounts:
    def __init__(self, text: Bitext, links: Links, about: Description) -> None:
        self._linked, self._sentences = LinkedText(text, links), about.sentences
        _, self._entries, _ = about.parts()
        running = text.take(np.delete(np.arange(len(text)), self._entries))
        self._src, self._tgt = _Grouped(text.src, running.src), _Grouped(text.tgt, running.tgt)

    def model_of(self, pairs: Ints) -> LexicalModel:
        """Of these seed sentences and mined pairs, and of the whole word list."""
        is_seed = pairs < self._sentences
        lexicon = self._linked.lexicon(pairs[is_seed], self._entries, pairs[~is_seed])
        return LexicalModel(lexicon, self._src.cohesion(pairs), self._tgt.cohesion(pairs))


class _Grouped:
    """A text as word groups, which its running part decides."""

    def __init__(self, text: Text, running: Text) -> None:
        self._grouping = Grouping.of(running.compacted())
        self._groups = self._grouping.groups(text.vocabulary.words).astype(np.int32)
        self._corpus = text.corpus

    def cohesion(self, sentences: Ints) -> Cohesion:
        groups = self._corpus.take(sentences).renumbered(self._groups)
        return Cohesion(self._grouping, group_pmi(groups))
