"""The scores and features of words, each beside a slow and obvious version, and their tags."""

import pytest

from smtmine.extract.classifier.network import logits
from smtmine.extract.classifier.posteriors import pair_posteriors
from smtmine.extract.classifier.token_features import CLOSES, INSIDE, OPENS, describe_tokens
from smtmine.extract.fragments.comparison import Comparison
from smtmine.extract.fragments.tagger import tagger_features
from smtmine.pipeline.mine.lines import comparer_for
from smtmine.pipeline.model.folder import Model
from smtmine.text.corpus import Bitext, Text

PAIRS = [
    ("El banco subió los tipos .", "The bank raised rates , the minister said on Friday ."),
    ("La ciudad", ""),
    ("Ayer , 40 vecinos visitaron el puente", "40 residents visited the bridge"),
]


@pytest.fixture(scope="module")
def compare(sample_model):
    def run(pairs):
        text = Bitext(*(Text.of(map(str.split, side)) for side in zip(*pairs, strict=True)))
        return Comparison(comparer_for(model, text), text)

    model = Model.load(sample_model)
    return run


def test_word_scores_are_those_of_each_pair_by_itself(compare):
    comparison = compare(PAIRS)
    tables, network = comparison.comparer.tables, comparison.comparer.networks.tokens
    for pair in (0, 2):
        both = pair_posteriors(tables, *(s.text.corpus.sentence(pair) for s in comparison.sides))
        described = zip(comparison.sides, both, describe_tokens(tables, *both), strict=True)
        for side, posteriors, features in described:
            scores, odds = side.scores[side.pair == pair], logits(network, features)
            expected = {"inside": odds[:, INSIDE], "opens": odds[:, OPENS]}
            expected |= {"closes": odds[:, CLOSES], "linked": posteriors.agreed}
            expected |= {"partner": posteriors.partner, "best": posteriors.best}
            for name, values in expected.items():
                assert scores[name].tolist() == values.tolist(), name
    assert not comparison.sides[0].scores["linked"][comparison.sides[0].pair == 1].any()


def test_means_stay_within_their_window_clause_and_side(compare):
    comparison = compare(PAIRS)
    src, tgt = tagger_features(comparison.sides, comparison.strays, comparison.letters)
    first, last = tgt["linked"][:11], tgt["linked"][11:]
    for reach in (1, 3, 8):
        means = [
            own[max(j - reach, 0) : j + reach + 1].mean()
            for own in (first, last)
            for j in range(len(own))
        ]
        assert tgt[f"linked_{reach}"] == pytest.approx(means, abs=1e-3)
    clauses = [first[:4].mean()] * 5 + [first[5:10].mean()] * 6 + [last.mean()] * 5
    assert tgt["linked_clause"] == pytest.approx(clauses, abs=1e-3)
    assert tgt["linked_side"][-1] == src["linked_other_side"][-1] == pytest.approx(last.mean())


def test_the_words_of_an_added_clause_have_no_counterpart(compare):
    src, tgt = compare(PAIRS[:1]).tags
    assert (src[:5] > 0).all()
    assert (tgt[:4] > 0).all()
    assert (tgt[5:10] < 0).all()


def test_a_word_that_the_lexicon_lacks_is_not_taken_for_a_missing_one(compare):
    source = "El ayuntamiento aprobó el {} el jueves ."
    target = "The city council approved the {} on Thursday ."
    unknown, different = (
        compare([(source.format(es), target.format(en))]).tags[0][4]
        for es, en in (("cobertizo", "shed"), ("puente", "budget"))
    )
    assert unknown > max(different, 0)
