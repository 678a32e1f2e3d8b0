"""Models A and B, PESA and Munteanu and Marcu's signal: against enumeration, and end to end."""

import functools
import itertools
import math

import numpy as np
import pytest
from scipy.stats import chi2_contingency

from smtmine.align.aligner import train_aligner
from smtmine.align.viterbi import EMPTY
from smtmine.extract.interface import MAX_TOKENS, Candidates
from smtmine.extract.published.channel import Hmm
from smtmine.extract.published.model_a import MONOLINGUAL, ModelA, Settings, best_states
from smtmine.extract.published.model_b import ModelB
from smtmine.extract.published.model_b_search import (
    Limits,
    exact_chart,
    pruned_chart,
    span_gains,
    span_scorer,
)
from smtmine.extract.published.munteanu import Munteanu, association_table
from smtmine.extract.published.pesa import Pesa, split_scores
from smtmine.formats.moses.links import links_of
from smtmine.lm import LanguageModel, estimate, write_arpa
from smtmine.runtime.simd import padded
from smtmine.text.corpus import Bitext, Text


def random_hmm(random, given, emitted):
    emission, transition = (np.zeros((n, padded(given + 1)), "f4") for n in (emitted, given + 1))
    emission[:, :given] = random.lognormal(0.5, 2, (emitted, given))
    transition[:, : given + 1] = random.dirichlet(np.ones(given + 1), given + 1)
    return Hmm(emission, random.random(emitted, "f4") * 2, transition)


def model_a_probability(hmm, path, settings):
    probability, last = 1.0, None  # `last` is None in the monolingual state
    for j, i in enumerate(path):
        if i == MONOLINGUAL:
            probability *= (
                settings.stay_monolingual if last is None else 1 - settings.stay_bilingual
            )
            last = None
        elif i == EMPTY:
            probability *= 0 if last is None else settings.stay_bilingual * hmm.empty[j]
        elif last is None:
            entry = (1 - settings.stay_monolingual) / (len(hmm.transition) - 1)
            probability, last = probability * entry * hmm.emission[j, i], i
        else:
            jump = settings.stay_bilingual * hmm.transition[last + 1, i]
            probability, last = probability * jump * hmm.emission[j, i], i
    return probability


@pytest.mark.parametrize("seed", range(40))
def test_model_a_equals_enumeration(seed):
    random = np.random.default_rng(seed)
    given, emitted = (18, 2) if seed < 3 else (random.integers(1, 4), random.integers(1, 6))
    hmm, settings = (
        random_hmm(random, given, emitted),
        Settings(*random.uniform(0.3, 0.9, 2).tolist()),
    )
    every = itertools.product(range(MONOLINGUAL, given), repeat=emitted)
    best = max(every, key=lambda path: model_a_probability(hmm, path, settings))
    assert tuple(best_states(hmm, settings)) == best


def span_gain(hmm, given, emitted):
    """The sum over paths. The empty word keeps the place, which at the start is any."""
    total = 0.0
    for places in itertools.product(given, repeat=len(emitted)):
        weight = 1 / (len(hmm.transition) - 1)
        for j, last, i in zip(emitted, (None, *places), places, strict=False):
            jump = 1 if last is None else hmm.transition[last + 1, i]
            weight *= float(jump * hmm.emission[j, i] + hmm.empty[j] * (last in (None, i)))
        total += weight
    return math.log(total)


@pytest.mark.parametrize(("first", "words"), [(0, 1), (3, 4), (2, 16), (1, 19), (17, 3)])
def test_model_b_forward_algorithm_equals_enumeration(first, words):
    hmm, gains = random_hmm(np.random.default_rng(0), 20, 4), np.empty(4)
    span_gains(span_scorer(hmm), first, words, 1, gains)
    expected = [span_gain(hmm, range(first, first + words), range(1, 1 + n)) for n in (1, 2, 3)]
    assert gains[1:] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("seed", range(10))
def test_model_b_exact_programme_finds_the_best_sequence(seed):
    random = np.random.default_rng(seed)
    m, n = random.integers(1, 6, 2)
    forward, reverse = random_hmm(random, m, n), random_hmm(random, n, m)

    @functools.cache
    def best_from(i, k):
        gains = [0.0]
        for j, a, end, b in itertools.product(range(i, m), (1, 2, 3), range(k, n), (1, 2, 3)):
            src, tgt = range(j - a + 1, j + 1), range(end - b + 1, end + 1)
            if src[0] >= i and tgt[0] >= k and 0.5 <= a / b <= 2:
                gain = min(span_gain(forward, src, tgt), span_gain(reverse, tgt, src))
                gains.append(gain + best_from(j + 1, end + 1))
        return max(gains)

    chart = exact_chart(span_scorer(forward), span_scorer(reverse), Limits(0, max_length=3))
    assert chart.gain[m, n] == pytest.approx(best_from(0, 0), abs=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_model_b_bounds_are_admissible(seed):
    random = np.random.default_rng(seed)
    m, n = random.integers(1, 24, 2)
    models = span_scorer(random_hmm(random, m, n)), span_scorer(random_hmm(random, n, m))
    exact = exact_chart(*models, Limits(beam=0)).gain[m, n]
    assert pruned_chart(*models, Limits(beam=100)).gain[m, n] == pytest.approx(exact, abs=1e-4)
    assert pruned_chart(*models, Limits(beam=1)).gain[m, n] <= exact + 1e-4


def test_pesa_scores_are_model_1_inside_and_outside():
    emission, empty, _ = random_hmm(np.random.default_rng(0), 6, 4)
    inside, outside = split_scores(emission, empty, 6, 3)
    for scores, given in ((inside, [2, 3, 4]), (outside, [0, 1, 5])):
        expected = np.log(empty + emission[:, given].mean(axis=1)).cumsum()
        assert scores[2, 3, 1:] == pytest.approx(expected, abs=1e-4)


def test_munteanu_lexicon_is_the_normalised_g_statistic():
    counts = np.array([[9, 6, 1], [1, 1, 12]])
    pairs = [(f"s{i}", f"t{j}") for (i, j), n in np.ndenumerate(counts) for _ in range(n)]
    bitext = Bitext(*(Text.of([pair[side]] for pair in pairs) for side in (0, 1)))
    table = association_table(bitext, links_of([[(0, 0)]] * len(pairs)))
    g = [
        chi2_contingency(np.c_[counts[:, j], counts.sum(axis=1) - counts[:, j]], False, 0).statistic
        for j in (0, 1)
    ]
    assert table.values[:3, 0] - 2 == pytest.approx([g[0] / sum(g), g[1] / sum(g), -1])


def words(side, numbers):
    return [f"{side}{number}" for number in numbers]


@pytest.fixture(scope="module")
def parts(tmp_path_factory):
    """A seed in which `a7` translates `b7`, its aligner and its language models."""
    random = np.random.default_rng(0)
    numbers = [random.choice(300, 10, replace=False) for _ in range(1500)]
    seed = Bitext(*(Text.of(words(side, row) for row in numbers) for side in "ab"))
    models = []
    for text in (seed.src, seed.tgt):
        path = tmp_path_factory.mktemp("lm") / "lm.arpa"
        write_arpa(path, estimate(text, 2))
        models.append(LanguageModel(path))
    return seed, train_aligner(seed), *models


@pytest.fixture(scope="module", params=["a", "a-reverse", "b", "b-exact", "munteanu", "pesa"])
def extractor(request, parts):
    seed, aligner, src_lm, tgt_lm = parts
    return {
        "a": ModelA(aligner, tgt_lm),
        "a-reverse": ModelA(aligner, src_lm, reverse=True),
        "b": ModelB(aligner, src_lm, tgt_lm),
        "b-exact": ModelB(aligner, src_lm, tgt_lm, limits=Limits(beam=0)),
        "munteanu": Munteanu(seed, aligner.align(seed)),
        "pesa": Pesa(aligner),
    }[request.param]


def spans(extractor, pairs):
    src, tgt = (Text.of(pair[side] for pair in pairs[::-1]) for side in (0, 1))
    index = np.arange(len(pairs), dtype="i4")[::-1]
    return np.transpose(extractor.extract(Candidates(src, tgt, index, index))[:5]).tolist()


PLANTED = (
    words("a", [*range(10, 14), *range(100, 107), *range(20, 25)]),
    words("b", [*range(30, 36), *range(100, 107), *range(40, 44)]),
)


def test_finds_a_planted_fragment_and_nothing_else(extractor):
    unrelated = words("a", range(12)), words("b", range(50, 65))
    odd = [([], []), ([], ["b1"]), (["a1"], ["b1"]), (list("uvwxyz"), list("123456"))]
    [(pair, start, end, *tgt)] = spans(extractor, [*odd, unrelated, PLANTED])
    assert (pair, tgt) == (5, [start + 2, end + 2])
    if isinstance(extractor, Pesa):  # a split within the fragment leaves both parts parallel
        assert 4 <= start < end <= 11
    else:
        assert (start, end) == (4, 11)
    assert spans(extractor, []) == []


def test_the_longest_sentences(extractor):
    numbers = range(MAX_TOKENS)
    found = spans(extractor, [(words("a", numbers), words("b", numbers))])
    assert found
    assert all(row[1:3] == row[3:] for row in found)


@pytest.mark.parametrize("strict", [{"min_length": 8}, {"stop_words": 300}, {"max_holes": 0.1}])
def test_model_a_filters(parts, strict):
    _, aligner, _, tgt_lm = parts
    holed = [*PLANTED[0][:7], "a200", *PLANTED[0][7:]], PLANTED[1]
    assert spans(ModelA(aligner, tgt_lm), [holed]) == [[0, 4, 12, 6, 13]]
    assert spans(ModelA(aligner, tgt_lm, settings=Settings(**strict)), [holed]) == []
