"""A word list for a run that has no seed: the strings that both collections use."""

from __future__ import annotations

import numpy as np

from smtmine.text.corpus import Bitext, Text

_MAX_RATIO = 6.0  # of a word's two frequencies; beyond it, it is a different word or a quotation


def shared_words(src: Text, tgt: Text) -> Bitext:
    """Pair with itself each word that two lower-cased texts use about equally often.

    Those are mostly names, numbers, punctuation and loan words.
    """
    there = tgt.vocabulary.find(src.vocabulary.words)
    here = np.flatnonzero(there >= 0)
    src_counts, tgt_counts = src.counts()[here], tgt.counts()[there[here]]
    expected = src_counts / max(len(src.corpus.tokens), 1) * len(tgt.corpus.tokens)
    ratio = expected / np.maximum(tgt_counts, 1)
    alike = here[(tgt_counts > 0) & (ratio < _MAX_RATIO) & (ratio > 1 / _MAX_RATIO)]
    words = Text.of([src.vocabulary.words[word]] for word in alike.tolist())
    return Bitext(words, words)
