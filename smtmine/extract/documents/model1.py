"""How much likelier each sentence is beside a group of the other side than alone, by Model 1.

A word is a translation of some word of the group, or it is drawn by its own frequency (Moore 2002).
Its ratios are summed once for each given sentence, so a group costs a few additions a word.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from smtmine.extract.documents.band import MAX_GROUP, Axis, Band
from smtmine.lexicon.likeness import spelling_likeness
from smtmine.lexicon.parts import VIEWS
from smtmine.lexicon.words import Side, Words
from smtmine.runtime.arrays import Bools, Floats, Ints, offsets_of
from smtmine.runtime.jit import kernel
from smtmine.runtime.sparse import Rows
from smtmine.text.corpus import Corpus


def are_rare(words: Words) -> Bools:
    """The spelling of the others is not compared, since the lexicon knows them well."""
    return (words["information"] > 9) | (words["unknown"] > 0.3)


class Running(NamedTuple):
    """The words along an axis."""

    words: Words
    offsets: Ints
    explicable: Floats  # how sure each is to be explained, if its counterpart is there and known
    rare: Words  # those whose spelling is compared
    rare_places: Ints  # among `words`
    rare_offsets: Ints
    correspondences: Floats

    @staticmethod
    def of(side: Side, sentences: Corpus) -> Running:
        words = side.words.take(sentences.tokens)
        is_rare = are_rare(words)
        rare_offsets = offsets_of(is_rare)[sentences.offsets]
        explicable = (1 - words["unknown"]) * (1 - words["unlinked"])
        rare = words.compress(is_rare), np.flatnonzero(is_rare), rare_offsets
        return Running(words, sentences.offsets, explicable, *rare, side.correspondences)


class LogRatios(NamedTuple):
    values: Floats  # [shift[i] + j, n - 1]: of emitted `j`, given the `n` sentences that end at `i`
    shift: Ints


def log_ratios(
    given: Running,
    emitted: Running,
    table: Rows,
    keys: int,
    axes: tuple[Axis, Axis],
    band: Band,
    translated: float,
) -> LogRatios:
    """For every sentence of a group that ends in the band, whose rows are the given sentences.

    `table` translates into `keys` keys. `translated` is the share of words that it explains.
    """
    rows, columns = axes
    cells = Band.of(band.low - np.maximum(columns.joinable[band.low] - 1, 0), band.high)
    values = np.zeros((cells.nodes, MAX_GROUP), np.float32)
    _fill(
        given,
        emitted,
        table,
        np.zeros(keys + 1, np.float32),
        rows.joinable,
        cells,
        translated,
        values,
    )
    return LogRatios(values, cells.shift)


@kernel
def _fill(
    given: Running,
    emitted: Running,
    table: Rows,
    expected: Floats,
    joinable: Ints,
    cells: Band,
    translated: float,
    values: Floats,
) -> None:
    """`sums` and `known` are rings that hold the last few given sentences."""
    sums, known = np.zeros((MAX_GROUP, len(emitted.words)), np.float32), np.zeros(MAX_GROUP)
    for i in range(len(joinable)):
        last = i  # row that has this sentence in a group
        while last + 1 < len(joinable) and joinable[last + 1] > last + 1 - i:
            last += 1
        if joinable[i]:
            window = cells.low[i], cells.high[last] + 1
            known[i % MAX_GROUP] = _sum_ratios(
                given, i, emitted, window, table, expected, sums[i % MAX_GROUP]
            )
        start, end = emitted.offsets[cells.low[i]], emitted.offsets[cells.high[i] + 1]
        gains, words = np.zeros(end - start, np.float32), 0
        for back in range(joinable[i]):
            slot = (i - back) % MAX_GROUP
            words += given.offsets[i - back + 1] - given.offsets[i - back]
            for k in range(end - start):
                gains[k] += sums[slot, start + k] - known[slot] * emitted.explicable[start + k]
            for j in range(cells.low[i], cells.high[i] + 1):
                own = gains[emitted.offsets[j] - start : emitted.offsets[j + 1] - start]
                values[cells.shift[i] + j, back] = _log_product(own, translated / words)


@kernel
def _log_product(gains: Floats, scale: float) -> float:
    """Of `1 + scale * gain`, with one logarithm for many words."""
    product, logarithm = 1.0, 0.0
    for k in range(len(gains)):
        product *= 1 + scale * gains[k]
        if product > 1e200:
            product, logarithm = 1.0, logarithm + np.log(product)
    return logarithm + np.log(product)


@kernel
def _sum_ratios(
    given: Running,
    i: int,
    emitted: Running,
    window: tuple[int, int],
    table: Rows,
    expected: Floats,
    sums: Floats,
) -> float:
    """For each word of the emitted sentences in `window`, sum p(it | word of `i`) / p(it).

    Returns how many words of `i` the lexicon knows. `expected` is zero before and after.
    """
    words, known = given.words[given.offsets[i] : given.offsets[i + 1]], 0.0
    for k in range(len(words)):
        known += 1 - words[k].unknown
    _translate(words, table, expected, 1.0)
    for place in range(emitted.offsets[window[0]], emitted.offsets[window[1]]):
        word, total = emitted.words[place], np.float32(0)
        for view in range(VIEWS):
            total += expected[word.key[view]] * word.rarity[view]
        sums[place] = total
    _translate(words, table, expected, 0.0)

    first, end = emitted.rare_offsets[window[0]], emitted.rare_offsets[window[1]]
    rare = given.rare[given.rare_offsets[i] : given.rare_offsets[i + 1]]
    likeness = spelling_likeness(rare, emitted.rare[first:end], given.correspondences)
    for j in range(end - first):
        for k in range(len(rare)):
            if likeness[j, k] > 0:
                ratio = min(likeness[j, k], emitted.rare[first + j].rarity[0])
                sums[emitted.rare_places[first + j]] += (0.15 + 0.5 * rare[k].unknown) * ratio
    return known


@kernel
def _translate(words: Words, table: Rows, expected: Floats, keep: float) -> None:
    """Add the expected count of each key in a translation; with `keep` 0, clear those counts."""
    starts, columns, probabilities = table
    for k in range(len(words)):
        for view in range(VIEWS):
            key, trust = words[k].key[view], words[k].trust[view]
            if key >= 0:
                for cell in range(np.uint64(starts[key]), np.uint64(starts[key + 1])):
                    column = np.uint32(columns[cell])
                    expected[column] = keep * (expected[column] + trust * probabilities[cell])
