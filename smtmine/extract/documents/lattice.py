"""The alignment lattice: every group of sentences that the regions may hold, with its score.

A group is one to four adjacent source sentences with one to four adjacent target sentences.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from smtmine.extract.documents.band import MAX_GROUP, Axis, Band
from smtmine.extract.documents.model1 import AxisTokens, LogRatios, column_windows, log_ratios
from smtmine.extract.documents.parameters import Parameters, length_log_density
from smtmine.extract.documents.paths import SHAPES
from smtmine.extract.documents.regions import Regions
from smtmine.extract.documents.sentences import Sentences
from smtmine.extract.documents.spellings import RareWords, spelled_alike
from smtmine.lexicon.words import Side
from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.text.corpus import Text

_WORD_WEIGHT = 0.28  # of each direction; less than a half, since words are not independent


class Collection(NamedTuple):
    """The documents of one language: their sentences, their text, and their side of the lexicon."""

    sentences: Sentences
    text: Text
    side: Side

    def groups(self, first: Ints, sizes: Ints | Bools) -> Text:
        """Join `sizes` sentences from each of the positions `first` on into one sentence each."""
        index, corpus = self.sentences.stored[first], self.text.corpus
        return Text(
            self.text.vocabulary, corpus.cut(corpus.offsets[index], corpus.offsets[index + sizes])
        )

    def along(self, axis: Axis) -> tuple[AxisTokens, RareWords]:
        """Gather the tokens of the sentences on an axis, and the rare words among them."""
        sentences = self.groups(axis.position, axis.joinable > 0).corpus
        tokens = AxisTokens.of(self.side, sentences, axis.region_offsets)
        return tokens, RareWords.of(self.side, sentences)


class _Groups(NamedTuple):
    """What is known of the `n` sentences of one side that end at `i`, indexed `[i, n - 1]`."""

    joinable: Ints
    ending: Ints
    log_length: Floats
    score: Floats  # what needs no look at the other side
    words: LogRatios  # of the other side's sentences, given these


@dataclass(frozen=True)
class Lattice:
    """The band of nodes for some regions, with Model 1's scores in both directions."""

    src: Axis
    tgt: Axis
    band: Band
    tgt_given_src: LogRatios
    src_given_tgt: LogRatios

    @staticmethod
    def of(regions: Regions, src: Collection, tgt: Collection) -> Lattice:
        rows = Axis.of(src.sentences, regions.starts[:, 0], regions.ends[:, 0])
        columns = Axis.of(tgt.sentences, regions.starts[:, 1], regions.ends[:, 1])
        band = Band.around(regions, rows, columns)
        (source, src_rare), (target, tgt_rare) = src.along(rows), tgt.along(columns)
        windows = column_windows(rows, columns, band)
        alike = spelled_alike(src_rare, tgt_rare, windows, src.side.correspondences)
        forward = log_ratios(source, target, alike, src.side.table, (rows, columns), band)
        reverse = log_ratios(
            target, source, alike.reversed(), tgt.side.table, (columns, rows), band.transposed()
        )
        return Lattice(rows, columns, band, forward, reverse)

    def scores(self, parameters: Parameters) -> Floats:
        """Score the group of each shape that ends at each node, as an array `[node, shape]`.

        A score is the log-likelihood ratio of the group as a translation against its sentences
        being unrelated.
        """
        src, tgt = (
            _Groups(axis.joinable, axis.ending, *side.of_groups(axis), words)
            for axis, side, words in (
                (self.src, parameters.src, self.tgt_given_src),
                (self.tgt, parameters.tgt, self.src_given_tgt),
            )
        )
        scores = np.full((self.band.nodes, SHAPES), -np.inf, np.float32)
        _score(
            self.band,
            src,
            tgt,
            parameters.length_ratio,
            parameters.length_spread,
            parameters.endings,
            scores,
        )
        return scores


@kernel
def _score(
    band: Band,
    src: _Groups,
    tgt: _Groups,
    ratio: float,
    spread: float,
    endings: Floats,
    scores: Floats,
) -> None:
    low, high, shift = band
    forward, forward_shift = src.words
    reverse, reverse_shift = tgt.words
    for i in range(len(low)):
        for j in range(low[i], high[i] + 1):
            for a in range(src.joinable[i]):
                words = 0.0
                for b in range(tgt.joinable[j]):
                    words += forward[forward_shift[i] + j - b, a]
                    if not low[i - a - 1] <= j - b - 1 <= high[i - a - 1]:
                        continue
                    both = words
                    for k in range(i - a, i + 1):
                        both += reverse[reverse_shift[j] + k, b]
                    scores[shift[i] + j, a * MAX_GROUP + b] = (
                        _WORD_WEIGHT * both
                        + length_log_density(
                            src.log_length[i, a], tgt.log_length[j, b], ratio, spread
                        )
                        + endings[src.ending[i], tgt.ending[j]]
                        + src.score[i, a]
                        + tgt.score[j, b]
                    )
