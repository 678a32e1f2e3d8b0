import subprocess
import sys

import pytest

import smtmine
from smtmine.commands import compilation

# A process of its own, in which only the tasks have called kernels.
SCRIPT = """
import importlib, inspect, pathlib, pkgutil, sys
import smtmine
from numba.extending import is_jitted
from smtmine.commands.compilation import stages
from smtmine.commands.warm_up import compile_later_stages
from smtmine.runtime.jit import dispatcher_of

names = [module.name for module in pkgutil.walk_packages(smtmine.__path__, "smtmine.")]
modules = map(importlib.import_module, names)
kernels = {each for module in modules for each in vars(module).values() if hasattr(each, "py_func")}

def called():
    cached = (kernel for kernel in kernels if not is_jitted(kernel))
    return {k: count for k in cached if (count := len(dispatcher_of(k).signatures))}

compile_later_stages()
ahead = called()
for tasks in stages(pathlib.Path(sys.argv[1])).values():
    for task in tasks:
        task()
        if getattr(task, "func", None) is smtmine.demo:
            print("other types:", [k.__name__ for k in ahead if called()[k] > ahead[k]])

reached = list(called())
for kernel in reached:
    callees = inspect.getclosurevars(kernel.py_func).globals.values()
    reached += [each for each in callees if hasattr(each, "py_func") and each not in reached]
print("missed:", sorted(f"{k.__module__}.{k.__name__}" for k in kernels.difference(reached)))
print("never cached:", [k.__name__ for k in kernels if is_jitted(k) and k.signatures])
"""


def test_the_tasks_reach_every_kernel_and_the_warm_up_compiles_what_mining_calls(tmp_path):
    output = subprocess.check_output([sys.executable, "-c", SCRIPT, tmp_path], text=True)
    assert output.splitlines() == ["other types: []", "missed: []", "never cached: []"]


def test_it_refuses_to_compile_what_it_cannot_keep(monkeypatch):
    monkeypatch.setattr(compilation, "has_cache", lambda _: False)
    with pytest.raises(smtmine.SmtmineError, match="NUMBA_CACHE_DIR"):
        smtmine.compile_kernels()
