import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtmine.confidence.calibration import Curve, prior_shift
from smtmine.confidence.constants import CONSTANTS
from smtmine.confidence.cut import Cut
from smtmine.confidence.margins import Best
from smtmine.confidence.selection import one_to_one, without_overlap
from smtmine.confidence.support import Places, Support
from smtmine.settings.mining import CutSettings

span = st.tuples(st.integers(0, 2), st.integers(0, 5), st.integers(1, 3))


@given(st.lists(st.tuples(span, span, st.integers(0, 5))))
def test_selection_is_greedy_and_uses_no_token_twice(rows):
    used, expected = set(), [False] * len(rows)
    for k in sorted(range(len(rows)), key=lambda k: -rows[k][2]):
        tokens = {
            (side, s, start + t)
            for side, (s, start, size) in enumerate(rows[k][:2])
            for t in range(size)
        }
        if not tokens & used:
            used, expected[k] = used | tokens, True
    src, tgt = (np.array([row[side] for row in rows], int).reshape(-1, 3) for side in (0, 1))
    scores = np.array([row[2] for row in rows], float)
    kept = without_overlap(
        *(10 * side[:, :1] + side[:, 1:].cumsum(1) for side in (src, tgt)), scores
    )
    assert kept.tolist() == expected


@given(st.lists(st.tuples(*[st.integers(0, 4)] * 3)))
def test_matching_is_greedy_and_uses_no_sentence_twice(rows):
    taken = []
    for k in sorted(range(len(rows)), key=lambda k: -rows[k][2]):
        if all(rows[k][side] != rows[other][side] for other in taken for side in (0, 1)):
            taken.append(k)
    src, tgt, scores = np.array(rows, np.int32).reshape(-1, 3).T
    assert np.flatnonzero(one_to_one(src, tgt, scores.astype(float))).tolist() == sorted(taken)


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 6))), st.booleans())
def test_the_best_few_equal_a_sort(offers, distinct):
    best, columns = Best.none(3, 3), np.array(offers, np.int32).reshape(-1, 2)
    best.add(columns[:, 0].copy(), columns[:, 1], np.arange(len(offers), dtype=np.int32), distinct)
    for sentence in range(3):
        scores = [score for own, score in offers if own == sentence]
        expected = sorted(set(scores) if distinct else scores, reverse=True)[:3]
        assert [offers[k] for k in best.candidates[sentence] if k >= 0] == [
            (sentence, s) for s in expected
        ]


@pytest.mark.parametrize("translations", [300, 3000, 20_000])
@pytest.mark.parametrize("precision", [0.9, 0.95])
def test_expected_precision_is_met_without_gold(translations, precision):
    random = np.random.default_rng(translations)
    scores = np.concatenate((random.normal(11, 4, translations), random.gumbel(-2.5, 1.1, 10_000)))
    confidence = Curve.fit(scores, random.gumbel(-3, 1.1, 10_000)).probabilities(scores)
    kept = Cut(precision, 0).keeps(confidence)
    assert kept[:translations].sum() / kept.sum() == pytest.approx(precision, abs=0.03)


def test_nothing_is_sure_where_nothing_is_parallel():
    random = np.random.default_rng(0)
    scores = random.gumbel(-2.5, 1.1, 20_000)
    assert (
        Curve.fit(scores, random.gumbel(-3, 1.1, 20_000)).probabilities(scores) > 0.8
    ).sum() < 10


def test_a_shift_of_the_prior_is_found():
    random = np.random.default_rng(0)
    odds = np.concatenate((random.normal(2, 2, 9000), random.normal(-2, 2, 1000)))
    assert prior_shift(odds, np.ones(len(odds)), 0.5) == pytest.approx(np.log(9), abs=0.15)


@pytest.mark.parametrize(
    ("precision", "least", "kept"),
    [
        (0.94, None, 2),
        (0.85, None, 2),
        (0.8, None, 4),
        (0.1, None, 5),
        (0, None, 6),
        (0, 0.7, 4),
        (0.1, 0, 6),
        (1, None, 0),
    ],
)
def test_the_cut_keeps_the_largest_set_above_the_least_confidence(precision, least, kept):
    confidence = np.array([0.99, 0.9, 0.7, 0.7, 0.5, 0.29], np.float32)
    cut = Cut.of(CutSettings(precision=precision, min_confidence=least))
    assert cut.keeps(confidence).tolist() == [k < kept for k in range(6)]


place = st.tuples(st.integers(0, 2), st.integers(0, 30), st.integers(0, 30))


@given(st.lists(place, unique_by=lambda each: each[1]), st.lists(place))
def test_support_counts_other_matches_in_the_documents_or_close_by(matches, pairs):
    def places(rows):
        return Places(*np.array(rows, np.int64).reshape(-1, 3).T.copy())

    support = Support(places(matches), np.full(len(matches), 0.5))
    expected = [
        sum(
            0.5
            for d, i, j in matches
            if i != src and (d == documents or max(abs(i - src), abs(j - tgt)) <= 10)
        )
        for documents, src, tgt in pairs
    ]
    assert support.shared(places(pairs)).tolist() == expected
    assert all(np.diff(support.bonus(places(pairs))[np.argsort(expected)]) >= 0)


def test_true_runners_up_do_not_make_every_fragment_look_like_chance():
    random = np.random.default_rng(0)
    scores = np.append(random.gumbel(-2, 1.2, 8000), random.gumbel(3, 2, 7000))
    runners_up = np.append(random.gumbel(-3, 1.2, 6000), random.gumbel(3, 2, 1000))
    curve = Curve.fit(scores, runners_up, CONSTANTS.fragment_decay)
    unlikely, likely = curve.probabilities(np.array([-2, 10]))
    assert unlikely < 0.1
    assert likely > 0.8
