import gzip
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtmine.formats.moses.arpa import SPECIAL_WORDS
from smtmine.lm import LanguageModel, estimate, write_arpa
from smtmine.lm.automaton import SENTENCE_START, Automaton, Queries, score_phrases
from smtmine.lm.scoring import order_of
from smtmine.runtime.errors import InputError
from smtmine.text.corpus import Text

# As other toolkits write it: pruned, so that "b c" is missing under "a b c", and without <unk>.
PRUNED = """
\\data\\
ngram 1=5
ngram 2=4
ngram 3=1

\\1-grams:
-99\t<s>\t-0.3
-1.0\t</s>
-0.7\ta\t-2.5E-1
-.8\tb\t1e-2
-0.9\tc

\\2-grams:
-0.2\t<s> a\t-0.1
-0.3\ta b\t-0.4
-0.5\tc a
-0.6\tc c

\\3-grams:
-0.05\ta b c

\\end\\
"""


def assert_scores_equal_kenlm(path, sentences):
    text = Text.join([Text.of([SPECIAL_WORDS]), Text.of(sentences)])
    count = len(sentences)
    queries = Queries(
        np.full((1, count), SENTENCE_START, np.int32),
        np.arange(1, count + 1, dtype=np.int32),
        np.empty((1, count), np.float32),
    )
    score_phrases(Automaton.load(path, text.vocabulary.words), text.corpus, queries, 0, count, True)
    model = LanguageModel(path)
    expected = [model.score(sentence).log10_prob * math.log(10) for sentence in sentences]
    np.testing.assert_allclose(queries.log_probs[0], expected, rtol=1e-5)


def texts(letters):
    return st.lists(st.lists(st.sampled_from(letters), max_size=8), min_size=1, max_size=8)


@given(texts("abcñ"), texts("abñx"), st.integers(2, 5))
def test_scores_equal_kenlm(tmp_path_factory, training, sentences, order):
    path = tmp_path_factory.mktemp("lm") / "lm.arpa"
    write_arpa(path, estimate(Text.of(training), order))
    assert_scores_equal_kenlm(path, [*sentences, *training[:2]])


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_pruned_model(tmp_path, line_end):
    (tmp_path / "lm.gz").write_bytes(gzip.compress(PRUNED.replace("\n", line_end).encode()))
    assert_scores_equal_kenlm(tmp_path / "lm.gz", [list("abcab"), list("bcxa"), list("abb")])


def test_unk_in_capitals_is_the_unknown_word(tmp_path):
    model = PRUNED.replace("1=5", "1=6").replace("-0.9\tc", "-0.9\tc\n-3\t<UNK>\t-0.2")
    (tmp_path / "lm").write_text(model.replace("\tc c", "\t<UNK> c"))
    assert_scores_equal_kenlm(tmp_path / "lm", [list("axc"), ["<UNK>", "b"]])


@pytest.mark.parametrize("load", [LanguageModel, order_of, lambda path: Automaton.load(path, [])])
def test_irstlms_own_format_is_refused_with_the_cure(tmp_path, load):
    (tmp_path / "lm.gz").write_bytes(gzip.compress(f"iARPA\n{PRUNED}".encode()))
    with pytest.raises(InputError, match=r"iARPA.*compile-lm --text=yes"):
        load(tmp_path / "lm.gz")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("-0.9\tc", "high\tc", "lm:12: expected a log probability"),
        ("\ta b c", "\ta b", "lm:21: expected"),
        ("\\end\\", "", "ends early"),
        ("\ta b c", "\tb a c", "context is missing"),
        ("\t</s>", "\td", "lacks <s> or </s>"),
    ],
)
def test_damage_is_named(tmp_path, old, new, message):
    (tmp_path / "lm").write_text(PRUNED.replace(old, new))
    with pytest.raises(InputError, match=message):
        Automaton.load(tmp_path / "lm", [*SPECIAL_WORDS, *"abc"])
