import json
from pathlib import Path

import pytest

from smtmine import align_corpus, evaluate_links, symmetrize, train
from smtmine.runtime.errors import InputError

SEED = Path(__file__).parents[2] / "corpora/sample/seed"
LANGUAGES = {"src_lang": "es", "tgt_lang": "en"}


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    folder = tmp_path_factory.mktemp("align")
    align_corpus(SEED, **LANGUAGES, out=folder / "links", save=folder / "saved")
    return folder


def test_a_saved_aligner_gives_its_training_text_the_same_links_from_a_pipe(cli, trained):
    sides = (SEED.with_suffix(f".{lang}").read_text().splitlines() for lang in ("es", "en"))
    text = "".join(f"{src} ||| {tgt}\n" for src, tgt in zip(*sides, strict=True))
    result = cli("align", "-s", "es", "-t", "en", "--model", trained / "saved", stdin=text)
    assert result.stdout == (trained / "links").read_text()
    assert result.stdout.count("\n") == text.count("\n")
    assert "agreement of the two directions" in result.stderr


def test_one_line_out_for_each_line_in(cli, trained):
    lines = ["Oslo\tOslo", "", "\tempty", "y " * 501 + "\tand", "\u200b a\xa0b Oslo\tOslo"]
    options = "-s", "es", "-t", "en", "--tokenized", "-q", "--model", trained / "saved"
    result = cli("align", *options, stdin="\n".join(lines))
    *first, last = result.stdout.splitlines()
    assert first == ["0-0", "", "", ""]
    assert "2-0" in last.split()  # positions are those that Moses would count
    assert "over 500 tokens: 1" in result.stderr


def test_a_model_from_train_serves(tmp_path):
    train(SEED, **LANGUAGES, out=tmp_path / "model")
    (tmp_path / "pair.tsv").write_text("El gobierno y Oslo.\tThe government and Oslo.\n")
    align_corpus(
        tmp_path / "pair.tsv", **LANGUAGES, model=tmp_path / "model", out=tmp_path / "links"
    )
    assert (tmp_path / "links").read_text() == "0-0 1-1 2-2 3-3 4-4\n"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"src_lang": "fr"}, "is for es-en, not for fr-en"),
        ({"agreement": "soft"}, "--agreement hard"),
    ],
)
def test_options_must_suit_the_model(trained, options, message):
    with pytest.raises(InputError, match=message):
        align_corpus(SEED, **LANGUAGES | options, model=trained / "saved")


def test_a_malformed_line_is_named_and_leaves_the_output_alone(tmp_path):
    (tmp_path / "pairs.tsv").write_text("uno\tone\ndos\ttwo\ntres three\n")
    (tmp_path / "links").write_text("earlier")
    with pytest.raises(InputError, match=r"pairs\.tsv:3"):
        align_corpus(tmp_path / "pairs.tsv", **LANGUAGES, out=tmp_path / "links")
    assert (tmp_path / "links").read_text() == "earlier"


@pytest.fixture
def files(tmp_path):
    contents = {"found": "0-0 1-1 2-2 3-3\n0-0\n", "gold": "0-0 1?1 4-4\n", "other": "1-1\n\n"}
    for name, content in contents.items():
        (tmp_path / name).write_text(content)
    return tmp_path


def test_symmetrize(cli, files):
    result = cli("symmetrize", files / "found", files / "other", "--heuristic", "intersect")
    assert result.stdout == "1-1\n\n"


def test_eval_links_scores_as_many_lines_as_the_gold_has(cli, files):
    scores = json.loads(cli("eval", "links", files / "found", files / "gold", "--json").stdout)
    assert scores == {"aer": 50.0, "precision": 50.0, "recall": 50.0, "sentences": 1}


@pytest.mark.parametrize("command", [symmetrize, evaluate_links])
def test_a_short_file_is_refused_with_both_counts(files, command):
    (files / "short").write_text("0-0\n")
    with pytest.raises(InputError, match=r"has 1 lines, but .* has 2"):
        command(files / "short", files / "found")
