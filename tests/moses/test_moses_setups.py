"""The kinds of moses.ini and of command line that users of Moses have."""

import math

import numpy as np
import pytest

from smtmine.commands.language_model import train_lm
from smtmine.commands.translation import translate, tune
from smtmine.formats.moses.moses_ini import read_ini
from smtmine.lm import LanguageModel
from smtmine.moses import decoder
from smtmine.moses.decoder import Decoder
from smtmine.text.corpus import Text

SOURCE = "la casa roja\n"
MONOTONE, REORDERED = "the house red\n", "the red house\n"


def extend(toy, features="", weights="", sections=""):
    text = (toy / "moses.ini").read_text().replace("[weight]\n", f"{features}\n[weight]\n")
    (toy / "moses.ini").write_text(f"{text}{weights}\n{sections}\n")
    return read_ini(toy / "moses.ini")


def lists(ini, sentence, size=50):
    ours = Decoder(ini, Text.of([sentence.split()]), jobs=1)
    [found] = ours.nbest(ini.weights, size, False)
    return found, {name: found.features[:, columns] for name, columns in ours.layout.items()}


@pytest.fixture
def words_only(toy):
    """Without longer phrases, only a jump can put the adjective first."""
    extend(toy, sections="[max-phrase-length]\n1")
    return "translate", "-config", toy / "moses.ini"


@pytest.mark.parametrize("binary", [(), ("second.arpa",)])
def test_each_language_model_gives_its_own_score(toy, monkeypatch, binary):
    (toy / "second").write_text("that house red\n" * 3 + "a home\n")
    train_lm(toy / "second", out=toy / "second.arpa", order=2)
    monkeypatch.setattr(decoder, "is_binary", lambda path: path.name in binary)
    found, features = lists(extend(toy, "IRSTLM name=LM1 path=second.arpa", "LM1= 3"), SOURCE)
    assert found.translations[0] == "that house red"
    assert np.all(np.diff(found.scores) < 1e-4)
    for name, file in (("LM0", "lm.arpa"), ("LM1", "second.arpa")):
        expected = map(LanguageModel(toy / file).kenlm.score, found.translations)
        assert features[name][:, 0] / math.log(10) == pytest.approx(list(expected), abs=1e-4)


def test_srilm_reads_no_further_than_its_order(toy):
    found, features = lists(extend(toy, "SRILM name=LM1 path=lm.arpa order=1", "LM1= 1"), SOURCE)
    model = LanguageModel(toy / "lm.arpa").kenlm
    alone = [
        sum(model.score(word, bos=False, eos=False) for word in [*line.split(), "</s>"])
        for line in found.translations
    ]
    assert features["LM1"][:, 0] / math.log(10) == pytest.approx(alone, abs=1e-4)


@pytest.mark.parametrize(
    ("backoff", "expected"), [("", {"hut", "cat"}), ("[decoding-graph-backoff]\n0\n1", {"cat"})]
)
def test_a_second_table_is_another_way_to_translate(toy, backoff, expected):
    (toy / "more").write_text(
        "casa ||| hut ||| 0.5 0.25\ncasa gato ||| hut cat ||| 0.25 0.25\n"
        "gato ||| cat ||| 0.5 1\ngato ||| jack ||| 0.1 1\n"
    )
    table = "PhraseDictionaryMemory name=More num-features=2 table-limit=1 path=more"
    found, features = lists(
        extend(toy, table, "More= 0.2 0.2", f"[mapping]\n1 T 1\n{backoff}"), "casa gato"
    )
    words = {word for line in found.translations for word in line.split()}
    assert words == {"house", "home", *expected}
    for line, values in zip(found.translations, features["More"], strict=True):
        assert np.exp(values) == pytest.approx([0.25, 0.25] if "hut" in line else [0.5, 1])


def test_a_relative_path_starts_from_the_working_folder_first(toy, monkeypatch, fake_moses):
    (toy / "inis").mkdir()
    ini = (toy / "moses.ini").rename(toy / "inis/moses.ini")
    (toy / "inis/lm.arpa").write_text("not this one")
    (toy / "input").write_text(SOURCE)
    monkeypatch.chdir(toy)
    tune("corpus", src_lang="es", tgt_lang="en", config=ini, out="tuned/moses.ini", iterations=1)
    translate("input", config=ini, out="where", moses=fake_moses("print(os.getcwd())"))
    assert (toy / "where").read_text() == f"{toy.resolve()}\n"
    monkeypatch.chdir(toy.parent)
    translate(toy / "input", config=toy / "tuned/moses.ini", out=toy / "out")
    assert (toy / "out").read_text() == REORDERED


def test_short_sections_and_an_n_best_list(cli, toy, words_only):
    ini = toy / "moses.ini"
    ini.write_text(ini.read_text().replace("[distortion-limit]\n6", "[dl]\n0\n[s]\n0\n[th]\n2"))
    extend(toy, sections=f"[n-best-list]\n{toy / 'list'}\n3\ndistinct")
    assert cli(*words_only, stdin=SOURCE).stdout == MONOTONE
    listed = [line.split("|||")[1] for line in (toy / "list").read_text().splitlines()]
    assert len(set(listed)) == len(listed) == 3


def test_flags_override_the_ini(cli, toy, words_only):
    (toy / "input").write_text(SOURCE)
    usual = *words_only, "-i", toy / "input", "-threads", "all", "-v", 0, "-s", 50
    assert cli(*usual, "-dl", -1, "-search-algorithm", 1, "-j1").stdout == REORDERED
    assert cli(*usual, "-weight-overwrite", "Distortion0= 9 LM0= 0.4").stdout == MONOTONE
    result = cli(*usual, "-n-best-list", toy / "list", 2, "distinct", "-dl", 0)
    assert (result.stdout, result.stderr) == (MONOTONE, "")
    assert (toy / "list").read_text().count("\n") == 2


def test_flags_may_have_two_dashes(cli, words_only):
    flags = "--distortion-limit=0", "--search-algorithm", 1, "--threads", 1, "--v", 0
    result = cli(*words_only, *flags, stdin=SOURCE)
    assert (result.stdout, result.stderr) == (MONOTONE, "")
    assert "-mbr is not supported" in cli(*words_only, "--mbr", stdin=SOURCE, status=1).stderr


def test_a_flag_that_needs_moses_is_refused_by_name(cli, words_only):
    assert "-mbr is not supported" in cli(*words_only, "-mbr", stdin=SOURCE, status=1).stderr
    assert "--moses" in cli(*words_only, stdin="casa|NN\n", status=1).stderr
    cli(*words_only, "--nonsense", status=2)


def test_flags_factors_and_whole_lists_pass_through(cli, toy, words_only, fake_moses):
    moses = fake_moses(
        """
with open(sys.argv[sys.argv.index("-n-best-list") + 1], "w") as listing:
    print("0 ||| x ||| sparse_x= 1 ||| -1 ||| 0-0", file=listing)
print(input(), *sys.argv[sys.argv.index("-output-factors") :])
"""
    )
    flags = "-output-factors", 0, 1, "-mp", "-dl", 3, "-n-best-list", toy / "list", 5, "-j", 1
    result = cli(*words_only, "--moses", moses, *flags, stdin="\ncasa|NN\n")
    assert result.stdout == "\ncasa|NN -output-factors 0 1 -mp -dl 3\n"
    assert (toy / "list").read_text().endswith("\n1 ||| x ||| sparse_x= 1 ||| -1 ||| 0-0\n")
