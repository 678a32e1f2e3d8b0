"""A digest of all that Numba compiles into a kernel, wherever in the package it is defined.

That is the kernel's code and options, the kernels that it calls, the values of the constants that
they read, and the fields of the named tuples that they take or make. Other edits leave it alone.
"""

import hashlib
import inspect
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, get_args, get_type_hints

import numpy as np

_LIBRARIES = {"builtins", "math", "numba", "numpy"}  # Numba's cache notes its own version


@cache
def kernel_digest(kernel: Any) -> str:
    """Hash what is loaded in this process, so that a file that changes meanwhile cannot mislead."""
    function = kernel.py_func
    code = list(_nested_code(function.__code__))
    names = sorted({name for each in code for name in each.co_names})
    constants = [value for each in code for value in each.co_consts]
    parts = [
        [(each.co_code, each.co_names, each.co_varnames) for each in code],
        [value for value in constants if not isinstance(value, CodeType)],
        function.__defaults__,
        sorted(kernel.targetoptions.items()),
        list(get_type_hints(function).values()),
        [value for value in _globals_read(function.__globals__, names) if value is not kernel],
    ]
    return hashlib.sha256(_describe(parts).encode()).hexdigest()[:16]


def _nested_code(code: CodeType) -> Iterator[CodeType]:
    """Yield a function's code, and that of its comprehensions and inner functions."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested_code(constant)


def _globals_read(namespace: dict[str, Any], names: list[str]) -> Iterator[Any]:
    """Yield the value of each of these names, also where code reads it as `module.name`."""
    for value in (namespace[name] for name in names if name in namespace):
        if not isinstance(value, ModuleType):
            yield value
        elif value.__name__.partition(".")[0] not in _LIBRARIES:
            yield [vars(value)[name] for name in names if name in vars(value)]


def _describe(value: Any) -> str:
    """Spell out a value in a way that is the same in every process."""
    if hasattr(value, "py_func"):
        return kernel_digest(value)
    if isinstance(value, np.ndarray):
        return f"{value.dtype} {value.tolist()}"
    if isinstance(value, list | tuple):
        return f"{getattr(value, '_fields', '')}({', '.join(map(_describe, value))})"
    if isinstance(value, set | frozenset):
        return str(sorted(map(_describe, value)))
    if arguments := get_args(value):  # of an annotation such as tuple[Grid, int]
        return _describe(arguments)
    if isinstance(value, type) and hasattr(value, "_fields"):
        return _describe_named_tuple(value)
    if inspect.isfunction(source := inspect.unwrap(value)):  # an intrinsic, which writes LLVM code
        return _file_digest(inspect.getfile(source))
    return repr(value)


@cache
def _describe_named_tuple(kind: Any) -> str:
    fields = list(get_type_hints(kind).items())
    return _describe([repr(kind), kind._fields, fields, list(kind._field_defaults.values())])


@cache
def _file_digest(path: str) -> str:
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()
