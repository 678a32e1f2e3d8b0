"""This module scores each word of some pairs by the lexicon, the HMM and the token network."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from smtmine.extract.classifier.network import Network, logits
from smtmine.extract.classifier.posteriors import Posteriors, WordTables, pair_posteriors, sentence
from smtmine.extract.classifier.token_features import (
    CLOSES,
    INSIDE,
    OPENS,
    bigram_scores,
    describe_tokens,
)
from smtmine.lexicon.words import PUNCTUATION, Words
from smtmine.runtime.arrays import Bools, Floats, Ints, row_of, sums_by
from smtmine.runtime.jit import kernel
from smtmine.text.corpus import Bitext, Corpus, Text

SCORES = np.dtype(
    [
        ("inside", np.float32),  # the token network's log odds that it lies in a translated stretch
        ("opens", np.float32),  # and that it opens one
        ("closes", np.float32),
        ("bilingual", np.float32),  # the HMM's posterior that it lies in a translated stretch
        ("linked", np.float32),  # the posterior of its best link, by both directions
        ("partner", np.int32),  # the other end of that link
        ("best", np.float32),  # its highest likelihood ratio, given any word of the other side
        ("cohesion", np.float32),  # how well it follows the word before; see `cohesion`
    ]
)


@dataclass(frozen=True)
class ScoredWords:
    """This is one side of some pairs, with a description and scores for each token of `text`."""

    text: Text
    words: Words
    scores: np.ndarray  # of `SCORES`

    @cached_property
    def pair(self) -> Ints:
        return row_of(self.text.corpus.offsets)

    @cached_property
    def position(self) -> Ints:
        return np.arange(len(self.pair)) - self.text.corpus.offsets[self.pair]

    @cached_property
    def is_word(self) -> Bools:
        return self.words["shape"] != PUNCTUATION

    def total(self, values: Floats | Bools) -> Floats:
        """Sum the tokens' values within each pair."""
        return sums_by(self.pair, values, len(self.text))

    def highest(self, values: Floats) -> Floats:
        """Return for each pair the highest of its tokens' values, or 0 if none is higher."""
        highest = np.zeros(len(self.text))
        np.maximum.at(highest, self.pair[values > 0], values[values > 0])
        return highest

    def mean(self, values: Floats | Bools) -> Floats:
        """Average the words' values within each pair. Punctuation does not count."""
        return self.total(values * self.is_word) / np.maximum(self.total(self.is_word), 1)


def score_words(
    tables: WordTables, network: Network, text: Bitext
) -> tuple[ScoredWords, ScoredWords]:
    """Score the source and the target words of each pair. A pair with an empty side gets zeros."""
    src, tgt = (
        ScoredWords(side, own.words[side.corpus.tokens], np.zeros(len(side.corpus.tokens), SCORES))
        for side, own in ((text.src, tables.src), (text.tgt, tables.tgt))
    )
    _score(tables.own_copy(), network, text.src.corpus, text.tgt.corpus, src.scores, tgt.scores)
    return src, tgt


@kernel
def _score(
    tables: WordTables,
    network: Network,
    src: Corpus,
    tgt: Corpus,
    src_scores: np.ndarray,
    tgt_scores: np.ndarray,
) -> None:
    for pair in range(len(src.offsets) - 1):
        src_tokens, tgt_tokens = sentence(src, pair), sentence(tgt, pair)
        if len(src_tokens) and len(tgt_tokens):
            source, target = pair_posteriors(tables, src_tokens, tgt_tokens)
            src_features, tgt_features = describe_tokens(tables, source, target)
            src_odds, tgt_odds = logits(network, src_features), logits(network, tgt_features)
            _note(source, src_odds, tables.src.cohesion, src_scores[src.offsets[pair] :])
            _note(target, tgt_odds, tables.tgt.cohesion, tgt_scores[tgt.offsets[pair] :])


@kernel
def _note(side: Posteriors, odds: Floats, cohesion: Floats, scores: np.ndarray) -> None:
    bigrams = bigram_scores(side, cohesion)
    for j in range(len(side.words)):
        word = scores[j]
        word.inside, word.opens, word.closes = odds[j, INSIDE], odds[j, OPENS], odds[j, CLOSES]
        word.bilingual = side.bilingual[j]
        word.linked = side.agreed[j]
        word.partner = side.partner[j]
        word.best, word.cohesion = side.best[j], bigrams[j]
