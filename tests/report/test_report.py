"""What the page holds, as far as that can be seen without a browser."""

import re
import shutil
from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from smtmine.formats.run.lexicon import LexiconEntry
from smtmine.formats.run.pairs import Context
from smtmine.formats.run.run_record import RunRecord, Stage
from smtmine.formats.run.sample import AlignedDocuments, Sample, read_sample
from smtmine.report import charts, run_pairs
from smtmine.report.funnel import funnel_of
from smtmine.report.sampling import chosen_documents, joined_samples

MARKUP = '</script><img src="x"> &amp; {{ 7 }}'


@pytest.fixture(scope="module")
def folder(tmp_path_factory, write_run, pair):
    write_run(
        folder := tmp_path_factory.mktemp("report"),
        [pair(1, "a", "b"), pair(1, "c", "d", kind="fragment"), pair(2, MARKUP, "e")],
        [LexiconEntry("جديد", "新", 0.5, 0.5, 3, False), LexiconEntry("old", "旧", 1, 1, 9, True)],
        command="adapt",
        stages=[Stage("retrieve", 12.5, {"candidates": 4321})],
        funnel={"source articles": 8, "target articles": 5},
        fates={"sentence": 2, "fragment": 1, "no_partner": 1234564},
        histogram=[90, 5, 1, 1],
        cut=0.55,
        rounds=[{"round": k, "dev_bleu": 11.25 + k, "test_bleu": 13.5 + k} for k in range(3)],
        iterations=[{"iteration": k, "pairs": 777 * k} for k in range(3)],
        notes=[MARKUP, "repaired entities", "these collections share little"],
        warnings=["these collections share little"],
    )
    return folder


def test_the_page_has_every_part_and_fetches_nothing(folder):
    page = (folder / "report.html").read_text("utf-8")
    expected = ("1,234,567", "cut 0.55", "12.5 s", "BLEU per round", "15.50", "1,554", "جديد")
    assert [part for part in expected if part not in page] == []
    assert "旧" not in page
    assert not re.search(r"<[^>]+\s(src|href)=[\"']|url\(|@import|<img", page)


def test_the_first_screen_has_partners_and_warnings_and_the_repairs_come_last(folder):
    header, rest = (folder / "report.html").read_text("utf-8").split("</header>")
    assert re.findall("<dt>(.*)</dt><dd>(.*)</dd>", header) == [
        ("sentence pairs", "2"),
        ("fragments", "1"),
        ("of 8 ar articles had a partner", "25.0%"),
        ("of 5 zh articles had a partner", "40.0%"),
    ]
    assert "share little" in header
    assert "share little" not in rest
    assert rest.index("repaired entities") > rest.index('id="pairs"')


def test_the_command_draws_the_same_page_again(folder, cli, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy", ignore=shutil.ignore_patterns("*.html"))
    cli("report", copy)
    assert (copy / "report.html").read_bytes() == (folder / "report.html").read_bytes()
    (copy / "run.json").write_text('{"format_version": 99}')
    assert "format version 99" in cli("report", copy, status=1).stderr
    assert "has no run.json" in cli("report", tmp_path, status=1).stderr


@given(text=st.text(min_size=1) | st.text('"\t\r\n\0\x85\ufeff\ufffd ,;a', min_size=1))
@example(text='"a')
@example(text="\0" * 3000)
@example(text="\ufffd Ã© \x1a")
@settings(max_examples=8)
def test_whatever_a_run_writes_is_read_back(tmp_path_factory, write_run, pair, text):
    folder = tmp_path_factory.mktemp("any")
    phrase = pair(1, "a", text, 1, None, kind="phrase", src_doc="", tgt_doc="")
    write_run(folder, [pair(0, text, text, 0, src_doc=text, tgt_doc=text), phrase])
    found = run_pairs.read_run_pairs(folder, read_sample(folder / "sample.json"), 0)
    assert {(row.kind, row.closeness, row.reason) for row in found.rows} == {
        ("sentence", 0.8, "ok"),
        ("phrase", None, None),
    }
    if "\ufeff" not in text:  # which is dropped at the start of a line
        assert {row.example for row in found.rows} == {0, 1}


def test_the_funnel_only_shrinks_and_ends_at_the_paired_sentences():
    fates = {"sentence": 15, "fragment": 5, "below_cut": 10, "repeat": 0, "no_partner": 70}
    funnel = funnel_of(RunRecord("mine", "a", "b", fates=fates | {"later": 3}))
    assert funnel.total == 100
    assert [(e.fate, e.start) for e in funnel.losses] == [("no_partner", 30), ("below_cut", 20)]
    assert [each.size for each in funnel.kept] == [15, 5, 3]


def test_the_bar_that_holds_the_cut_is_divided():
    bins = charts.histogram([900, 503, 100], kept=119)
    assert [(each.pairs, each.kept) for each in bins] == [(900, 0), (503, 19), (100, 100)]


def test_the_chart_of_rounds_starts_at_zero_and_counts_the_kept_pairs(tmp_path, write_run):
    rounds = [{"round": 1, "pairs": 70, "kept": 90}, {"round": 2, "pairs": 80, "kept": 100}]
    page = write_run(tmp_path, [], rounds=rounds)
    assert '<div class="scale"><span>100</span><span>0</span>' in page
    assert 'series1">● pairs kept' in page
    assert re.search('<polyline points="(.*) "', page)[1] == "0.0,10.0 100.0,0.0"


def test_the_examples_show_rare_confidences_too_and_so_do_those_of_two_batches(
    tmp_path, write_run, pair
):
    samples = []
    for rare in (0.5, 0.6):
        write_run(tmp_path, [pair(k, f"{rare}", "b", 0.99 if k else rare) for k in range(900)])
        samples.append(read_sample(tmp_path / "sample.json"))
    assert sorted(each.confidence for each in samples[0].pairs) == [0.5] + [0.99] * 199
    joined = joined_samples(*samples).pairs
    assert sorted(each.confidence for each in joined) == [0.5, 0.6] + [0.99] * 198
    assert 70 < sum(each.src.text == "0.5" for each in joined) < 130


def test_batches_show_the_documents_that_one_run_would():
    first = AlignedDocuments("", "t", 1, 1, 1, 2, [])
    documents = [replace(first, src_doc=str(k), confidence=k * 37 % 100 / 100) for k in range(100)]
    batches = [Sample([], [], chosen_documents(part)) for part in (documents[:70], documents[70:])]
    chosen = chosen_documents(documents)
    assert [each.confidence for each in chosen[:2]] == [0.99, 0.98]
    assert chosen[-1].confidence < 0.5
    assert len(set(map(id, joined_samples(*batches).documents)) & set(map(id, chosen))) >= 16


def test_long_texts_make_the_sample_smaller_and_not_the_page_larger(
    tmp_path, write_run, pair, monkeypatch
):
    monkeypatch.setattr(run_pairs, "MAX_CHARACTERS", 1_000_000)
    text = '"" ' * 400
    worst = pair(0, text, text, src_doc=text, tgt_doc=text, context=Context(*[text] * 4))
    page = write_run(
        tmp_path,
        [worst._replace(src_start=k, src_end=k + 1) for k in range(300)],
        [LexiconEntry(text, text[1:], 1, 1, k, False) for k in range(300)],
        iterations=[{"iteration": k, "pairs": k} for k in range(20_000)],
        notes=[text] * 1000,
    )
    assert "a sample of 208 of the run's 300 pairs" in page
    assert len(page.encode()) < 3_000_000
