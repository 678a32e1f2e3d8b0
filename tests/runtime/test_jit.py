import os
import subprocess
import sys

import pytest

KERNELS = """
import logging, sys, time
import numba, numpy as np
from smtmine.runtime.jit import awaits_cache, has_cache, kernel, reporting_compilation

@kernel
def power(base, exponent):
    return base ** exponent

@kernel
def powers(base):
    result = np.zeros(2, np.int64)
    result[0], result[1] = power(base, 2), power(base, exponent=3)
    return result
"""


@pytest.fixture
def start(tmp_path):
    """Run a script that follows the kernels. All scripts of one test share a cache."""
    (tmp_path / "kernels.py").write_text(KERNELS)

    def start(script, **settings):
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache"), **settings}
        command = [sys.executable, "-c", f"from kernels import *\n{script}"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        return subprocess.Popen(command, cwd=tmp_path, env=environment, text=True, **pipes)

    return start


def lines(process):
    output, _ = process.communicate()
    assert process.returncode == 0
    return output.splitlines()


def test_a_callee_is_compiled_once_without_machine_code_and_still_serves_other_callers(start):
    script = """
print(powers(2), power.signatures)
print([each.library._has_machine_code for each in power._callee.overloads.values()])
print(power(3, 2), numba.njit(lambda: np.zeros(2, np.int64) + power(2, 5))())
"""
    assert lines(start(script)) == ["[4 8] []", "[False]", "9 [32 32]"]


def test_an_operator_is_resolved_once_for_its_types_and_numba_is_left_as_it_was(start):
    script = """
import operator
from numba.core.typing.context import BaseContext
resolve, calls = BaseContext.resolve_function_type, []

def noting(context, function, args, kws):
    if getattr(function, "typing_key", None) is operator.pow:
        calls.append(tuple(args))
    return resolve(context, function, args, kws)

BaseContext.resolve_function_type = noting
print(powers(2), len(calls), len(set(calls)))
calls.clear()
print(numba.njit(power.py_func)(2, 3), len(calls) > len(set(calls)))
"""
    assert lines(start(script)) == ["[4 8] 1 1", "8 True"]


def test_of_two_processes_one_compiles_and_says_so_and_the_other_reads_the_cache(start, tmp_path):
    script = """
logging.basicConfig(level="INFO", stream=sys.stdout, format="%(message)s")
print(awaits_cache(powers), flush=True)
input()
with reporting_compilation():
    print(powers(3), awaits_cache(powers))
"""
    both = [start(script) for _ in range(2)]
    assert [process.stdout.readline() for process in both] == ["True\n"] * 2
    for process in both:
        print(file=process.stdin, flush=True)
    assert sorted(map(lines, both)) == [
        ["[ 9 27] False"],
        ["first run only: compiling the kernels of kernels", "[ 9 27] False"],
    ]
    assert not list(tmp_path.rglob("*.lock"))


def test_without_a_folder_to_write_to_nothing_waits_for_a_cache(start, tmp_path):
    nowhere = {
        "NUMBA_CACHE_DIR": str(tmp_path / "kernels.py" / "cache"),
        "NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator",
    }
    script = "print(has_cache(power), awaits_cache(power), power(2, 3))"
    assert lines(start(script, **nowhere)) == ["False False 8"]
