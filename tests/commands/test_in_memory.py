import datetime
import gc
import json

import pandas as pd
import pytest

import smtmine
from smtmine.commands.demo import SAMPLE
from smtmine.commands.in_memory import temporary_files
from smtmine.formats.collections.collection import read_collection
from smtmine.formats.parallel.reader import read_parallel
from smtmine.formats.parallel.wordlist import read_wordlist
from smtmine.formats.run.pairs import COLUMNS

LANGS = {"src_lang": "es", "tgt_lang": "en"}


def test_objects_give_what_files_give_and_the_folder_goes_with_the_result(tmp_path):
    paths = SAMPLE / "news.es.jsonl", SAMPLE / "news.en.jsonl"
    options = {"rounds": 1, "jobs": 1, **LANGS}
    from_files = smtmine.mine(*paths, seed=SAMPLE / "seed", out=tmp_path, **options)
    src, tgt = (map(json.loads, path.read_text("utf-8").splitlines()) for path in paths)
    found = smtmine.mine(src, tgt, seed=read_parallel(SAMPLE / "seed", "es", "en"), **options)
    folder, pairs = found.folder, found.read_pairs()
    del found
    gc.collect()
    frame = pd.DataFrame(pairs)
    assert tuple(frame.columns) == (*COLUMNS, "closeness")
    assert len(frame) > 20
    assert frame.equals(pd.DataFrame(from_files.read_pairs()))
    gc.collect()
    assert not folder.exists()


def test_a_scorer_gives_what_the_command_gives(tmp_path):
    seed = list(read_parallel(SAMPLE / "seed", "es", "en"))
    model = smtmine.train(seed, out=tmp_path / "model", jobs=1, **LANGS).folder
    pairs = [seed[0], (seed[0][0], seed[90][1]), (f"<b>{seed[5][0]}</b>", seed[5][1]), ("", "No")]
    (tmp_path / "in").write_text("".join(f"{src}\t{tgt}\n" for src, tgt in pairs), "utf-8")
    smtmine.score_pairs(tmp_path / "in", model=model, explain=True, out=tmp_path / "out")
    rows = [row.split("\t")[2:] for row in (tmp_path / "out").read_text("utf-8").splitlines()]
    scorer = smtmine.Scorer(model)
    scored = scorer.score(pairs[:1]) + scorer.score([]) + scorer.score(iter(pairs[1:]))
    assert [[f"{p.confidence:.4f}", f"{p.closeness:.4f}", p.reason] for p in scored] == rows
    assert scored[0].confidence > 0.5 > scored[1].confidence
    with pytest.raises(smtmine.SmtmineError, match="use Scorer"):
        smtmine.score_pairs(pairs, model=model)


def test_texts_dictionaries_and_frames_are_documents():
    day = datetime.date(2024, 10, 31)
    frame = pd.DataFrame({"id": [7, 8], "date": pd.to_datetime([day, None]), "text": ["a", "b"]})
    with temporary_files() as files:
        mixed = ["Uno.\nDos.", {"id": "x", "date": day, "text": "Más"}]
        found = [each[:3] for each in read_collection(files.collection("src", mixed))]
        assert found == [("1", None, "Uno.\nDos."), ("x", day, "Más")]
        found = [each[:3] for each in read_collection(files.collection("src", frame))]
        assert found == [("7", day, "a"), ("8", None, "b")]


def test_any_pair_of_texts_reads_back():
    pairs = [("es", "en"), ('"Sí", dijo', '"'), ("a ||| b", "c\td"), ("# 1", "{}")]
    expected = [(src, tgt.replace("\t", " ")) for src, tgt in pairs]
    with temporary_files() as files:
        assert list(read_parallel(files.pairs("seed", pairs), "es", "en")) == expected
        path = files.pairs("lexicon", pd.DataFrame(pairs))
        assert list(read_wordlist(path, langs=("es", "en"))) == expected


@pytest.mark.parametrize(
    ("src", "seed", "message"),
    [
        ("El río creció ayer.", None, "a string is read as a path.*pass a list of texts"),
        ("政府宣布了新的住房计划", None, "a string is read as a path"),
        ("missing.jsonl", None, "missing.jsonl: No such file"),
        ({"text": "Hola"}, None, "src is of type dict; pass a list"),
        (["Hola", 3], None, "src:2: this item is 3"),
        (["Hola", {"text": "Hola", "date": "soon"}], None, "^src:2: .*soon"),
        (["Hola"], ["es", "en"], "seed:1: this item is 'es'; pass a list of .source, target."),
        (["Hola"], [("a", None)], "seed:1: this item is"),
        (["Hola"], [], "^seed: the seed is empty"),
    ],
)
def test_wrong_input_is_told_what_to_pass(src, seed, message):
    with pytest.raises(smtmine.SmtmineError, match=message):
        smtmine.mine(src, ["Hello"], seed=seed, jobs=1, **LANGS)
