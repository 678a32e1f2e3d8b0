"""Training examples for the weights, made by hiding part of what the seed knows.

The seed's clear translations are the answers. The lexicon that the model sees while it is fitted
comes from a small share of the seed, and is damaged in the two ways in which a seed fails in a new
domain: it lacks a word, or it knows the word in another sense (Irvine et al. 2013). Some
examples also lose their answers, as if the target collection lacked them.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from smtmine.induce.terms.inventory import Inventory
from smtmine.induce.terms.parallel import Attested, LinkedPairs
from smtmine.induce.terms.vectors import TermPairs
from smtmine.runtime.arrays import Bools, row_of

SURE_LINKS = 3  # a translation that the seed links this often may be an answer

_KEPT = 8  # one in so many seed pairs stays in the reduced lexicon
_UNKNOWN, _OTHER_SENSE = 0.4, 0.15  # the shares of the terms with an answer
_ABSENT = 5  # one in so many examples has no translation to find
_CLEAR = 0.35  # the least agreement of a term's best translation
_NEAR_BEST = 0.4  # other answers have at least this share of that
_MIN_COUNT = 3  # in the collection


class HeldOutSeed(NamedTuple):
    """The whole seed, the reduced lexicon, and the answers to learn from."""

    whole: Attested
    reduced: Attested
    answers: csr_array  # [source term, target term]: positive for a right translation

    @staticmethod
    def of(src: Inventory, tgt: Inventory, seed: LinkedPairs) -> HeldOutSeed:
        is_kept = np.arange(len(seed.text)) % _KEPT == 0
        kept = Attested.count(src, tgt, seed.take(np.flatnonzero(is_kept)))
        whole = kept + Attested.count(src, tgt, seed.take(np.flatnonzero(~is_kept)))
        answers = _without_parts(_clear_translations(whole, src.counts >= _MIN_COUNT), tgt)
        reduced = _damaged(kept, np.diff(answers.indptr) > 0, src.lengths == 1)
        return HeldOutSeed(whole, reduced, answers)

    def is_absent(self, pairs: TermPairs) -> Bools:
        """Mark the answers that are to be taken out of the candidates."""
        return (pairs.src % _ABSENT == 0) & (pairs.values_in(self.answers) > 0)

    @property
    def has_answer(self) -> Bools:
        """For each source term, whether the seed has a clear translation to train on."""
        return np.diff(self.answers.indptr) > 0


def _clear_translations(seed: Attested, usable: Bools) -> csr_array:
    answers = seed.agreement()
    answers.data *= seed.together.data >= SURE_LINKS
    terms, best = row_of(answers.indptr), np.zeros(len(usable), np.float32)
    np.maximum.at(best, terms, answers.data)
    answers.data *= (usable & (best >= _CLEAR))[terms] & (answers.data >= _NEAR_BEST * best[terms])
    answers.eliminate_zeros()
    return answers


def _without_parts(answers: csr_array, tgt: Inventory) -> csr_array:
    """Drop the answers that are a part of the best one, or that have it as a part.

    `fuel` is linked to `combustible fossile` as often as `fossil fuel` is, and is still wrong.
    """
    terms, targets = row_of(answers.indptr), answers.indices
    order = np.lexsort((-tgt.lengths[targets], -answers.data, terms))
    best = targets[order[answers.indptr[terms]]]
    shared = tgt.bags[targets].multiply(tgt.bags[best]).sum(axis=1)
    is_part = shared == np.minimum(tgt.lengths[targets], tgt.lengths[best])
    answers.data *= ~is_part | (tgt.lengths[targets] == tgt.lengths[best])
    answers.eliminate_zeros()
    return answers


def _damaged(lexicon: Attested, examples: Bools, is_single: Bools) -> Attested:
    """Erase the entries of some examples, and let some single words exchange theirs."""
    random = np.random.default_rng(0)
    draw, rows = random.random(len(examples)), np.arange(len(examples))
    exchanged = np.flatnonzero(examples & is_single & (draw < _OTHER_SENSE))
    rows[exchanged] = random.permutation(exchanged)
    known = ~examples | (draw < 1 - _UNKNOWN)
    together = csr_array(lexicon.together[rows].multiply(known[:, None]))
    together.eliminate_zeros()
    return Attested(together, lexicon.src_counts[rows] * known, lexicon.tgt_counts)
