import html
import json
import re
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest

import smtmine
from smtmine.formats.moses.links import links_of
from smtmine.formats.run.documents import DocumentPair
from smtmine.formats.run.lexicon import LexiconEntry, LexiconTable
from smtmine.formats.run.pairs import Context, Pair
from smtmine.formats.run.run_record import RunRecord, Stage
from smtmine.formats.run.sample import read_sample
from smtmine.pipeline.mine.output import Listed, write_output
from smtmine.report.sampling import Sampler
from smtmine.text.tokens import Tokenizer

MARKUP = '</script><img src="x"> &amp; {{ 7 }}'
FRAGMENT = Pair(
    *("ar-1", 4, 20, "zh-1", 2, 6, "fragment", "auto", 0.8, "😀 السكك الحديدية", "新 铁路"),
    Context("قالت الحكومة إن ", " ستفتح العام المقبل.", "据报道，", "将于明年开通。"),
)
PAIRS = [FRAGMENT, Pair("ar-2", 0, 9, MARKUP, 0, 9, "sentence", "auto", 0.6, MARKUP, "Café" * 60)]

# Runs in a page that frames the report, since a headless window cannot be as narrow as a phone.
PROBE = """<iframe src="report.html" width="%d" height="700" style="border: 0"></iframe><script>
onload = async () => {
  const page = frames[0].document, all = (selector) => [...page.querySelectorAll(selector)];
  const texts = (selector) => all(selector).map((node) => node.textContent);
  all("mark span")[1].dispatchEvent(new Event("mouseover", { bubbles: true }));
  for (const details of all("details")) details.open = true;
  await new Promise((resolve) => setTimeout(resolve, 200));
  const seen = {
    marked: texts("mark"), lit: texts(".lit"), passages: texts(".passage"),
    lines: all("article:first-child line").length, images: all("img").length,
    directions: all(".passage").map((node) => frames[0].getComputedStyle(node).direction),
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  };
  all("#search")[0].value = "CAFE";
  all("#search")[0].dispatchEvent(new Event("input"));
  seen.found = all("article").map((article) => article.offsetHeight > 0);
  document.body.textContent = JSON.stringify(seen);
};
</script>"""

MARKING = """<iframe src="report.html"></iframe><script>
onload = async () => {
  const page = frames[0].document, all = (selector) => [...page.querySelectorAll(selector)];
  let file;
  frames[0].URL.createObjectURL = (blob) => (file = blob);
  frames[0].HTMLAnchorElement.prototype.click = () => {};
  frames[0].Blob = function (parts) { this.text = parts.join(""); };
  all("#target")[0].value = 80;
  all("#check")[0].open = true;
  all("#check li").slice(0, 60).forEach((row, k) => {
    row.querySelector(row.dataset.band < 0.8 && k % 4 ? "[value=n]" : "[value=y]").click();
  });
  all("#save")[0].click();
  const cuts = all("#cuts tr").map((row) => [...row.cells].map((c) => c.textContent).join(" "));
  const advice = all("#advice")[0].textContent;
  document.body.textContent = JSON.stringify({ file: file.text, cuts, advice });
};
</script>"""


def diagonal(bitext):
    lengths = map(min, bitext.src.corpus.lengths, bitext.tgt.corpus.lengths)
    return links_of([(k, k) for k in range(length)] for length in lengths)


def report(folder, pairs=PAIRS, lexicon=(), documents=(), **fields):
    record = RunRecord("adapt", "ar", "zh", **fields)
    src, tgt = Tokenizer("ar", tokenized=True), Tokenizer("zh", tokenized=True)
    write_output(
        folder,
        found=[Listed(pairs)],
        lexicon=LexiconTable.of(lexicon),
        record=record,
        src=src,
        tgt=tgt,
        align=diagonal,
        documents=documents,
    )
    return (folder / "report.html").read_text("utf-8")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    report(
        folder := tmp_path_factory.mktemp("report"),
        lexicon=[
            LexiconEntry("جديد", "新", 0.5, 0.5, 3, False),
            LexiconEntry("old", "旧", 1, 1, 9, True),
        ],
        stages=[Stage("retrieve", 12.5, {"candidates": 4321})],
        funnel={"articles": 1234567, "pairs": 2},
        histogram=[90, 5, 1, 1],
        cut=0.55,
        rounds=[{"round": k, "dev_bleu": 11.25 + k, "test_bleu": 13.5 + k} for k in range(3)],
        iterations=[{"iteration": k, "pairs": 777 * k} for k in range(3)],
        settings={"seed": "/long" * 50},
        notes=[MARKUP],
    )
    return folder


def test_the_page_has_every_part_and_fetches_nothing(folder):
    page = (folder / "report.html").read_text("utf-8")
    expected = ("1,234,567", "cut 0.55", "12.5 s", "BLEU per round", "15.50", "1,554", "جديد")
    assert [part for part in expected if part not in page] == []
    assert "旧" not in page
    assert not re.search(r"<[^>]+\s(src|href)=[\"']|url\(|@import", page)


def test_the_command_draws_the_same_page_again(folder, cli, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy", ignore=shutil.ignore_patterns("*.html"))
    cli("report", copy)
    assert (copy / "report.html").read_bytes() == (folder / "report.html").read_bytes()
    (copy / "run.json").write_text('{"format_version": 99}')
    assert "format version 99" in cli("report", copy, status=1).stderr
    assert "has no run.json" in cli("report", tmp_path, status=1).stderr


def test_the_sample_shows_rare_confidences_too():
    sampler = Sampler()
    pairs = [FRAGMENT._replace(src_start=k, confidence=0.99 if k else 0.5) for k in range(5000)]
    assert list(sampler.watch_pairs(pairs)) == pairs
    drawn = sampler.sample(Tokenizer("ar", True), Tokenizer("zh", True), diagonal)
    assert [pair.confidence for pair in drawn] == [0.99] * 199 + [0.5]


def test_the_worst_text_stays_under_five_megabytes(tmp_path):
    text = '"" ' * 400
    worst = Pair(text, 0, 1, text, 0, 1, "fragment", "auto", 0.5, text, text, Context(*[text] * 4))
    page = report(
        tmp_path,
        [worst._replace(src_start=k) for k in range(300)],
        [LexiconEntry(text, text[1:], 1, 1, k, False) for k in range(300)],
        [DocumentPair(text, text, 1, 1, 1)],
        iterations=[{"iteration": k, "pairs": k} for k in range(20_000)],
        notes=[text] * 1000,
    )
    assert len(page.encode()) < 5_000_000


def test_document_pairs_show_their_path_and_joined_sentences(tmp_path):
    first = Pair(MARKUP, 0, 10, "b", 20, 40, "sentence", "auto", 0.9, "x", "y")
    joined = first._replace(src_start=10, src_end=50, tgt_start=0, tgt_end=20)
    joined = joined._replace(context=Context(src_sentences=2))
    book = [Pair("c", k, k + 1, "d", k, k + 1, *first[6:]) for k in range(1000)]
    names = [(MARKUP, "b"), ("c", "d"), ("ar-1", "zh-1"), ("no", "pairs")]
    documents = [DocumentPair(*pair, 0.75, 0.5, 0.6) for pair in names]
    page = report(tmp_path, [first, joined, FRAGMENT, *book], documents=documents)
    shown = read_sample(tmp_path / "sample.json").documents
    assert [(each.tgt_doc, each.pairs, len(each.path)) for each in shown] == [
        ("d", 1000, 200),
        ("b", 2, 2),
    ]
    assert '<path class="sentence" d="M0.0 50.0 20.0 100.0"/>' in page
    assert '<path class="joined" d="M20.0 0.0 100.0 50.0"/>' in page
    assert "joined sentences, 2 to 1" in page
    assert "<img" not in page


def probed(folder, probe, profile):
    """What a page beside the report writes into its body."""
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if browser is None:
        pytest.skip("Chromium is not installed")
    (folder / "probe.html").write_text(probe)
    flags = ["--headless", "--no-sandbox", "--allow-file-access-from-files", "--dump-dom"]
    flags += ["--disable-background-networking", "--virtual-time-budget=5000"]
    command = [browser, *flags, f"--user-data-dir={profile}", (folder / "probe.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()
    return json.loads(html.unescape(re.search("<body>(.*)</body>", dom)[1]))


def test_marks_in_the_page_give_the_file_and_the_figures_of_the_commands(tmp_path):
    pair = FRAGMENT._replace(src_text="=1+1", tgt_text=MARKUP)
    report(tmp_path, [pair._replace(src_doc=str(k), confidence=1 - k / 999) for k in range(400)])
    seen = probed(tmp_path, MARKING, tmp_path / "profile")
    smtmine.sample_pairs(tmp_path, out=tmp_path / "unmarked.tsv")
    assert re.sub("(?m)^[yn]\t", "?\t", seen["file"]) == (tmp_path / "unmarked.tsv").read_text()
    (tmp_path / "marks.tsv").write_text(seen["file"])
    measured = smtmine.evaluate_precision(tmp_path / "marks.tsv", target=0.8)
    assert measured.cuts[0].marked == 60
    assert seen["cuts"] == [
        f"{c.min_confidence} {c.pairs} {c.marked} {c.precision:.1f} {c.low:.1f} to {c.high:.1f}"
        for c in measured.cuts
    ]
    assert f"--min-confidence {measured.min_confidence} meets" in seen["advice"]


@pytest.mark.parametrize("width", [360, 1200])
def test_in_chromium(folder, tmp_path, width):
    seen = probed(folder, PROBE % width, tmp_path)
    assert seen == {
        "marked": [FRAGMENT.src_text, FRAGMENT.tgt_text],
        "lit": ["السكك", "铁路"],
        "passages": [
            FRAGMENT.src_text.join(FRAGMENT.context[:2]),
            FRAGMENT.tgt_text.join(FRAGMENT.context[2:4]),
            MARKUP,
            "Café" * 60,
        ],
        "lines": 2,
        "images": 0,
        "directions": ["rtl", "ltr", "rtl", "ltr"],
        "overflow": 0,
        "found": [False, True],
    }


def test_a_stored_sample_of_format_2_is_drawn_again(tmp_path):
    """The run.json and sample.json of the demo."""
    with tarfile.open(Path(__file__).parents[1] / "stored" / "report-2.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    page = smtmine.draw_report(tmp_path).read_text("utf-8")
    assert page.count("<li data-band") == 52
    assert "52% of <bdi>es-inundaciones" in page
