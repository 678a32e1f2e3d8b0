"""The rows of lexicon.tsv, counted from word links."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from smtmine.formats.run.lexicon import LexiconTable
from smtmine.runtime.arrays import Ints, row_of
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

    def copy(self) -> WordPairs:
        other = WordPairs()
        other._src, other._tgt = self._src.copy(), self._tgt.copy()
        other._counts = {in_seed: counts.copy() for in_seed, counts in self._counts.items()}
        return other

    def add(self, bitext: Bitext, links: Links, in_seed: bool, pairs: int | None = None) -> None:
        """Count the links of the first `pairs` pairs, or of all."""
        src_ids = self._src.add(bitext.src.vocabulary.words)
        tgt_ids = self._tgt.add(bitext.tgt.vocabulary.words)
        shape = len(self._src), len(self._tgt)
        for counts in self._counts.values():
            counts.resize(shape)
        for start, stop in chunks(len(bitext) if pairs is None else pairs, _BLOCK):
            src, tgt = bitext.linked_words(links, np.arange(start, stop))
            cells = np.ones(len(src), np.int32), (src_ids[src], tgt_ids[tgt])
            self._counts[in_seed] += sparse.csr_array(cells, shape)

    def table(self) -> LexiconTable:
        """Return the entries sorted by source word, with its likeliest translation first."""
        marked = 2 * (self._counts[True] + self._counts[False]) + (self._counts[True] > 0)
        src, tgt, count, in_seed = row_of(marked.indptr), marked.indices, *np.divmod(marked.data, 2)
        forward, backward = (count / np.bincount(words, count)[words] for words in (src, tgt))
        src_words, tgt_words = self._src.words, self._tgt.words
        order = np.flatnonzero(np.maximum(forward, backward) >= _MIN_PROBABILITY)
        keys = _ranks(tgt_words)[tgt[order]], -count[order], _ranks(src_words)[src[order]]
        order = order[np.lexsort(keys)]
        return LexiconTable(
            np.array(src_words, object)[src[order]],
            np.array(tgt_words, object)[tgt[order]],
            *(column[order] for column in (forward, backward, count, in_seed > 0)),
        )


def _ranks(words: list[str]) -> Ints:
    return np.argsort(sorted(range(len(words)), key=words.__getitem__))
