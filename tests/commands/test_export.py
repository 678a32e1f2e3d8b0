import csv

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from translate.storage.tmx import tmxfile

from smtmine.commands.export import Exported, export
from smtmine.formats.files.text_files import ReadOptions, read_lines
from smtmine.formats.parallel.reader import read_parallel
from smtmine.formats.run.pairs import COLUMNS, Pair, read_pairs, write_pairs
from smtmine.runtime.errors import SmtmineError

TEXTS = [
    ('"Sí", <b>R&D</b> | [1]', '"Yes" ]]> &amp; \\n'),
    ("=1+1", "NA"),
    ('"abre', "007"),
    ("汉字 😀", "null"),
]
PAIRS = [
    Pair(f"00{k}", 0, len(src), "<&>", 3, 3 + len(tgt), "sentence", "auto", 1 - k / 4, src, tgt)
    for k, (src, tgt) in enumerate(TEXTS)
]
ROWS = [list(pair[: len(COLUMNS)]) for pair in PAIRS]
IDS_AS_TEXT = dict.fromkeys(["src_doc", "tgt_doc", "src_text", "tgt_text"], str)


@pytest.fixture
def exported(tmp_path):
    def run(format, pairs=PAIRS, out="out", **options):
        write_pairs(tmp_path / "pairs.tsv", pairs)
        languages = {"src_lang": "es", "tgt_lang": "en"}
        return export(
            tmp_path / "pairs.tsv", out=tmp_path / out, format=format, **languages, **options
        )

    return run


def test_pairs_read_back_by_the_documented_recipe(tmp_path):
    write_pairs(path := tmp_path / "pairs.tsv", PAIRS)
    frame = pd.read_csv(path, sep="\t", quoting=csv.QUOTE_NONE, na_filter=False, dtype=IDS_AS_TEXT)
    assert frame.to_numpy().tolist() == ROWS


@given(st.text(), st.text())
def test_any_text_stays_in_its_cell_at_its_length(tmp_path_factory, src, tgt):
    path = tmp_path_factory.getbasetemp() / "any.tsv"
    write_pairs(path, [PAIRS[0]._replace(src_text=src, tgt_text=tgt)])
    (pair,) = read_pairs(path)
    for before, after in ((src, pair.src_text), (tgt, pair.tgt_text)):
        assert all(a == b or (a.isspace() and b == " ") for a, b in zip(before, after, strict=True))


def test_json_lines_read_back_in_pandas(tmp_path, exported):
    exported("jsonl")
    frame = pd.read_json(tmp_path / "out", lines=True, dtype=False, precise_float=True)
    assert (tuple(frame.columns), frame.to_numpy().tolist()) == (COLUMNS, ROWS)


def test_tmx_reads_back_in_translate_toolkit(tmp_path, exported):
    exported("tmx", [*PAIRS, PAIRS[0]._replace(src_text="a\0b\x1bc", tgt_text="d\uffffe")])
    units = tmxfile.parsestring((tmp_path / "out").read_bytes()).units
    assert [(unit.source, unit.target) for unit in units] == [*TEXTS, ("a b c", "d e")]
    assert (
        list(read_parallel(tmp_path / "out", "es", "en", ReadOptions(repair=False)))[:-1] == TEXTS
    )


def test_text_is_normalised(tmp_path, exported):
    odd = "Ma\u0301s\xa0de\u202f1 \u200b co\xadche", "\ufeffIt’s"
    exported("text", [PAIRS[0]._replace(src_text=odd[0], tgt_text=odd[1])])
    assert (tmp_path / "out.es").read_text("utf-8") == "Más de 1 coche\n"
    assert (tmp_path / "out.en").read_text("utf-8") == "It's\n"


def test_text_with_a_stricter_cut(tmp_path, exported):
    assert exported("text", out="out.gz", min_confidence=0.75) == Exported(read=4, written=2)
    assert list(read_parallel(tmp_path / "out", "es", "en", ReadOptions(repair=False))) == TEXTS[:2]


def test_a_percentage_as_the_cut_is_refused_and_keeps_the_earlier_output(tmp_path, exported):
    exported("text")
    with pytest.raises(SmtmineError, match="--min-confidence is a share from 0 to 1"):
        exported("text", min_confidence=90)
    assert len(list(read_lines(tmp_path / "out.es"))) == len(PAIRS)


def test_moses_text_has_no_empty_or_repeated_line(tmp_path, exported):
    others = [PAIRS[0]._replace(src_text=text) for text in (TEXTS[0][0].upper(), "\u200b")]
    assert exported("moses", [PAIRS[0], *others]) == Exported(read=3, written=1)
    assert list(read_lines(tmp_path / "out.es")) == [
        "&quot; sí &quot; , &lt; b &gt; r &amp; d &lt; / b &gt; &#124; &#91; 1 &#93;"
    ]


def test_a_bad_row_leaves_earlier_output_or_is_skipped(tmp_path, cli):
    write_pairs(path := tmp_path / "pairs.tsv", [PAIRS[0], PAIRS[1]._replace(confidence=7)])
    (out := tmp_path / "out.jsonl").write_text("earlier")
    command = ("export", path, "-s", "es", "-t", "en", "--format", "jsonl", "-o", out)
    assert "pairs.tsv:3: '7.0000' is not a number from 0 to 1" in cli(*command, status=1).stderr
    assert out.read_text() == "earlier"
    assert "out.jsonl.skipped.tsv" in cli(*command, "--skip-bad").stderr
    assert len(list(read_lines(out))) == 1
