"""Deciding which phrases pair up, from each candidate's odds against having no partner."""

import numpy as np

from smtmine.induce.lists import SIDES, Pairs
from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.runtime.jit import kernel

_MESSAGE_ROUNDS = 15


def viterbi(pairs: Pairs, scores: Floats) -> Bools:
    """Mark, as [side, pair], each phrase's best candidate if that beats the empty phrase.

    Among equal scores the first candidate wins.
    """
    # Liu et al. 2016, eq. 23
    return np.stack([_best_of_each(pairs[side], scores[side]) for side in SIDES])


def agreement_ratio(chosen: Bools) -> float:
    """Return the share of the two directions' choices, from `viterbi`, that coincide."""
    # Liu et al. 2016, eq. 33
    return float(2 * chosen.all(axis=0).sum() / max(chosen.sum(), 1))


def one_way_posteriors(phrases: Ints, scores: Floats) -> Floats:
    """Normalise the odds over the candidates of each phrase, and the choice of having none."""
    # Liu et al. 2016, eq. 12 and 13
    odds = np.exp(scores)
    return odds / (1 + np.bincount(phrases, odds)[phrases])


@kernel
def one_to_one_posteriors(pairs: Pairs, odds: Floats, sources: int, targets: int) -> Floats:
    """Find each pair's probability if a phrase has at most one partner, by belief propagation."""
    src, tgt = pairs
    claim = np.empty(len(odds))  # the odds of a pair, given its source's other options
    free = np.ones(len(odds))  # the probability that no other source takes the pair's target
    options, claims = np.ones(sources), np.ones(targets)
    for _ in range(_MESSAGE_ROUNDS):
        options[:] = 1
        claims[:] = 1
        for pair in range(len(odds)):
            options[src[pair]] += odds[pair] * free[pair]
        for pair in range(len(odds)):
            claim[pair] = odds[pair] / max(options[src[pair]] - odds[pair] * free[pair], 1.0)
            claims[tgt[pair]] += claim[pair]
        for pair in range(len(odds)):
            free[pair] = 1 / max(claims[tgt[pair]] - claim[pair], 1.0)
    # Where the messages have not converged the two ends disagree; the lower belief is a safe one.
    options[:] = 1
    for pair in range(len(odds)):
        options[src[pair]] += odds[pair] * free[pair]
    for pair in range(len(odds)):
        by_source = odds[pair] * free[pair] / options[src[pair]]
        claim[pair] = min(claim[pair] / claims[tgt[pair]], by_source)
    return claim


@kernel
def _best_of_each(phrases: Ints, scores: Floats) -> Bools:
    best = np.full(phrases.max() + 1 if len(phrases) else 0, -1)
    for pair, phrase in enumerate(phrases):
        if scores[pair] > (scores[best[phrase]] if best[phrase] >= 0 else 0):
            best[phrase] = pair
    chosen = np.zeros(len(phrases), np.bool_)
    for pair in best:
        if pair >= 0:
            chosen[pair] = True
    return chosen
