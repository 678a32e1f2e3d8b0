import csv
import gzip
import json
import re
import shutil

import pytest
import typer

from smtmine.cli.main import app
from smtmine.commands.adaptation import adapt
from smtmine.commands.demo import SAMPLE
from smtmine.commands.prepare import detokenize, tokenize
from smtmine.commands.translation import translate
from smtmine.formats.parallel.reader import read_parallel
from smtmine.formats.run.pairs import read_pairs
from smtmine.pipeline.adapt import rounds
from smtmine.pipeline.adapt.held_out import LeakFinder
from smtmine.runtime.errors import SmtmineError
from smtmine.text.tokens import Tokenizer

# Model-written: the words of the sample's articles in new sentences. The last pair of dev is in
# the seed, and the last of test is in both collections.
SETS = {
    "dev": [
        ("Las fuertes lluvias causaron daños.", "Heavy rains caused damage."),
        ("Los bomberos rescataron a dos familias.", "Firefighters rescued two families."),
        ("El banco central subió los precios.", "The central bank raised prices."),
        ("La moneda perdió valor frente al dólar.", "The currency lost value against the dollar."),
    ],
    "test": [
        ("Las familias tuvieron que abandonar sus casas.", "Families had to leave their homes."),
        ("El gobierno subió los tipos de interés.", "The government raised interest rates."),
        ("Se espera más lluvia para el jueves.", "More rain is expected for Thursday."),
    ],
}
COLLECTIONS = SAMPLE / "news.es.jsonl", SAMPLE / "news.en.jsonl"


@pytest.fixture(scope="module")
def options(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sets")
    seed = read_parallel(SAMPLE / "seed", "es", "en")
    narrow = [pair for pair in seed if not re.search("bomberos|fuertes|tipos|abandon", pair[0])]
    for name, pairs in {"seed": narrow, **SETS}.items():
        (folder / name).write_text("".join(f"{src}\t{tgt}\n" for src, tgt in pairs))
    files = {name: folder / name for name in ("seed", *SETS)}
    return {"src_lang": "es", "tgt_lang": "en", "tune": False, "rounds": 1, **files}


@pytest.fixture(scope="module")
def adapted(options, tmp_path_factory):
    return adapt(*COLLECTIONS, **options, out=tmp_path_factory.mktemp("adapted") / "out folder")


@pytest.fixture
def copy(adapted, tmp_path):
    return shutil.copytree(adapted.folder, tmp_path / "out")


def table(folder):
    with (folder / "bleu.tsv").open() as file:
        return [
            {name: float(cell) for name, cell in row.items()}
            for row in csv.DictReader(file, delimiter="\t")
        ]


def steps(folder):
    return {step: step.stat().st_mtime_ns for step in folder.glob(".smtmine-work/steps/*")}


def test_mined_pairs_raise_bleu_and_lower_the_unknown_words(adapted):
    seed, mined = rows = table(adapted.folder)
    assert rows == list(adapted.rounds)
    assert list(seed)[:4] == ["round", "pairs", "dev_bleu", "test_bleu"]
    assert (seed["pairs"], seed["test_p"], adapted.best_round) == (0, 1, 1)
    assert mined["test_bleu"] > seed["test_bleu"]
    assert mined["test_unknown"] < seed["test_unknown"]
    assert mined["pairs"] == len((adapted.folder / "pairs.tsv").read_text().splitlines()) - 1


def test_the_system_that_is_left_gives_the_scored_translations(adapted, tmp_path):
    (tmp_path / "raw").write_text("".join(f"{src}\n" for src, _ in SETS["test"]))
    tokenize(tmp_path / "raw", lang="es", case="lower", out=tmp_path / "source")
    translate(tmp_path / "source", config=adapted.folder / "moses.ini", out=tmp_path / "target")
    detokenize(tmp_path / "target", lang="en", out=tmp_path / "text")
    assert (tmp_path / "text").read_text() == (adapted.folder / "translations/test.en").read_text()


def test_dev_and_test_are_kept_out_of_all_training(adapted):
    stages = json.loads((adapted.folder / "run.json").read_text())["stages"]
    [counts] = (stage["counts"] for stage in stages if stage["name"].startswith("hold out"))
    assert counts == {"seed pairs": 1, "source sentences": 1, "target sentences": 1}
    for name in ("tables/phrase-table.gz", "lm/lm.arpa.gz"):
        text = gzip.decompress((adapted.folder / name).read_bytes()).decode()
        assert "expected for thursday" not in text
        assert "currency lost value" not in text
        assert "firefighters rescued" in text


def test_leaks_are_recognised_in_other_spellings_and_within_longer_sentences():
    tokenizer = Tokenizer("en")
    long = "the long sentence that nobody would write twice by chance"
    finder = LeakFinder([["Thank you. It rained!", long, "..."]], tokenizer)
    leaks = ["THANK YOU", "It rained.", f"And then he said: {long}.", long[:-7]]
    others = ["Thank you all.", long[:30], "!"]
    assert finder.leaks(tokenizer.text(leaks + others)).tolist() == [True] * 4 + [False] * 3


def test_the_best_part_of_a_pool_is_added_without_its_copies_of_the_test(options, copy, tmp_path):
    helpful = [("la moneda", "the currency"), ("frente al dólar", "against the dollar")]
    useless = [(f"pulse la tecla {key}", f"press key {key}") for key in "bcdfg"]
    leak = ("EL GOBIERNO subió ayer los tipos de interés", "Yesterday, it all went up.")
    (pool := tmp_path / "pool").write_text(
        "".join(f"{s}\t{t}\n" for s, t in [*useless, leak, *helpful])
    )
    *before, last = adapt(*COLLECTIONS, **options, pool=pool, out=copy).rounds
    selected = [line.split("\t")[:2] for line in (copy / "selected.tsv").read_text().splitlines()]
    assert [row["pool"] for row in before] == [0, 0]
    assert (last["best"], last["pool"]) == (1, len(selected))
    assert last["dev_bleu"] > before[-1]["dev_bleu"]
    assert list(helpful[0]) in selected
    assert list(leak) not in selected
    stages = json.loads((copy / "run.json").read_text())["stages"]
    counts = next(stage["counts"] for stage in stages if stage["name"] == "rank the pool")
    assert counts == {"pairs": 7, "pairs near dev or test": 1}


def test_more_rounds_go_on_from_the_finished_ones_and_stop_when_dev_stalls(options, copy):
    before = steps(copy)
    result = adapt(*COLLECTIONS, **options | {"rounds": 9}, out=copy)
    assert before.items() < steps(copy).items()
    dev = [row["dev_bleu"] for row in result.rounds]
    assert len(dev) < 10
    assert dev[-1] < dev[-2] + 0.05
    assert result.best_round == dev.index(max(dev))


def test_command_with_no_rounds_tunes_and_scores_further_test_sets(cli, options, copy):
    sets = "--dev", options["dev"], "--test", options["test"], "--test", options["dev"]
    languages = "-s", "es", "-t", "en"
    cli(
        "adapt",
        *COLLECTIONS,
        *languages,
        "--seed",
        options["seed"],
        *sets,
        "--rounds",
        0,
        "-o",
        copy,
    )
    [row] = table(copy)
    assert row["test2_bleu"] == row["dev_bleu"]
    assert (copy / "corpus.es").read_text() == ""
    assert "LM0= 0.5\n" not in (copy / "moses.ini").read_text()


def test_every_option_of_mine_is_one_of_adapt():
    commands = typer.main.get_command(app).commands
    mine, own = ({o for p in commands[name].params for o in p.opts} for name in ("mine", "adapt"))
    assert mine - own == {"--append", "--relearn"}  # a run of adapt has no batches


def test_a_papers_setting_with_the_users_own_models(options, adapted, copy, tmp_path):
    lms = [shutil.copy(adapted.folder / "lm/lm.arpa.gz", tmp_path / name) for name in "ab"]
    paper = {"method": "model-a", "as_published": True, "preset": "high-recall"}
    own = {"lm": lms, "model": adapted.folder / "model", "case": "keep"}
    result = adapt(*COLLECTIONS, **options | paper | own, out=copy)
    assert result.rounds[0] == pytest.approx(adapted.rounds[0] | {"best": result.rounds[0]["best"]})
    assert result.rounds[1]["pairs"] > 0
    assert all(f"path={lm.resolve()} " in (copy / "moses.ini").read_text() for lm in lms)
    settings = json.loads((copy / "run.json").read_text())["settings"]
    assert settings["preset"] == "high-recall"
    assert "case:lc" in settings["bleu_signature"]


def test_a_zero_from_short_lines_is_explained(options, copy, tmp_path, caplog):
    (tmp_path / "dev").write_text("bomberos\tfirefighters\n")
    result = adapt(*COLLECTIONS, **options | {"dev": tmp_path / "dev", "rounds": 0}, out=copy)
    assert result.rounds[0]["dev_bleu"] == 0
    assert "the dev text is too short" in caplog.text


@pytest.mark.parametrize("needed", [-100, 100])
def test_induced_terms_are_used_only_if_dev_gains(options, adapted, copy, monkeypatch, needed):
    monkeypatch.setattr(rounds, "_STALLED", needed)
    result = adapt(*COLLECTIONS, **options, out=copy, induce=True)
    kinds = [pair.kind for pair in read_pairs(copy / "pairs.tsv")]
    assert len(kinds) == result.rounds[1]["pairs"]
    assert kinds.count("phrase") == len(kinds) - adapted.rounds[1]["pairs"]
    assert ("phrase" in kinds) == (needed < 0)
    assert "induced terms take dev BLEU from" in (copy / "run.json").read_text()


def test_a_system_of_subwords_runs_on_what_tokenize_cuts(cli, options, adapted, copy, tmp_path):
    result = adapt(*COLLECTIONS, **options, out=copy, subwords=600)
    assert result.rounds[0]["test_unknown"] < adapted.rounds[0]["test_unknown"]
    raw = "".join(f"{src}\n" for src, _ in SETS["test"])
    cutting = "--case", "lower", "--subwords", copy / "subwords.model"
    source = cli("tokenize", "-l", "es", *cutting, stdin=raw).stdout
    assert " ##" in source
    (tmp_path / "source").write_text(source)
    translate(tmp_path / "source", config=copy / "moses.ini", out=tmp_path / "target")
    detokenize(tmp_path / "target", lang="en", out=tmp_path / "text")
    assert (tmp_path / "text").read_text() == (copy / "translations/test.en").read_text()
    assert "##" not in (copy / "corpus.es").read_text()

    adapt(*COLLECTIONS, **options | {"rounds": 0}, out=copy)
    assert not (copy / "subwords.model").exists()
    assert "--subwords 8000 would translate them" in (copy / "run.json").read_text()


def test_finished_rounds_stay_when_moses_fails(options, copy, tmp_path):
    moses = tmp_path / "moses"
    moses.write_text(f"#!/bin/sh\nmkdir {tmp_path}/once || {{ echo gave up >&2; exit 3; }}\ncat\n")
    moses.chmod(0o755)
    with pytest.raises(SmtmineError, match="gave up"):
        adapt(*COLLECTIONS, **options, out=copy, moses=moses)
    assert [row["round"] for row in table(copy)] == [0]
    (tmp_path / "once").rmdir()  # it works once more: round 0 must not need it again
    assert len(adapt(*COLLECTIONS, **options, out=copy, moses=moses).rounds) == 2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"dev": "missing"}, "missing: no such file"),
        ({"test": SAMPLE / "seed"}, "every pair of the seed is in dev or test"),
        ({"moses": "no-such-moses"}, "no executable"),
        ({"lm": SAMPLE / "seed.en"}, "neither an ARPA file"),
        ({"subwords": 5}, "--subwords must be at least [0-9]{2}, since each letter"),
        ({"hierarchical": True}, "needs --moses"),
    ],
)
def test_bad_input_leaves_earlier_output(options, copy, change, message):
    before = (copy / "bleu.tsv").read_text()
    with pytest.raises(SmtmineError, match=message):
        adapt(*COLLECTIONS, **options | change, out=copy)
    assert (copy / "bleu.tsv").read_text() == before
