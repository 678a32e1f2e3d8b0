"""The two numbers of a pair as users meet them: `score --explain`, evidence.tsv and trimming."""

import csv

import numpy as np
import pytest
from scipy.special import expit

import smtmine
from smtmine.commands.demo import SAMPLE
from smtmine.confidence.evidence import COLUMNS
from smtmine.extract.classifier.fitted import shipped
from smtmine.formats.run.pairs import read_pairs

LANGS = {"src_lang": "es", "tgt_lang": "en"}
NEWS = SAMPLE / "news.es.jsonl", SAMPLE / "news.en.jsonl"
ES = "El gobierno anunció un nuevo plan para la ciudad"
EN = "The government announced a new plan for the city"
COST = "El proyecto costará {} de euros.", "The project will cost {} euros."
VISIT = "El alcalde visitó {} después del incendio.", "The mayor visited {} after the fire."
LOOSE = f"{ES}.", f"{EN}, the minister said in a letter on Friday."
CASES = [
    ("ok", f"{ES}.", f"{EN}."),
    ("ok", COST[0].format("1,8 millones"), COST[1].format("1.8 million")),
    ("ok", VISIT[0].format("Tarragona"), VISIT[1].format("Tarragona")),
    ("extra-target", *LOOSE),
    ("extra-source", f"{ES}, según dijo el ministro en una carta el viernes.", f"{EN}."),
    ("unrelated", f"{ES}.", "Heavy rain fell on Tuesday."),
    ("copy", f"{EN}.", f"{EN}."),
    ("language", f"{ES}.", "Die Regierung hat einen neuen Plan für die Stadt angekündigt."),
    ("number", COST[0].format("180 millones"), COST[1].format("1.8 million")),
    ("negation", "El senado no aprobó el plan.", "The senate approved the plan."),
    ("order", f"{ES}.", "city new for announced The the plan government a."),
    ("length", "la " * 300, "the"),
]


@pytest.fixture(scope="module")
def scorer(sample_model):
    return smtmine.Scorer(sample_model)


@pytest.mark.parametrize(("reason", "src", "tgt"), CASES)
def test_each_fault_lowers_its_own_number_and_is_named(scorer, reason, src, tgt):
    (scored,) = scorer.score([(src, tgt)])
    assert scored.reason == reason
    if reason == "ok":
        assert min(scored.confidence, scored.closeness) > 0.5
    elif reason.startswith("extra"):
        assert scored.confidence > scored.closeness
        assert scored.closeness < 0.5
    else:
        assert scored.confidence < 0.5


def test_another_name_is_named_and_lowers_the_confidence(scorer):
    """It is weaker evidence than a number, since many names are translated."""
    same, other = scorer.score(
        (VISIT[0].format("Oaxaca"), VISIT[1].format(town)) for town in ("Oaxaca", "Whitby")
    )
    assert (same.reason, other.reason) == ("ok", "name")
    assert other.confidence < 0.9 < same.confidence


def test_explain_adds_three_columns_and_counts_the_reasons(cli, sample_model, scorer):
    pairs = [case[1:] for case in CASES[:4]]
    lines = "\n".join(map("\t".join, pairs))
    result = cli("score", "--model", sample_model, "--explain", stdin=lines)
    assert result.stdout.splitlines() == [
        "{}\t{}\t{:.4f}\t{:.4f}\t{}".format(*scored) for scored in scorer.score(pairs)
    ]
    assert "reasons: ok 3, extra-target 1" in result.stderr


def test_evidence_holds_all_that_both_numbers_were_made_from(sample_model, tmp_path):
    found = smtmine.mine(*NEWS, model=sample_model, rounds=1, out=tmp_path, **LANGS)
    with (tmp_path / "evidence.tsv").open() as file:
        rows, pairs = list(csv.DictReader(file, delimiter="\t")), list(found.read_pairs())
    assert list(rows[0]) == ["closeness", "reason", *COLUMNS]
    table = {name: np.array([row[name] for row in rows], float) for name in COLUMNS}
    for name in ("confidence", "closeness"):
        stated = [getattr(pair, name) for pair in pairs]
        assert expit(shipped(name).log_odds(table)) == pytest.approx(stated, abs=0.005)
    assert table["fragment"].tolist() == [pair.kind == "fragment" for pair in pairs]
    assert found.close_share == pytest.approx(np.mean(stated), abs=1e-3)


@pytest.mark.parametrize("method", ["auto", "sentences"])
def test_a_loose_pair_is_trimmed_to_its_close_part_or_dropped(sample_model, tmp_path, method):
    (tmp_path / "in").write_text("\t".join(LOOSE) + "\n", "utf-8")
    options = {"model": sample_model, "out": tmp_path / "out", "method": method}
    smtmine.extract_pairs(tmp_path / "in", min_closeness=0.8, **options)
    rows = [line.split("\t") for line in (tmp_path / "out").read_text("utf-8").splitlines()[1:]]
    found = [(row[6], row[9].rstrip("."), row[10]) for row in rows]
    assert found == ([("fragment", ES, EN)] if method == "auto" else [])


def test_a_fragment_stops_short_of_a_negator_on_one_side(sample_model, tmp_path):
    src, tgt = f"{ES}, y el senado no aprobó la ley.", f"{EN}, and the senate approved the law."
    (tmp_path / "in").write_text(f"{src}\t{tgt}\n", "utf-8")
    smtmine.extract_pairs(tmp_path / "in", model=sample_model, out=tmp_path / "out")
    found = [pair.src_text for pair in read_pairs(tmp_path / "out")]
    assert found[0].startswith(ES)
    assert not any("no" in text.split() for text in found)


def test_no_pair_is_written_below_the_least_closeness(sample_model):
    def closeness(least):
        found = smtmine.mine(*NEWS, model=sample_model, rounds=1, min_closeness=least, **LANGS)
        return [(pair.closeness, pair.kind) for pair in found.read_pairs()]

    default, strict = closeness(0), closeness(0.9)
    assert min(default)[0] < 0.9 <= min(strict)[0]
    assert min(value for value, kind in default if kind == "fragment") >= 0.5


@pytest.mark.parametrize("same", [True, False])
def test_amounts_are_compared_by_value(data, sample_model, same):
    folder = data / "inputs" / ("numbers-same" if same else "numbers-differ")
    found = smtmine.mine(folder / "es.jsonl", folder / "en.jsonl", model=sample_model, **LANGS)
    texts = [(pair.src_text, pair.tgt_text) for pair in found.read_pairs()]
    amounts = [("20:00", "8 p.m."), ("2026-2027", "2026-27")] if same else [("180", "1.8")]
    for es, en in amounts:
        assert any(es in src and en in tgt for src, tgt in texts) == same
    assert len(texts) > 30
