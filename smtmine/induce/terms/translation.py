"""Ranking the translations of terms.

The first passes translate single stems, and the last one whole terms. Each pass hands the next a
better table of stem translations, which carries the contexts over and translates longer terms.

Each pass runs on two tracks: with the reduced lexicon of `held_out` to fit the weights, and with
the whole seed to apply them. A list of two holds something for each track, in that order.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from smtmine.induce.matching import one_way_posteriors
from smtmine.induce.terms.composition import composed_candidates
from smtmine.induce.terms.contexts import context_profiles, context_vectors
from smtmine.induce.terms.default_weights import DEFAULT_WEIGHTS
from smtmine.induce.terms.evidence import Comparison, agreement_evidence
from smtmine.induce.terms.held_out import HeldOutSeed
from smtmine.induce.terms.inventory import Inventory, commonest
from smtmine.induce.terms.parallel import Attested
from smtmine.induce.terms.spelling import letter_vectors, lookalikes
from smtmine.induce.terms.vectors import TermPairs, best_cells
from smtmine.induce.terms.weights import Evidence, Examples, fit_weights, scores_of
from smtmine.lexicon.counts import Lexicon
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.sparse import cell_matrix, largest_in_rows
from smtmine.runtime.threads import ordered_map

_STEM_PASSES = 2
_WINDOWS = {"neighbours": 1, "context": 5}  # stems on either side of a term

_MIN_COUNT = 3  # of a term that is compared with all others by its contexts
_MAX_COMPARED, _MAX_SPELLED = 6000, 20_000  # terms a side; the commonest
_MAX_RIVALS = 2000  # source terms that only compete for the target terms
_MAX_EXAMPLES = 1000  # of one stem, and as many of several
_BY_CONTEXT, _BY_SPELLING, _BY_LEXICON, _BY_STEMS = 15, 5, 6, 25  # candidates from each

_SAME_SPELLING = 0.3  # the probability that a stem translates itself, before the first pass
_MIN_PROBABILITY, _FLATTENING = 1e-3, 0.7  # of the table; a power keeps second senses in reach


class Ranked(NamedTuple):
    """Candidate pairs, each with the probability that it is the source term's translation."""

    pairs: TermPairs
    confidence: Floats


class Translator:
    """Translates the terms of one collection into those of another."""

    def __init__(
        self,
        src: Inventory,
        tgt: Inventory,
        seed: HeldOutSeed,
        mined: Attested,
        lexicon: Lexicon,
        jobs: int | None = None,
    ) -> None:
        """`lexicon` is the model's, and serves only to compare spellings."""
        self._src, self._tgt, self._seed, self._mined = src, tgt, seed, mined
        self._lexicon, self._jobs = lexicon, jobs
        self._tracks = seed.reduced, seed.whole
        self._profiles = {
            name: (context_profiles(src, window), context_profiles(tgt, window))
            for name, window in _WINDOWS.items()
        }
        self.examples: dict[str, Examples] = {}
        """What the weights were last fitted on, under the names of `DEFAULT_WEIGHTS`."""

    def translate(self, terms: Ints) -> Ranked:
        """Rank the candidates of these source terms. The result also holds those of others."""
        src, tgt = self._src, self._tgt
        stems = commonest(src.counts[: src.stem_count], _MIN_COUNT, _MAX_COMPARED)
        stems = np.union1d(stems, src.terms.corpus.take(terms).tokens)
        tgt_stems = commonest(tgt.counts[: tgt.stem_count], 1, _MAX_SPELLED)
        letters = letter_vectors(src, tgt)
        alike = lookalikes(src, tgt, self._lexicon, stems, tgt_stems)
        comparison = Comparison(src, tgt, self._mined, letters, alike, {})
        by_spelling = letters.nearest(stems, tgt_stems, _BY_SPELLING, self._jobs)
        by_spelling = TermPairs.union(by_spelling, best_cells(alike, stems, _BY_SPELLING))
        tables = [self._first_table()] * 2
        for _ in range(_STEM_PASSES):
            ranked = self._stem_pass(self._with_contexts(comparison, tables[1]), stems, by_spelling)
            tables = [self._table(each) for each in ranked]

        sources = np.union1d(terms, self._examples_and_rivals())
        return self._term_pass(self._with_contexts(comparison, tables[1]), sources, tables)[1]

    def _stem_pass(self, comparison: Comparison, stems: Ints, proposed: TermPairs) -> list[Ranked]:
        stem_count = self._tgt.stem_count
        frequent = commonest(self._tgt.counts[:stem_count], _MIN_COUNT, _MAX_COMPARED)
        by_context = comparison.contexts["context"].nearest(
            stems, frequent, _BY_CONTEXT, self._jobs
        )

        def candidates(lexicon: Attested) -> tuple[TermPairs, Evidence]:
            pairs = TermPairs.union(
                proposed, by_context, self._attested(lexicon, stems, stem_count)
            )
            return pairs, comparison.of_stems(pairs, lexicon)

        return self._fit_and_rank("stems", list(ordered_map(candidates, self._tracks, self._jobs)))

    def _term_pass(
        self, comparison: Comparison, sources: Ints, tables: list[csr_array]
    ) -> list[Ranked]:
        src, tgt, proposed = self._src, self._tgt, self._proposed_terms(comparison, sources)
        targets, single = np.flatnonzero(tgt.can_be_offered), sources[sources < src.stem_count]

        def candidates(known: tuple[Attested, csr_array]) -> tuple[TermPairs, Evidence]:
            lexicon, table = known
            likeliest = largest_in_rows(table, _BY_LEXICON)
            pairs = TermPairs.union(
                proposed,
                best_cells(table, single, _BY_LEXICON),
                composed_candidates(src, tgt, likeliest, sources, targets, _BY_STEMS),
                self._attested(lexicon, sources, len(tgt)),
            )
            pairs = pairs.take(tgt.can_be_offered[pairs.tgt])
            if lexicon is self._seed.reduced:
                pairs = pairs.take(~self._seed.is_absent(pairs))
            return pairs, comparison.of_terms(pairs, lexicon, table)

        both = zip(self._tracks, tables, strict=True)
        return self._fit_and_rank("terms", list(ordered_map(candidates, both, self._jobs)))

    def _fit_and_rank(
        self, kind: str, candidates: list[tuple[TermPairs, Evidence]]
    ) -> list[Ranked]:
        """Fit on the first track and score both; then do so again, with the reverse direction."""
        held_out, its_evidence = candidates[0]
        rows = self._seed.has_answer[held_out.src]
        right = held_out.take(rows).values_in(self._seed.answers) > 0

        def scored(step: str) -> list[Floats]:
            columns = {name: values[rows] for name, values in its_evidence.items()}
            self.examples[step] = Examples(columns, held_out.src[rows], right)
            weights = fit_weights(self.examples[step], DEFAULT_WEIGHTS[step])
            return [scores_of(evidence, weights) for _, evidence in candidates]

        for (pairs, evidence), scores in zip(candidates, scored(f"{kind}, one way"), strict=True):
            evidence.update(agreement_evidence(pairs, scores))
        return [
            Ranked(pairs, one_way_posteriors(pairs.src, scores))
            for (pairs, _), scores in zip(candidates, scored(f"{kind}, both ways"), strict=True)
        ]

    def _examples_and_rivals(self) -> Ints:
        src = self._src
        counts, single = src.whole_counts * self._seed.has_answer, src.lengths == 1
        examples = (commonest(counts * kind, 1, _MAX_EXAMPLES) for kind in (single, ~single))
        rivals = commonest(src.whole_counts * src.is_complete, _MIN_COUNT, _MAX_RIVALS)
        return np.concatenate((*examples, rivals))

    def _proposed_terms(self, comparison: Comparison, sources: Ints) -> TermPairs:
        """Find the candidates that spelling and contexts suggest, whatever the lexicon says."""
        counts = self._tgt.whole_counts * self._tgt.is_complete
        spelled, frequent = commonest(counts, 1, _MAX_SPELLED), commonest(counts, 2, _MAX_COMPARED)
        return TermPairs.union(
            comparison.letters.nearest(sources, spelled, _BY_SPELLING, self._jobs),
            comparison.contexts["context"].nearest(sources, frequent, _BY_CONTEXT, self._jobs),
        )

    def _attested(self, seed: Attested, sources: Ints, target_count: int) -> TermPairs:
        """Find the best translations in parallel text, among the first so many target terms."""
        tables = (text.agreement()[:, :target_count] for text in (seed, self._mined))
        return TermPairs.union(*(best_cells(table, sources, _BY_LEXICON) for table in tables))

    def _with_contexts(self, comparison: Comparison, table: csr_array) -> Comparison:
        contexts = {name: context_vectors(*both, table) for name, both in self._profiles.items()}
        return replace(comparison, contexts=contexts)

    def _first_table(self) -> csr_array:
        """[source stem, target stem]: the parallel text, and the stems that both sides have."""
        rows, columns = self._src.stem_count, self._tgt.stem_count
        same = self._tgt.terms.vocabulary.find(self._src.terms.vocabulary.words)
        copies = cell_matrix(np.arange(rows), same, np.full(rows, _SAME_SPELLING), rows, columns)
        return (self._seed.whole + self._mined).agreement()[:rows, :columns] + copies

    def _table(self, ranked: Ranked) -> csr_array:
        """[source stem, target stem]: the outcome of a pass over stems."""
        kept = ranked.confidence > _MIN_PROBABILITY
        shape = self._src.stem_count, self._tgt.stem_count
        return cell_matrix(*ranked.pairs.take(kept), ranked.confidence[kept] ** _FLATTENING, *shape)
