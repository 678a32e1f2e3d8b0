"""Index terms, and the translation of source words into target terms.

A term is the first letters of a word, or a whole Chinese word. Terms are spelled alike in all
languages, so a name or a cognate finds itself without any lexicon entry.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from smtmine.lexicon.counts import Lexicon
from smtmine.lexicon.parts import VIEWS
from smtmine.runtime.arrays import Ints
from smtmine.runtime.sparse import cell_matrix, largest_in_rows
from smtmine.text.corpus import Corpus, Vocabulary, once_per_vocabulary
from smtmine.text.spelling import is_chinese, simplified, skeletons

_TERM_LETTERS = 5
_TRANSLATIONS = 5
_MIN_PROBABILITY = 0.03
_MIN_COPY_WEIGHT = 0.3  # of a word's own spelling, if it is long enough to be no accident


class Terms(NamedTuple):
    """The terms of a collection's words."""

    vocabulary: Vocabulary
    of_word: Ints
    words: Vocabulary

    @staticmethod
    def of(words: Vocabulary) -> Terms:
        return Terms(*_numbered_terms(words), words)


@once_per_vocabulary
def _numbered_terms(vocabulary: Vocabulary) -> tuple[Vocabulary, Ints]:
    words, terms = [word.lower() for word in vocabulary.words], Vocabulary()
    return terms, terms.add(map(_term, words, skeletons(words)))


def _term(word: str, skeleton: str) -> str:
    if is_chinese(word):
        return simplified(word)
    return skeleton if skeleton.isdigit() else skeleton[:_TERM_LETTERS]


def bags(corpus: Corpus, size: int) -> sparse.csr_array:
    """How often each of `size` ids occurs in each row of the corpus."""
    ones = np.ones(len(corpus.tokens), np.float32)
    matrix = sparse.csr_array((ones, corpus.tokens, corpus.offsets), (corpus.size, size), copy=True)
    matrix.sum_duplicates()
    return matrix


def translations(lexicon: Lexicon, src: Terms, tgt: Terms) -> sparse.csr_array:
    """Source words by target terms: the chance that the word shows up as the term."""
    src_keys, tgt_keys = lexicon.src.keys_of(src.words), lexicon.tgt.keys_of(tgt.words)
    trust = lexicon.trust(src_keys)
    words = np.arange(len(src_keys))
    word_to_key = cell_matrix(
        np.repeat(words, VIEWS), src_keys, trust, len(words), len(lexicon.src.keys)
    )

    # A key stands for every term that shares it, in equal parts.
    terms = len(tgt.vocabulary)
    cells = tgt_keys, np.repeat(tgt.of_word, VIEWS), np.ones(tgt_keys.size)
    key_to_term = cell_matrix(*cells, len(lexicon.tgt.keys), terms)
    key_to_term.data = 1 / np.repeat(*[np.diff(key_to_term.indptr)] * 2).astype(np.float32)
    translated = word_to_key @ _pruned(lexicon.probabilities @ _pruned(key_to_term, terms))

    spellings = src.vocabulary.words
    distinctive = np.array([len(term) > 3 or term.isdigit() for term in spellings], np.bool_)
    copy_weight = np.maximum(1 - trust.sum(axis=1), _MIN_COPY_WEIGHT * distinctive[src.of_word])
    copies = tgt.vocabulary.find(spellings)[src.of_word]
    return _pruned(translated + cell_matrix(words, copies, copy_weight, len(words), terms))


def _pruned(matrix: sparse.csr_array, limit: int = _TRANSLATIONS) -> sparse.csr_array:
    matrix.data[matrix.data < _MIN_PROBABILITY] = 0
    matrix.eliminate_zeros()
    matrix.sort_indices()
    return largest_in_rows(matrix, limit)
