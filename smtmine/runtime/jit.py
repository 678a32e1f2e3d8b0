"""The one decorator that compiles kernels."""

import fcntl
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar, cast, overload

from numba import config, types
from numba.core import event
from numba.core.registry import CPUDispatcher

from smtmine.runtime.codegen import KernelCompiler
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
    its time counting references to arrays.
    """
    options: dict[str, Any] = {
        "nopython": True,
        "nogil": True,
        "no_cfunc_wrapper": True,
        "error_model": "numpy",
        "fastmath": {"reassoc", "contract", "nsz", "arcp"} if reorder else False,
        "inline": "always" if inline else "never",
    }

    def decorate(function: Function) -> Function:
        if config.DISABLE_JIT:  # type: ignore[attr-defined]
            return function
        compiled = _Kernel(function, targetoptions=options, pipeline_class=KernelCompiler)
        with suppress(RuntimeError):  # no cache folder is writable
            compiled.enable_caching()
        return cast(Function, compiled)

    return decorate if function is None else decorate(function)


def uncompiled(function: Function) -> Function:
    """A kernel's formula as NumPy runs it on whole arrays, which needs no compiling."""
    return cast(Function, getattr(function, "py_func", function))


def has_cache(function: Any) -> bool:
    return isinstance(function, _Kernel) and function.stats.cache_path is not None


def awaits_cache(function: Any) -> bool:
    """Whether a kernel has a cache on disk, and nothing in it."""
    return has_cache(function) and not function._cache._cache_file._load_index()


@contextmanager
def reporting_compilation() -> Iterator[None]:
    """Say now and then what is being compiled. With a full cache, nothing is said."""
    with event.install_listener("numba:compile", _Reporter()):
        yield


class _Reporter(event.Listener):
    _next_line = 0.0

    def on_start(self, compiling: Any) -> None:
        function = compiling.data["dispatcher"]
        if isinstance(function, _Kernel) and time.monotonic() >= self._next_line:
            where = function.__module__.removeprefix("smtmine.")
            log.info("first run only: compiling the kernels of %s", where)
            self._next_line = time.monotonic() + _SECONDS_BETWEEN_LINES

    def on_end(self, _compiling: Any) -> None:
        pass


class _Kernel(CPUDispatcher):
    """A kernel as Python calls it. Other kernels call its `_Callee`, and cache a copy each."""

    @cached_property
    def _callee(self) -> Any:
        return _Callee(
            self.py_func, targetoptions=self.targetoptions | {"no_cpython_wrapper": True}
        )

    @property
    def _numba_type_(self) -> types.Dispatcher:
        return types.Dispatcher(cast(Any, self._callee))

    def compile(self, sig: Any) -> Any:
        """If another process is compiling the same kernel, wait and read it from the cache."""
        if not awaits_cache(self):
            return super().compile(sig)
        name = f"{self.py_func.__module__}.{self.py_func.__name__}.lock"
        with _locked(Path(str(self.stats.cache_path), name)):
            return super().compile(sig)


class _Callee(CPUDispatcher):
    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Compile once for all constant arguments, and not once for each."""
        plain = {name: types.unliteral(kind) for name, kind in dict(kws).items()}
        return super().get_call_template(list(map(types.unliteral, args)), plain)


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The lock only saves work, so a file system that has none is no error."""
    with ExitStack() as stack:
        with suppress(OSError):
            file = stack.enter_context(path.open("wb"))
            stack.callback(path.unlink, missing_ok=True)
            fcntl.flock(file, fcntl.LOCK_EX)
        yield
