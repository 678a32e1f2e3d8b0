import gzip
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtmine.commands.language_model import score_lm, train_lm
from smtmine.formats.moses.printing import NUMBER_BYTES, put_number
from smtmine.formats.parallel import moses_text
from smtmine.lm import LanguageModel, counting, estimate, write_arpa
from smtmine.runtime.errors import InputError
from smtmine.text.corpus import Text

SENTENCES = [line.split() for line in ("the cat sat", "the dog sat down", "", "a cat")]


def entries(arpa):
    rows = (line.split("\t") for line in arpa.splitlines() if "\t" in line)
    return {ngram: [float(value) for value in (prob, *backoff)] for prob, ngram, *backoff in rows}


@pytest.fixture
def arpa(tmp_path):
    write_arpa(tmp_path / "lm.arpa", estimate(Text.of(SENTENCES), 3))
    return tmp_path / "lm.arpa"


def test_equals_lmplz(data, tmp_path):
    train_lm(data / "reference/corpus.en", out=tmp_path / "lm.arpa", order=3)
    ours = entries((tmp_path / "lm.arpa").read_text())
    theirs = entries(gzip.decompress((data / "reference/lm.arpa.gz").read_bytes()).decode())
    assert ours.keys() == theirs.keys()
    for ngram, values in theirs.items():
        assert ours[ngram] == pytest.approx(values, abs=1e-5)


@given(
    st.lists(st.lists(st.sampled_from(["a", "b", "ñ", "<s>", "</s>", "<unk>"]), max_size=7)),
    st.lists(st.sampled_from(["a", "b", "ñ", "x"]), max_size=4),
    st.integers(2, 5),
)
def test_probabilities_sum_to_one(tmp_path_factory, sentences, history, order):
    path = tmp_path_factory.mktemp("lm") / "lm.arpa"
    model = estimate(Text.of(sentences), order)
    write_arpa(path, model)
    scores = LanguageModel(path).kenlm.full_scores
    total = sum(
        10 ** list(scores(" ".join([*history, word]), eos=False))[-1][0]
        for word in model.words
        if word != "<s>"
    )
    assert total == pytest.approx(1, abs=1e-4)


@given(st.floats(-1e9, 1e9).filter(lambda value: value == 0 or abs(value) > 1e-280))
def test_numbers_are_printed_to_their_precision(value):
    buffer = np.zeros(NUMBER_BYTES, np.uint8)
    printed = buffer[: put_number(buffer, 0, value, 7)].tobytes()
    assert float(printed) == pytest.approx(value, rel=1e-6, abs=0)


def test_neither_memory_nor_jobs_nor_partitions_change_the_model(tmp_path, monkeypatch):
    random = np.random.default_rng(0)
    lines = (" ".join(map(str, random.zipf(1.5, random.integers(9)) % 99)) for _ in range(500))
    (tmp_path / "text").write_text("\n".join(lines))
    train_lm(tmp_path / "text", out=tmp_path / "whole", order=5, jobs=1)
    monkeypatch.setattr(counting, "_PARTITION_TOKENS", 50)
    monkeypatch.setattr(moses_text, "_BATCH_CHARACTERS", 500)
    train_lm(tmp_path / "text", out=tmp_path / "spilled", order=5, memory=0, jobs=3)
    assert (tmp_path / "spilled").read_text() == (tmp_path / "whole").read_text()


@given(st.lists(st.tuples(*[st.sampled_from([0, 1, 5, 2**31 - 1])] * 2), max_size=9))
def test_pairs_are_ranked_in_their_order(pairs):
    ranks = counting._ranks(*np.array(pairs, np.int64).reshape(-1, 2).T)
    assert ranks.tolist() == [sorted(set(pairs)).index(pair) for pair in pairs]


def test_a_model_of_single_words_sums_to_one():
    model = estimate(Text.of(SENTENCES), 1)
    assert (10 ** model.orders[0].log_probs).sum() - 1 == pytest.approx(1)  # <s> has 1


def test_fallback_discounts_are_announced(caplog):
    with caplog.at_level("INFO", "smtmine"):
        estimate(Text.of(SENTENCES), 2)
    assert "fallback" in caplog.text


def test_every_token_gets_one_score_whatever_it_holds(arpa):
    model = LanguageModel(arpa)
    scores = model.log_probs(Text.of([["the", "cat"], [], ["a b"], ["<s>"], ["\0"], ["new"]]))
    assert scores[:2].sum() == pytest.approx(model.kenlm.score("the cat", eos=False) * math.log(10))
    assert scores[2:].tolist() == [scores[-1]] * 4


def test_compressed_model_without_unk_loads_silently(arpa, tmp_path, capfd):
    lines = [line for line in arpa.read_text().splitlines() if "<unk>" not in line]
    lines[1] = f"ngram 1={int(lines[1].split('=')[1]) - 1}"
    (tmp_path / "lm.gz").write_bytes(gzip.compress("\n".join([*lines, ""]).encode()))
    (tmp_path / "text").write_text("the cat\n")
    assert list(score_lm(tmp_path / "lm.gz", tmp_path / "text")) == list(
        score_lm(arpa, tmp_path / "text")
    )
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("content", ["", "plain words\n", "\\data\\\nngram 1=3\nngram 2=1\n"])
def test_a_file_that_is_no_model_is_named(tmp_path, content):
    (tmp_path / "bad").write_text(content)
    with pytest.raises(InputError, match="bad: ") as raised:
        LanguageModel(tmp_path / "bad")
    assert ".cc" not in str(raised.value)


def test_commands(cli, tmp_path):
    cli("lm", "train", "--order", 2, "-o", tmp_path / "lm.arpa.gz", stdin="a b\nb a\na b\n")
    result = cli("lm", "score", tmp_path / "lm.arpa.gz", stdin="a b\n\nz z\n")
    known, _, unknown = map(float, result.stdout.splitlines())
    assert unknown < known < 0
    assert "2 unknown" in result.stderr
    assert "no words" in cli("lm", "train", stdin="\n", status=1).stderr
