"""The built-in phrase-based decoder."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Protocol

from smtmine.formats.moses.moses_ini import MosesIni, Weights
from smtmine.formats.moses.nbest import Layout, NBest, empty_nbest, nbest_lines
from smtmine.lm.automaton import Automaton, KenlmAutomaton, Queries, score_phrases
from smtmine.lm.scoring import LanguageModel, is_binary
from smtmine.moses.lattice import best_paths
from smtmine.moses.options import Options, Phrasebook
from smtmine.moses.search import Problem, admit, begin, fill_stacks, propose
from smtmine.moses.system import System, system_of
from smtmine.runtime.arrays import Floats
from smtmine.runtime.threads import ordered_map
from smtmine.text.corpus import Corpus, Text, Vocabulary

_STACK, _POPS = 40, 160  # of the narrowed search
_AHEAD = 256  # sentences, so that a long one keeps no thread waiting


class Translator(Protocol):
    """A model that is ready to translate one input, as often as tuning needs."""

    @property
    def layout(self) -> Layout:
        """The features that can be tuned."""

    def narrowed(self) -> "Translator":
        """The same with a quicker search, if there is one."""

    def translate(self, weights: Weights) -> Iterator[str]:
        """The best translation of each input sentence."""

    def nbest(self, weights: Weights, size: int, distinct: bool) -> Iterator[NBest]:
        """For each input sentence, its `size` best derivations or `distinct` translations."""

    def listed(
        self, weights: Weights, size: int, distinct: bool
    ) -> Iterator[tuple[str, list[str]]]:
        """For each input sentence, its best translation, and the lines of its n-best list."""


class Decoder:
    """Loads the phrases and n-grams that `text` needs, and translates it."""

    def __init__(self, ini: MosesIni, text: Text, jobs: int | None = None) -> None:
        self._system: System = system_of(ini)
        tuneable = {feature.name for feature in ini.features if feature.is_tuneable}
        self.layout: Layout = {
            name: columns for name, columns in self._system.columns.items() if name in tuneable
        }
        self._sentences = list(pairwise(text.corpus.offsets.tolist()))
        self._book = Phrasebook.load(self._system, text, jobs)
        self._vocabulary = Vocabulary(self._book.words)
        self._lms = tuple(
            LanguageModel(path)
            if is_binary(path)
            else Automaton.load(path, self._book.words, order)
            for path, order in self._system.lms
        )
        self._automata = tuple(lm for lm in self._lms if isinstance(lm, Automaton))
        self._is_compiled = len(self._automata) == len(self._lms)
        self._jobs = jobs if self._is_compiled else 1  # KenLM holds the GIL
        self._lm_estimates = self._score_out_of_context()

    def narrowed(self) -> "Decoder":
        other, limits = copy(self), self._system.limits
        limits = limits._replace(stack=min(limits.stack, _STACK), pops=min(limits.pops, _POPS))
        other._system = replace(self._system, limits=limits)
        return other

    def translate(self, weights: Weights) -> Iterator[str]:
        return (best.translations[0] for best in self.nbest(weights, 1, False))

    def nbest(self, weights: Weights, size: int, distinct: bool) -> Iterator[NBest]:
        vector = self._system.vector(weights)
        options = self._book.weighted(vector, self._lm_estimates)
        return ordered_map(
            lambda span: self._sentence(*span, options, vector, size, distinct),
            self._sentences,
            self._jobs,
            _AHEAD,
        )

    def listed(
        self, weights: Weights, size: int, distinct: bool
    ) -> Iterator[tuple[str, list[str]]]:
        for nbest in self.nbest(weights, size, distinct):
            yield " ".join(nbest.text.sentence(0)), nbest_lines(nbest, self.layout)

    def _scorers(self) -> list[Callable[[Corpus, Queries, int, int, bool], None]]:
        """`score_phrases` for each language model, whatever its kind."""
        return [
            partial(score_phrases, lm)
            if isinstance(lm, Automaton)
            else KenlmAutomaton(lm, self._book.words).score_phrases
            for lm in self._lms
        ]

    def _score_out_of_context(self) -> Floats:
        targets = self._book.targets
        queries = Queries.room_for(targets.size, len(self._lms))
        for model, score in enumerate(self._scorers()):
            score(targets, queries, model, targets.size, False)
        return queries.log_probs

    def _sentence(
        self, start: int, stop: int, options: Options, weights: Floats, size: int, distinct: bool
    ) -> NBest:
        words = stop - start
        if not words:
            return empty_nbest(len(weights))
        spans = self._book.spans[start:stop]
        problem = Problem(spans, options, weights, self._system.limits, size > 1)
        search = begin(problem, len(self._lms))
        if self._is_compiled:
            fill_stacks(problem, search, self._automata)
        else:
            scorers = self._scorers()
            for covered in range(1, words + 1):
                count = propose(problem, search, covered)
                for model, score in enumerate(scorers):
                    score(options.targets, search.queries, model, count, covered == words)
                admit(problem, search, covered, count)
        found, features = best_paths(search, options, size, distinct)
        return NBest(Text(self._vocabulary, found), features, (features * weights).sum(axis=1))
