import shutil

import pytest

from smtmine.commands.demo import SAMPLE

RESULTS = ("pairs.tsv", "corpus.es", "corpus.en", "corpus.links", "lexicon.tsv")


class Folder:
    """An output folder of `mine` on the sample."""

    def __init__(self, path):
        self.path = path

    def command(self, *options, src=SAMPLE / "news.es.jsonl", tgt=SAMPLE / "news.en.jsonl"):
        common = ["-s", "es", "-t", "en", "--seed", SAMPLE / "seed", "-o", self.path]
        return ["mine", src, tgt, *common, *options]

    def results(self):
        return {name: (self.path / name).read_bytes() for name in RESULTS}

    def steps(self):
        """Each finished step, and when it was made."""
        folders = self.path.glob(".smtmine-work/steps/*")
        return {folder: folder.stat().st_mtime_ns for folder in folders}


@pytest.fixture(scope="session")
def reference(cli, tmp_path_factory):
    """The demo, undisturbed and on one core."""
    folder = Folder(tmp_path_factory.mktemp("demo"))
    folder.printed = cli("demo", "-o", folder.path, "-j", 1).stdout
    return folder


@pytest.fixture
def fresh(tmp_path):
    return Folder(tmp_path / "out")


@pytest.fixture
def finished(reference, fresh):
    """A copy of the reference run."""
    shutil.copytree(reference.path, fresh.path)
    return fresh
