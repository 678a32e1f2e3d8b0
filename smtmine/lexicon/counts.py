"""The lexicon: how often words, and parts of words, were linked to each other.

Because it is nothing but counts, a lexicon of any part of a corpus costs no training. That is what
lets held-back pairs be judged by a lexicon that never saw them.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from smtmine.lexicon.letters import Alphabet, Correspondences, learn_letters
from smtmine.lexicon.parts import VIEWS, Keys, Parts, key_hashes
from smtmine.runtime.arrays import Floats, Ints, radix_order, row_of
from smtmine.runtime.sparse import Rows, cell_matrix, largest_in_rows
from smtmine.runtime.threads import chunks
from smtmine.text.corpus import Bitext, Corpus, Links, Text, Vocabulary

_SMOOTHING = 1.0  # a key seen once is half known
_STEM_SHARE = 0.25  # what the parts of a word count for, however often the word was seen
_ROW_LIMIT = 60
_BLOCK = 10_000  # pairs


@dataclass(frozen=True)
class KeyedText:
    """A corpus, and the keys of its words."""

    corpus: Corpus
    keys: Keys
    of_word: Ints  # (words, VIEWS)
    parts: Parts

    @staticmethod
    def of(text: Text, parts: Parts | None = None) -> KeyedText:
        keys, parts = Vocabulary(), parts or Parts.of(text)
        of_word = keys.add(parts.keys(text.vocabulary.words)).reshape(-1, VIEWS)
        return KeyedText(text.corpus, Keys(keys.words), of_word, parts)

    def count(self, tokens: Ints) -> Floats:
        by_word = np.bincount(tokens, minlength=len(self.of_word))
        by_key = np.bincount(self.of_word.ravel(), np.repeat(by_word, VIEWS), len(self.keys))
        return np.asarray(by_key, np.float64)


@dataclass(frozen=True)
class Usage:
    """The keys of one language: how often each occurred, and what it was linked to."""

    keys: Keys
    seen: Floats  # in any pair
    unlinked: Floats  # of those, without a link
    running: Floats  # in running text, which a word list is not
    links: Floats
    table: Rows  # p(key of the other language | key), for the likeliest ones
    parts: Parts
    alphabet: Alphabet

    def keys_of(self, vocabulary: Vocabulary) -> Ints:
        """Look up the keys of each word, as `(words, VIEWS)`, with -1 for an unknown key."""
        hashes = key_hashes(vocabulary, self.parts)
        return self.keys.find(hashes.distinct)[hashes.of_word]


@dataclass(frozen=True)
class Lexicon:
    src: Usage
    tgt: Usage
    correspondences: Correspondences

    @property
    def reversed(self) -> Lexicon:
        return Lexicon(self.tgt, self.src, self.correspondences)

    @property
    def probabilities(self) -> sparse.csr_array:
        """p(target key | source key)."""
        return self.src.table.matrix(len(self.tgt.keys))

    def prepare(self) -> None:
        """Do now what the first look-up would begin with."""
        _ = self.src.keys.by_hash, self.tgt.keys.by_hash

    def trust(self, keys: Ints) -> Floats:
        """For source words as `(words, VIEWS)` keys, -1 if unknown: the weight of each view.

        What a row lacks to sum to one is how unknown the word is (Witten and Bell 1991).
        """
        linked = np.append(self.src.links, 0)[keys]
        known = linked / (linked + _SMOOTHING)
        whole = known[:, :1] * (1 - _STEM_SHARE)
        first = (1 - whole) * known[:, 1:2] * 0.6
        second = (1 - whole - first) * known[:, 2:]
        return np.hstack((whole, first, second))


class LinkedText:
    """An aligned bitext, from any part of which a lexicon can be counted."""

    def __init__(self, bitext: Bitext, links: Links, keyed: Sequence[KeyedText] = ()) -> None:
        self.src, self.tgt = keyed or map(KeyedText.of, (bitext.src, bitext.tgt))
        self.bitext, self.links = bitext, links
        self._shape = len(self.src.keys), len(self.tgt.keys)
        self.alphabets, self.correspondences = learn_letters(bitext, links)

    def lexicon(self, sentences: Ints, entries: Ints, mined: Ints) -> Lexicon:
        """Count these pairs: seed sentences, word-list entries, and mined pairs.

        The mined pairs will be judged again with this lexicon, and must not vouch for themselves.
        So they count each link once per pair, and every count of theirs is lowered by one.
        """
        given = np.concatenate((sentences, entries))
        learned = self._pair_counts(mined)
        learned.data -= 1
        links = self._link_counts(given) + learned
        links.eliminate_zeros()

        def usage(side: KeyedText, field: str, counts: sparse.csr_array) -> Usage:
            seen, unlinked = np.zeros((2, len(side.keys)))
            for pairs, discount in ((given, 0), (mined, 1)):
                corpus, chosen = side.corpus.take(pairs), self.links.take(pairs)
                alone = np.ones(len(corpus.tokens), np.bool_)
                alone[corpus.offsets[row_of(chosen.offsets)] + getattr(chosen, field)] = False
                seen += np.maximum(side.count(corpus.tokens) - discount, 0)
                unlinked += np.maximum(side.count(corpus.tokens[alone]) - discount, 0)
            running = side.count(side.corpus.take(np.concatenate((sentences, mined))).tokens)
            totals, table = counts.sum(axis=1), largest_in_rows(counts, _ROW_LIMIT)
            table.data /= np.repeat(totals, np.diff(table.indptr))
            spelling = side.parts, self.alphabets[field == "tgt"]
            return Usage(side.keys, seen, unlinked, running, totals, Rows.of(table), *spelling)

        src, tgt = usage(self.src, "src", links), usage(self.tgt, "tgt", links.T.tocsr())
        return Lexicon(src, tgt, self.correspondences)

    def _link_counts(self, pairs: Ints) -> sparse.csr_array:
        """Summed by words first, which leaves far fewer cells for each view."""
        shape = len(self.src.of_word), len(self.tgt.of_word)
        by_words = sparse.csr_array(shape, dtype=np.float32)
        for start, stop in chunks(len(pairs), _BLOCK):
            src, tgt = self.bitext.linked_words(self.links, pairs[start:stop])
            by_words += cell_matrix(src, tgt, np.ones(len(src)), *shape)
        cells = by_words.tocoo()
        keys = self.src.of_word[cells.row], self.tgt.of_word[cells.col]
        return cell_matrix(*keys, np.repeat(cells.data, VIEWS), *self._shape)

    def _pair_counts(self, pairs: Ints) -> sparse.csr_array:
        """In how many of the pairs two keys are linked."""
        src, tgt = self.bitext.linked_words(self.links, pairs)
        pair = np.repeat(pairs, np.diff(self.links.offsets)[pairs])
        total = sparse.csr_array(self._shape, dtype=np.float32)
        for view in range(VIEWS):
            rows, columns = self.src.of_word[src, view], self.tgt.of_word[tgt, view]
            keys = rows.astype(np.int64) * self._shape[1] + columns
            order = radix_order(keys)  # and so by pair, within a key
            new = (np.diff(keys[order], prepend=-1) != 0) | (np.diff(pair[order], prepend=-1) != 0)
            total += cell_matrix(
                rows[order[new]], columns[order[new]], np.ones(new.sum()), *self._shape
            )
        return total
