import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

import smtmine
from smtmine.commands.demo import SAMPLE

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def nothing_is_left_in_the_checkout():
    """Fail the test during which a file appears in the working folder, where git would find it."""
    folder = Path.cwd()
    before = set(folder.iterdir())
    yield
    new = {path.name for path in set(folder.iterdir()) - before if path.is_file()}
    assert not {name for name in new if not name.startswith(".")}


@pytest.fixture(scope="session")
def data():
    """The folder of real evaluation data."""
    folder = os.environ.get("SMTMINE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("SMTMINE_DATA does not name the evaluation data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def sample_model(tmp_path_factory):
    """The folder of a model of the sample's seed. Tests must not change it."""
    out = tmp_path_factory.mktemp("model")
    return smtmine.train(SAMPLE / "seed", src_lang="es", tgt_lang="en", out=out).folder


@pytest.fixture(scope="session")
def cli():
    """Run the command line in its own process, and check its exit status."""

    def run(*arguments, stdin="", status=0, **options):
        command = [sys.executable, "-m", "smtmine", *map(str, arguments)]
        result = subprocess.run(command, input=stdin.encode(), capture_output=True, **options)
        result.stdout, result.stderr = result.stdout.decode(), result.stderr.decode()
        assert result.returncode == status, result.stderr
        assert "Traceback" not in result.stderr
        return result

    return run
