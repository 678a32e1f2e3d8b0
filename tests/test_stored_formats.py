"""What an earlier smtmine stored must go on opening. Add an archive for each format version.

Each is the output folder of the demo, without its work folder and report. `format-2-tokens-3` is
that of 0.3.0, whose model has version 3 of the tokenisation.
"""

import tarfile
from pathlib import Path

import pytest

import smtmine
from smtmine.commands.demo import SAMPLE
from smtmine.formats.files.text_files import STRICT
from smtmine.formats.run.pairs import read_pairs
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.model.seed import Seed
from smtmine.pipeline.steps.inputs import Inputs, temporary_workspace
from smtmine.pipeline.steps.manifest import fingerprint

LANGS = {"src_lang": "es", "tgt_lang": "en"}
ARCHIVES = sorted(Path(__file__).with_name("stored").glob("format-*.tar.xz"))


@pytest.fixture(params=ARCHIVES, ids=lambda path: path.name)
def stored(request, tmp_path):
    with tarfile.open(request.param) as archive:
        archive.extractall(tmp_path / "stored", filter="data")
    return tmp_path / "stored"


def test_a_stored_model_aligns_as_it_did(stored, tmp_path):
    options = {"model": stored / "model", "tokenized": True, **LANGS}
    smtmine.align_corpus(stored / "corpus", out=tmp_path / "links", **options)
    assert (tmp_path / "links").read_text() == (stored / "corpus.links").read_text()


def test_a_stored_model_finds_the_sentences_that_it_found(stored, tmp_path):
    def sentences(folder):
        pairs = read_pairs(folder / "pairs.tsv")
        return {pair[:6] for pair in pairs if pair.kind == "sentence" and pair.confidence > 0.9}

    news = SAMPLE / "news.es.jsonl", SAMPLE / "news.en.jsonl"
    before = fingerprint(stored)
    smtmine.mine(*news, model=stored / "model", rounds=1, out=tmp_path / "out", **LANGS)
    assert fingerprint(stored) == before
    assert len(sentences(stored) & sentences(tmp_path / "out")) >= 0.9 * len(sentences(stored)) > 20


def test_a_stored_run_is_drawn_again(stored):
    assert "Hospitals need more beds" in smtmine.draw_report(stored).read_text("utf-8")


@pytest.fixture
def japanese(tmp_path):
    """A model and an aligner of 0.1.0, which did not cut Japanese into words, and their output.

    The seed is model-written.
    """
    with tarfile.open(Path(__file__).with_name("stored") / "japanese-1.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path


@pytest.mark.parametrize(
    ("model", "links"), [("model", "seed.links"), ("aligner", "aligner.links")]
)
def test_a_stored_model_goes_on_cutting_text_in_its_own_way(japanese, model, links):
    options = {"src_lang": "ja", "tgt_lang": "en", "model": japanese / model}
    smtmine.align_corpus(japanese / "seed", out=japanese / "links", **options)
    assert (japanese / "links").read_text() == (japanese / links).read_text()


def test_a_stored_model_cuts_collections_in_its_own_way_under_any_code(japanese):
    model = Model.load(japanese / "model", "jpn", "English")
    with temporary_workspace() as work:
        inputs = Inputs(work, "jpn", "English", False, STRICT, jobs=1)
        Seed.read(inputs, None, None, model)
        store, _ = inputs.collections(japanese / "seed.ja", japanese / "seed.en")
        assert {word.lower() for word in store.words} == set(model.bitext.src.vocabulary.words)


def test_a_stored_model_knows_the_words_of_its_own_seed(japanese):
    rows = [row.split("\t") for row in (japanese / "scored.tsv").read_text("utf-8").splitlines()]
    (japanese / "in").write_text("".join(f"{src}\t{tgt}\n" for src, tgt, _ in rows), "utf-8")
    smtmine.score_pairs(japanese / "in", model=japanese / "model", out=japanese / "out")
    again = [row.split("\t") for row in (japanese / "out").read_text("utf-8").splitlines()]
    then, now = (sum(float(row[2]) > 0.5 for row in each) for each in (rows, again))
    assert now >= then > 30
