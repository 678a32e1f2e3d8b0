"""Exports from a run's folder: dates, closeness, workbooks, near-duplicates and splits."""

import json
import random
import tarfile
from pathlib import Path

import openpyxl
import pytest

import smtmine
from smtmine.formats.run import spreadsheet
from smtmine.formats.run.documents import DocumentPair, write_documents
from smtmine.formats.run.mined import MinedPair
from smtmine.formats.run.pairs import COLUMNS, Pair, write_pairs
from smtmine.formats.run.run_record import RunRecord, write_run_record


def sentence(*seed):
    rng = random.Random(str(seed))
    words = ("".join(rng.choices("abcdefghiklmnop", k=6)) for _ in range(10))
    return " ".join(words).capitalize() + "."


def pair(article, line, **changes):
    src, tgt = sentence("es", article, line), sentence("en", article, line)
    origin = f"es{article}", 0, 1, f"en{article}", 0, 1
    return MinedPair(*origin, "sentence", "auto", 0.95, src, tgt, 0.9)._replace(**changes)


@pytest.fixture
def run(tmp_path):
    def write(pairs):
        folder = tmp_path / "run"
        write_pairs(folder / "pairs.tsv", (Pair(*each[:-1]) for each in pairs))
        rows = "".join(f"ok\t{each.closeness:.4f}\n" for each in pairs)
        (folder / "evidence.tsv").write_text("reason\tcloseness\n" + rows)
        documents = [DocumentPair("es0", "en0", 1, 1, 1, "2024-10-31", "")]
        write_documents(folder / "documents.tsv", documents)
        write_run_record(folder / "run.json", RunRecord("mine", "es", "en"))
        return folder

    return write


def records(path):
    return [json.loads(line) for line in path.read_text("utf-8").splitlines()]


def test_a_folder_gives_languages_dates_and_closeness(run, tmp_path, cli):
    folder = run([pair(0, 0), pair(1, 0, closeness=0.4)])
    cli("export", folder, "--format", "tmx", "--min-closeness", 0.5, "-o", tmp_path / "out.tmx")
    tmx = (tmp_path / "out.tmx").read_text("utf-8")
    assert tmx.count("<tu>") == 1
    for part in ('xml:lang="es"', '"x-src-date">2024-10-31<', '"x-closeness">0.9<'):
        assert part in tmx
    smtmine.export(folder, format="jsonl", out=tmp_path / "out")
    dates = {"src_date": "2024-10-31", "tgt_date": None}
    assert records(tmp_path / "out")[0] == pair(0, 0)._asdict() | dates


def test_closeness_stays_with_its_pair_when_a_row_is_skipped(run, tmp_path):
    folder = run([pair(0, 0, kind="?"), pair(1, 0, closeness=0.25)])
    smtmine.export(folder, format="jsonl", out=tmp_path / "out", skip_bad=True)
    assert [each["closeness"] for each in records(tmp_path / "out")] == [0.25]


def test_the_evidence_of_an_edited_file_is_not_used(run, tmp_path):
    folder = run([pair(0, 0), pair(1, 0)])
    write_pairs(folder / "pairs.tsv", [Pair(*pair(1, 0)[:-1])])
    smtmine.export(folder, format="jsonl", out=tmp_path / "out")
    assert [each["closeness"] for each in records(tmp_path / "out")] == [None]


@pytest.mark.parametrize("name", ["format-1", "format-2"])
def test_folders_of_earlier_releases_export_but_have_no_closeness(name, tmp_path):
    with tarfile.open(Path(__file__).parents[1] / "stored" / f"{name}.tar.xz") as archive:
        archive.extractall(folder := tmp_path / "run", filter="data")
    smtmine.export(folder, out=tmp_path / "out")
    assert (tmp_path / "out.es").read_bytes() == (folder / "corpus.es").read_bytes()
    assert smtmine.export(folder, format="jsonl", split="dev=3", out=tmp_path / "out").written > 10
    assert records(tmp_path / "out.dev.jsonl")[0]["src_date"] is None
    with pytest.raises(smtmine.InputError, match=r"--min-closeness needs the evidence\.tsv"):
        smtmine.export(folder, min_closeness=0.5, out=tmp_path / "out")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"src_lang": "en", "tgt_lang": "es"}, "the run is from es to en"),
        ({"split": "dev=1,dev=2"}, "--split cannot be"),
        ({"split": {"train": 1}}, "--split cannot be"),
        ({"split": "test=-1"}, "--split cannot be"),
        ({"split": "dev=2,test=1"}, "too few pairs for --split: it asks for 3, but only"),
        ({"split": "dev=1"}, "none is left to train on"),
    ],
)
def test_a_refusal_leaves_earlier_files(run, tmp_path, options, message):
    folder = run([pair(0, 0), pair(0, 1), pair(0, 2)])
    (earlier := tmp_path / "out.dev.es").write_text("earlier")
    with pytest.raises(smtmine.SmtmineError, match=message):
        smtmine.export(folder, out=tmp_path / "out", **options)
    assert sorted(tmp_path.iterdir()) == [earlier, folder]
    assert earlier.read_text() == "earlier"


def test_dedupe_keeps_the_surest_and_closest_copy(run, tmp_path):
    copy = pair(0, 0, src_text=pair(0, 0).src_text.upper(), confidence=0.99, closeness=0.5)
    folder = run([copy, pair(1, 0), pair(0, 0)])
    done = smtmine.export(folder, format="jsonl", dedupe=True, out=tmp_path / "out")
    assert (done.written, done.near_duplicates) == (2, 1)
    assert [each["closeness"] for each in records(tmp_path / "out")] == [0.9, 0.9]


def news():
    """Each story has a loose pair, a footer, and a reprint that has one line of its own."""
    footer = {"src_text": sentence("pie"), "tgt_text": sentence("footer"), "confidence": 0.6}
    for story in range(30):
        reprint = {"src_doc": f"copy{story}", "tgt_doc": f"copy{story}", "confidence": 0.7}
        yield from (pair(story, 0), pair(story, 1), pair(story, 2, closeness=0.3))
        yield from (pair(story, 3, kind="fragment"), pair(story, 4, **footer))
        yield pair(story, 2, **reprint, tgt_text="Otherwise worded.")
        yield pair(story, 5, **reprint)


def test_a_split_holds_out_whole_stories_with_their_reprints(run, tmp_path):
    def split(pairs):
        options = {"format": "jsonl", "split": {"dev": 6, "test": 9}}
        done = smtmine.export(run(pairs), out=tmp_path / "news.jsonl", **options)
        return done, [records(tmp_path / f"news.{name}.jsonl") for name in done.sets]

    done, (train, dev, test) = split(list(news()))
    assert done.sets == {"train": 22 * 6, "dev": 6, "test": 9}
    assert done.written + done.withheld == done.read
    assert {(p["kind"], p["confidence"], p["closeness"]) for p in dev + test} == {
        ("sentence", 0.95, 0.9)
    }
    stories = [{p["src_doc"].lstrip("escopy") for p in pairs} for pairs in (train, dev, test)]
    assert sum(map(len, stories)) == len(set.union(*stories)) == 30
    assert split(list(news())) == (done, [train, dev, test])


def test_no_copy_of_a_held_out_line_is_in_another_set(run, tmp_path):
    """The line stands in too many articles for them to be reprints, and in longer lines too."""
    line = pair(0, 0).tgt_text
    good = [pair(k, 0, tgt_text=line.replace(".", f", {k} said.")) for k in range(20)]
    longer = pair(20, 0, tgt_text=f"{sentence('before')} {line}", kind="fragment")
    others = [pair(k, 1, closeness=0.1) for k in range(21)]
    folder, out = run([*good, longer, *others]), tmp_path / "out"
    done = smtmine.export(folder, format="text", split="test=1", out=out)
    assert done.sets == {"train": 20, "test": 1}
    assert line[:20] not in (tmp_path / "out.train.en").read_text()
    with pytest.raises(smtmine.SmtmineError, match="only 1 can be held out"):
        smtmine.export(folder, split="dev=1,test=1", out=out)


def test_long_articles_are_left_for_training_while_short_ones_suffice(run, tmp_path):
    pairs = [pair(k, line) for k in range(20) for line in range(1 if k < 8 else 12)]
    done = smtmine.export(run(pairs), format="text", split="dev=4,test=4", out=tmp_path / "out")
    assert done.sets["train"] == 12 * 12


def test_the_bar_is_lowered_with_a_warning(run, tmp_path, cli):
    folder = run([pair(k, 0, closeness=0.6) for k in range(5)])
    said = cli("export", folder, "--split", "test=2", "-o", tmp_path / "out.gz").stderr
    assert "dev and test have a confidence of 0.8 and a closeness of 0.5" in said
    assert "3 for train, 2 for test" in said
    assert (tmp_path / "out.test.es.gz").is_file()
    cli("export", folder, "--split", "test=2", status=2)


def test_every_text_in_a_workbook_is_a_text_cell(run, tmp_path, monkeypatch):
    monkeypatch.setattr(spreadsheet, "_MAX_ROWS", 4)
    texts = ["=1+1", "+44 20", "-3", "@SUM(A1)", "#N/A", "007"]
    folder = run([pair(0, 0, src_text=text, tgt_text="a\x01_x0041_") for text in texts])
    (folder / "terms.tsv").write_text(
        "src\ttgt\tconfidence\trank\tsrc_example\n=A1\t2024\t0.9\t1\t\nx\ty\t0.1\t2\tz\n"
    )
    options = {"format": "xlsx", "min_confidence": 0.5, "out": tmp_path / "out.xlsx"}
    smtmine.export(folder, **options)
    book = openpyxl.load_workbook(options["out"])
    assert book.sheetnames == ["terms", "pairs", "pairs 2"]
    rows = [row for sheet in book.worksheets[1:] for row in sheet.iter_rows(min_row=2)]
    cells = [row[COLUMNS.index("src_text")] for row in rows]
    assert [(cell.value, cell.data_type) for cell in cells] == [(text, "s") for text in texts]
    assert rows[0][COLUMNS.index("confidence")].value == 0.95
    assert rows[0][COLUMNS.index("tgt_text")].value in ("a _x0041_", "a _x005F_x0041_")
    assert smtmine.export(folder / "terms.tsv", **options).terms == 1
    (_, row) = openpyxl.load_workbook(options["out"])["terms"].iter_rows(max_col=4)
    assert [(c.value, c.data_type) for c in row] == [
        ("=A1", "s"),
        ("2024", "s"),
        (0.9, "n"),
        (1, "n"),
    ]


def test_a_term_whose_confidence_was_blanked_is_exported(tmp_path):
    (tmp_path / "terms.tsv").write_text("src\ttgt\tconfidence\nmoyeu\thub\t\nmoyeu\tnut\t0.1\n")
    out = tmp_path / "out.xlsx"
    smtmine.export(tmp_path / "terms.tsv", format="xlsx", min_confidence=0.5, out=out)
    assert list(openpyxl.load_workbook(out)["terms"].values)[1:] == [("moyeu", "hub", None)]


def test_a_text_too_long_for_a_cell_is_refused(run, tmp_path, cli):
    folder = run([pair(0, 0, src_text="a" * 40_000)])
    said = cli("export", folder, "--format", "xlsx", "-o", tmp_path / "out.xlsx", status=1).stderr
    assert "too long for a cell" in said
    assert not (tmp_path / "out.xlsx").exists()
