"""The one decorator that compiles kernels, through Numba's public interface alone."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast, overload

import numba
from numba import extending
from numba.core import event

from smtmine.runtime.kernel_digest import kernel_digest
from smtmine.runtime.progress import log

Function = TypeVar("Function", bound=Callable[..., Any])

_SECONDS_BETWEEN_LINES = 3.0


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(*, reorder: bool = ..., inline: bool = ...) -> Callable[[Function], Function]: ...
def kernel(function: Any = None, /, *, reorder: bool = False, inline: bool = False) -> Any:
    """Compile a module-level function over arrays: cached on disk, and free of the GIL.

    `reorder` lets the compiler regroup floating-point sums so that they vectorise; infinities
    keep their meaning. `inline` is for small helpers of an inner loop, where a call would spend
    its time counting references to arrays; those are cached only as part of their callers.
    """
    options: Any = {
        "nogil": True,
        "error_model": "numpy",
        "fastmath": {"reassoc", "contract", "nsz", "arcp"} if reorder else False,
    }

    def decorate(function: Any) -> Any:
        if inline:
            return numba.njit(function, inline="always", **options)

        @wraps(function)
        def call(*arguments: Any, **keywords: Any) -> Any:
            return dispatcher_of(call)(*arguments, **keywords)

        vars(call).update(py_func=function, targetoptions=options)  # as on Numba's dispatchers
        # Other kernels call an overload, which Numba compiles without the code that Python needs.
        extending.overload(call, jit_options=options, strict=False)(lambda *_, **__: function)
        return call

    return decorate if function is None else decorate(function)


@cache
def dispatcher_of(kernel: Any) -> Any:
    """Make the Numba dispatcher that Python calls for a kernel, once all its callees are defined.

    Numba names a cache file after the function, and checks only the function's own source file.
    So the name gets a digest of all that is compiled into the kernel, and old code is never found.
    """
    function = kernel.py_func
    stem = f"{function.__name__}.{sys.implementation.cache_tag}"
    function.__qualname__ = f"{stem}.{kernel_digest(kernel)}"
    try:
        dispatcher = numba.njit(function, cache=True, **kernel.targetoptions)
    except RuntimeError:  # no cache folder is writable
        return numba.njit(function, **kernel.targetoptions)
    for file in _cache_files(dispatcher, stem) - _cache_files(dispatcher, function.__qualname__):
        with suppress(OSError):  # an outdated version only wastes space
            file.unlink()
    return dispatcher


def _cache_folder(dispatcher: Any) -> str | None:
    return dispatcher.stats.cache_path if extending.is_jitted(dispatcher) else None


def _cache_files(dispatcher: Any, name: str) -> set[Path]:
    """Find the cached files of the dispatcher's module whose function's name starts with `name`."""
    folder, module = _cache_folder(dispatcher), dispatcher.__module__.rpartition(".")[2]
    return set(Path(folder).glob(f"{module}.{name}*.nb[ic]")) if folder else set()


def has_cache(kernel: Any) -> bool:
    """Tell whether there is a folder in which a kernel can be cached."""
    return _cache_folder(dispatcher_of(kernel)) is not None


def awaits_cache(kernel: Any) -> bool:
    """Tell whether a kernel can be cached, and has not been yet."""
    dispatcher = dispatcher_of(kernel)
    return has_cache(kernel) and not _cache_files(dispatcher, kernel.py_func.__qualname__)


def uncompiled(function: Function) -> Function:
    """Give a kernel's formula as NumPy runs it on whole arrays, which needs no compiling."""
    return cast(Function, getattr(function, "py_func", function))


@contextmanager
def reporting_compilation() -> Iterator[None]:
    """Say now and then what is being compiled. With a full cache, nothing is said."""
    with event.install_listener("numba:compile", _Reporter()):
        yield


class _Reporter(event.Listener):
    _next_line = 0.0

    def on_start(self, compiling: Any) -> None:
        package, _, module = compiling.data["dispatcher"].py_func.__module__.partition(".")
        if package == "smtmine" and time.monotonic() >= self._next_line:
            log.info("first run only: compiling the kernels of %s", module)
            self._next_line = time.monotonic() + _SECONDS_BETWEEN_LINES

    def on_end(self, _compiling: Any) -> None:
        pass
