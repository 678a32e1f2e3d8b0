"""Searching, filtering and reading, in Chromium."""

import tarfile
from pathlib import Path

import pytest

import smtmine
from smtmine.formats.run.pairs import Context
from smtmine.formats.run.sample import AlignedDocuments, DocumentText, Step
from smtmine.report import run_pairs

MARKUP = '</script><img src="x"> &amp; {{ 7 }} <!--'
LONG = " ".join(f"كلمة{k}" for k in range(60))
DOCUMENTS = AlignedDocuments(
    *(MARKUP, "t", 0.5, 0.5, 0.5, 3),
    [
        Step("sentence", 0, 5, 27, 31, 0.7, 0.7),
        Step("joined", 6, 15, 0, 13, 0.9, 0.2),
        Step("fragment", 20, 24, 21, 25, 0.8, 0.9),
    ],
    DocumentText("😀 one\ntwo\nthree\nand four", True, ""),
    DocumentText(f"TWO THREE too\nalone\n(FOUR)\n ONE\n{MARKUP}", False, "10-13"),
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory, write_run, pair):
    context = Context("قالت الحكومة إن ", " ستفتح العام المقبل.", "据报道，", "将于明年开通。")
    special = [
        pair("F", "😀 السِّكك الحديدية", "新 铁路", 0.7, kind="fragment", context=context),
        pair("M", MARKUP, "Café" * 60, 0.6, 0.1, "extra-target", tgt_doc=MARKUP),
        pair("L", LONG, "word " * 70, 0.5, 0.2, "number"),
        pair("T", "காட்டில் தீ பரவியது", "a forest fire", 0.65),
    ]
    plain = [pair(k, f"தமிழ் {k}", "Cricket" if k % 10 == 0 else "news", 0.99) for k in range(860)]
    folder = tmp_path_factory.mktemp("report")
    fields = {"settings": {"seed": "/long" * 50}, "fates": {"sentence": 5, "no_translation": 5}}
    write_run(folder, special + plain, shown_documents=[DOCUMENTS], notes=[MARKUP], **fields)
    return folder


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def search(page, query):
    page.fill("[name=search]", query)
    return page.inner_text("#found"), texts(page, "#list mark")


def test_search_sees_every_pair_and_marks_its_hits(folder, visit):
    page = visit(folder)
    assert search(page, "cricket") == ("86 of all 864 pairs", ["Cricket"] * 50)
    page.click("#more-pairs")
    assert len(texts(page, "#list article")) == 86
    assert page.is_hidden("#more-pairs")
    assert search(page, "தீ") == ("1 of all 864 pairs", ["தீ"])
    assert search(page, "السكك") == ("1 of all 864 pairs", ["السِّكك"])
    assert search(page, "CAFE")[1] == ["Café"] * 60
    assert search(page, "fire forest")[1] == ["forest", "fire"]
    assert search(page, '"fire forest"')[0] == "0 of all 864 pairs"
    assert search(page, "s17") == ("1 of all 864 pairs", [])
    assert page.locator("#sampled").count() == 0


def test_a_run_that_is_too_large_says_that_it_is_a_sample(
    tmp_path, write_run, pair, visit, monkeypatch
):
    monkeypatch.setattr(run_pairs, "MAX_PAIRS", 300)
    write_run(tmp_path, [pair(k, f"a {k}", "b") for k in range(1000)])
    page = visit(tmp_path)
    assert search(page, "b")[0] == "300 of a sample of 300 pairs"
    assert "a sample of 300 of the run's 1,000 pairs" in page.inner_text("#sampled")


def test_filters_combine_and_the_list_can_be_ordered(folder, visit):
    page = visit(folder)

    def listed():
        return texts(page, "#list .origin bdi:first-of-type")

    page.fill("[name=confidence-to]", "0.7")
    page.select_option("[name=order]", "doubtful")
    assert listed() == ["sL", "sM", "sT", "sF"]
    page.fill("[name=confidence-from]", "0.6")
    page.select_option("[name=kind]", "sentence")
    assert listed() == ["sM", "sT"]
    page.fill("[name=closeness-from]", "0.5")
    assert listed() == ["sT"]
    page.fill("[name=closeness-from]", "")
    page.select_option("[name=reason]", "extra-target")
    assert listed() == ["sM"]
    assert texts(page, "#list .passage")[0] == MARKUP
    assert page.locator("img").count() == 0


def test_a_fragment_stands_in_its_sentence_and_lights_its_links(folder, visit):
    page = visit(folder)
    page.select_option("[name=kind]", "fragment")
    assert texts(page, "#list .own") == ["😀 السِّكك الحديدية", "新 铁路"]
    assert texts(page, "#list .passage")[1] == "据报道，新 铁路将于明年开通。"
    directions = "all => all.map(each => getComputedStyle(each).direction)"
    assert page.locator("#list .passage").evaluate_all(directions) == ["rtl", "ltr"]
    page.locator(".word").nth(1).hover()
    assert texts(page, ".lit") == ["السِّكك", "铁路"]


@pytest.mark.parametrize("width", [360, 1200])
def test_nothing_is_wider_than_the_page(folder, visit, width):
    page = visit(folder, width)
    page.fill("[name=confidence-to]", "0.6")
    for summary in page.locator("summary").all():
        summary.click()
    page.wait_for_function("() => document.querySelectorAll('.diagram').length === 2")
    assert page.locator(".diagram line").count() == 60 + 1
    page.click("#documents li button")
    overflow = "all => all.map(each => each.scrollWidth - each.clientWidth)"
    assert set(page.locator("html, .diagram, .tall, #rows").evaluate_all(overflow)) == {0}


def test_a_document_pair_opens_to_both_texts(folder, visit):
    page = visit(folder)
    page.click("#documents li button")
    cells = texts(page, "#rows .passage")
    assert list(zip(cells[::2], cells[1::2], strict=True)) == [
        ("😀 one", ""),
        ("two\nthree", "TWO THREE too"),
        ("", "alone"),
        ("and four", "(FOUR)"),
        ("", f" ONE\n{MARKUP}"),
    ]
    assert texts(page, "#rows u") == ["too"]
    assert texts(page, "#rows .fragment") == ["four", "FOUR"]
    assert "only a part" in texts(page, "#names p")[1]
    page.locator(".paired").first.hover()
    assert texts(page, "#rows .lit") == ["😀 one", " ONE"]
    page.keyboard.press("Escape")
    assert page.is_hidden("#reader")


@pytest.mark.parametrize("archive", ["format-1", "format-2", "report-2", "report-3"])
def test_a_stored_run_is_drawn_again(tmp_path, visit, archive):
    """Each archive is from the demo. Those of the report hold only the files that it reads."""
    with tarfile.open(Path(__file__).parents[1] / "stored" / f"{archive}.tar.xz") as stored:
        stored.extractall(tmp_path, filter="data")
    smtmine.draw_report(tmp_path)
    page = visit(tmp_path)
    assert search(page, "hospitals beds")[1][:2] == ["Hospitals", "beds"]
    assert page.locator("#list summary").count() > 0
    assert page.locator("#to-mark li").count() > 20
    if archive == "report-2":
        assert "52% of es-inundaciones" in page.inner_text("#documents")
    if archive == "report-3":
        page.click("#documents li button")
        assert page.locator("#rows .paired").count() >= 4
        assert "source sentences were read" in page.inner_text("#funnel")
