import os
import subprocess
import sys

SCRIPT = """
import ast, sys
from smtmine.runtime.jit import dispatcher_of, kernel

@kernel
def double(number):
    return 2 * number

doubles = [double(ast.literal_eval(word)) for word in sys.argv[1:]]
print(doubles, len(dispatcher_of(double).stats.cache_hits))
"""


def test_prebuilt_kernels_are_used_and_never_written(tmp_path):
    def run(*numbers, **settings):
        environment = {**os.environ, "NUMBA_CACHE_DIR": "", **settings}
        command = [sys.executable, tmp_path / "script.py", *numbers]
        return subprocess.check_output(command, env=environment, text=True).strip()

    def cache():
        return {file: file.read_bytes() for file in (tmp_path / "__pycache__").iterdir()}

    (tmp_path / "script.py").write_text(SCRIPT)
    assert run("1") == "[2] 0"
    built = cache()
    locator = "smtmine.runtime.prebuilt.PrebuiltLocator"
    assert run("1", "1.5", NUMBA_CACHE_LOCATOR_CLASSES=locator) == "[2, 3.0] 1"
    assert cache() == built
