"""Model 1 scores for document alignment (Moore 2002).

A sentence is scored by how much likelier it is given a group of the other side than on its own.
Each word is a translation of some word of the group, or it is drawn by its own frequency. Its
likelihood ratios are summed once for each given sentence, so a group costs a few additions a word.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from smtmine.extract.documents.band import MAX_GROUP, Axis, Band
from smtmine.extract.documents.spellings import Alike
from smtmine.lexicon.parts import VIEWS
from smtmine.lexicon.topics import rarity_in_documents
from smtmine.lexicon.words import Side
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.runtime.sparse import Rows
from smtmine.text.corpus import Corpus

_TRANSLATED = 0.75  # the share of a translation's words that the lexicon is taken to explain


class AxisTokens(NamedTuple):
    """The text along an axis, a row for each token. The first four columns are as in `WORD`."""

    key: Ints
    trust: Floats
    rarity: Floats
    unknown: Floats
    explicable: Floats  # how sure each is to be explained, if its counterpart is there and known
    offsets: Ints  # of the sentences

    @staticmethod
    def of(side: Side, sentences: Corpus, documents: Ints) -> AxisTokens:
        words = side.words.take(sentences.tokens)
        key, trust, unknown, unlinked = (
            words[name].copy() for name in ("key", "trust", "unknown", "unlinked")
        )
        rarity = rarity_in_documents(words, sentences, documents)
        explicable = (1 - unknown) * (1 - unlinked)
        return AxisTokens(key, trust, rarity, unknown, explicable, sentences.offsets)


class LogRatios(NamedTuple):
    """One direction's log-likelihood ratios, for each sentence given each group near it."""

    values: Floats  # [shift[i] + j, n - 1]: of emitted `j`, given the `n` sentences that end at `i`
    shift: Ints


def column_windows(rows: Axis, columns: Axis, band: Band) -> Ints:
    """For each row, give the start and end of the columns that can share a group with it."""
    row = np.arange(len(rows.joinable))
    last = np.searchsorted(row - rows.joinable, row) - 1  # that has this sentence in a group
    start = band.low - np.maximum(columns.joinable[band.low] - 1, 0)
    return np.stack((start, np.where(rows.joinable, band.high[last] + 1, start)), axis=1)


def log_ratios(
    given: AxisTokens,
    emitted: AxisTokens,
    alike: Alike,
    table: Rows,
    axes: tuple[Axis, Axis],
    band: Band,
) -> LogRatios:
    """Score each emitted sentence given each group that ends in the band.

    The rows of `band` are the given sentences.
    """
    windows = column_windows(*axes, band)
    cells = Band.of(windows[:, 0].copy(), band.high)
    ratios = np.minimum(alike.likeness, emitted.rarity[alike.emitted, 0])
    ratios *= 0.15 + 0.5 * given.unknown[alike.given]
    by_spelling = Rows(np.searchsorted(alike.given, given.offsets), alike.emitted, ratios)
    keys = max(table.columns.max(initial=0), emitted.key.max(initial=0)) + 1
    expected = np.zeros(keys + 1, np.float32)  # the last is for words without a key
    values = np.zeros((cells.nodes, MAX_GROUP), np.float32)
    _fill(given, emitted, table, by_spelling, expected, axes[0].joinable, windows, cells, values)
    return LogRatios(values, cells.shift)


@kernel
def _fill(
    given: AxisTokens,
    emitted: AxisTokens,
    table: Rows,
    by_spelling: Rows,
    expected: Floats,
    joinable: Ints,
    windows: Ints,
    cells: Band,
    values: Floats,
) -> None:
    """Fill `values`. `sums` and `known` are ring buffers over the last few given sentences."""
    sums = np.zeros((MAX_GROUP, len(emitted.key)), np.float32)
    known = np.zeros(MAX_GROUP, np.float32)
    for i in range(len(joinable)):
        slot = i % MAX_GROUP
        known[slot] = _sum_ratios(given, i, emitted, windows[i], table, expected, sums[slot])
        for cell in range(by_spelling.starts[i], by_spelling.starts[i + 1]):
            sums[slot, by_spelling.columns[cell]] += by_spelling.values[cell]
        start, end = emitted.offsets[cells.low[i]], emitted.offsets[cells.high[i] + 1]
        gains, words = np.zeros(end - start, np.float32), 0
        for back in range(joinable[i]):
            slot = (i - back) % MAX_GROUP
            words += given.offsets[i - back + 1] - given.offsets[i - back]
            scale = _TRANSLATED / words
            ratios, explicable = sums[slot, start:end], emitted.explicable[start:end]
            for k in range(len(gains)):
                gains[k] += ratios[k] - known[slot] * explicable[k]
            for j in range(cells.low[i], cells.high[i] + 1):
                first, last = emitted.offsets[j] - start, emitted.offsets[j + 1] - start
                values[cells.shift[i] + j, back] = _log_product(gains, first, last, scale)


@kernel
def _log_product(gains: Floats, first: int, last: int, scale: float) -> float:
    """Sum the logarithms of `1 + scale * gain`, taking one logarithm for many words."""
    product, logarithm = 1.0, 0.0
    for k in range(np.uint64(first), np.uint64(last)):
        product *= 1 + scale * gains[k]
        if product > 1e200:
            product, logarithm = 1.0, logarithm + np.log(product)
    return logarithm + np.log(product)


@kernel
def _sum_ratios(
    given: AxisTokens,
    i: int,
    emitted: AxisTokens,
    window: Ints,
    table: Rows,
    expected: Floats,
    sums: Floats,
) -> float:
    """For each word of the emitted sentences in `window`, sum p(it | word of `i`) / p(it).

    Returns how many words of `i` the lexicon knows. `expected` is zero before and after.
    """
    start, end, known = given.offsets[i], given.offsets[i + 1], 0.0
    for place in range(start, end):
        known += 1 - given.unknown[place]
    _translate(given.key[start:end], given.trust[start:end], table, expected, False)
    for place in range(emitted.offsets[window[0]], emitted.offsets[window[1]]):
        total = np.float32(0)
        for view in range(VIEWS):
            total += expected[emitted.key[place, view]] * emitted.rarity[place, view]
        sums[place] = total
    _translate(given.key[start:end], given.trust[start:end], table, expected, True)
    return known


@kernel
def _translate(keys: Ints, trusts: Floats, table: Rows, expected: Floats, clear: bool) -> None:
    """Add the expected count of each key in a translation; or `clear` those counts."""
    starts, columns, probabilities = table
    for k in range(len(keys)):
        for view in range(VIEWS):
            key, trust = keys[k, view], trusts[k, view]
            if key >= 0:
                for cell in range(np.uint64(starts[key]), np.uint64(starts[key + 1])):
                    column = np.uint32(columns[cell])
                    expected[column] = (
                        np.float32(0) if clear else expected[column] + trust * probabilities[cell]
                    )
