"""Lexical models of a model's text and of its parts, with each word looked at only once."""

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


class Wording:
    """What the counts need to know of a text's words. It needs no links, so it can come early."""

    def __init__(
        self, text: Bitext, about: Description, parts: Sequence[Parts | None] = (None, None)
    ) -> None:
        self.text, self.about = text, about
        self.keyed = list(map(KeyedText.of, (text.src, text.tgt), parts))
        running = text.take(np.delete(np.arange(len(text)), about.parts()[1]))
        self.grouped = _Grouped(text.src, running.src), _Grouped(text.tgt, running.tgt)


class LexicalCounts:
    def __init__(self, wording: Wording, links: Links) -> None:
        self._linked = LinkedText(wording.text, links, wording.keyed)
        self._sentences, self._entries = wording.about.sentences, wording.about.parts()[1]
        self._src, self._tgt = wording.grouped

    def model_of(self, pairs: Ints) -> LexicalModel:
        """Of these seed sentences and mined pairs, and of the whole word list."""
        is_seed = pairs < self._sentences
        lexicon = self._linked.lexicon(pairs[is_seed], self._entries, pairs[~is_seed])
        return LexicalModel(lexicon, self._src.cohesion(pairs), self._tgt.cohesion(pairs))


class _Grouped:
    """A text as word groups, which its running part decides."""

    def __init__(self, text: Text, running: Text) -> None:
        self._grouping = Grouping.of(running.compacted())
        self._groups = self._grouping.groups(text.vocabulary)
        self._corpus = text.corpus

    def cohesion(self, sentences: Ints) -> Cohesion:
        groups = self._corpus.take(sentences).renumbered(self._groups)
        return Cohesion(self._grouping, group_pmi(groups))
