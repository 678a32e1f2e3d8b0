"""Searching for the few phrases of the other list that are worth scoring in full.

A query spends a fixed budget on the posting lists of its words' translations, rarest word first,
so its cost does not grow with the lists. Each phrase met there is ranked by an additive
approximation of the model's score.
"""

from typing import NamedTuple

import numpy as np

from smtmine.runtime.arrays import Floats, Ints, offsets_of, row_of
from smtmine.runtime.containers import insert_best
from smtmine.runtime.jit import kernel
from smtmine.runtime.threads import chunks, ordered_map
from smtmine.text.corpus import Corpus, Text

_KEEP = 10  # phrases for each query
_BUDGET = 2000  # postings for each query
_WORD_SHARE = 0.8  # of the remaining budget, for each word of the query
_QUERIES_PER_TASK = 4096


class Index(NamedTuple):
    """An inverted index of phrases. Word `w` has the postings at `offsets[w] : offsets[w + 1]`.

    Phrases with the commonest other words come first: they can be found by no better word, and the
    budget may end before a long list does. Each posting has its own copy of the phrase, so that a
    list is ranked without a jump in memory.
    """

    offsets: Ints
    phrases: Ints  # int32 [posting]
    lengths: Ints  # uint8 [posting]
    words: Ints  # uint32 [posting, position], padded with a word beyond the vocabulary

    @staticmethod
    def of(text: Text) -> "Index":
        (tokens, offsets), lengths, counts = text.corpus, text.corpus.lengths, text.counts()
        phrase, rarity = row_of(offsets), 1 / counts[tokens]
        rarity_of_others = np.bincount(phrase, rarity)[phrase] - rarity
        postings = phrase[np.lexsort((rarity_of_others, tokens))]
        padded = np.full((len(text), lengths.max()), len(counts), np.uint32)
        padded[phrase, np.arange(len(tokens)) - offsets[phrase]] = tokens
        lengths = lengths.astype(np.uint8)
        return Index(offsets_of(counts), postings, lengths[postings], padded[postings])


class Terms(NamedTuple):
    """The translations that a query word `w` is searched by, at `offsets[w] : offsets[w + 1]`."""

    offsets: Ints
    words: Ints  # int32
    query_gain: Floats  # float32: what explaining the query word adds to the score; paid once
    found_gain: Floats  # float32: what explaining the word of the found phrase adds

    @staticmethod
    def of(
        size: int, queried: Ints, words: Ints, query_gain: Floats, found_gain: Floats
    ) -> "Terms":
        order = np.argsort(queried, kind="stable")
        return Terms(
            offsets_of(np.bincount(queried, minlength=size)),
            words[order].astype(np.int32),
            query_gain[order].astype(np.float32),
            found_gain[order].astype(np.float32),
        )


class Ranking(NamedTuple):
    """The approximate score of a pair: the gains of its matching terms, plus two constants."""

    terms: Terms
    unexplained: Floats  # [indexed phrase]: its score if none of its words is explained
    length: Floats  # [query length, found length]


class _Plan(NamedTuple):
    """A ranking, laid out for one index."""

    terms: Terms
    shares: Floats  # [term]: of its query word's budget
    unexplained: Floats  # float32 [posting]
    length: Floats  # float32


class _Query(NamedTuple):
    """The current query: its terms spread over the indexed vocabulary, and its best phrases."""

    gain: Floats  # [word]: both gains together
    query_gain: Floats  # [word]
    position: Ints  # [word]: of the query word that gains most from it
    best: Ints  # [rank]
    scores: Floats  # [rank]


def search(queries: Text, index: Index, ranking: Ranking, jobs: int | None) -> tuple[Ints, Ints]:
    """Find the best few indexed phrases for each query. Return them with their queries."""
    plan = _Plan(
        ranking.terms,
        _shares(ranking.terms, index),
        ranking.unexplained.astype(np.float32)[index.phrases],
        ranking.length.astype(np.float32, order="C"),
    )
    words, offsets = queries.corpus
    rarest_first = Corpus(words[np.lexsort((queries.counts()[words], row_of(offsets)))], offsets)
    found = np.empty((len(queries), _KEEP), np.int32)

    def run(span: tuple[int, int]) -> None:
        _search(rarest_first, *span, index, plan, found)

    list(ordered_map(run, chunks(len(queries), _QUERIES_PER_TASK), jobs))
    return np.nonzero(found >= 0)[0], found[found >= 0]


def _shares(terms: Terms, index: Index) -> Floats:
    """Estimate p(term

    query word) for each term, from its gain and its frequency.
    """
    weight = np.expm1(terms.query_gain) * np.diff(index.offsets)[terms.words]
    queried = row_of(terms.offsets)
    return weight / np.maximum(np.bincount(queried, weight)[queried], 1e-9)


@kernel
def _search(queries: Corpus, start: int, stop: int, index: Index, plan: _Plan, found: Ints) -> None:
    words = len(index.offsets)
    query = _Query(
        np.zeros(words, np.float32),
        np.zeros(words, np.float32),
        np.zeros(words, np.uint8),
        np.empty(_KEEP, np.int32),
        np.empty(_KEEP, np.float32),
    )
    runs = np.empty((_BUDGET, 2), np.uint64)
    for number in range(start, stop):
        phrase = queries.tokens[queries.offsets[number] : queries.offsets[number + 1]]
        count = _spend_budget(phrase, plan.terms, plan.shares, index.offsets, runs)
        _begin(phrase, plan.terms, query)
        _rank(runs[:count], index, plan.unexplained, plan.length[len(phrase)], query)
        _end(phrase, plan.terms, query)
        for rank in range(_KEEP):
            found[number, rank] = query.best[rank]


@kernel
def _spend_budget(phrase: Ints, terms: Terms, shares: Floats, offsets: Ints, runs: Ints) -> int:
    """Fill `runs` with the start and stop of the postings to read. Returns how many there are."""
    budget, count = _BUDGET, 0
    for word in phrase:
        allowance = _WORD_SHARE * budget
        for term in range(terms.offsets[word], terms.offsets[word + 1]):
            first, last = offsets[terms.words[term]], offsets[terms.words[term] + 1]
            quota = min(int(allowance * shares[term] + 0.5), last - first, budget)
            if quota > 0:
                runs[count, 0], runs[count, 1] = first, first + quota
                budget, count = budget - quota, count + 1
    return count


@kernel
def _begin(phrase: Ints, terms: Terms, query: _Query) -> None:
    gain, query_gain, positions, best, scores = query
    best[:], scores[:] = -1, -np.inf
    for position, word in enumerate(phrase):
        for term in range(terms.offsets[word], terms.offsets[word + 1]):
            other = terms.words[term]
            found_gain = max(gain[other] - query_gain[other], terms.found_gain[term])
            if terms.query_gain[term] > query_gain[other]:
                query_gain[other], positions[other] = terms.query_gain[term], position
            gain[other] = found_gain + query_gain[other]


@kernel
def _end(phrase: Ints, terms: Terms, query: _Query) -> None:
    for word in phrase:
        for term in range(terms.offsets[word], terms.offsets[word + 1]):
            query.gain[terms.words[term]] = query.query_gain[terms.words[term]] = 0


@kernel
def _rank(runs: Ints, index: Index, unexplained: Floats, by_length: Floats, query: _Query) -> None:
    _, phrases, lengths, words = index
    gain, query_gain, positions, best, scores = query
    explained = np.zeros(len(by_length), np.float32)  # [query position]: its best gain so far
    width, bar = np.uint64(words.shape[1]), scores[-1]
    for run in range(len(runs)):
        for posting in range(runs[run, 0], runs[run, 1]):
            score = unexplained[posting] + by_length[lengths[posting]]
            for position in range(width):
                score += gain[words[posting, position]]
            if score <= bar:
                continue
            for position in range(width):  # take back what was paid twice for one query word
                word = words[posting, position]
                score -= min(query_gain[word], explained[positions[word]])
                explained[positions[word]] = max(query_gain[word], explained[positions[word]])
            for position in range(width):
                explained[positions[words[posting, position]]] = 0
            if score > bar:
                bar = _insert(phrases[posting], score, best, scores)


@kernel
def _insert(phrase: int, score: float, best: Ints, scores: Floats) -> float:
    """Put a phrase among the best, unless it is there. Returns the score to beat."""
    for kept in best:
        if kept == phrase:
            return scores[-1]
    insert_best(best, scores, phrase, score, False)
    return scores[-1]
