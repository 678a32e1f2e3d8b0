"""Each kernel against a sum over everything that it stands for."""

import itertools
import math
from collections import Counter, defaultdict

import numpy as np
import pytest

from smtmine.induce import hmm, ratios
from smtmine.induce.em import Inducer
from smtmine.induce.lists import Pairs, Settings
from smtmine.induce.matching import (
    agreement_ratio,
    one_to_one_posteriors,
    one_way_posteriors,
    viterbi,
)
from smtmine.induce.plain import FLOOR, LOG_EPSILON


def pairs_of(*pairs):
    return Pairs(*np.array(pairs, np.int32).T.copy())


@pytest.mark.parametrize(("given", "generated"), [(1, 1), (1, 3), (3, 1), (3, 4)])
def test_the_hmm_sums_over_every_alignment(given, generated):
    random = np.random.default_rng(given + generated)
    link, null = random.random((16, 16), np.float32), random.random(16, np.float32)
    jump = hmm.jump_table(20 * random.random((hmm.STATES,) * 3))
    total, links, jumps = 0, np.zeros((16, 16)), np.zeros_like(jump)
    for alignment in itertools.product([None, *range(given)], repeat=generated):
        linked = [(j, i) for j, i in enumerate(alignment) if i is not None]
        states = [0, *(i + 1 for _, i in linked)]
        steps = list(zip([*(i for _, i in linked), given], states, strict=True))
        weight = math.prod(jump[given, to, state] for to, state in steps)
        weight *= math.prod(null[j] if i is None else link[j, i] for j, i in enumerate(alignment))
        total += weight
        for cell in linked:
            links[cell] += weight
        for step in steps:
            jumps[given, *step] += weight

    alpha, posterior, counts = np.empty((hmm.STATES,) * 2), np.zeros((16, 16)), np.zeros_like(jump)
    assert hmm.phrase_forward(link, null, given, generated, jump, alpha) == pytest.approx(total)
    hmm.phrase_backward(link, null, given, generated, jump, alpha, 0.5, posterior, counts)
    np.testing.assert_allclose(posterior, links / total, rtol=1e-5)
    np.testing.assert_allclose(counts, 0.5 * jumps / total, rtol=1e-5)
    np.testing.assert_allclose(jump[given, :given].sum(axis=0), 1)


def test_one_to_one_posteriors_are_exact_on_a_tree():
    edges, odds = [(0, 0), (0, 1), (1, 1), (1, 2), (2, 1), (3, 3)], np.array([4, 9, 30, 2, 0.5, 1])
    total, marginals = 0, np.zeros(len(edges))
    for mask in itertools.product([False, True], repeat=len(edges)):
        chosen = list(itertools.compress(edges, mask))
        if len({s for s, _ in chosen}) == len({t for _, t in chosen}) == len(chosen):
            weight = odds[list(mask)].prod()
            total += weight
            marginals += weight * np.array(mask)
    found = one_to_one_posteriors(pairs_of(*edges), odds, 4, 4)
    np.testing.assert_allclose(found, marginals / total)


def test_no_phrase_has_more_than_one_partner_in_expectation():
    pairs = pairs_of(*itertools.product(range(6), range(5)))
    found = one_to_one_posteriors(pairs, np.exp(np.random.default_rng(0).normal(20, 9, 30)), 6, 5)
    assert found.sum() > 3
    assert max(np.bincount(side, found).max() for side in pairs) <= 1 + 1e-9


def test_each_phrase_chooses_its_best_or_the_empty_phrase():
    pairs = pairs_of((0, 0), (0, 1), (1, 1), (2, 2))
    scores = np.array([[1.0, 2, 5, -1], [1, 3, 3, -1]])
    chosen = viterbi(pairs, scores)
    assert chosen.tolist() == [[False, True, True, False], [True, True, False, False]]
    assert agreement_ratio(chosen) == 0.5
    posteriors = one_way_posteriors(pairs.src, np.log([1, 2, 3, 1]))
    np.testing.assert_allclose(posteriors, [1 / 4, 2 / 4, 3 / 4, 1 / 2])


class Printed:
    """One direction of Liu et al. (2016), as printed."""

    def __init__(self, seed, words):
        self.words, self.lengths = words, defaultdict(Counter)
        self.counts = defaultdict(Counter)
        for e, f in seed:
            self.counts[e][f] += 1

    def p(self, f, e):
        counts = self.counts[e]
        return FLOOR + (counts[f] / counts.total() if counts else 1 / self.words)

    def posterior(self, f, e, given):
        return self.p(f, e) / sum(self.p(f, other) for other in [None, *given])

    def log_probability(self, generated, given):
        counts = self.lengths[len(given)]
        length = FLOOR + (counts[len(generated)] / counts.total() if counts else 1 / 17)
        words = (sum(self.p(f, e) for e in [None, *given]) / (len(given) + 1) for f in generated)
        return math.log(length * math.prod(words))


@pytest.mark.parametrize("agreement", ["none", "outer", "inner"])
def test_plain_follows_the_papers_equations(agreement, lists_of):
    src = ["la casa roja", "la casa", "una casa vieja", "el perro", "la roja la", "el gato negro"]
    tgt = ["the red house", "an old house", "the house", "the dog barks", "the black cat", "a cow"]
    seed = [("la", "the"), ("el", "the"), ("casa", "house"), ("roja", "red"), ("la", "a")]
    lists = lists_of(src, tgt, seed)
    everything = list(itertools.product(range(6), repeat=2))
    inducer = Inducer(lists, Settings(agreement, plain=True))
    inducer.candidates = lambda model: pairs_of(*everything)
    phrases = [(src[s].split(), tgt[t].split()) for s, t in everything]

    def seeded():
        sizes = [len(text.vocabulary) for text in lists.texts]
        return Printed([entry[::-1] for entry in seed], sizes[0]), Printed(seed, sizes[1])

    def agreed(e, f, pair):
        return models[0].posterior(e, f, pair[1]) * models[1].posterior(f, e, pair[0])

    def score(side, pair):
        links = sum(agreed(e, f, pair) for e, f in itertools.product(*pair))
        inner = math.log(links) if agreement == "inner" else 0
        return models[side].log_probability(pair[side], pair[1 - side]) + inner - LOG_EPSILON

    models, last = seeded(), None
    for _ in range(3):
        scores = inducer.model(last).score(pairs_of(*everything), 1)
        expected = [[score(side, pair) for pair in phrases] for side in (0, 1)]
        np.testing.assert_allclose(scores, expected, rtol=1e-5)

        chosen, updated = viterbi(pairs_of(*everything), scores), seeded()
        for side, model in enumerate(updated):
            mask = chosen[side] if agreement == "none" else chosen.all(axis=0)
            for pair in itertools.compress(phrases, mask):
                generated, given = pair[side], pair[1 - side]
                model.lengths[len(given)][len(generated)] += 1
                for f, e in itertools.product(generated, given):
                    if agreement == "inner":
                        model.counts[e][f] += agreed(e, f, pair) if side else agreed(f, e, pair)
                    else:
                        model.counts[e][f] += models[side].posterior(f, e, given)
                for f in generated if agreement != "inner" else []:
                    model.counts[None][f] += models[side].posterior(f, None, given)
        models, last = updated, inducer.iterate(last)
        assert last.accepted.sum() == mask.sum() > 0


def test_the_default_word_ratios_leave_a_phrases_own_links_out(cipher):
    inducer = Inducer(cipher.lists, Settings())
    last = inducer.iterate(inducer.iterate(None))
    model = inducer.model(last)
    sides, table = model._sides, model._table
    cells = dict(zip(zip(*table.word_pairs(), strict=True), table.values, strict=True))

    def own(side, token, other):
        span = slice(token["own_start"], token["own_stop"])
        return side.own_links[span][side.own_words[span] == other["word"]].sum()

    def ratio(side, generated, given):
        e, f = (given, generated) if side else (generated, given)
        links, guess = cells.get((e["word"], f["word"]), (0, 0))
        if links < ratios._WELL_ATTESTED:
            links = max(links - max(own(sides[0], e, f), own(sides[1], f, e)), 0)
        seen = links * given["per_link"] * generated["rarity"]
        return seen + (guess + 0.5) * given["openness"] * generated["novelty"]

    pairs = last.pairs.take(slice(0, None, 9))
    found = ratios.phrase_ratios(*sides, table, 0.5, pairs)
    assert len(pairs.src) > 50
    for number, pair in enumerate(zip(*pairs, strict=True)):
        tokens = [
            s.tokens[s.offsets[k] : s.offsets[k + 1]] for s, k in zip(sides, pair, strict=True)
        ]
        for side, (generated, given) in enumerate((tokens, tokens[::-1])):
            link = np.array([[ratio(side, f, e) for e in given] for f in generated], np.float32)
            null, alpha = generated["null"].copy(), np.empty((hmm.STATES,) * 2)
            expected = hmm.phrase_forward(
                link, null, len(given), len(generated), sides[side].jump, alpha
            )
            assert found[side, number] == pytest.approx(expected, rel=1e-3)
