import json

import pytest
import sacrebleu

from smtmine.commands.evaluation import evaluate_bleu
from smtmine.runtime.errors import InputError

REFERENCE = [f"The cat number {n} sat on the old mat, and slept." for n in range(30)]
GOOD = [line.replace("old ", "") for line in REFERENCE]
POOR = [line.replace("sat on", "was at").lower() for line in GOOD]


@pytest.fixture
def files(tmp_path):
    for name, lines in {
        "reference": REFERENCE,
        "good": GOOD,
        "poor": POOR,
        "few": GOOD[:9],
    }.items():
        (tmp_path / name).write_text("".join(f"{line}\n" for line in lines))
    return tmp_path


def test_command_gives_the_scores_of_sacrebleu(cli, files):
    result = cli("eval", "bleu", "-", files / "reference", "--json", stdin="\n".join(POOR))
    scores = json.loads(result.stdout)
    assert scores["bleu"] == round(sacrebleu.corpus_bleu(POOR, [REFERENCE]).score, 2)
    assert scores["chrf"] == round(sacrebleu.corpus_chrf(POOR, [REFERENCE]).score, 2)
    assert "case:mixed" in scores["bleu_signature"]


def test_bootstrap_tells_a_gain_from_none(files):
    gain = evaluate_bleu(files / "good", files / "reference", baseline=files / "poor").bleu
    assert gain.baseline < gain.score
    assert gain.p_value < 0.01
    same = evaluate_bleu(files / "good", files / "reference", baseline=files / "good")
    assert same.bleu.p_value == same.chrf.p_value == 1


def test_language_chooses_the_tokeniser(files):
    scores = evaluate_bleu(files / "good", [files / "reference", files / "poor"], tgt_lang="zh-CN")
    assert {"tok:zh", "nrefs:2"} <= set(scores.bleu.signature.split("|"))


def test_unequal_lengths_are_both_given(files):
    with pytest.raises(InputError, match=r"has 9 lines, but .*reference has 30"):
        evaluate_bleu(files / "few", files / "reference")
