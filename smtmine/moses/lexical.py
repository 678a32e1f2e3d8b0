"""Word translation tables from links, and the lexical weights of Koehn, Och and Marcu 2003."""

from typing import NamedTuple

import numpy as np

from smtmine.runtime.arrays import Floats, Ints, offsets_of, row_of
from smtmine.text.corpus import Bitext, Corpus, Links

_DECIMALS = 7  # Moses scores phrases with the probabilities as its files print them


class WordTable(NamedTuple):
    """Linked word pairs. An id just past a side's vocabulary is the empty word."""

    src: Ints
    tgt: Ints
    tgt_given_src: Floats
    src_given_tgt: Floats


class LinkedText(NamedTuple):
    """A parallel corpus with its links. All positions count from the start of the corpus."""

    src: Corpus
    tgt: Corpus
    sources: Ints  # target token t is linked to sources[link_offsets[t] : link_offsets[t + 1]]
    link_offsets: Ints
    first_target: Ints  # of each source token; past the corpus if it has no link
    last_target: Ints  # likewise; -1 if it has no link
    src_weights: Floats  # each token's factor in the lexical weight of any phrase that holds it
    tgt_weights: Floats


def link_text(bitext: Bitext, links: Links) -> tuple[LinkedText, WordTable]:
    src, tgt = bitext.src.corpus, bitext.tgt.corpus
    pair = row_of(links.offsets)
    src_at, tgt_at = src.offsets[pair] + links.src, tgt.offsets[pair] + links.tgt
    first_target = np.full(len(src.tokens), len(tgt.tokens), np.int64)
    last_target = np.full(len(src.tokens), -1, np.int64)
    np.minimum.at(first_target, src_at, tgt_at)
    np.maximum.at(last_target, src_at, tgt_at)
    links_per_target = np.bincount(tgt_at, minlength=len(tgt.tokens))
    sources = src_at[np.argsort(tgt_at, kind="stable")]

    # A word without a link is linked to the empty word, which stands after the last token.
    lone_src, lone_tgt = np.flatnonzero(last_target < 0), np.flatnonzero(links_per_target == 0)
    src_at = np.concatenate((src_at, lone_src, np.full(len(lone_tgt), len(src.tokens))))
    tgt_at = np.concatenate((tgt_at, np.full(len(lone_src), len(tgt.tokens)), lone_tgt))
    table, entry = _count(
        np.append(src.tokens, len(bitext.src.vocabulary))[src_at],
        np.append(tgt.tokens, len(bitext.tgt.vocabulary))[tgt_at],
    )
    text = LinkedText(
        src,
        tgt,
        sources,
        offsets_of(links_per_target),
        first_target,
        last_target,
        _mean_by(src_at, table.src_given_tgt[entry], len(src.tokens)),
        _mean_by(tgt_at, table.tgt_given_src[entry], len(tgt.tokens)),
    )
    return text, table


def _count(src_words: Ints, tgt_words: Ints) -> tuple[WordTable, Ints]:
    """Relative frequencies of the word pairs, and the entry of each."""
    keys = src_words.astype(np.int64) << 32 | tgt_words
    pairs, entry, counts = np.unique(keys, return_inverse=True, return_counts=True)
    src, tgt = np.divmod(pairs, 1 << 32)
    tgt_given_src = np.round(counts / np.bincount(src, counts)[src], _DECIMALS)
    src_given_tgt = np.round(counts / np.bincount(tgt, counts)[tgt], _DECIMALS)
    return WordTable(src, tgt, tgt_given_src, src_given_tgt), entry


def _mean_by(tokens: Ints, values: Floats, size: int) -> Floats:
    sums = np.bincount(tokens, values, size)[:size]
    return sums / np.bincount(tokens, minlength=size)[:size]
