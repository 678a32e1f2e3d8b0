"""This module chooses the pairs of documents to align, from the matches of their sentences.

An anchor is a source sentence's best candidate in a pair of documents, if its log odds are
positive.
"""

from __future__ import annotations

import numpy as np
from scipy.special import expit, logit

from smtmine.confidence.matching import Shortlist
from smtmine.extract.documents.regions import Regions
from smtmine.extract.documents.sentences import Sentences
from smtmine.runtime.arrays import (
    Bools,
    Floats,
    Ints,
    numbered,
    offsets_of,
    row_of,
    run_starts,
    sums_by,
)
from smtmine.runtime.mapped import rowwise

_PARTNERS = 3  # that a document is aligned with, unless more share `_MANY_ANCHORS`
_PARTNER_SHARE = 0.2  # of the evidence for the best partner, that another needs
_MANY_ANCHORS = 3
_LEAST_EVIDENCE = 0.02  # for each sentence; a pair with less hardly ever holds a translation
_IN_STEP = 0.75  # how often an anchor closely follows the last, in documents that keep their order
_ORDERED, _PRIOR_PAIRS = 0.9, 20  # the assumed share of such documents, and what that is worth


def document_pairs(
    shortlist: Shortlist, leads: Floats, src: Sentences, tgt: Sentences, trained: bool
) -> Regions:
    """Choose the best few partners of each document, and all pairs that have many anchors.

    `leads` has, for each candidate, the BM25 score of its articles over that of their best rival.
    A pair that has no anchor and does not lead needs evidence in proportion to its length, since a
    long article gathers a little from any other. That is asked only once the networks are
    `trained`, as true pairs show little evidence before.
    """
    usable = np.isin(shortlist.pairs.src, src.stored) & np.isin(shortlist.pairs.tgt, tgt.stored)

    def placed(rows: Ints) -> tuple[Ints, Ints, Ints, Floats]:
        pairs = shortlist.pairs.take(rows)
        source, target = src.positions(pairs.src), tgt.positions(pairs.tgt)
        key = src.document[source].astype(np.int64) << 32 | tgt.document[target]
        return np.stack((source, target), axis=1), key, pairs.number, shortlist.log_odds[rows]

    positions, keys, numbers, score = rowwise(placed, np.flatnonzero(usable))
    pair, first = numbered(keys)
    best = _best_of_sentences(pair, positions[:, 0], score)
    evidence = sums_by(
        rowwise(pair.take, best),
        rowwise(lambda rows: np.logaddexp(0, np.minimum(score[rows], 10) / 2), best),
        len(first),
    )
    anchors = best[score[best] > 0]
    counts = np.bincount(pair[anchors], minlength=len(first))
    lead = np.zeros(len(first), np.float32)
    np.maximum.at(lead, pair, leads[numbers])
    evidence *= 1 + lead
    chosen = counts >= _MANY_ANCHORS
    source, target = src.document[positions[first, 0]], tgt.document[positions[first, 1]]
    chosen |= _among_best(target, evidence) & (counts > 0)
    # A target that suits another source far better counts for less.
    chosen |= _among_best(source, evidence**2 / _best_of_each(target, evidence))
    at = positions[first]
    starts, ends = np.stack((_bounds(src, at[:, 0]), _bounds(tgt, at[:, 1])), axis=2)
    if trained:
        length = np.sqrt((ends - starts).prod(axis=1))
        chosen &= (counts > 0) | (lead >= 1) | (evidence >= _LEAST_EVIDENCE * length)
    anchors = anchors[chosen[pair[anchors]]]
    return Regions(starts[chosen], ends[chosen], positions[anchors], offsets_of(counts[chosen]))


def in_order(documents: Regions) -> Floats:
    """Estimate for each pair of documents the probability that their sentences keep one order.

    The evidence is how often an anchor closely follows the one before. The prior is the share of
    ordered pairs among all of them.
    """
    pair, (src_step, tgt_step) = (
        row_of(documents.anchor_offsets),
        np.diff(documents.anchors, axis=0).T,
    )
    within = np.diff(pair) == 0
    pair, src_step, tgt_step = pair[1:][within], src_step[within], tgt_step[within]
    reach = 2 * src_step + 2
    by_chance = np.minimum(reach / (documents.ends - documents.starts)[pair, 1], 0.5)
    in_step = (tgt_step >= 0) & (tgt_step <= reach)
    ratios = np.where(in_step, _IN_STEP / by_chance, (1 - _IN_STEP) / (1 - by_chance))
    log_ratio = sums_by(pair, np.log(ratios), documents.size)
    shown, share = log_ratio[np.unique(pair)], _ORDERED
    for _ in range(60):  # expectation maximisation of the share of ordered pairs
        ordered = expit(shown + logit(share)).sum()
        share = (ordered + _PRIOR_PAIRS * _ORDERED) / (len(shown) + _PRIOR_PAIRS)
    return expit(log_ratio + logit(share))


def _best_of_sentences(pair: Ints, sentence: Ints, score: Floats) -> Ints:
    """Find each sentence's best row in each pair of documents, sorted by pair and sentence."""
    keys = rowwise(lambda high, low: high.astype(np.int64) << 32 | low, pair, sentence)
    order = np.lexsort((-score, keys))
    return order[run_starts(rowwise(keys.take, order))]


def _among_best(document: Ints, evidence: Floats) -> Bools:
    order = np.lexsort((-evidence, document))
    rank = np.empty(len(order), np.int64)
    rank[order] = np.arange(len(order)) - np.searchsorted(document[order], document[order])
    close = evidence >= _PARTNER_SHARE * _best_of_each(document, evidence)
    return close & (rank < _PARTNERS)


def _best_of_each(document: Ints, evidence: Floats) -> Floats:
    number, first = numbered(document)
    best = np.zeros(len(first))
    np.maximum.at(best, number, evidence)
    return best[number]


def _bounds(sentences: Sentences, positions: Ints) -> Ints:
    """The start and the end of the document that each position lies in."""
    starts = np.flatnonzero(np.diff(sentences.document, prepend=-1, append=-1))
    after = np.searchsorted(starts, positions, side="right")
    return np.stack((starts[after - 1], starts[after]))
