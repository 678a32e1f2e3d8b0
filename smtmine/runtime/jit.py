"""The one decorator that compiles kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast, overload

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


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
        "nogil": True,
        "error_model": "numpy",
        "fastmath": {"reassoc", "contract", "nsz", "arcp"} if reorder else False,
        "inline": "always" if inline else "never",
    }

    def decorate(function: Function) -> Function:
        try:
            return cast(Function, numba.njit(cache=True, **options)(function))
        except RuntimeError:  # no cache folder is writable
            return cast(Function, numba.njit(**options)(function))

    return decorate if function is None else decorate(function)
