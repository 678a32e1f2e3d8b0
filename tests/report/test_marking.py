"""Marking a sample, in Chromium."""

import re
import shlex
import tarfile
from pathlib import Path

import pytest

import smtmine

MARKS = "[...document.querySelectorAll('#to-mark li')].map((row) => row.dataset.mark)"


@pytest.fixture(scope="module")
def pairs(pair):
    return [
        pair(k, f"=1+{k}", f'"<b>{k}</b>", he; said', 1 - k / 999, k * 7 % 100 / 100)
        for k in range(400)
    ]


@pytest.fixture(scope="module")
def folder(tmp_path_factory, write_run, pairs):
    write_run(folder := tmp_path_factory.mktemp("marks"), pairs)
    return folder


def press(page, row, mark):
    page.locator("#to-mark li").nth(row).get_by_text(mark, exact=True).click()


def press_many(page, marks):
    page.evaluate(
        """(marks) => marks.forEach((mark, k) =>
            document.querySelector(`#to-mark li:nth-child(${k + 1}) [value=${mark}]`).click())""",
        marks,
    )


def marks_of(page):
    return page.evaluate(MARKS)


def saved(page):
    with page.expect_download() as download:
        page.click("#save")
    return Path(download.value.path()).read_text("utf-8")


def load(page, content):
    page.evaluate("document.getElementById('loaded').value = ''")
    page.set_input_files("#file", {"name": "m.tsv", "mimeType": "text/plain", "buffer": content})
    page.wait_for_selector("#loaded:not(:empty)")
    return page.inner_text("#loaded")


def test_the_page_gives_the_file_and_the_figures_of_the_commands(folder, visit, cli, tmp_path):
    page = visit(folder)
    page.fill("#target", "0.7")
    press_many(page, ["close", "loose", "close", "close", "wrong", "close", "loose"] * 9)
    file = saved(page)
    smtmine.sample_pairs(folder, out=tmp_path / "unmarked.tsv")
    assert re.sub("(?m)^(close|loose|wrong)", "?", file) == (tmp_path / "unmarked.tsv").read_text()
    (tmp_path / "marks.tsv").write_text(file)
    printed = cli("eval", "precision", tmp_path / "marks.tsv", "--target", "0.7")
    for name, table in zip(("cuts", "closeness-cuts"), printed.stdout.split("\n\n"), strict=True):
        shown = page.inner_text(f"#{name}").replace(" to ", " ").split()
        assert list(map(float, shown)) == list(map(float, table.split("\n", 1)[1].split()))
    command = page.inner_text("#advice code")
    assert f"`{command}`" in printed.stderr
    cli(*shlex.split(command)[1:], cwd=folder)
    lines = len((folder / "checked.ar").read_text().splitlines())
    assert f"with {lines} pairs" in page.inner_text("#advice")


def test_a_target_is_a_share_or_a_percentage(folder, visit):
    page = visit(folder)
    press_many(page, ["wrong"] * 7 + ["close"] * 40)
    for target, advice in [
        *((each, "No cut meets the target of 98%") for each in ("0.98", "98", "98 %", "0,98")),
        *((each, "Give a target") for each in ("", "0", "high", "101", "1.2.3")),
        ("0.5", "meets the target of 50%"),
    ]:
        page.fill("#target", target)
        assert advice in page.inner_text("#advice")


def test_tabs_share_their_marks_and_a_mark_can_be_taken_back(folder, visit):
    first, second = visit(folder), visit(folder)
    press(first, 0, "close")
    press(second, 1, "wrong")
    press(second, 2, "loose")
    press(second, 2, "loose")
    press(first, 3, "loose")
    for page in (first, second, visit(folder)):
        page.wait_for_function(f"() => {MARKS}.slice(0, 4).join() === 'close,wrong,,loose'")
        assert page.inner_text("#marked") == "3 marked"


def test_marks_outlast_a_run_with_another_cut(tmp_path, write_run, pairs, visit):
    def marked(page):
        return {line.split("\t")[1] for line in saved(page).splitlines() if line[:5] == "loose"}

    write_run(tmp_path, pairs[:150])
    page = visit(tmp_path)
    press_many(page, ["loose"] * 120)
    before = marked(page)
    write_run(tmp_path, pairs)
    assert marked(visit(tmp_path)) == before
    assert len(before) == 120


def test_a_saved_file_is_loaded_and_so_is_an_old_one_or_a_spreadsheets(folder, visit):
    page = visit(folder)
    press_many(page, ["close", "wrong", "loose"])
    file = saved(page)
    press_many(page, ["close", "wrong", "loose"])
    assert not any(marks_of(page))
    assert load(page, file.encode()) == "Loaded 3 marks from m.tsv."
    assert marks_of(page)[:4] == ["close", "wrong", "loose", ""]

    texts = [line.split("\t")[1:3] for line in file.splitlines()[1:]]
    rows = [["mark", "src_text", "tgt_text"], ["y", *texts[0]], ["Y", *texts[3]], ["n", *texts[4]]]
    rows.append(["n", "another", "run"])
    csv = "\r\n".join(";".join('"' + c.replace('"', '""') + '"' for c in row) for row in rows)
    assert "1 belong to pairs outside this sample" in load(page, csv.encode("utf-16"))
    assert marks_of(page)[:5] == ["close", "wrong", "loose", "right", "wrong"]

    assert "line 3 has a mark" in load(page, file.replace("wrong", "x").encode())
    assert "line 1 must name" in load(page, b"")
    assert page.inner_text("#marked") == "5 marked"


def test_marks_work_where_the_browser_stores_nothing(folder, visit):
    page = visit(folder, first_script="Storage.prototype.setItem = () => { throw Error() }")
    press(page, 0, "close")
    assert page.is_visible("#unsaved")
    assert saved(page).splitlines()[1].startswith("close\t")


def test_marks_made_in_the_page_of_an_earlier_release_are_kept(tmp_path, visit):
    with tarfile.open(Path(__file__).parents[1] / "stored" / "report-2.tar.xz") as stored:
        stored.extractall(tmp_path, filter="data")
    smtmine.draw_report(tmp_path)
    page = visit(tmp_path, first_script="localStorage.setItem('smtmine-3881273031', 'y?n')")
    assert marks_of(page)[:4] == ["right", "", "wrong", ""]
