import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sacrebleu.metrics import BLEU
from scipy.optimize import approx_fprime
from scipy.special import softmax

from smtmine.commands.translation import translate, tune
from smtmine.formats.moses.moses_ini import read_ini
from smtmine.moses.mert import Candidates, bleu_of, bleu_statistics, line_search
from smtmine.moses.min_risk import expected_log_bleu
from smtmine.text.corpus import Text

sentences = st.lists(st.sampled_from("abc"), min_size=4, max_size=12)


def statistics_of(translations, reference):
    text = Text.of([*translations, reference])
    rows = np.zeros((len(translations), 9), np.int32)
    bleu_statistics(text.corpus, text.corpus.sentence(len(translations)), rows)
    return rows


@given(st.lists(st.tuples(sentences, sentences), min_size=1, max_size=4))
def test_bleu_equals_that_of_sacrebleu(pairs):
    sums = sum(statistics_of([translation], reference)[0] for translation, reference in pairs)
    translations, references = ([" ".join(s) for s in side] for side in zip(*pairs, strict=True))
    expected = BLEU(tokenize="none").corpus_score(translations, [references])
    assert sums.tolist() == [*expected.counts, *expected.totals, expected.ref_len]
    assert not sums[0] or bleu_of(sums) == pytest.approx(expected.score)


@given(st.integers(0, 1000))
def test_line_search_finds_the_best_of_all_steps(seed):
    random = np.random.default_rng(seed)
    lists = random.choice(list("abc"), (4, 7, 8)).tolist()
    statistics = np.vstack([statistics_of(lines[1:], lines[0]) for lines in lists])
    scores, slopes = random.normal(size=24), random.integers(-2, 3, 24).astype(float)

    def bleu_at(steps):
        best = (scores + np.multiply.outer(steps, slopes)).reshape(-1, 4, 6).argmax(axis=2)
        return bleu_of(statistics[best + np.arange(0, 24, 6)].sum(axis=1))

    candidates = Candidates(np.arange(0, 25, 6), slopes[None], statistics)
    bleu, step = line_search(candidates, scores, slopes, 2.0)
    assert abs(step) <= 2
    assert bleu == pytest.approx(bleu_at(step)[0])
    assert bleu >= bleu_at(np.linspace(-2, 2, 2001)).max() - 1e-9


@given(st.integers(0, 1000))
def test_expected_bleu_and_its_gradient(seed):
    random = np.random.default_rng(seed)
    lists = [[random.choice(list("ab"), random.integers(5, 12)) for _ in range(7)] for _ in "1234"]
    statistics = np.vstack([statistics_of(lines[1:], lines[0]) for lines in lists])
    candidates = Candidates(np.arange(0, 25, 6), random.normal(size=(3, 24)), statistics)
    weights = random.normal(size=3)
    value, gradient = expected_log_bleu(candidates, weights)
    posteriors = softmax((weights @ candidates.features).reshape(4, 6), axis=1).ravel()
    assert value == pytest.approx(np.log(bleu_of(1 + posteriors @ statistics) / 100), abs=0.01)
    slopes = approx_fprime(weights, lambda point: expected_log_bleu(candidates, point)[0])
    assert gradient == pytest.approx(slopes, abs=1e-5)


@pytest.fixture
def dev(toy):
    """A tuning set that prefers what the default weights do not: the order of the source."""
    (toy / "dev.es").write_text("la casa roja es grande\nuna flor roja es una casa grande\n")
    (toy / "dev.en").write_text("the house red is big\na flower red is a home big\n")
    return {"corpus": toy / "dev", "src_lang": "es", "tgt_lang": "en", "config": toy / "moses.ini"}


def test_tuning_raises_bleu_and_is_repeatable(toy, dev, tmp_path):
    tuning = tune(**dev, out=tmp_path / "elsewhere/tuned.ini", jobs=1)
    assert tuning.bleu_before < 60 < 99 < tuning.bleu_after
    assert tune(**dev, out=tmp_path / "again.ini", jobs=3) == tuning
    assert read_ini(tmp_path / "again.ini").weights["UnknownWordPenalty0"] == [1]
    translate(toy / "dev.es", config=tmp_path / "elsewhere/tuned.ini", out=toy / "out")
    assert (toy / "out").read_text() == (toy / "dev.en").read_text()


def test_tuning_through_an_external_binary(toy, dev, fake_moses):
    moses = fake_moses(
        """
arguments = " ".join(sys.argv).split()
lm = float(arguments[arguments.index("LM0=") + 1]) if "LM0=" in arguments else 0.5
with open(arguments[arguments.index("-n-best-list") + 1], "w") as listing:
    for k, right in enumerate(open("dev.en").read().splitlines()):
        choices = sorted([(-9 * lm, -9, right), (-lm, -1, "wrong")], reverse=True)
        print(choices[0][2])
        for score, value, words in choices:
            print(k, "|||", words, "||| LM0=", value, "|||", score, file=listing)
"""
    )
    tuning = tune(**dev, out=toy / "tuned.ini", moses=moses)
    assert tuning.bleu_after == pytest.approx(100)
    assert read_ini(toy / "tuned.ini").weights["LM0"][0] < 0
