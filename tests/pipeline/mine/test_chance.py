"""What keeps a run from taking chance for translation: decoys, and the test of each round."""

import json
import random
from datetime import date, timedelta

import pytest

import smtmine
from smtmine.commands.demo import SAMPLE
from smtmine.formats.files.text_files import read_lines
from smtmine.formats.run.run_record import read_run_record
from smtmine.pipeline.mine.self_training import SelfTrainingSet
from smtmine.pipeline.model.folder import Model
from smtmine.text.corpus import Bitext, Text

LANGS = {"src_lang": "es", "tgt_lang": "en"}
ES, EN = ((SAMPLE / f"seed.{lang}").read_text("utf-8").splitlines() for lang in ("es", "en"))


def articles(sentences):
    """Each day has one article of three sentences."""
    return [
        {"date": str(date(2025, 1, 1) + timedelta(day)), "text": " ".join(sentences[at:][:3])}
        for day, at in enumerate(range(0, len(sentences), 3))
    ]


def calibration(folder):
    stages = read_run_record(folder / "run.json").stages
    return next(stage.counts for stage in stages if stage.name == "calibrate")


def test_decoys_leave_true_translations_alone(sample_model, tmp_path):
    options = {"model": sample_model, "rounds": 1, "out": tmp_path} | LANGS
    found = smtmine.mine(articles(ES), articles(EN), **options)
    assert found.sentences > 0.95 * len(ES)
    assert calibration(tmp_path)["shift"] == 0


def test_decoys_lower_the_confidence_of_what_matches_on_any_day(sample_model, tmp_path):
    """Sentences of a few stock clauses always find something like a partner."""
    generator = random.Random(0)

    def stock(lines):
        clauses = [line.rstrip(".") for line in lines[20:36]]
        return [", ".join(generator.sample(clauses, 2)) + "." for _ in range(900)]

    options = {"model": sample_model, "rounds": 1, "out": tmp_path} | LANGS
    smtmine.mine(articles(stock(ES)), articles(stock(EN)), **options)
    counts = calibration(tmp_path)
    assert counts["decoys"] > 0
    assert counts["shift"] < 0


def test_other_passages_of_a_partner_are_no_decoys(sample_model, tmp_path, monkeypatch):
    monkeypatch.setattr("smtmine.pipeline.mine.retrieval._ARTICLES", 2)
    options = {"model": sample_model, "rounds": 1, "out": tmp_path} | LANGS
    shuffled = random.Random(0).sample(EN, len(EN))  # a passage's partners lie in many others
    smtmine.mine([" ".join(ES)], [" ".join(shuffled)], **options)
    assert calibration(tmp_path)["decoys"] == 0


@pytest.mark.parametrize("is_true", [True, False])
def test_only_true_pairs_help_on_held_out_text(tmp_path, is_true):
    taught = [(es, en) for k, (es, en) in enumerate(zip(ES, EN, strict=True)) if k % 4]
    if not is_true:
        targets = random.Random(0).sample([en for _, en in taught], len(taught))
        taught = [(es, en) for (es, _), en in zip(taught, targets, strict=True)]
    before, after = (
        Model.load(smtmine.train(pairs, out=tmp_path / str(len(pairs)), **LANGS).folder)
        for pairs in (taught[:5], taught)
    )
    targets = EN[::4] if is_true else random.Random(1).sample(EN[::4], len(EN[::4]))
    text = Bitext(*(Text.of(line.lower().split() for line in side) for side in (ES[::4], targets)))
    assert SelfTrainingSet(text, text).has_helped(before, after) == is_true


def test_the_same_text_on_both_sides_gives_no_pair():
    found = smtmine.mine(articles(ES), articles(ES), precision=0.8, **LANGS)
    assert found.sentences + found.fragments == 0


def test_unrelated_collections_teach_nothing(data, caplog):
    news, debates = (
        [json.loads(line)["text"] for line in read_lines(next(data.glob(f"collections/{name}*")))]
        for name in ("news-es-en/es.jsonl", "parliament-fr-en/en.jsonl")
    )
    found = smtmine.mine(news, debates[:800], precision=0.8, **LANGS)
    assert found.sentences + found.fragments <= 5
    assert "may be unrelated" in caplog.text
    assert "would add" not in caplog.text
