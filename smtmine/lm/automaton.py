"""A language model as states and transitions, so that a decoder can score phrase by phrase.

A state is the longest end of the history that can still matter (Heafield 2011, section 4.1).
Scores are natural logarithms.
"""

import math
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import kenlm
import numpy as np

from smtmine.formats.moses.arpa import BEGIN, END, UNKNOWN, NgramModel, Ngrams
from smtmine.formats.moses.arpa_reader import read_arpa
from smtmine.lm.scoring import LanguageModel, as_queried
from smtmine.runtime.arrays import Floats, Ints, offsets_of
from smtmine.runtime.containers import EMPTY, slot_of, table_size
from smtmine.runtime.errors import InputError
from smtmine.runtime.jit import kernel
from smtmine.runtime.scalars import int64
from smtmine.text.corpus import Corpus

NO_HISTORY, SENTENCE_START = 0, 1  # states
_LN_10 = math.log(10)
_MISSING_UNKNOWN = -100  # KenLM's log10 probability of <unk> in a model that lacks it

_ARC = np.dtype([("key", np.int64), ("log_prob", np.float32), ("state", np.int32)])
_STATE = np.dtype([("backoff", np.float32), ("shorter", np.int32)])


class Queries(NamedTuple):
    """Phrases for several models to score. `states` are replaced by those after each phrase."""

    states: Ints  # int32 (models, queries)
    phrases: Ints  # int32
    log_probs: Floats  # float32 (models, queries)

    @staticmethod
    def room_for(count: int, models: int) -> "Queries":
        """At first they ask for each phrase in turn, without a history."""
        states = np.full((models, count), NO_HISTORY, np.int32)
        return Queries(states, np.arange(count, dtype=np.int32), np.empty_like(states, np.float32))


class Automaton(NamedTuple):
    """The n-grams of an ARPA file that one vocabulary can use. Kernels take this as it is."""

    known: Ints  # each word, or UNKNOWN
    arcs: np.ndarray  # a hash table by state and word
    states: np.ndarray

    @staticmethod
    def load(path: Path, words: list[str], order: int | None = None) -> "Automaton":
        """`words` start with `SPECIAL_WORDS`. N-grams longer than `order` are left out."""
        model = NgramModel(words, read_arpa(path, words).orders[:order])
        unigrams = model.orders[0].words[:, 0]
        if BEGIN not in unigrams or END not in unigrams:
            raise InputError(path, "the language model lacks <s> or </s>")
        known = np.full(len(words), UNKNOWN, np.int32)
        known[unigrams] = unigrams
        orders = _with_unknown(model)
        firsts = 2 + offsets_of([len(ngrams.words) for ngrams in orders])
        arcs = np.empty(table_size(int(firsts[-1])), _ARC)
        arcs["key"] = EMPTY
        automaton = Automaton(known, arcs, np.zeros(firsts[-1], _STATE))
        matters = np.zeros(firsts[-1], np.bool_)
        matters[:2] = True
        for ngrams, first in zip(orders, firsts, strict=False):
            if not _add(automaton, ngrams, first, matters):
                raise InputError(path, "an n-gram's context is missing from the order below")
        _shorten_states(automaton, matters)
        return automaton._replace(states=automaton.states[: firsts[-2]].copy())


def _with_unknown(model: NgramModel) -> list[Ngrams]:
    unigrams = model.orders[0]
    if UNKNOWN not in unigrams.words:
        columns = zip(unigrams, (UNKNOWN, _MISSING_UNKNOWN, 0), strict=True)
        unigrams = Ngrams(*(np.insert(column, 0, value, axis=0) for column, value in columns))
    orders = [unigrams, *model.orders[1:]]
    orders[-1].backoffs[:] = 0
    return orders


@kernel
def _add(automaton: Automaton, ngrams: Ngrams, first: int, matters: np.ndarray) -> bool:
    """Add one order; for now each n-gram leads to a state of its own, numbered from `first`."""
    arcs, states, keys = automaton.arcs, automaton.states, automaton.arcs["key"]
    order = ngrams.words.shape[1]
    for row in range(len(ngrams.words)):
        context = int64(NO_HISTORY)
        for place in range(order - 1):
            slot = slot_of(keys, context << 32 | ngrams.words[row, place])
            if keys[slot] == EMPTY:
                return False
            context = arcs[slot]["state"]
        word = ngrams.words[row, order - 1]
        state = SENTENCE_START if order == 1 and word == BEGIN else first + row
        arc = arcs[slot_of(keys, context << 32 | word)]
        arc["key"], arc["state"] = context << 32 | word, state
        arc["log_prob"] = ngrams.log_probs[row] * _LN_10
        states[state]["backoff"] = ngrams.backoffs[row] * _LN_10
        matters[context] = True
        matters[state] |= ngrams.backoffs[row] != 0
        while context != NO_HISTORY:
            context = states[context]["shorter"]
            slot = slot_of(keys, context << 32 | word)
            if keys[slot] != EMPTY:
                states[state]["shorter"] = arcs[slot]["state"]
                break
    return True


@kernel
def _shorten_states(automaton: Automaton, matters: np.ndarray) -> None:
    """Pass over each history that has neither a back-off weight nor a longer n-gram."""
    states = automaton.states
    for state in states:
        while not matters[state["shorter"]]:
            state["shorter"] = states[state["shorter"]]["shorter"]
    for arc in automaton.arcs:
        if arc["key"] != EMPTY and not matters[arc["state"]]:
            arc["state"] = states[arc["state"]]["shorter"]


@kernel
def score_phrases(
    automaton: Automaton, phrases: Corpus, queries: Queries, model: int, count: int, finish: bool
) -> None:
    """Answer the first `count` queries of one model. With `finish`, `</s>` follows each phrase."""
    arcs, states, keys = automaton.arcs, automaton.states, automaton.arcs["key"]
    for query in range(count):
        state, total = int64(queries.states[model, query]), 0.0
        stop = phrases.offsets[queries.phrases[query] + 1]
        for at in range(phrases.offsets[queries.phrases[query]], stop + finish):
            word = automaton.known[phrases.tokens[at]] if at < stop else END
            slot = slot_of(keys, state << 32 | word)
            while keys[slot] == EMPTY:
                total += states[state]["backoff"]
                state = states[state]["shorter"]
                slot = slot_of(keys, state << 32 | word)
            total += arcs[slot]["log_prob"]
            state = arcs[slot]["state"]
        queries.states[model, query], queries.log_probs[model, query] = state, total


class KenlmAutomaton:
    """The same service from KenLM itself, for its binary files. It numbers states as they come."""

    def __init__(self, model: LanguageModel, words: list[str]) -> None:
        self._score = model.kenlm.BaseScore
        self._words = words
        self._states = [kenlm.State(), kenlm.State()]
        model.kenlm.NullContextWrite(self._states[NO_HISTORY])
        model.kenlm.BeginSentenceWrite(self._states[SENTENCE_START])
        self._numbers = {state: number for number, state in enumerate(self._states)}
        self._arcs: dict[int, dict[int, tuple[float, int]]] = defaultdict(dict)

    def score_phrases(
        self, phrases: Corpus, queries: Queries, model: int, count: int, finish: bool
    ) -> None:
        asked = queries.phrases[:count]
        starts, stops = phrases.offsets[asked].tolist(), phrases.offsets[asked + 1].tolist()
        tokens, ending = phrases.tokens.data, [END] * finish
        for query, state in enumerate(queries.states[model, :count].tolist()):
            total = 0.0
            for word in (*tokens[starts[query] : stops[query]], *ending):
                log_prob, state = self._arcs[state].get(word) or self._follow(state, word)
                total += log_prob
            queries.states[model, query], queries.log_probs[model, query] = state, total

    def _follow(self, state: int, word: int) -> tuple[float, int]:
        after = kenlm.State()
        spelling = self._words[word] if word == END else as_queried(self._words[word])
        log_prob = self._score(self._states[state], spelling, after) * _LN_10
        number = self._numbers.setdefault(after, len(self._states))
        if number == len(self._states):
            self._states.append(after)
        self._arcs[state][word] = log_prob, number
        return log_prob, number
