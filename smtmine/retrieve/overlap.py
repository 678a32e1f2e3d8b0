"""The sentence filters of Quirk et al. (2007), section 3.2: length ratio and lexical overlap."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from smtmine.lexicon.counts import Lexicon
from smtmine.retrieve.candidates import Neighbourhood, neighbourhood
from smtmine.retrieve.index import Hits
from smtmine.retrieve.search import Search, Units
from smtmine.runtime.arrays import Bools, Ints
from smtmine.runtime.jit import kernel
from smtmine.runtime.sparse import Rows, cell_matrix
from smtmine.text.corpus import Corpus


class Overlap(NamedTuple):
    """Of each sentence, `words` words and this `share` must have a translation in the other."""

    probability: float  # from which on a word counts as a translation
    words: int
    share: float


PRESETS = {"high-precision": Overlap(0.125, 5, 0.4), "high-recall": Overlap(0.1, 2, 0.3)}
_MAX_LENGTH_RATIO = 2


def word_translations(
    lexicon: Lexicon, src_words: Sequence[str], tgt_words: Sequence[str], probability: float
) -> Rows:
    """For each source word, the target words that it translates to, or that translate to it."""

    def whole_words(spellings: Sequence[str], known: Lexicon) -> sparse.csr_array:
        found = known.src.keys.of_whole(spellings)
        words = np.arange(len(found))
        return cell_matrix(words, found, np.ones(len(found)), len(found), len(known.src.keys))

    likely = (lexicon.probabilities > probability) + (
        lexicon.reversed.probabilities > probability
    ).T
    return Rows.of(
        whole_words(src_words, lexicon) @ likely @ whole_words(tgt_words, lexicon.reversed).T
    )


def overlapping_sentences(
    search: Search, articles: Units, hits: Hits, table: Rows, overlap: Overlap
) -> Ints:
    """`(pairs, 2)`: every sentence pair of the articles found that passes the filter."""
    near, src, tgt = neighbourhood(search, articles, hits)
    corpora = search.src.corpus.take(src), search.tgt.corpus.take(tgt)
    pairs = np.array(_passing(near, *corpora, table, overlap), np.int64).reshape(-1, 2)
    return np.stack((src[pairs[:, 0]], tgt[pairs[:, 1]]), axis=1)


@kernel
def _passing(
    near: Neighbourhood, src: Corpus, tgt: Corpus, table: Rows, overlap: Overlap
) -> list[tuple[int, int]]:
    size = 1 + max(table.columns.max() if len(table.columns) else 0, _largest(tgt.tokens))
    reachable, present = np.zeros(size, np.bool_), np.zeros(size, np.bool_)
    pairs = []
    for article, found in enumerate(near.found):
        for s in range(near.src_offsets[article], near.src_offsets[article + 1]):
            source = src.tokens[src.offsets[s] : src.offsets[s + 1]]
            _mark_translations(source, table, reachable, True)
            for other in found[found >= 0]:
                for t in range(near.tgt_offsets[other], near.tgt_offsets[other + 1]):
                    target = tgt.tokens[tgt.offsets[t] : tgt.offsets[t + 1]]
                    if _passes(source, target, table, overlap, reachable, present):
                        pairs.append((s, t))
            _mark_translations(source, table, reachable, False)
    return pairs


@kernel
def _largest(tokens: Ints) -> int:
    return tokens.max() if len(tokens) else 0


@kernel
def _mark_translations(source: Ints, table: Rows, marks: Bools, value: bool) -> None:
    for word in source:
        for cell in range(table.starts[word], table.starts[word + 1]):
            marks[table.columns[cell]] = value


@kernel
def _passes(
    source: Ints, target: Ints, table: Rows, overlap: Overlap, reachable: Bools, present: Bools
) -> bool:
    if max(len(source), len(target)) > _MAX_LENGTH_RATIO * min(len(source), len(target)):
        return False
    translated = 0
    for word in target:
        translated += reachable[word]
    if translated < max(overlap.words, overlap.share * len(target)):
        return False
    for word in target:
        present[word] = True
    translated = 0
    for word in source:
        for cell in range(table.starts[word], table.starts[word + 1]):
            if present[table.columns[cell]]:
                translated += 1
                break
    for word in target:
        present[word] = False
    return translated >= max(overlap.words, overlap.share * len(source))
