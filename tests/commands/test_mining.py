import json
import select
import shutil
import subprocess
import sys
from collections import Counter
from itertools import compress
from typing import get_args

import pytest

import smtmine
from smtmine.commands.demo import SAMPLE
from smtmine.formats.run.lexicon import read_lexicon
from smtmine.formats.run.pairs import read_pairs
from smtmine.pipeline.mine import extraction, retrieval, scored_pairs
from smtmine.pipeline.steps import storing
from smtmine.runtime.choices import Case, Method

LANGS = {"src_lang": "es", "tgt_lang": "en"}
NEWS = SAMPLE / "news.es.jsonl", SAMPLE / "news.en.jsonl"


def articles(path):
    return [json.loads(line) for line in path.read_text("utf-8").splitlines()]


def edited(folder, change):
    """The sample's collections, with `change(article, lang)` applied to each article."""
    paths = folder / "es.jsonl", folder / "en.jsonl"
    for path, original in zip(paths, NEWS, strict=True):
        changed = (json.dumps(change(article, path.stem)) + "\n" for article in articles(original))
        path.write_text("".join(changed))
    return paths


def texts(pairs):
    return {(pair.src_text, pair.tgt_text) for pair in pairs}


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return smtmine.train(SAMPLE / "seed", out=tmp_path_factory.mktemp("model"), **LANGS).folder


@pytest.fixture
def mine(model, tmp_path):
    def run(collections=NEWS, **options):
        smtmine.mine(
            *collections, out=tmp_path / "out", **{"model": model, "rounds": 1} | LANGS | options
        )
        return list(read_pairs(tmp_path / "out" / "pairs.tsv"))

    return run


@pytest.mark.parametrize("method", get_args(Method))
def test_every_method_gives_slices_that_do_not_overlap(mine, method):
    pairs = mine(method=method, precision=0.5)
    assert {pair.method for pair in pairs} == {method}
    for side, path in enumerate(NEWS):
        text, used = {article["id"]: article["text"] for article in articles(path)}, Counter()
        for pair in pairs:
            doc, start, end = pair[3 * side : 3 * side + 3]
            assert text[doc][start:end] == pair[9 + side]
            used.update((doc, place) for place in range(start, end))
        assert max(used.values()) == 1


@pytest.mark.parametrize("options", [(), ("--preset", "high-recall"), ("--bm25", "reference")])
def test_retrieve_and_extract_give_one_round_of_mine(cli, model, tmp_path, options):
    cli(
        "mine",
        *NEWS,
        "-s",
        "es",
        "-t",
        "en",
        "--model",
        model,
        "--rounds",
        1,
        "-o",
        tmp_path,
        *options,
    )
    candidates = cli("retrieve", *NEWS, "--model", model, *options).stdout
    piped = cli("extract", "--model", model, stdin=candidates).stdout
    assert piped == (tmp_path / "pairs.tsv").read_text("utf-8")
    assert piped.count("\n") > 20


def test_sharding_does_not_change_the_result(mine, monkeypatch, tmp_path):
    whole = mine()
    shutil.rmtree(tmp_path / "out")
    monkeypatch.setattr(retrieval, "SHARD_SENTENCES", 20)
    monkeypatch.setattr(extraction, "SHARD_CANDIDATES", 100)
    assert mine() == whole


def test_reading_the_model_beside_the_collections_changes_nothing(mine, monkeypatch, tmp_path):
    monkeypatch.setattr(storing, "BATCH_CHARACTERS", 1000)  # enough batches to start a process
    results = []
    for jobs in (1, 2):
        mine(jobs=jobs, rounds=2)
        names = "pairs.tsv", "corpus.es", "corpus.links", "lexicon.tsv", "sample.json"
        results.append([(tmp_path / "out" / name).read_bytes() for name in names])
        shutil.rmtree(tmp_path / "out")
    assert results[0] == results[1]


@pytest.mark.parametrize("part", ["aligner/parameters.zip", "src/keys.json", "text/tgt/tokens.npy"])
def test_damage_is_named_when_prefetching_meets_it(mine, model, monkeypatch, tmp_path, part):
    monkeypatch.setattr(storing, "BATCH_CHARACTERS", 1000)
    damaged = shutil.copytree(model, tmp_path / "model")
    (damaged / part).write_bytes((damaged / part).read_bytes()[:200])
    with pytest.raises(smtmine.SmtmineError, match="damaged"):
        mine(model=damaged, jobs=2)


def test_documents_lie_within_the_days(model, tmp_path):
    days = {article["id"]: article["date"] for path in NEWS for article in articles(path)}
    smtmine.retrieve_candidates(*NEWS, model=model, out=tmp_path / "docs", documents=True, days=0)
    rows = [line.split("\t") for line in (tmp_path / "docs").read_text().splitlines()[1:]]
    assert rows
    assert all(days[src] == days[tgt] for src, tgt, _ in rows)


@pytest.mark.parametrize("undated", [("es", "en"), ("es",)])
def test_articles_need_no_dates(mine, tmp_path, undated):
    dated = texts(mine())
    paths = edited(
        tmp_path, lambda article, lang: article | {"date": None} if lang in undated else article
    )
    assert len(texts(mine(paths)) & dated) > 0.8 * len(dated)


def test_sentence_lists_take_their_own_route(mine, tmp_path):
    sure = texts(pair for pair in mine() if pair.kind == "sentence" and pair.confidence > 0.95)
    paths = tmp_path / "es.txt", tmp_path / "en.txt"
    for side, path in enumerate(paths):
        path.write_text(
            "".join(f"{pair[side]}\n" for pair in sorted(sure)[:: 1 - 2 * side]), "utf-8"
        )
    pairs = mine(paths, method="sentences")
    assert len(texts(pairs) & sure) > 0.8 * len(sure)
    assert all(int(pair.src_doc) + int(pair.tgt_doc) == len(sure) + 1 for pair in pairs)
    assert "sentences directly" in (tmp_path / "out" / "run.json").read_text("utf-8")


def test_boilerplate_counts_once_and_copies_not_at_all(mine, tmp_path):
    copy = "The council said that the new school will open in the spring."
    footer = {
        "es": "El gobierno anunció un nuevo plan para la ciudad.",
        "en": "The government announced a new plan for the city.",
    }
    pairs = mine(
        edited(tmp_path, lambda a, lang: a | {"text": f"{a['text']}\n{footer[lang]}\n{copy}"})
    )
    assert sum(pair.src_text == footer["es"] for pair in pairs) == 1
    assert not any("council said" in pair.src_text for pair in pairs)


def test_a_word_list_alone_is_a_seed(mine, model, tmp_path, caplog):
    words = [
        e
        for e in read_lexicon(model / "lexicon.tsv")
        if min(e.p_src_given_tgt, e.p_tgt_given_src) > 0.3
    ]
    (tmp_path / "words").write_text("".join(f"{e.src} {e.tgt}\n" for e in words), "utf-8")
    wanted = texts(pair for pair in mine() if pair.kind == "sentence")
    assert (
        len(texts(mine(model=None, lexicon=tmp_path / "words", rounds=2)) & wanted)
        > len(wanted) / 2
    )
    assert "too small to train the classifiers" in caplog.text
    assert not all(entry.in_seed for entry in read_lexicon(tmp_path / "out" / "lexicon.tsv"))


@pytest.mark.parametrize(
    ("change", "stage"),
    [({"date": "1990-01-01"}, "article pairs"), ({"text": ""}, "source sentences")],
)
def test_finding_nothing_is_no_error(mine, tmp_path, caplog, change, stage):
    assert (
        mine(edited(tmp_path, lambda article, lang: article | change if lang == "es" else article))
        == []
    )
    assert f"ran out at {stage}" in caplog.text
    assert (tmp_path / "out" / "corpus.es").read_text() == ""


def test_bad_input_is_named_and_leaves_earlier_output(mine, tmp_path):
    before, first = mine(), NEWS[0].read_text("utf-8").splitlines()[0]
    files = {
        "broken.jsonl": f'{first}\n{{"id": 1,\n{first}\n',
        "repeated.jsonl": f"{first}\n{first}\n",
        "uneven.es": "a\nb\nc\n",
        "uneven.en": "a\nb\n",
        "empty.es": "",
        "empty.en": "",
        "swapped.tsv": "house\tcasa\nwater\tagua\nbridge\tpuente\n",
        "finnish.es": "hän ei ole täällä nyt\n",
        "finnish.en": "she is not here now\n",
    }
    for name, content in files.items():
        (tmp_path / name).write_text(content, "utf-8")
    cases = [
        ({"collections": (tmp_path / "missing", NEWS[1])}, "missing: No such file"),
        ({"collections": (tmp_path / "broken.jsonl", NEWS[1])}, "broken.jsonl:2"),
        ({"collections": (tmp_path / "repeated.jsonl", NEWS[1])}, "repeated.jsonl:2: the id"),
        ({"collections": NEWS[::-1]}, "covers almost none.*swapped"),
        ({"model": None, "seed": tmp_path / "uneven"}, "3 lines.* 2"),
        ({"model": None, "seed": tmp_path / "empty"}, "the seed is empty"),
        ({"model": None, "seed": tmp_path / "finnish"}, "covers almost none.*another language"),
        ({"lexicon": tmp_path / "swapped.tsv"}, "swapped.tsv: its columns seem swapped"),
        ({"src_lang": "fr"}, "is for es-en, not for fr-en"),
        ({"model": tmp_path}, "not a model"),
    ]
    for options, message in cases:
        with pytest.raises(smtmine.InputError, match=message):
            mine(**options)
    assert list(read_pairs(tmp_path / "out" / "pairs.tsv")) == before


def test_a_model_of_a_later_format_is_refused(model, tmp_path):
    about = json.loads((model / "model.json").read_text()) | {"format_version": 99}
    (tmp_path / "model.json").write_text(json.dumps(about))
    with pytest.raises(smtmine.InputError, match="format version 99"):
        smtmine.score_pairs(model=tmp_path)


GOOD = "El gobierno anunció un nuevo plan.\tThe government announced a new plan."
BAD = "El gobierno anunció un nuevo plan.\tHeavy rain fell on Tuesday."
ODD = ["\t", "", "hola\thello", "zzz qqq www.\txxx yyy kkk.", "la " * 300 + "\tthe"]


@pytest.mark.parametrize("method", get_args(Method))
def test_odd_lines_give_no_rows_and_no_error(model, tmp_path, caplog, method):
    (tmp_path / "in").write_text("\n".join([*ODD, GOOD]), "utf-8")
    # PESA finds a span in any pair, and as published all are written, at a confidence of 0.
    options = {
        "model": model,
        "method": method,
        "min_confidence": 0.0001 if method == "pesa" else None,
        "model_a": smtmine.ModelAOptions(max_stop_words=1) if method == "model-a" else None,
    }
    smtmine.extract_pairs(tmp_path / "in", out=tmp_path / "out", **options)
    assert {int(pair.src_doc) for pair in read_pairs(tmp_path / "out")} == {len(ODD) + 1}
    assert "skipped 1 es sentences" in caplog.text


def test_score_adds_a_column_to_each_line(cli, model):
    lines = [GOOD, BAD + "\tmore", *ODD]
    rows = [
        row.rsplit("\t", 1)
        for row in cli("score", "--model", model, stdin="\n".join(lines)).stdout.splitlines()
    ]
    assert [line for line, _ in rows] == lines
    assert float(rows[0][1]) > 0.9 > 0.1 > float(rows[1][1])
    assert cli("score", "--model", model, stdin=GOOD).stdout == "\t".join(rows[0]) + "\n"


def test_score_answers_before_its_input_ends(model):
    command = [sys.executable, "-m", "smtmine", "score", "--model", model]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(f"{GOOD}\n".encode())
        process.stdin.flush()
        assert select.select([process.stdout], [], [], 120)[0]
        assert process.stdout.readline().decode().startswith(GOOD)


@pytest.mark.parametrize("case", get_args(Case))
def test_export_gives_the_corpus_of_the_run(mine, tmp_path, monkeypatch, case):
    monkeypatch.setattr(scored_pairs, "_BATCH", 7)
    assert {pair.kind for pair in mine(case=case)} == {"sentence", "fragment"}
    smtmine.export(tmp_path / "out" / "pairs.tsv", out=tmp_path / "again", case=case, **LANGS)
    for lang in LANGS.values():
        corpus = (tmp_path / "out" / f"corpus.{lang}").read_bytes()
        assert (tmp_path / f"again.{lang}").read_bytes() == corpus


@pytest.mark.parametrize("command", ["score", "extract"])
def test_a_line_without_a_tab_is_named(cli, model, command):
    assert (
        "standard input:2"
        in cli(command, "--model", model, stdin=f"{GOOD}\nno tab\n", status=1).stderr
    )


@pytest.fixture(scope="module")
def tiny_seed_model(data, tmp_path_factory):
    out = tmp_path_factory.mktemp("tiny")
    return smtmine.train(data / "seed" / "es-en-tiny", out=out, **LANGS).folder


@pytest.fixture(scope="module")
def news_scores(data, tiny_seed_model):
    news = data / "collections" / "news-es-en"
    found = smtmine.mine(news / "es.jsonl", news / "en.jsonl", model=tiny_seed_model, **LANGS)
    return smtmine.evaluate_pairs(found.folder / "pairs.tsv", news / "gold.tsv")


def test_news_from_the_tiny_seed(news_scores):
    assert news_scores.f1 >= 92
    assert news_scores.precision >= 95
    assert news_scores.recall_by_kind["fragment"] >= 78


@pytest.mark.xfail(strict=True, reason="about 80: dangling words are cut, and the cut is stricter")
def test_news_fragments_have_the_recall_of_release_0_2(news_scores):
    assert news_scores.recall_by_kind["fragment"] >= 82


def test_upper_sorbian_without_dates_or_documents(data, tmp_path):
    bucc = data / "collections" / "bucc-hsb-de"
    options = {"src_lang": "hsb", "tgt_lang": "de", "method": "sentences", "rounds": 1}
    smtmine.mine(
        bucc / "hsb.tsv", bucc / "de.tsv", seed=data / "seed" / "hsb-de", out=tmp_path, **options
    )
    scores = smtmine.evaluate_pairs(tmp_path / "pairs.tsv", bucc / "gold.tsv")
    assert scores.f1 >= 94
    assert scores.precision >= 95


def test_a_fragment_stops_at_a_number_that_differs(model, tmp_path):
    src = "El gobierno anunció un nuevo plan para la ciudad con 40 escuelas."
    tgt = "The government announced a new plan for the city with 75 schools."
    (tmp_path / "in").write_text(f"{src}\t{tgt}\n", "utf-8")
    smtmine.extract_pairs(tmp_path / "in", model=model, out=tmp_path / "out")
    (pair,) = read_pairs(tmp_path / "out")
    assert pair.src_text.startswith("El gobierno anunció")
    assert "40" not in pair.src_text


def test_score_and_extract_give_a_line_the_same_confidence(model, tmp_path):
    (tmp_path / "in").write_text(f"{GOOD}\n", "utf-8")
    smtmine.score_pairs(tmp_path / "in", model=model, out=tmp_path / "scored")
    smtmine.extract_pairs(tmp_path / "in", model=model, out=tmp_path / "out", method="sentences")
    (pair,) = read_pairs(tmp_path / "out")
    scored = float((tmp_path / "scored").read_text("utf-8").split("\t")[-1])
    assert pair.confidence == pytest.approx(scored, abs=0.01)


def test_score_tells_near_misses_in_crawled_pairs(data, tiny_seed_model, tmp_path):
    folder = data / "noise" / "paracrawl-es-en"
    smtmine.score_pairs(folder / "pairs.tsv", model=tiny_seed_model, out=tmp_path / "out")
    labels = [row[0] for row in (folder / "labels.tsv").read_text().splitlines()[1:]]
    scores = [float(row.split(b"\t")[-1]) for row in (tmp_path / "out").read_bytes().splitlines()]
    kept, given = Counter(compress(labels, (x > 0.5 for x in scores))), Counter(labels)
    assert kept["V"] / given["V"] >= 0.86
    assert kept["A"] / given["A"] <= 0.34
