import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import logit

from smtmine.confidence.calibration import decoy_shift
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


def chance(size, seed):
    return np.random.default_rng(seed).gumbel(-5, 1.5, size)


def test_decoys_leave_a_run_alone_that_finds_far_more_than_chance():
    real = np.append(chance(20_000, 0), np.random.default_rng(0).normal(4, 2, 5000))
    assert decoy_shift(real, chance(20_000, 1) - 1) == 0


def test_nothing_is_sure_where_decoys_do_as_well():
    real = chance(20_000, 0)
    shift = decoy_shift(real, chance(20_000, 1))
    assert (real > logit(0.8)).sum() > 200
    assert (real + shift > logit(0.8)).sum() < 20


def test_the_shift_that_makes_the_log_odds_right_is_found():
    random = np.random.default_rng(0)
    real = np.append(random.normal(-2, 2, 40_000), random.normal(2, 2, 4000))  # odds of 1 to 10
    shift = decoy_shift(real, random.normal(-2, 2, 40_000))
    assert shift == pytest.approx(np.log(0.1), abs=0.3)


def test_decoys_count_for_less_where_most_sentences_have_a_translation():
    real = np.append(chance(2000, 0), np.random.default_rng(0).normal(4, 2, 18_000))
    assert decoy_shift(real, chance(20_000, 1), unmatched=0.1) == 0
    assert decoy_shift(real[::10], chance(20_000, 1)) < -0.5


def test_a_handful_of_decoys_decides_nothing():
    assert decoy_shift(np.full(30, 3.0), np.array([2.0, 0.0])) > -1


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

    def shared(documents, src, tgt):
        return sum(
            0.5
            for d, i, j in matches
            if i != src and (d == documents or max(abs(i - src), abs(j - tgt)) <= 10)
        )

    support = Support.of(places(matches), np.full(len(matches), 0.5))
    assert support.shared(places(pairs)).tolist() == [shared(*pair) for pair in pairs]
    nearby = [
        sum(0.5 * min(shared(*match), 1) for match in matches if 0 < abs(match[1] - src) <= 10) / 20
        for _, src, _ in pairs
    ]
    assert support.nearby(places(pairs)).tolist() == nearby
