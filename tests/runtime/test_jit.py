"""The cache of kernels, tried on a tiny package in which each file depends on the next."""

import os
import subprocess
import sys

import pytest

FILES = {
    "caller.py": """
from smtmine.runtime.jit import kernel
from callee import Box, scaled

@kernel
def outer(box: Box):
    return scaled(box.inner.first)
""",
    "callee.py": """
from typing import NamedTuple
from smtmine.runtime.jit import kernel
import plain
from plain import FACTOR, Pair

class Box(NamedTuple):
    inner: Pair

@kernel
def scaled(number):
    return FACTOR * shifted(number) + plain.OFFSET

@kernel(inline=True)
def shifted(number):
    return number + 1
""",
    "plain.py": """
from typing import NamedTuple
FACTOR, OFFSET, UNUSED = 10, 0, 0

class Pair(NamedTuple):
    first: int
    second: int
""",
}
SCRIPT = """
from smtmine.runtime.jit import awaits_cache, dispatcher_of, has_cache
from callee import Box, Pair
from caller import outer
print(has_cache(outer), awaits_cache(outer), outer(Box(Pair(first=1, second=2))), end=" ")
print("loaded" if dispatcher_of(outer).stats.cache_hits else "compiled")
"""


@pytest.fixture
def run(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)

    def run(**settings):
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache"), **settings}
        command = [sys.executable, "-B", "-c", SCRIPT]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()

    return run


def test_a_kernel_is_compiled_again_after_just_those_edits_that_reach_it(run, tmp_path):
    assert run() == "True True 20 compiled"
    for name, old, new, expected in [
        ("plain.py", "10, 0, 0", "10, 0, 7", "True False 20 loaded"),
        ("callee.py", "number + 1", "number + 2", "True True 30 compiled"),
        ("plain.py", "10, 0", "100, 0", "True True 300 compiled"),
        ("plain.py", "100, 0", "100, 5", "True True 305 compiled"),
        ("plain.py", "first: int\n    second", "second: int\n    first", "True True 305 compiled"),
    ]:
        (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new))
        assert run() == expected, new
    assert len(list(tmp_path.rglob("*.nbi"))) == 1  # the outdated ones are gone


def test_without_a_folder_to_write_to_a_kernel_still_runs(run, tmp_path):
    nowhere = {
        "NUMBA_CACHE_DIR": str(tmp_path / "plain.py" / "cache"),
        "NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator",
    }
    assert run(**nowhere) == "False False 20 compiled"
