"""Word translation tables from links, and the lexical weights of Koehn, Och and Marcu 2003."""

from typing import NamedTuple

import numpy as np

from smtmine.runtime.arrays import Floats, Ints, offsets_of, row_of
from smtmine.runtime.threads import chunks
from smtmine.text.corpus import Bitext, Corpus, Links

_DECIMALS = 7  # Moses scores phrases with the probabilities as its files print them
_BLOCK = 10_000  # sentence pairs


class WordTable(NamedTuple):
    """Linked word pairs. An id just past a side's vocabulary is the empty word."""

    keys: Ints  # src << 32 | tgt, sorted
    tgt_given_src: Floats
    src_given_tgt: Floats


class LinkedText(NamedTuple):
    """Some sentence pairs with their links. All positions count from the start of the first."""

    src: Corpus
    tgt: Corpus
    sources: Ints  # target token t is linked to sources[link_offsets[t] : link_offsets[t + 1]]
    link_offsets: Ints
    first_target: Ints  # of each source token; past the text if it has no link
    last_target: Ints  # likewise; -1 if it has no link
    src_weights: Floats  # each token's factor in the lexical weight of any phrase that holds it
    tgt_weights: Floats


def word_table(bitext: Bitext, links: Links) -> WordTable:
    """Relative frequencies of the linked word pairs."""
    keys, counts = np.empty(0, np.int64), np.empty(0, np.int64)
    for start, stop in chunks(len(bitext), _BLOCK):
        pairs = np.arange(start, stop)
        _, _, linked = _linked_words(bitext.take(pairs), links.take(pairs))
        linked, more = np.unique(linked, return_counts=True)
        places = np.searchsorted(keys, linked)
        known = np.append(keys, -1)[places] == linked
        counts[places[known]] += more[known]
        keys = np.insert(keys, places[~known], linked[~known])
        counts = np.insert(counts, places[~known], more[~known])
    src, tgt = np.divmod(keys, 1 << 32)
    tgt_given_src = np.round(counts / np.bincount(src, counts)[src], _DECIMALS)
    src_given_tgt = np.round(counts / np.bincount(tgt, counts)[tgt], _DECIMALS)
    return WordTable(keys, tgt_given_src, src_given_tgt)


def link_text(bitext: Bitext, links: Links, table: WordTable) -> LinkedText:
    src, tgt = bitext.src.corpus, bitext.tgt.corpus
    src_at, tgt_at, keys = _linked_words(bitext, links)
    entry = np.searchsorted(table.keys, keys)
    src_weights = _mean_by(src_at, table.src_given_tgt[entry], len(src.tokens))
    tgt_weights = _mean_by(tgt_at, table.tgt_given_src[entry], len(tgt.tokens))
    src_at, tgt_at = src_at[: len(links.src)], tgt_at[: len(links.src)]
    first_target = np.full(len(src.tokens), len(tgt.tokens), np.int64)
    last_target = np.full(len(src.tokens), -1, np.int64)
    np.minimum.at(first_target, src_at, tgt_at)
    np.maximum.at(last_target, src_at, tgt_at)
    sources = src_at[np.argsort(tgt_at, kind="stable")]
    link_offsets = offsets_of(np.bincount(tgt_at, minlength=len(tgt.tokens)))
    return LinkedText(
        src, tgt, sources, link_offsets, first_target, last_target, src_weights, tgt_weights
    )


def _linked_words(bitext: Bitext, links: Links) -> tuple[Ints, Ints, Ints]:
    """The two positions and the key of each link, and then of each word without one.

    Such a word is linked to the empty word, which stands after the last token.
    """
    src, tgt, pair = bitext.src.corpus, bitext.tgt.corpus, row_of(links.offsets)
    src_at, tgt_at = src.offsets[pair] + links.src, tgt.offsets[pair] + links.tgt
    lone_src = np.flatnonzero(np.bincount(src_at, minlength=len(src.tokens)) == 0)
    lone_tgt = np.flatnonzero(np.bincount(tgt_at, minlength=len(tgt.tokens)) == 0)
    src_at = np.concatenate((src_at, lone_src, np.full(len(lone_tgt), len(src.tokens))))
    tgt_at = np.concatenate((tgt_at, np.full(len(lone_src), len(tgt.tokens)), lone_tgt))
    src_words = np.append(src.tokens, len(bitext.src.vocabulary))[src_at]
    tgt_words = np.append(tgt.tokens, len(bitext.tgt.vocabulary))[tgt_at]
    return src_at, tgt_at, src_words.astype(np.int64) << 32 | tgt_words


def _mean_by(tokens: Ints, values: Floats, size: int) -> Floats:
    sums = np.bincount(tokens, values, size)[:size]
    return sums / np.bincount(tokens, minlength=size)[:size]
