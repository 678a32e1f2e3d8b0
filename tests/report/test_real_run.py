"""The funnel and the document pairs of a run, against its input and its pairs.tsv."""

import json
import tarfile
from pathlib import Path

import pytest

import smtmine
from smtmine.commands.demo import SAMPLE
from smtmine.formats.run.pairs import read_pairs
from smtmine.formats.run.run_record import read_run_record
from smtmine.formats.run.sample import read_sample
from smtmine.pipeline.mine import document_texts

ALONE = "Los astrónomos observaron anoche un cometa verde. Su cola medía millones de kilómetros."


@pytest.fixture(scope="module")
def mine(tmp_path_factory):
    """Mine the demo's articles, a reprint of the first, and one that has no partner."""
    folder = tmp_path_factory.mktemp("run")
    with tarfile.open(Path(__file__).parents[1] / "stored" / "format-2.tar.xz") as stored:
        stored.extractall(folder, filter="data")
    articles = list(map(json.loads, (SAMPLE / "news.es.jsonl").read_text("utf-8").splitlines()))
    articles += [articles[0] | {"id": "reprint"}, articles[0] | {"id": "alone", "text": ALONE}]
    (folder / "es.jsonl").write_text("\n".join(map(json.dumps, articles)))
    options = {"src_lang": "es", "tgt_lang": "en", "model": folder / "model", "rounds": 1}

    def run(**more):
        inputs = folder / "es.jsonl", SAMPLE / "news.en.jsonl"
        return smtmine.mine(*inputs, out=folder / "out", jobs=1, **options, **more).folder

    return run


def test_every_source_sentence_has_one_fate(mine):
    record = read_run_record(mine() / "run.json")
    fates, output = record.fates, record.output
    assert sum(fates.values()) == record.funnel["source sentences"]
    assert fates["sentence"] >= output["sentences"] > 20
    assert bool(fates["fragment"]) == bool(output["fragments"])
    assert fates["no_partner"] >= 2
    assert fates["repeat"] >= 2
    assert fates["withheld"] == 0
    assert record.rounds[-1]["kept"] == output["pairs"]

    stricter = read_run_record(mine(min_confidence=1) / "run.json").fates
    assert stricter["below_cut"] > fates["below_cut"] + 10
    assert read_run_record(mine(min_closeness=0.99) / "run.json").fates["withheld"] > 0


@pytest.mark.parametrize("most_sentences", [200, 3])
def test_the_texts_of_document_pairs_hold_their_pairs(mine, monkeypatch, most_sentences):
    monkeypatch.setattr(document_texts, "_SENTENCES", most_sentences)
    folder = mine()
    mined = {(p.src_doc, p.src_text, p.tgt_text) for p in read_pairs(folder / "pairs.tsv")}
    documents = read_sample(folder / "sample.json").documents
    shown = {
        (each.src_doc, src[step.src_start : step.src_end], tgt[step.tgt_start : step.tgt_end])
        for each in documents
        for src, tgt in [(each.src.text.replace("\n", " "), each.tgt.text.replace("\n", " "))]
        for step in each.path
    }
    assert len(shown) > 5
    assert shown <= mined
    is_whole = most_sentences == 200
    assert all(each.src.is_whole and len(each.path) == each.pairs for each in documents) == is_whole
    for each in documents:
        for start, end in (map(int, span.split("-")) for span in each.tgt.unmatched.split()):
            assert any(step.tgt_start <= start < end <= step.tgt_end for step in each.path)
            assert " " not in each.tgt.text[start:end]
