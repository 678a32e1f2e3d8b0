"""The sentences of a collection that are in a third language, however close to the seed's.

The seed alone points out some of them. Their words then show what the third language is like, which
finds the rest. A narrow domain, such as cricket reports, forms a cluster of new words too. But only
another language is spelled unlike the seed, and loses the words that are common everywhere else.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.runtime.mapped import rowwise
from smtmine.text.corpus import Text
from smtmine.text.seed_language import UNIT, Chances, Language, bounded, log_ratios, telling_words

_FIRST_PRIOR = -6.0  # log odds of a foreign document, until some are found
_LONE, _LONE_PER_WORD = 12.0, 1.0  # the evidence that is needed without a cluster to learn from
_STRAY = 0.01  # the share of sentences that are in another language than their document
_ROUNDS = 6
_MIN_WORDS = 3  # besides names; a sentence with fewer says nothing about its document
_FEW_WORDS = 500  # counts from so many words are trusted by half

# A language differs from another in a good share of its commonest words.
_COMMONEST, _MIN_LACKING, _MIN_WORDS_LACKING = 30, 0.35, 4
_LOST_BY, _NEW_BY = 5, 20  # times rarer; domains differ more in what they add
_BY_CHANCE = 2  # occurrences


def in_third_language(language: Language, text: Text, sentences: Ints, documents: Ints) -> Bools:
    """For each of `sentences`, given a number for its document. `text` is in its own case."""
    if not language.is_known or not len(sentences):
        return np.zeros(len(sentences), np.bool_)
    words = telling_words(text, sentences)
    documents = np.unique(documents, return_inverse=True)[1]
    chances = language.own.chances(words.vocabulary.words)
    evidence = language.evidence(words, chances)
    pool = partial(_pooled, documents, words.corpus.lengths >= _MIN_WORDS)
    cluster = _cluster(words, chances, language.trust, evidence, pool)
    if evidence[cluster].sum() > 0 and _is_another_language(language, words, cluster):
        return cluster
    return language.trust * evidence > np.maximum(_LONE, _LONE_PER_WORD * words.corpus.lengths)


def _cluster(
    words: Text,
    chances: Chances,
    trust: float,
    evidence: Floats,
    pool: Callable[[Floats, float], Floats],
) -> Bools:
    """Viterbi EM over two unigram models, starting from the seed's `evidence`."""
    odds = pool(evidence, _FIRST_PRIOR)
    for _ in range(_ROUNDS):
        foreign = odds > 0
        if foreign.all() or not foreign.any():
            break
        # The rest may still hold much of the third language, so only its surer half counts.
        surely_own = odds <= np.median(odds[~foreign])
        third, own = (words.counts_in(np.flatnonzero(part)) for part in (foreign, surely_own))
        ratios = _adapted(chances.third, third) - _adapted(chances.own, own)
        ratios[(third <= 1) & (ratios > 0)] *= trust  # only the seed finds these words strange
        odds = pool(log_ratios(words.corpus, ratios), np.log(foreign.mean()))
    return odds > 0


def _adapted(chances: Floats, counts: Ints) -> Floats:
    """Log weights of words. One occurrence is left out, so that no word vouches for itself."""
    with np.errstate(divide="ignore"):
        return np.logaddexp(np.log((counts - 1).clip(0) / (counts.sum() + _FEW_WORDS)), chances)


def _pooled(documents: Ints, voters: Bools, evidence: Floats, prior: float) -> Floats:
    """[sentence]: its log odds, given what the other sentences of its document say."""
    votes = voters * rowwise(lambda own: np.round(bounded(own, _STRAY) / UNIT) * UNIT, evidence)
    others = np.bincount(documents, votes)[documents] - votes
    return rowwise(lambda own, rest: own + bounded(prior + rest, _STRAY), evidence, others)


def _is_another_language(language: Language, words: Text, cluster: Bools) -> bool:
    """Whether the cluster has common words that the seed lacks, and lacks those of the rest."""
    counts, rest = (words.counts_in(np.flatnonzero(part)) for part in (cluster, ~cluster))
    in_seed = language.own.shares(words.vocabulary.words)
    if not _lacks(in_seed * counts.sum(), counts, _NEW_BY):
        return False
    elsewhere = np.minimum(in_seed, rest / max(rest.sum(), 1))
    return rest.sum() < _FEW_WORDS or _lacks(counts, elsewhere * counts.sum(), _LOST_BY)


def _lacks(found: Ints | Floats, expected: Ints | Floats, times: float) -> bool:
    """Whether many of the words that are expected most are so many times rarer, or absent."""
    last = np.sort(np.append(expected, 0))[-_COMMONEST:][0]
    common = (expected >= last) & (expected > _BY_CHANCE)
    lacking = np.sum(common & (times * found + _BY_CHANCE < expected))
    return bool(lacking >= max(_MIN_LACKING * common.sum(), _MIN_WORDS_LACKING))
