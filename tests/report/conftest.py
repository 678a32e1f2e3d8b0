import shutil

import pytest

from smtmine.formats.moses.links import links_of
from smtmine.formats.run.lexicon import LexiconTable
from smtmine.formats.run.pairs import Judgement, Pair
from smtmine.formats.run.run_record import RunRecord
from smtmine.pipeline.mine.output import COLUMNS, Listed, write_output
from smtmine.text.tokens import Tokenizer


def diagonal(bitext):
    lengths = map(min, bitext.src.corpus.lengths, bitext.tgt.corpus.lengths)
    return links_of([(k, k) for k in range(length)] for length in lengths)


@pytest.fixture(scope="session")
def pair():
    """Make a pair of the documents with this number."""

    def make(number, src, tgt, confidence=0.9, closeness=0.8, reason="ok", **fields):
        origin = f"s{number}", 0, len(src), f"t{number}", 0, len(tgt)
        judgement = Judgement(closeness, reason, (0,) * len(COLUMNS))
        made = Pair(*origin, "sentence", "auto", confidence, src, tgt, judgement=judgement)
        return made._replace(**fields)

    return make


@pytest.fixture(scope="session")
def write_run():
    """Write an output folder from Arabic to Chinese, and return its page."""

    def write(folder, pairs, lexicon=(), shown_documents=(), command="mine", **fields):
        write_output(
            folder,
            found=[Listed(pairs)],
            lexicon=LexiconTable.of(lexicon),
            record=RunRecord(command, "ar", "zh", **fields),
            src=Tokenizer("ar", tokenized=True),
            tgt=Tokenizer("zh", tokenized=True),
            align=diagonal,
            shown_documents=shown_documents,
        )
        return (folder / "report.html").read_text("utf-8")

    return write


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if program is None:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=program, args=["--disable-gpu", "--disable-quic"]
        )


@pytest.fixture
def visit(browser):
    """Open a folder's report from its file address, in a new tab of one browser profile.

    The test fails if the page throws an error, or asks for anything but itself.
    """
    context, faults = browser.new_context(offline=True), []
    context.set_default_timeout(120_000)
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("request", lambda r: r.url.endswith("report.html") or faults.append(r.url))

    def open_tab(folder, width=1200, first_script=""):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 800})
        page.add_init_script(first_script)
        page.goto((folder / "report.html").as_uri())
        page.wait_for_selector("#no-script", state="detached")
        return page

    yield open_tab
    context.close()
    assert faults == []
