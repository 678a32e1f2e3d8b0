"""These features tell whether a word lies in a translated stretch, and opens or closes one."""

from __future__ import annotations

import numpy as np

from smtmine.extract.classifier.cohesion import EDGE
from smtmine.extract.classifier.network import Network
from smtmine.extract.classifier.posteriors import Posteriors, WordTables
from smtmine.lexicon.words import PUNCTUATION
from smtmine.runtime.arrays import Floats
from smtmine.runtime.jit import kernel

_OWN = 20  # features of a word; a row shows them for the word and for `_REACH` to either side
_REACH = 2
_WINDOW = (2 * _REACH + 1) * _OWN
_STRETCHES = ((-12, -5), (-5, -2), (3, 6), (6, 13), (-1000, 0), (1, 1000))  # summarised further out
_SUMMARISED = 3  # the first features of a word
TOKEN_FEATURES = _WINDOW + len(_STRETCHES) * _SUMMARISED + 7
BILINGUAL, LINKED = _REACH * _OWN, _REACH * _OWN + 1
"""The columns of the word's own posteriors of lying in a translated stretch and of a link."""


@kernel
def describe_tokens(
    tables: WordTables, source: Posteriors, target: Posteriors
) -> tuple[Floats, Floats]:
    """Compute the features `(words, TOKEN_FEATURES)` of the source and the target sentence."""
    src_bigrams = bigram_scores(source, tables.src.cohesion)
    tgt_bigrams = bigram_scores(target, tables.tgt.cohesion)
    return (
        _in_context(source, target, _describe_words(source, target, src_bigrams, tgt_bigrams), 0.0),
        _in_context(target, source, _describe_words(target, source, tgt_bigrams, src_bigrams), 1.0),
    )


@kernel
def _in_context(own: Posteriors, other: Posteriors, table: Floats, side: float) -> Floats:
    size = len(own.words)
    sums = np.zeros((size + 1, _SUMMARISED), np.float32)
    for j in range(size):
        for k in range(_SUMMARISED):
            sums[j + 1, k] = sums[j, k] + table[j + _REACH, k]
    whole = (
        np.float32(other.bilingual.mean()),
        np.float32(np.arcsinh(own.gain.sum() / 4)),
        np.float32(np.arcsinh(other.gain.sum() / 4)),
        np.float32(np.log(size)),
        np.float32(np.log(len(other.words))),
        np.float32(np.log1p(sums[size, 1])),
        np.float32(side),
    )
    rows = np.empty((size, TOKEN_FEATURES), np.float32)
    flat = table.reshape(-1)
    for j in range(size):
        row, window = rows[j], flat[j * _OWN :]
        for column in range(_WINDOW):
            row[column] = window[column]
        column = _WINDOW
        for near, far in _STRETCHES:
            start, end = min(max(j + near, 0), size), min(max(j + far, 0), size)
            for k in range(_SUMMARISED):
                row[column + k] = (sums[end, k] - sums[start, k]) / np.float32(end - start + 1)
            column += _SUMMARISED
        for k, value in enumerate(whole):
            row[column + k] = value
    return rows


@kernel
def bigram_scores(side: Posteriors, cohesion: Floats) -> Floats:
    """Return how well each word follows the one before, and last how well the sentence ends."""
    bigrams = np.empty(len(side.words) + 1, np.float32)
    before = EDGE
    for j in range(len(side.words)):
        bigrams[j], before = cohesion[before, side.words[j].group], side.words[j].group
    bigrams[-1] = cohesion[before, EDGE]
    return bigrams


@kernel
def _describe_words(
    own: Posteriors, other: Posteriors, bigrams: Floats, other_bigrams: Floats
) -> Floats:
    """Return each word's own features, with `_REACH` rows of zeros at either end."""
    words, ratio, best, link, bilingual, gain, agreed, partner = own
    given, other_link, other_bilingual = len(other.words), other.link, other.bilingual
    table = np.zeros((len(words) + 2 * _REACH, _OWN), np.float32)
    for j in range(len(words)):
        word, i, linked = words[j], partner[j], agreed[j]
        sent = received = np.float32(0)
        for k in range(given):
            sent, received = sent + link[j, k], received + other_link[k, j]
        row = table[j + _REACH]
        row[0], row[1] = bilingual[j], linked
        row[2] = (1 - linked) * (1 - word.unknown) * (1 - word.unlinked)
        row[3], row[4] = np.log1p(best[j]), linked * np.log1p(ratio[j, i])
        row[5], row[6], row[7] = sent, min(received, 2), gain[j]
        row[8], row[9], row[10] = word.information, word.unlinked, word.unknown
        row[11], row[12], row[13] = word.shape == PUNCTUATION, 1, bigrams[j]
        # What stands around its partner: a stretch opens and closes in both sentences at once.
        row[14], row[15] = linked * other_bigrams[i], linked * other_bigrams[i + 1]
        row[16] = linked * (1 - other_bilingual[i - 1] if i else -1)
        row[17] = linked * (1 - other_bilingual[i + 1] if i + 1 < given else -1)
        if j:
            step, both = i - partner[j - 1], linked * agreed[j - 1]
            row[18], row[19] = both * (step == 1), both * min(abs(step - 1), 8) / 4
    return table


INSIDE, OPENS, CLOSES = range(3)
"""The network's outputs."""
UNTRAINED = Network.linear(
    TOKEN_FEATURES,
    [(-6.0, {BILINGUAL: 7.0, LINKED: 2.0}), (-3.0, {LINKED: 2.0}), (-3.0, {LINKED: 2.0})],
)
"""Stands in for the trained network where there is no parallel text to learn from."""
