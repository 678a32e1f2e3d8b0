"""Hill climbing against the objective as the paper writes it, computed in full."""

import itertools

import numpy as np
import pytest

from smtmine.align import climbing
from smtmine.align.climbing import Half, climb, merge_or_split, move, number_phrases
from smtmine.align.segmentation import (
    BEGIN,
    END,
    INSIDE,
    SINGLE,
    Segmenter,
    best_cuts,
    count_labels,
)
from smtmine.align.viterbi import EMPTY
from smtmine.text.corpus import Corpus


def random_half(random, given, emitted, segment):
    half = Half(
        random.lognormal(0, 1, (emitted, given)).astype("f4"),
        random.random(emitted, "f4"),
        random.random((given + 1, given + 1), "f4"),
        Segmenter(*(np.log(random.random((n, 4), "f4")) for n in (4, emitted * segment))),
        random.integers(EMPTY, given, emitted, "i4"),
        np.append(random.random(emitted - 1) < 0.5, True),
        np.empty(emitted, "i4"),
    )
    number_phrases(half)
    return half


@pytest.fixture(params=itertools.product(range(12), [False, True]), ids=str)
def halves(request):
    seed, segment = request.param
    random = np.random.default_rng(seed)
    m, n = random.integers(1, 9, 2)
    return random_half(random, m, n, segment), random_half(random, n, m, segment)


def labels(cuts):
    lengths = np.diff(np.flatnonzero([True, *cuts]))
    phrases = ([SINGLE] if n == 1 else [BEGIN, *[INSIDE] * (n - 2), END] for n in lengths)
    return list(itertools.chain(*phrases))


def segmentation_score(model, cuts):
    pairs = enumerate(itertools.pairwise([SINGLE, *labels(cuts)]))
    return sum(float(model.transition[a, b] + model.emission[word, b]) for word, (a, b) in pairs)


def objective(forward, reverse):
    score = 0.0
    for own, other in ((forward, reverse), (reverse, forward)):
        stops = [-1, *own.path[own.path != EMPTY], len(other.path)]
        factors = [own.transition[a + 1, b] for a, b in itertools.pairwise(stops)]
        factors += [
            own.empty[j] if i == EMPTY else own.emission[j, i] for j, i in enumerate(own.path)
        ]
        score += np.log(np.float64(factors)).sum()
        if len(own.segmenter.emission):
            score += segmentation_score(own.segmenter, own.cuts)
            for j, partners in enumerate(itertools.pairwise(own.path)):  # eq. 15
                one_phrase = not other.cuts[min(partners) : max(partners)].any()
                violated = EMPTY not in partners and one_phrase != (not own.cuts[j])
                score -= climbing.VIOLATION_WEIGHT * violated
    a1 = {(i, j) for j, i in enumerate(forward.path) if i != EMPTY}
    a2 = {(i, j) for i, j in enumerate(reverse.path) if j != EMPTY}
    return score - climbing.MATCHING_WEIGHT * (len(a1 | a2) - 2 * len(a1 & a2))  # eq. 10


def test_each_step_raises_the_objective_by_its_incremental_score(halves):
    for own, other in (halves, halves[::-1]) * 2:
        steps = [(move, j, np.empty(len(other.path) + 1)) for j in range(len(own.path))]
        steps += [(merge_or_split, j) for j in range(len(own.segmenter.emission) - 1)]
        for operator, *arguments in steps:
            before, state = objective(*halves), (own.path.tolist(), own.cuts.tolist())
            gain = operator(own, other, *arguments)
            assert gain == pytest.approx(objective(*halves) - before, abs=1e-4)
            assert (gain > 0) == (state != (own.path.tolist(), own.cuts.tolist()))


def test_climbing_ends_where_no_operator_helps(halves):
    start = objective(*halves)
    climb(*halves)
    top = objective(*halves)
    assert top > start
    for own, other in (halves, halves[::-1]):
        changes = [
            (own.path, j, i) for j in range(len(own.path)) for i in range(EMPTY, len(other.path))
        ]
        changes += [(own.cuts, j, not own.cuts[j]) for j in range(len(own.path) - 1)]
        for array, j, value in changes:
            array[j], kept = value, array[j]
            assert objective(*halves) <= top + 1e-3
            array[j] = kept


@pytest.mark.parametrize("words", range(1, 8))
def test_best_cuts_equal_enumeration(words):
    half = random_half(np.random.default_rng(words), 1, words, True)
    best_cuts(half.segmenter, half.cuts)
    every = [(*inner, True) for inner in itertools.product([False, True], repeat=words - 1)]
    assert tuple(half.cuts) == max(every, key=lambda cuts: segmentation_score(half.segmenter, cuts))


def test_count_labels():
    corpus = Corpus(np.array([0, 1, 1, 0], "i4"), np.array([0, 3, 4]))
    transitions, emissions = count_labels(corpus, np.array([False, False, True, True]), 2)
    made = {(SINGLE, BEGIN), (BEGIN, INSIDE), (INSIDE, END), (SINGLE, SINGLE)}
    assert set(map(tuple, np.argwhere(transitions))) == made
    assert set(map(tuple, np.argwhere(emissions))) == {
        (0, BEGIN),
        (1, INSIDE),
        (1, END),
        (0, SINGLE),
    }
