"""The columns of evidence that a pair of terms is scored by."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from smtmine.induce.matching import one_way_posteriors
from smtmine.induce.terms.composition import composition_evidence
from smtmine.induce.terms.inventory import Inventory
from smtmine.induce.terms.parallel import Attested
from smtmine.induce.terms.vectors import TermPairs, Vectors
from smtmine.induce.terms.weights import Evidence
from smtmine.runtime.arrays import Floats, sums_by

_TYPICAL_LOG_COUNT = 3
_LEAST_POSTERIOR = 1e-3


@dataclass(frozen=True)
class Comparison:
    """Computes the evidence for pairs of terms. The seed is passed in, as it differs by track."""

    src: Inventory
    tgt: Inventory
    mined: Attested
    letters: Vectors
    lookalikes: csr_array
    contexts: dict[str, Vectors]  # by the name of the window

    def of_stems(self, pairs: TermPairs, seed: Attested) -> Evidence:
        """Return the evidence that treats each term as one unit."""
        letters = self.letters.products(pairs)
        evidence: Evidence = {
            "bias": np.ones(len(pairs.src)),
            "letters": letters,
            "lookalike": pairs.values_in(self.lookalikes),
        }
        for name, text in (("seed", seed), ("mined", self.mined)):
            forward, backward = np.sqrt(text.probabilities(pairs))
            evidence |= {f"{name} forward": forward, f"{name} backward": backward}
        return evidence | self._usage(pairs)

    def of_terms(self, pairs: TermPairs, seed: Attested, table: csr_array) -> Evidence:
        """Add the translation stem by stem through `table`, and the shape of the target term.

        Each column is repeated for terms of several stems, so that those get weights of their own.
        """
        src, tgt = self.src, self.tgt
        more_stems = tgt.lengths[pairs.tgt] - src.lengths[pairs.src]
        src_alone, tgt_alone = src.independence[pairs.src], tgt.independence[pairs.tgt]
        cut_off = 3 * tgt.nesting[:, pairs.tgt] ** 2
        evidence = self.of_stems(pairs, seed) | composition_evidence(src, tgt, table, pairs)
        evidence |= {
            "longer": np.maximum(more_stems, 0.0),
            "shorter": np.maximum(-more_stems, 0.0),
            "cohesion": np.log(tgt.cohesion[pairs.tgt]),
            "usual order": np.log(tgt.order_share[pairs.tgt]),
            "cut off before": cut_off[0],
            "cut off after": cut_off[1],
            "function words": tgt.gaps[pairs.tgt],
            "independence": np.log(tgt_alone),
            "less independent": np.maximum(np.log(src_alone / tgt_alone), 0),
        }
        several = src.lengths[pairs.src] > 1
        return evidence | {
            f"{name}, several": values * several for name, values in evidence.items()
        }

    def _usage(self, pairs: TermPairs) -> Evidence:
        """Compare contexts and frequencies. Both say more, the more often a term occurs."""
        src, tgt = self.src, self.tgt
        log_count = np.log1p(src.counts[pairs.src])
        sizes = np.log((len(tgt.text.tokens) + 1) / (len(src.text.tokens) + 1))
        log_ratio = np.log1p(tgt.counts[pairs.tgt]) - log_count - sizes
        usage = {"commoner": np.maximum(log_ratio, 0), "rarer": np.maximum(-log_ratio, 0)}
        margins = {}
        for name, vectors in self.contexts.items():
            usage[name] = 3 * np.sqrt(vectors.products(pairs))  # about as wide as the others
            best = np.zeros(len(tgt))
            np.maximum.at(best, pairs.tgt, usage[name])
            margins[f"{name} margin"] = usage[name] - best[pairs.tgt]
        reliability = (log_count - _TYPICAL_LOG_COUNT) / 2
        by_count = {f"{name} by count": values * reliability for name, values in usage.items()}
        return usage | margins | by_count | {"count": log_count}


def agreement_evidence(pairs: TermPairs, scores: Floats) -> Evidence:
    """Say whether the target term would choose the source term too (Liu et al. 2016)."""
    forward, backward = (one_way_posteriors(terms, scores) for terms in pairs)
    by_others = sums_by(pairs.tgt, forward)[pairs.tgt] - forward
    return {"reverse": np.log(backward + _LEAST_POSTERIOR), "taken": np.log1p(by_others)}
