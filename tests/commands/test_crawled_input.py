"""The commands on input as crawlers deliver it."""

import base64
import html
import json
import resource
import shutil
import textwrap

import pytest

import smtmine
from smtmine.cli import process
from smtmine.commands.demo import SAMPLE
from smtmine.formats.run.pairs import read_pairs
from smtmine.text.repair.repairer import Repairer

LANGS = {"src_lang": "es", "tgt_lang": "en"}
NEWS = SAMPLE / "news.es.jsonl", SAMPLE / "news.en.jsonl"
RIGHT = (
    "El gobierno aprobó la nueva ley el martes.",
    "The government passed the new law on Tuesday.",
)


def entities(text):
    return html.escape(text).encode("ascii", "xmlcharrefreplace").decode()


DAMAGE = {
    "entities": entities,
    "tags": lambda text: "<p>" + text.replace(" de ", " <b>de</b> ").replace("\n", "</p><p>"),
    "doubly encoded characters": lambda text: text.encode().decode("latin-1"),
    "ligatures": lambda text: text.replace("fi", "ﬁ").replace("fl", "ﬂ"),
    "wrapped lines": lambda text: "\n\n".join(textwrap.fill(p, 60) for p in text.split("\n")),
}


def articles(path):
    return [json.loads(line) for line in path.read_text("utf-8").splitlines()]


def rewritten(folder, line_of):
    paths = folder / "es", folder / "en"
    for path, original in zip(paths, NEWS, strict=True):
        path.write_text("".join(f"{line_of(article)}\n" for article in articles(original)), "utf-8")
    return paths


def damaged(folder, damage):
    return rewritten(
        folder, lambda article: json.dumps(article | {"text": damage(article["text"])})
    )


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return smtmine.train(SAMPLE / "seed", out=tmp_path_factory.mktemp("model"), **LANGS).folder


@pytest.fixture(scope="module")
def mine(model, tmp_path_factory):
    def run(collections, **options):
        out = tmp_path_factory.mktemp("out")
        return smtmine.mine(*collections, out=out, model=model, rounds=1, jobs=1, **LANGS | options)

    return run


def corpus(summary):
    return set((summary.folder / "corpus.es").read_text("utf-8").splitlines())


@pytest.fixture(scope="module")
def clean(mine):
    summary = mine(NEWS)
    assert not summary.repairs
    assert summary.sentences
    return corpus(summary)


@pytest.mark.parametrize("kind", DAMAGE)
def test_repaired_text_gives_the_clean_corpus_with_offsets_as_given(mine, clean, tmp_path, kind):
    paths = damaged(tmp_path, DAMAGE[kind])
    summary = mine(paths)
    assert corpus(summary) == clean
    assert summary.repairs.keys() - {"hyphens"} == {kind}
    given = {article["id"]: article["text"] for article in articles(paths[0])}
    for pair in read_pairs(summary.folder / "pairs.tsv"):
        as_given = given[pair.src_doc][pair.src_start : pair.src_end]
        assert Repairer().line(as_given).text.split() == pair.src_text.split()


def test_retrieve_and_extract_give_one_round_of_mine(mine, model, tmp_path):
    paths = damaged(tmp_path, lambda text: DAMAGE["wrapped lines"](entities(text)))
    smtmine.retrieve_candidates(*paths, model=model, out=tmp_path / "candidates", jobs=1)
    smtmine.extract_pairs(tmp_path / "candidates", model=model, out=tmp_path / "pairs", jobs=1)
    assert (tmp_path / "pairs").read_bytes() == (mine(paths).folder / "pairs.tsv").read_bytes()


@pytest.mark.parametrize(
    "line_of",
    [
        lambda article: article["text"],
        lambda article: base64.b64encode(article["text"].encode()).decode(),
        lambda article: json.dumps({"text": None, "maintext": article["text"]}),
    ],
    ids=["paragraphs", "base64", "null"],
)
def test_other_forms_give_most_of_the_clean_corpus(mine, clean, tmp_path, line_of):
    assert len(corpus(mine(rewritten(tmp_path, line_of))) & clean) >= 0.8 * len(clean)


def test_options_that_do_not_apply(mine, tmp_path, caplog):
    options = smtmine.InputOptions(repair=False)
    summary = mine(
        damaged(tmp_path, entities), input_options=options, model_a=smtmine.ModelAOptions()
    )
    assert "&#243;" in (summary.folder / "pairs.tsv").read_text("utf-8")
    assert "--min-length, --max-holes and --max-stop-words go with --method model-a" in caplog.text
    with pytest.raises(smtmine.SmtmineError, match="has a field named 'cuerpo'"):
        mine(NEWS, input_options=smtmine.InputOptions(text_fields="cuerpo"))


def test_score_and_extract_judge_the_text_columns(model, tmp_path):
    addresses = "https://a.example/es/1\thttps://a.example/en/1"
    rows = [f"{addresses}\t{entities(RIGHT[0])}\t{tgt}" for tgt in (RIGHT[1], "It may rain again.")]
    (tmp_path / "in").write_text("\n".join(rows))
    smtmine.score_pairs(tmp_path / "in", model=model, out=tmp_path / "scored", jobs=1)
    scored = [line.rpartition("\t") for line in (tmp_path / "scored").read_text().splitlines()]
    assert [(row, float(value) > 0.5) for row, _, value in scored] == [(rows[0], 1), (rows[1], 0)]
    smtmine.extract_pairs(
        tmp_path / "in", model=model, out=tmp_path / "pairs", precision=0.5, jobs=1
    )
    pair = next(read_pairs(tmp_path / "pairs"))
    assert (pair.src_text, pair.src_end) == (RIGHT[0], len(entities(RIGHT[0])))


def test_a_damaged_aligner_is_noticed_before_the_mining(model, tmp_path, caplog):
    caplog.set_level("INFO", "smtmine")
    shutil.copytree(model, copy := tmp_path / "model")
    max((copy / "aligner").iterdir(), key=lambda file: file.stat().st_size).write_bytes(b"cut")
    with pytest.raises(smtmine.InputError, match="aligner"):
        smtmine.mine(*NEWS, out=tmp_path / "out", model=copy, **LANGS)
    assert "route" not in caplog.text


def test_a_file_that_grows_too_large_is_named(cli, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    arguments = *NEWS, "-s", "es", "-t", "en", "--seed", SAMPLE / "seed", "-o", tmp_path
    message = cli("mine", *arguments, status=1, preexec_fn=limit).stderr.splitlines()[-1]
    assert message.startswith(f"smtmine: {tmp_path}")
    assert "File too large: raise `ulimit -f`" in message


@pytest.mark.parametrize("jobs", [1, 2])
def test_fewer_jobs_are_advised_only_if_there_are_several(monkeypatch, capsys, jobs):
    monkeypatch.setattr(process, "_jobs", jobs)
    with pytest.raises(SystemExit), process.plain_failures():
        raise MemoryError
    assert ("--jobs" in capsys.readouterr().err) == (jobs > 1)
