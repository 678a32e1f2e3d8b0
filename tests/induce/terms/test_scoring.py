import numpy as np
import pytest
from scipy import sparse

from smtmine.induce.screening import in_other_language, mostly_numbers
from smtmine.induce.terms.composition import composed_candidates, composition_evidence
from smtmine.induce.terms.inventory import Inventory
from smtmine.induce.terms.parallel import Attested, LinkedPairs
from smtmine.induce.terms.vectors import TermPairs, Vectors
from smtmine.induce.terms.weights import Examples, fit_weights
from smtmine.text.corpus import Bitext, Links, Text


def text(*lines):
    return Text.of(map(str.split, lines))


def inventory(*terms):
    return Inventory.of(text(*terms), text(), text(*terms))


def test_products_and_neighbours_equal_those_of_dense_matrices():
    random = np.random.default_rng(0)
    src, tgt = (random.random((n, 30)) * (random.random((n, 30)) < 0.3) for n in (600, 50))
    vectors, dense = Vectors(sparse.csr_array(src), sparse.csr_array(tgt)), src @ tgt.T
    pairs = vectors.nearest(np.arange(600), np.arange(50), 3, jobs=2)
    assert pairs.tgt.reshape(600, 3).tolist() == np.sort(np.argsort(-dense)[:, :3]).tolist()
    assert vectors.products(pairs) == pytest.approx(dense[pairs.src, pairs.tgt])


def test_the_fit_finds_the_weights_that_made_the_choices():
    random, terms = np.random.default_rng(0), 4000
    columns = {"bias": np.ones(terms * 4), "good": random.normal(size=terms * 4)}
    columns["noise"] = random.normal(size=terms * 4)
    scores = np.pad((2 * columns["good"] - 3).reshape(terms, 4), ((0, 0), (0, 1)))  # and none
    chosen = np.argmax(scores + random.gumbel(size=scores.shape), axis=1)
    right = (chosen[:, None] == np.arange(4)).ravel()
    weights = fit_weights(Examples(columns, np.repeat(np.arange(terms), 4), right), {})
    assert weights == pytest.approx({"bias": -3, "good": 2, "noise": 0}, abs=0.15)


def test_without_examples_the_weights_are_the_defaults():
    nothing = Examples({"good": np.zeros(0)}, np.zeros(0, int), np.zeros(0, bool))
    assert fit_weights(nothing, {"good": 1.5}) == {"good": 1.5}


def test_a_term_is_translated_stem_by_stem_in_any_order():
    src, tgt = inventory("vitesse vent"), inventory("wind speed", "speed limit", "speed")
    table = sparse.csr_array(np.array([[0, 1.0, 0], [1, 0, 0]]))
    best = composed_candidates(src, tgt, table, src.asked, tgt.asked, 1)
    assert best.tgt.tolist() == [tgt.asked[0]]
    evidence = composition_evidence(src, tgt, table, TermPairs(src.asked[[0, 0, 0]], tgt.asked))
    assert evidence["worst source stem"].tolist() == pytest.approx([1, 0.5, 0.5])  # by its bond
    assert evidence["worst target stem"].tolist() == pytest.approx([1, 0.5, 1])
    assert evidence["same order"][0] < 0


def test_one_link_joins_the_terms_on_its_two_ends():
    src, tgt = inventory("windrad"), inventory("wind turbine", "turbine", "old")
    pairs = Bitext(text("ein altes windrad", "kein windrad"), text("an old wind turbine", "none"))
    links = Links(np.array([1, 2]), np.array([1, 3]), np.array([0, 2, 2]))
    attested = Attested.count(src, tgt, LinkedPairs(pairs, links))
    assert TermPairs(src.asked[[0, 0, 0]], tgt.asked).values_in(attested.together).tolist() == [
        1,
        1,
        0,
    ]
    assert attested.src_counts[src.asked].tolist() == [2]


def test_screening():
    french = text(*["le vent et la pale"] * 30, "the wind and the blade", "4 5 6", "figure 4")
    english = text(*["the wind and the blade"] * 30, "4 5 6")
    assert np.flatnonzero(in_other_language(french, french, english)).tolist() == [30]
    assert np.flatnonzero(mostly_numbers(french)).tolist() == [31, 32]
