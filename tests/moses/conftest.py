import shutil
import sys

import pytest

from smtmine.commands.language_model import train_lm
from smtmine.commands.translation import build_tables

PAIRS = [
    ("la casa", "the house", "0-0 1-1"),
    ("la casa roja", "the red house", "0-0 1-2 2-1"),
    ("una casa", "a home", "0-0 1-1"),
    ("una casa grande", "a big home", "0-0 1-2 2-1"),
    ("la flor roja es grande", "the red flower is big", "0-0 1-2 2-1 3-3 4-4"),
    ("es una flor", "it is a flower", "0-1 1-2 2-3"),
    ("la flor es roja", "that flower is red", "0-0 1-1 2-2 3-3"),
]


@pytest.fixture(scope="session")
def toy_original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("toy")
    for suffix, lines in zip(("es", "en", "links"), zip(*PAIRS, strict=True), strict=True):
        (folder / f"corpus.{suffix}").write_text("".join(f"{line}\n" for line in lines))
    train_lm(folder / "corpus.en", out=folder / "lm.arpa")
    build_tables(
        folder / "corpus",
        src_lang="es",
        tgt_lang="en",
        links=folder / "corpus.links",
        lm=folder / "lm.arpa",
        out=folder,
    )
    ini = folder / "moses.ini"
    ini.write_text(ini.read_text().replace(f"{folder.resolve()}/", ""))
    return folder


@pytest.fixture
def toy(toy_original, tmp_path):
    """A folder with a small corpus, its tables, and a moses.ini whose paths are relative."""
    return shutil.copytree(toy_original, tmp_path / "toy")


@pytest.fixture
def fake_moses(tmp_path):
    """Make an executable of Python statements."""

    def make(body):
        path = tmp_path / "fake-moses"
        path.write_text(f"#!{sys.executable}\nimport os, sys\n{body}\n")
        path.chmod(0o755)
        return path

    return make
