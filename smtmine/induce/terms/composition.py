"""Translating a term stem by stem, in any order (Robitaille et al. 2006)."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array

from smtmine.induce.terms.inventory import Inventory
from smtmine.induce.terms.vectors import TermPairs, best_targets
from smtmine.induce.terms.weights import Evidence
from smtmine.runtime.arrays import Floats, Ints, offsets_of, ranges, row_of, sums_by

_FLOOR = 0.01  # the probability of any stem as a translation of any other


def composed_candidates(
    src: Inventory, tgt: Inventory, table: csr_array, sources: Ints, targets: Ints, limit: int
) -> TermPairs:
    """Find the target terms that hold translations of most of each source term's stems.

    `table` has the probabilities [source stem, target stem]. Among equals, frequent terms win.
    """
    gains = table.copy()
    gains.data = np.log1p(gains.data / _FLOOR)
    holding = csr_array(gains @ tgt.bags[targets].T)
    lengths = tgt.lengths[targets].astype(np.float32)
    frequency = np.log(tgt.counts[targets], dtype=np.float32) / 4

    def score(block: Ints) -> Floats:
        gained = (src.bags[block] @ holding).toarray()
        longer = np.maximum(src.lengths[block, None].astype(np.float32), lengths)
        return gained / longer + frequency * (gained > 0)

    return best_targets(score, sources, targets, limit, jobs=1)


def composition_evidence(
    src: Inventory, tgt: Inventory, table: csr_array, pairs: TermPairs
) -> Evidence:
    """Say how well the stems of each side are translated by the other, and in which order."""
    rows, columns = src.lengths[pairs.src], tgt.lengths[pairs.tgt]
    src_stems, tgt_stems = src.terms.corpus.take(pairs.src), tgt.terms.corpus.take(pairs.tgt)
    # A cell joins a source stem and a target stem of one pair.
    widths, tgt_starts = np.repeat(columns, rows), np.repeat(tgt_stems.offsets[:-1], rows)
    src_at, tgt_at = row_of(offsets_of(widths)), ranges(tgt_starts, widths)
    linked = TermPairs(src_stems.tokens[src_at], tgt_stems.tokens[tgt_at]).values_in(table)

    evidence: Evidence = {}
    for name, inventory, terms, at in (
        ("source", src, pairs.src, src_at),
        ("target", tgt, pairs.tgt, tgt_at),
    ):
        mean, worst = _explained(inventory, terms, at, linked)
        evidence |= {f"{name} stems": mean, f"worst {name} stem": worst}

    pair = row_of(src_stems.offsets)[src_at]
    src_place = src_at - src_stems.offsets[pair] - (rows[pair] - 1) / 2
    tgt_place = tgt_at - tgt_stems.offsets[pair] - (columns[pair] - 1) / 2
    order = sums_by(pair, linked * np.sign(src_place * tgt_place), len(rows))
    # With a function word, as in `speed of the wind`, a language has another order than without.
    return evidence | {"same order": order * np.maximum(1 - tgt.gaps[pairs.tgt], 0)}


def _explained(
    inventory: Inventory, terms: Ints, at: Ints, linked: Floats
) -> tuple[Floats, Floats]:
    """Rate from 0 to 1 how well each stem is translated. Return each term's mean and minimum.

    A stem that is bound to its neighbour shares in that one's translation, so one word can
    translate both stems of `wind turbine`.
    """
    lengths = inventory.lengths[terms]
    best = np.zeros(lengths.sum(), linked.dtype)
    np.maximum.at(best, at, linked)
    own = np.log1p(best / _FLOOR) / np.log1p(1 / _FLOOR)
    before, after = inventory.bonds[:, ranges(inventory.terms.corpus.offsets[terms], lengths)]
    explained = np.max([own, before * np.roll(own, 1), after * np.roll(own, -1)], axis=0)
    starts = offsets_of(lengths)[:-1]
    return np.add.reduceat(explained, starts) / lengths, np.minimum.reduceat(explained, starts)
