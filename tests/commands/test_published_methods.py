"""The published methods without anything of ours."""

import pytest

import smtmine
from smtmine.commands.demo import SAMPLE
from smtmine.extract.interface import Candidates
from smtmine.formats.parallel.reader import read_parallel
from smtmine.formats.run.pairs import read_pairs
from smtmine.formats.run.run_record import read_run_record
from smtmine.pipeline.mine import shards
from smtmine.pipeline.mine.methods import Extraction, published_spans
from smtmine.pipeline.model.folder import Model
from smtmine.text.corpus import Bitext, Text

LANGS = {"src_lang": "es", "tgt_lang": "en"}
NEWS = SAMPLE / "news.es.jsonl", SAMPLE / "news.en.jsonl"


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    out = tmp_path_factory.mktemp("model")
    return smtmine.train(SAMPLE / "seed", out=out, agreement="none", **LANGS).folder


@pytest.mark.parametrize("method", ["model-a", "munteanu"])
def test_plain_lines_give_every_span_of_the_extractor(model, tmp_path, method):
    src, tgt = zip(*list(read_parallel(SAMPLE / "seed", "es", "en"))[:60], strict=True)
    pairs = [(f"{src[k]} 1", f"{tgt[k - k % 2]} 2") for k in range(60)]
    (tmp_path / "in").write_text("".join(f"{a}\t{b}\n" for a, b in pairs))
    options = {"model": model, "method": method, "tokenized": True}
    count = smtmine.extract_pairs(tmp_path / "in", out=tmp_path / "out", **options)
    text = Bitext(*(Text.of(map(str.split, side)) for side in zip(*pairs, strict=True)))
    spans = published_spans(Model.load(model), "", Extraction(method), Candidates.of(text))
    found = [int(pair.src_doc) - 1 for pair in read_pairs(tmp_path / "out")]
    assert found == spans.pair.tolist()
    assert count > 10


def test_no_network_chooses_the_candidates(model, tmp_path, monkeypatch):
    options = {"model": model, "method": "model-a", **LANGS}
    mixed = smtmine.mine(*NEWS, out=tmp_path / "mixed", rounds=1, **options)
    monkeypatch.delattr(shards, "classify")
    alone = smtmine.mine(*NEWS, out=tmp_path / "alone", as_published=True, **options)
    assert alone.rounds == 1
    assert alone.sentences + alone.fragments > mixed.sentences + mixed.fragments
    with pytest.raises(smtmine.SmtmineError, match="goes with a published --method"):
        smtmine.mine(*NEWS, out=tmp_path / "auto", model=model, as_published=True, **LANGS)


def test_a_precision_that_is_given_counts_even_if_it_is_the_usual_default(model, tmp_path):
    options = {"model": model, "method": "model-a", "as_published": True, "out": tmp_path, **LANGS}
    uncut = smtmine.mine(*NEWS, **options)
    cut = smtmine.mine(*NEWS, precision=0.95, **options)
    assert read_run_record(tmp_path / "run.json").settings["precision"] == 0.95
    assert cut.sentences + cut.fragments < uncut.sentences + uncut.fragments


def test_a_model_keeps_its_agreement_when_it_learns_more(model, tmp_path):
    (tmp_path / "words.tsv").write_text("lluvia\train\n")
    smtmine.mine(
        *NEWS, out=tmp_path, model=model, lexicon=tmp_path / "words.tsv", rounds=2, **LANGS
    )
    assert Model.load(tmp_path / "model").aligner.agreement == "none"
