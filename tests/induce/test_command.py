import json
import shutil

import pytest

from smtmine.commands.induction import induce_lexicon
from smtmine.formats.parallel.wordlist import read_wordlist
from smtmine.formats.run.lexicon import read_lexicon
from smtmine.formats.run.pairs import read_pairs
from smtmine.induce.em import Inducer
from smtmine.pipeline.model.folder import Model
from smtmine.runtime.errors import InputError, SmtmineError


def write(folder, src, tgt, entries):
    for name, lines in (("src", src), ("tgt", tgt), ("seed", map("\t".join, entries))):
        (folder / f"{name}.txt").write_text("".join(f"{line}\n" for line in lines), "utf-8")


def induce(folder, src="src.txt", tgt="tgt.txt", out="out", **options):
    options = {"src_lang": "es", "tgt_lang": "en", "jobs": 1, **options}
    return induce_lexicon(
        folder / src, folder / tgt, lexicon=folder / "seed.txt", out=folder / out, **options
    )


@pytest.fixture(scope="module")
def finished(cipher, cli, tmp_path_factory):
    folder = tmp_path_factory.mktemp("induce")
    untidy = ["", *cipher.src, " ", cipher.src[0].upper(), "1s " * 17]
    write(folder, untidy, cipher.tgt, [*cipher.seed, ("ausente", "absent")])
    options = "-s", "es", "-t", "en", "--tokenized", "--lexicon", "seed.txt", "-o", "out"
    return folder, cli("induce", "src.txt", "tgt.txt", *options, cwd=folder)


def test_the_pairs_point_at_their_lines(finished, cipher):
    folder, _ = finished
    pairs = list(read_pairs(folder / "out/pairs.tsv"))
    assert cipher.f1([(pair.src_text, pair.tgt_text) for pair in pairs]) > 0.95
    src, tgt = ((folder / name).read_text().split("\n") for name in ("src.txt", "tgt.txt"))
    for pair in pairs:
        assert src[int(pair.src_doc) - 1][pair.src_start : pair.src_end] == pair.src_text
        assert tgt[int(pair.tgt_doc) - 1][pair.tgt_start : pair.tgt_end] == pair.tgt_text
        assert pair.kind == "phrase"
        assert 0.5 <= pair.confidence <= 1
    assert len(Model.load(folder / "out/model").bitext) == len(pairs) + len(cipher.seed) + 1
    assert len((folder / "out/corpus.links").read_text().splitlines()) == len(pairs)


def test_the_lexicon_can_replace_the_seed(finished, cipher):
    path = finished[0] / "out/lexicon.tsv"
    seeded = {entry[:2] for entry in read_lexicon(path) if entry.in_seed}
    assert seeded == {*cipher.seed, ("ausente", "absent")}
    assert len(set(read_wordlist(path)) & set(cipher.words)) > 0.9 * len(cipher.words)


def test_iterations_and_dropped_lines_are_reported(finished):
    folder, result = finished
    record = json.loads((folder / "out/run.json").read_text())
    assert "dropped 2 blank, 1 repeated, 1 overlong" in result.stderr
    assert record["stages"][0]["counts"]["blank source phrases"] == 2
    last = record["iterations"][-1]
    assert list(last) == ["iteration", "pairs", "lexicon_entries", "agreement_ratio"]
    assert last["pairs"] == record["output"]["phrases"]
    assert f"iteration {last['iteration']}: {last['pairs']:,} pairs" in result.stderr
    assert not result.stdout


def test_an_interrupted_run_goes_on_after_its_last_iteration(finished, tmp_path, monkeypatch):
    for file in finished[0].glob("*.txt"):
        shutil.copy(file, tmp_path)
    iterate, calls = Inducer.iterate, []

    def interrupted_once(self, last):
        calls.append(last.number if last else 0)
        if len(calls) == 3:
            raise KeyboardInterrupt
        return iterate(self, last)

    monkeypatch.setattr(Inducer, "iterate", interrupted_once)
    with pytest.raises(KeyboardInterrupt):
        induce(tmp_path, tokenized=True)
    summary = induce(tmp_path, tokenized=True)
    assert calls == [0, 1, 2, *range(2, summary.iterations)]
    for name in ("pairs.tsv", "lexicon.tsv", "corpus.es", "corpus.links"):
        assert (tmp_path / "out" / name).read_bytes() == (finished[0] / "out" / name).read_bytes()


def write_articles(folder, cipher):
    """Each phrase stands in two articles."""

    def articles(phrases):
        texts = [", ".join(phrases[start : start + 20]) for start in range(0, len(phrases), 10)]
        return [json.dumps({"id": n, "text": f"Él:\n{text}."}) for n, text in enumerate(texts)]

    write(folder, articles(cipher.src), articles(cipher.tgt), cipher.seed)


def add_rubbish(folder, cipher):
    """Both sides get numbers and a name, and the source gets phrases of the target language."""
    with (folder / "src.txt").open("a") as src, (folder / "tgt.txt").open("a") as tgt:
        for number in range(3):
            shared, foreign = f"4 5 6 7 8, Van der Berg, {number}.", ", ".join(cipher.tgt[:40])
            print(json.dumps({"id": f"x{number}", "text": shared}), file=tgt)
            print(json.dumps({"id": f"x{number}", "text": f"{shared}\n\n{foreign}."}), file=src)


def test_phrases_are_gathered_from_articles_without_their_rubbish(cipher, tmp_path):
    write_articles(tmp_path, cipher)
    add_rubbish(tmp_path, cipher)
    induce(tmp_path, iterations=5)
    articles = list(map(json.loads, (tmp_path / "src.txt").read_text().splitlines()))
    pairs = list(read_pairs(tmp_path / "out/pairs.tsv"))
    right = sum(pair.src_text.replace("s", "t") == pair.tgt_text for pair in pairs)
    assert right > max(500, 0.9 * len(pairs))
    for pair in pairs:
        assert all(word.startswith("s") for word in pair.src_text.split())
        assert articles[int(pair.src_doc)]["text"][pair.src_start : pair.src_end] == pair.src_text


@pytest.mark.parametrize(
    ("src", "entries", "options", "message"),
    [
        (["la casa"], [("house", "casa")], {}, "seed.txt: its columns seem swapped"),
        (["la casa"], [("perro", "dog")], {}, "seed.txt: matches no word of the lists"),
        (["la casa"], [], {}, "seed.txt: the word list is empty"),
        (["", " "], [("casa", "house")], {}, "src.txt: holds no text"),
        (["la casa"], [("casa", "house")], {"gather": True}, "src.txt: no word of it recurs"),
        (["casa " * 17], [("casa", "house")], {"gather": False}, "src.txt: every line has over"),
    ],
)
def test_bad_input(tmp_path, src, entries, options, message):
    write(tmp_path, src, ["the house"], entries)
    with pytest.raises(InputError, match=message):
        induce(tmp_path, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"reverse": True},
        {"iterations": 0},
        {"agreement": "hard"},
        {"tgt_lang": "es"},
        {"terms": "terms.txt", "plain": True},
    ],
)
def test_bad_options_leave_no_folder(tmp_path, options):
    with pytest.raises(SmtmineError):
        induce(tmp_path, **options)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize("src", ["casa", "casa " + "muy " * 15])
def test_lists_of_one_phrase_give_a_whole_folder(tmp_path, plain, src):
    write(tmp_path, [src], ["house"], [("casa", "house")])
    summary = induce(tmp_path, plain=plain, gather=False)
    assert summary.pairs == len(list(read_pairs(tmp_path / "out/pairs.tsv"))) <= 1
    assert (tmp_path / "out/report.html").is_file()
