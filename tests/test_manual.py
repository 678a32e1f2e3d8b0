"""The commands that the manual shows, run on a copy of the sample."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from smtmine.commands.demo import SAMPLE

ROOT = Path(__file__).parents[1]
PAGES = [
    ROOT / "README.md",
    *sorted(ROOT.glob("[a-z]*/README.md")),
    *sorted(ROOT.glob("docs/*.md")),
]


@pytest.mark.parametrize(
    ("page", "language", "made"),
    [
        ("README.md", "sh", "mined/corpus.es"),
        ("docs/guide.md", "sh", "weekly/pairs.tsv"),
        ("docs/commands.md", "python", "mined/pairs.tsv"),
    ],
)
def test_the_commands_run(tmp_path, page, language, made):
    blocks = re.findall(f"^```{language}\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.S | re.M)
    script = "".join(
        block for block in blocks if "make test" not in block
    )  # CI itself runs that one
    (tmp_path / "corpora").mkdir()
    for folder in (tmp_path, tmp_path / "corpora" / "sample"):
        shutil.copytree(SAMPLE, folder, dirs_exist_ok=True)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    shell = ["bash", "-eo", "pipefail"] if language == "sh" else [sys.executable]
    result = subprocess.run(
        [*shell, "-c", script], cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True
    )
    assert result.returncode == 0, result.stderr.decode()
    assert (tmp_path / made).read_text("utf-8").count("\n") > 10


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in {re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings}
