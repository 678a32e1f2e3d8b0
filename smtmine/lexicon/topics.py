"""Words recur within a document, so there they are less rare than in the language.

Without this, two sentences of one story seem to translate each other because they share its names.
"""

from __future__ import annotations

import numpy as np

from smtmine.lexicon.parts import VIEWS
from smtmine.lexicon.words import Words
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.text.corpus import Corpus

_CACHE_WEIGHT = 0.4  # the share of words that are drawn from the rest of their document
_PADDING = 50  # words, added to a document's length: a short one says little


def rarity_in_documents(words: Words, sentences: Corpus, documents: Ints) -> Floats:
    """`(tokens, VIEWS)`: 1 / p(key) under a cache model (Kuhn and De Mori 1990).

    `words` has a record for each token. `documents` are offsets among the sentences.
    """
    rarity = words["rarity"].copy()
    for view in range(VIEWS):
        # Whole words count by their own ids, since the lexicon lacks most names.
        keys = words["key"][:, view] + 1 if view else sentences.tokens
        counts = np.zeros(keys.max(initial=0) + 1, np.int32)
        shares = _shares_elsewhere(keys.astype(np.int32), sentences.offsets, documents, counts)
        rarity[:, view] /= 1 - _CACHE_WEIGHT + _CACHE_WEIGHT * shares * rarity[:, view]
    return rarity


@kernel
def _shares_elsewhere(tokens: Ints, offsets: Ints, documents: Ints, counts: Ints) -> Floats:
    """For each token, its share of the other sentences of its document. `counts` are zeros."""
    shares = np.zeros(len(tokens), np.float32)
    for document in range(len(documents) - 1):
        first, last = documents[document], documents[document + 1]
        whole = tokens[offsets[first] : offsets[last]]
        _add(counts, whole, 1)
        for sentence in range(first, last):
            own = tokens[offsets[sentence] : offsets[sentence + 1]]
            _add(counts, own, -1)
            for place, token in enumerate(own):
                shares[offsets[sentence] + place] = counts[token] / (
                    len(whole) - len(own) + _PADDING
                )
            _add(counts, own, 1)
        _add(counts, whole, -1)
    return shares


@kernel
def _add(counts: Ints, tokens: Ints, step: int) -> None:
    for token in tokens:
        counts[token] += step
