"""The built-in phrase-based decoder."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Protocol

from smtmine.formats.moses_ini import MosesIni, Weights
from smtmine.formats.nbest import Layout, NBest, empty_nbest
from smtmine.lm.automaton import Automaton, KenlmAutomaton, Queries, score_phrases
from smtmine.lm.scoring import LanguageModel, is_binary
from smtmine.moses.lattice import best_paths
from smtmine.moses.options import Options, Phrasebook
from smtmine.moses.search import Problem, admit, begin, fill_stacks, propose
from smtmine.moses.system import System, system_of
from smtmine.runtime.arrays import Floats
from smtmine.runtime.threads import ordered_map
from smtmine.text.corpus import Text


class Translator(Protocol):
    """A model that is ready to translate one input, as often as tuning needs."""

    @property
    def layout(self) -> Layout:
        """The features that can be tuned."""

    def translate(self, weights: Weights) -> Iterator[str]:
        """The best translation of each input sentence."""

    def nbest(self, weights: Weights, size: int, distinct: bool) -> Iterator[NBest]:
        """For each input sentence, its `size` best derivations or `distinct` translations."""


class Decoder:
    """Loads the phrases and n-grams that `text` needs, and translates it."""

    def __init__(self, ini: MosesIni, text: Text, jobs: int | None = None) -> None:
        self._system: System = system_of(ini)
        tuneable = {feature.name for feature in ini.features if feature.is_tuneable}
        self.layout: Layout = {
            name: columns for name, columns in self._system.columns.items() if name in tuneable
        }
        self._sentences = list(pairwise(text.corpus.offsets.tolist()))
        self._book = Phrasebook.load(self._system, text)
        self._jobs = jobs
        self._lm: Automaton | LanguageModel
        if is_binary(self._system.lm):
            self._lm, self._jobs = LanguageModel(self._system.lm), 1  # KenLM holds the GIL
        else:
            self._lm = Automaton.load(self._system.lm, self._book.words)
        self._lm_estimates = self._score_out_of_context()

    def translate(self, weights: Weights) -> Iterator[str]:
        return (best.translations[0] for best in self.nbest(weights, 1, False))

    def nbest(self, weights: Weights, size: int, distinct: bool) -> Iterator[NBest]:
        vector = self._system.vector(weights)
        options = self._book.weighted(vector, self._lm_estimates, self._system.table_limit)
        return ordered_map(
            lambda span: self._sentence(*span, options, vector, size, distinct),
            self._sentences,
            self._jobs,
        )

    def _score_out_of_context(self) -> Floats:
        targets = self._book.targets
        queries = Queries.room_for(targets.size)
        if isinstance(self._lm, Automaton):
            score_phrases(self._lm, targets, queries, targets.size, False)
        else:
            lm = KenlmAutomaton(self._lm, self._book.words)
            lm.score_phrases(targets, queries, targets.size, False)
        return queries.log_probs

    def _sentence(
        self, start: int, stop: int, options: Options, weights: Floats, size: int, distinct: bool
    ) -> NBest:
        words = stop - start
        if not words:
            return empty_nbest(len(weights))
        spans = self._book.spans[start:stop]
        problem = Problem(spans, options, weights, self._system.limits, size > 1)
        search = begin(problem)
        if isinstance(self._lm, Automaton):
            fill_stacks(problem, search, self._lm)
        else:
            lm = KenlmAutomaton(self._lm, self._book.words)
            for covered in range(1, words + 1):
                count = propose(problem, search, covered)
                lm.score_phrases(options.targets, search.queries, count, covered == words)
                admit(problem, search, covered, count)
        goal = search.stacks[words, 0]
        found, features = best_paths(search.hypotheses, goal, words, options, size, distinct)
        spelled = [self._book.words[token] for token in found.tokens.tolist()]
        translations = [" ".join(spelled[a:b]) for a, b in pairwise(found.offsets.tolist())]
        return NBest(translations, features, (features * weights).sum(axis=1))
