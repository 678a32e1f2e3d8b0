"""Mining documents as documents: order, joined sentences, known pairs, and no seed."""

import json
import random
import shutil

import pytest

import smtmine
from smtmine.commands.demo import SAMPLE
from smtmine.formats.run.pairs import read_pairs
from smtmine.pipeline.mine import documents
from smtmine.pipeline.mine.self_training import SelfTrainingSet

LANGS = {"src_lang": "es", "tgt_lang": "en"}
NEWS = SAMPLE / "news.es.jsonl", SAMPLE / "news.en.jsonl"
ES, EN = ((SAMPLE / f"seed.{lang}").read_text("utf-8").splitlines() for lang in ("es", "en"))
FREE = "Menudo lío.", "Goodness gracious."
JOINED = f"{ES[20][:-1]}, y {ES[21][0].lower()}{ES[21][1:]}", f"{EN[20]} {EN[21]}"


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return smtmine.train(SAMPLE / "seed", out=tmp_path_factory.mktemp("model"), **LANGS).folder


def collections(folder, src, tgt):
    for lang, texts in (("es", src), ("en", tgt)):
        lines = (
            json.dumps({"id": f"{lang}{k}", "text": " ".join(text)}) for k, text in enumerate(texts)
        )
        (folder / f"{lang}.jsonl").write_text("\n".join(lines))
    return folder / "es.jsonl", folder / "en.jsonl"


@pytest.fixture
def mine(model, tmp_path):
    def run(*paths, **options):
        shutil.rmtree(tmp_path / "out", ignore_errors=True)
        smtmine.mine(
            *paths, out=tmp_path / "out", **{"model": model, "rounds": 1} | LANGS | options
        )
        return {(p.src_text, p.tgt_text): p for p in read_pairs(tmp_path / "out" / "pairs.tsv")}

    return run


def table(folder):
    return [row.split("\t") for row in (folder / "out" / "documents.tsv").read_text().splitlines()]


@pytest.fixture
def translated(tmp_path):
    """A free sentence, a joined one, an omission, a moved passage; and a text in two parts."""
    src = [*ES[:10], FREE[0], *ES[10:20], JOINED[0], *ES[22:45]]
    tgt = [*EN[40:45], *EN[:10], FREE[1], *EN[10:20], JOINED[1], *EN[22:30], *EN[33:40]]
    return collections(tmp_path, [src, ES[50:70]], [tgt, EN[50:60], EN[60:70]])


def test_order_finds_what_words_alone_cannot(mine, translated, tmp_path):
    found = mine(*translated)
    single = [*range(20), *range(22, 30), *range(33, 45), *range(50, 70)]
    assert found.keys() == {FREE, JOINED, *((ES[k], EN[k]) for k in single)}
    assert {pair.kind for pair in found.values()} == {"sentence"}
    header, *rows = table(tmp_path)
    assert header[:5] == ["src_doc", "tgt_doc", "src_share", "tgt_share", "confidence"]
    assert header[5:] == ["src_date", "tgt_date"]
    assert sorted(row[:2] for row in rows) == [["es0", "en0"], ["es1", "en1"], ["es1", "en2"]]
    assert [float(row[3]) for row in rows] == [1, 1, 1]
    assert float(rows[0][4]) > 0.9 > float(rows[1][4]) > 0.6


def test_shuffled_documents_are_not_forced_into_line(mine, tmp_path):
    tgt = random.Random(0).sample([*EN[:30], *EN[100:110], FREE[1]], 41)
    found = mine(*collections(tmp_path, [[*ES[:30], FREE[0], *ES[200:210]]], [tgt]))
    assert {pair for pair in found if found[pair].kind == "sentence"} <= set(
        zip(ES, EN, strict=True)
    )
    assert len(found) >= 28


def test_the_pipe_and_any_sharding_give_the_same_groups(
    mine, model, translated, tmp_path, monkeypatch
):
    whole = mine(*translated)
    smtmine.retrieve_candidates(*translated, model=model, out=tmp_path / "candidates")
    smtmine.extract_pairs(tmp_path / "candidates", model=model, out=tmp_path / "piped")
    assert (tmp_path / "piped").read_bytes() == (tmp_path / "out" / "pairs.tsv").read_bytes()
    monkeypatch.setattr(documents, "SHARD_SENTENCES", 5)
    assert mine(*translated, jobs=1) == whole


def test_sentences_are_not_joined_across_one_that_the_candidates_lack(model, tmp_path):
    paths = collections(tmp_path, [[*ES[:20], JOINED[0]]], [[*EN[:21], EN[99], EN[21]]])
    smtmine.retrieve_candidates(*paths, model=model, out=tmp_path / "all")
    rows = (tmp_path / "all").read_text("utf-8").splitlines(keepends=True)
    (tmp_path / "some").write_text("".join(row for row in rows if EN[99] not in row), "utf-8")
    smtmine.extract_pairs(tmp_path / "some", model=model, out=tmp_path / "pairs")
    pairs = list(read_pairs(tmp_path / "pairs"))
    assert len(pairs) >= 20
    assert all(pair.tgt_end - pair.tgt_start == len(pair.tgt_text) for pair in pairs)


def test_a_text_and_its_translation_as_two_files(cli, model, tmp_path):
    (tmp_path / "libro.txt").write_text("\n".join([*ES[:10], FREE[0], *ES[10:20]]), "utf-8")
    (tmp_path / "book.txt").write_text("\n".join([*EN[:10], FREE[1], *EN[10:20]]), "utf-8")
    options = "-s", "es", "-t", "en", "--model", model, "--rounds", 1, "-o", tmp_path / "out"
    cli("mine", tmp_path / "libro.txt", tmp_path / "book.txt", "--whole-files", *options)
    assert [row[:4] for row in table(tmp_path)[1:]] == [
        ["libro.txt", "book.txt", "1.0000", "1.0000"]
    ]


@pytest.mark.parametrize("known", ["es0\ten1\n", "tgt_doc,note,src_doc\nen1,x,es0\n"])
def test_a_known_document_meets_its_partners_and_the_rest_are_searched(mine, tmp_path, known):
    paths = collections(tmp_path, [ES[:10], ES[10:20]], [EN[:10], EN[:5], EN[10:20]])
    (tmp_path / "known").write_text(known)
    found = mine(*paths, document_pairs=tmp_path / "known")
    assert {(pair.src_doc, pair.tgt_doc) for pair in found.values()} == {
        ("es0", "en1"),
        ("es1", "en2"),
    }


@pytest.mark.parametrize(
    ("row", "cause"), [("es0\ten9", "target .* 'en9'"), ("en0\tes0", "swapped")]
)
def test_an_unknown_document_is_named_by_line(mine, translated, tmp_path, row, cause):
    (tmp_path / "known").write_text(f"es0\ten0\n{row}\n")
    with pytest.raises(smtmine.InputError, match=f"known:2: .*{cause}"):
        mine(*translated, document_pairs=tmp_path / "known")


@pytest.mark.parametrize("known", [False, True])
def test_empty_documents_and_one_sentence_against_a_thousand(mine, tmp_path, known):
    paths = collections(tmp_path, [[], [ES[7]], ES[300:310]], [EN[:250] * 4, [], EN[300:310]])
    (tmp_path / "known").write_text("es0\ten0\nes1\ten0\nes1\ten1\n")
    found = mine(*paths, document_pairs=tmp_path / "known" if known else None)
    assert found.keys() == {(ES[k], EN[k]) for k in (7, *range(300, 310))}


def test_without_a_seed_order_and_shared_strings_are_enough(mine, tmp_path, caplog):
    caplog.set_level("INFO")
    found = mine(*collections(tmp_path, [ES], [EN]), model=None, rounds=3)
    assert "no seed: starting from" in caplog.text
    assert len(found.keys() & set(zip(ES, EN, strict=True))) > 0.95 * max(len(ES), len(found))


def test_growth_is_counted_anew_once_there_are_networks(mine, tmp_path, monkeypatch):
    monkeypatch.setattr(SelfTrainingSet, "words", 1000)  # as if no round found more than the first
    monkeypatch.setattr(SelfTrainingSet, "has_helped", lambda *_: True)
    mine(*collections(tmp_path, [ES], [EN]), model=None, rounds=8)
    assert len(json.loads((tmp_path / "out" / "run.json").read_text())["rounds"]) == 3


@pytest.mark.parametrize("stop", ["", "."])
def test_without_a_foothold_it_says_what_to_bring(mine, tmp_path, caplog, stop):
    src, tgt = [f"uno dos{stop}\n", f"tres{stop}"], [f"Ωμέγα{stop}\n", f"ψυχή ζωή φως{stop}"]
    assert not mine(*collections(tmp_path, [src], [tgt]), model=None, rounds=3)
    assert "--seed" in caplog.text


def test_translated_yearbook_articles(data, tmp_path):
    folder = data / "documents" / "textberg-de-fr"
    smtmine.mine(
        folder / "de.jsonl", folder / "fr.jsonl", src_lang="de", tgt_lang="fr", out=tmp_path
    )
    assert smtmine.evaluate_pairs(tmp_path / "pairs.tsv", folder / "gold.tsv").f1 >= 96
