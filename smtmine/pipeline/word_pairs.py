"""The rows of lexicon.tsv, counted from word links."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from smtmine.formats.lexicon import LexiconEntry
from smtmine.runtime.arrays import row_of
from smtmine.runtime.threads import chunks
from smtmine.text.corpus import Bitext, Links, Vocabulary

_MIN_PROBABILITY = 0.02  # in one direction at least
_BLOCK = 20_000


class WordPairs:
    """How often each two words were linked, in the seed and in mined text."""

    def __init__(self) -> None:
        self._src, self._tgt = Vocabulary(), Vocabulary()
        self._counts = {
            in_seed: sparse.csr_array((0, 0), dtype=np.int32) for in_seed in (True, False)
        }

    def add(self, bitext: Bitext, links: Links, in_seed: bool, pairs: int | None = None) -> None:
        """Count the links of the first `pairs` pairs, or of all."""
        src_ids, tgt_ids = (
            self._src.add(bitext.src.vocabulary.words),
            self._tgt.add(bitext.tgt.vocabulary.words),
        )
        shape = len(self._src), len(self._tgt)
        for counts in self._counts.values():
            counts.resize(shape)
        for start, stop in chunks(len(bitext) if pairs is None else pairs, _BLOCK):
            src, tgt = bitext.linked_words(links, np.arange(start, stop))
            cells = np.ones(len(src), np.int32), (src_ids[src], tgt_ids[tgt])
            self._counts[in_seed] += sparse.csr_array(cells, shape)

    def entries(self) -> Iterator[LexiconEntry]:
        """By source word, and its likeliest translation first."""
        marked = 2 * (self._counts[True] + self._counts[False]) + (self._counts[True] > 0)
        src, tgt, count, in_seed = row_of(marked.indptr), marked.indices, *np.divmod(marked.data, 2)
        forward, backward = (count / np.bincount(words, count)[words] for words in (src, tgt))
        src_words, tgt_words = self._src.words, self._tgt.words
        rank = np.argsort(sorted(range(len(src_words)), key=src_words.__getitem__))
        order = np.lexsort((-count, rank[src]))
        order = order[np.maximum(forward, backward)[order] >= _MIN_PROBABILITY]
        for start, stop in chunks(len(order), _BLOCK):
            columns = (
                c[order[start:stop]].tolist()
                for c in (src, tgt, forward, backward, count, in_seed > 0)
            )
            for s, t, *figures in zip(*columns, strict=True):
                yield LexiconEntry(src_words[s], tgt_words[t], *figures)
