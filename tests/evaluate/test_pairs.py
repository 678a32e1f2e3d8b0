import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtmine.evaluate.pairs import SpanPair, score_spans
from smtmine.formats.run.pairs import Pair, write_pairs

SPANS = st.tuples(st.integers(0, 8), st.integers(1, 5)).map(lambda span: (span[0], sum(span)))
PAIRS = st.lists(
    st.builds(SpanPair, st.sampled_from([("a", "x"), ("a", "y")]), st.tuples(SPANS, SPANS)),
    min_size=1,
    max_size=5,
)


def characters(pair):
    return {(side, place) for side, span in enumerate(pair.spans) for place in range(*span)}


@given(PAIRS, PAIRS)
def test_spans_equal_counting_characters(found, gold):
    right = 0
    for truth in gold:
        shared = [characters(pair) & characters(truth) for pair in found if pair.docs == truth.docs]
        right += len(set().union(*(s for s in shared if {side for side, _ in s} == {0, 1})))
    scores = score_spans(found, gold)
    assert scores.precision == pytest.approx(100 * right / sum(len(characters(p)) for p in found))
    assert scores.recall == pytest.approx(100 * right / sum(len(characters(p)) for p in gold))


@pytest.fixture
def score(tmp_path, cli):
    first = Pair("a", 0, 10, "x", 0, 10, "sentence", "auto", 0.9, "uno", "one")
    second = Pair("b", 0, 5, "y", 0, 5, "fragment", "auto", 0.8, "dos", "two")
    write_pairs(tmp_path / "pairs.tsv", [first, first, second])

    def run(gold, *options, status=0):
        files = tmp_path / "pairs.tsv", "-"
        return cli("eval", "pairs", *files, *options, stdin=gold.replace(" ", "\t"), status=status)

    return run


def test_the_gold_columns_choose_the_measure(score):
    spans = (
        "src_doc src_start src_end tgt_doc tgt_start tgt_end kind\n"
        "a 0 10 x 0 10 sentence\nb 0 10 y 0 10 fragment\n"
    )
    assert json.loads(score(spans, "--json").stdout) == {
        **{"precision": 60.0, "recall": 75.0, "f1": 66.7},
        **{"fragment_recall": 50.0, "sentence_recall": 100.0, "exact": 50.0},
    }
    half = "precision\t50.0\nrecall\t100.0\nf1\t66.7\n"
    assert score("src_doc tgt_doc\na x\n").stdout == half
    assert score("src_text tgt_text\ndos two\n").stdout == half
    assert score("a x\n", "--by", "ids").stdout == half


def test_bad_gold(score):
    assert "expected a header" in score("a x\n", status=1).stderr
    backwards = "src_doc src_start src_end tgt_doc tgt_start tgt_end\na 5 1 x 0 1\n"
    assert "standard input:2: the offsets" in score(backwards, status=1).stderr
