"""Which pairs of documents are worth aligning: those with evidence, and with order."""

from __future__ import annotations

import numpy as np
from scipy.special import expit, logit

from smtmine.confidence.calibration import prior_shift
from smtmine.confidence.clues import clue_odds, clues_of
from smtmine.confidence.constants import CONSTANTS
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


def document_pairs(
    shortlist: Shortlist, leads: Floats, src: Sentences, tgt: Sentences
) -> tuple[Regions, Ints]:
    """The pairs with the most evidence for either document, and all that share sure sentences.

    `leads` has one for each candidate. The second result is the pairs' clues.
    """
    usable = np.isin(shortlist.pairs.src, src.stored) & np.isin(shortlist.pairs.tgt, tgt.stored)

    def placed(rows: Ints) -> tuple[Ints, Ints, Ints, Floats, Floats]:
        pairs = shortlist.pairs.take(rows)
        source, target = src.positions(pairs.src), tgt.positions(pairs.tgt)
        key = src.document[source].astype(np.int64) << 32 | tgt.document[target]
        return (
            np.stack((source, target), axis=1),
            key,
            pairs.number,
            shortlist.score[rows],
            shortlist.related[rows],
        )

    positions, keys, numbers, score, related = rowwise(placed, np.flatnonzero(usable))
    pair, first = numbered(keys)
    best = _best_of_sentences(pair, positions[:, 0], score)
    evidence = sums_by(
        rowwise(pair.take, best),
        rowwise(lambda rows: np.logaddexp(0, np.minimum(score[rows], 10) / 2), best),
        len(first),
    )
    anchors = best[related[best] > 0.5]
    counts = np.bincount(pair[anchors], minlength=len(first))
    lead = np.zeros(len(first), np.float32)
    np.maximum.at(lead, pair, leads[numbers])
    clues = clues_of(src.day[positions[first, 0]], tgt.day[positions[first, 1]], lead)
    evidence *= np.exp(CONSTANTS.clue_weight * clue_odds(clues, 1 - 0.5**counts))
    chosen = counts >= CONSTANTS.many_anchors
    source, target = src.document[positions[first, 0]], tgt.document[positions[first, 1]]
    chosen |= _among_best(target, evidence) & (counts > 0)
    # A target that suits another source far better counts for less.
    chosen |= _among_best(source, evidence**2 / _best_of_each(target, evidence))
    at, anchors = positions[first[chosen]], anchors[chosen[pair[anchors]]]
    starts, ends = np.stack((_bounds(src, at[:, 0]), _bounds(tgt, at[:, 1])), axis=2)
    return Regions(starts, ends, positions[anchors], offsets_of(counts[chosen])), clues[chosen]


def in_order(documents: Regions) -> Floats:
    """The probability that each pair keeps its order, by its anchors and by the other pairs'."""
    pair, (src_step, tgt_step) = (
        row_of(documents.anchor_offsets),
        np.diff(documents.anchors, axis=0).T,
    )
    within = np.diff(pair) == 0
    pair, src_step, tgt_step = pair[1:][within], src_step[within], tgt_step[within]
    reach = 2 * src_step + 2
    by_chance = np.minimum(reach / (documents.ends - documents.starts)[pair, 1], 0.5)
    expected = CONSTANTS.anchors_in_step
    ratios = np.where(
        (tgt_step >= 0) & (tgt_step <= reach),
        expected / by_chance,
        (1 - expected) / (1 - by_chance),
    )
    odds = logit(0.9) + sums_by(pair, np.log(ratios), documents.size)
    shows = np.bincount(pair, minlength=documents.size) > 0
    return expit(odds + prior_shift(odds, shows, 0.9, assumed=0.9))


def _best_of_sentences(pair: Ints, sentence: Ints, score: Floats) -> Ints:
    """The best row of each sentence in each pair of documents, by pair and then by sentence."""
    keys = rowwise(lambda high, low: high.astype(np.int64) << 32 | low, pair, sentence)
    order = np.lexsort((-score, keys))
    return order[run_starts(rowwise(keys.take, order))]


def _among_best(document: Ints, evidence: Floats) -> Bools:
    order = np.lexsort((-evidence, document))
    rank = np.empty(len(order), np.int64)
    rank[order] = np.arange(len(order)) - np.searchsorted(document[order], document[order])
    close = evidence >= CONSTANTS.partner_share * _best_of_each(document, evidence)
    return close & (rank < CONSTANTS.partners)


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
