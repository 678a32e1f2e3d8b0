"""Numba's compiler, less the work that it repeats.

Numba optimises every function that it compiles, and makes machine code of it. But a caller links in
the LLVM code of its callees and does both again, so only a function that Python calls needs either.
"""

from functools import cache
from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_NO_CODEGEN = SimpleNamespace(set_env=lambda *_: None)  # a kernel refers to no Python objects


class KernelCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        """This covers all that is compiled meanwhile: the callees, and Numba's `np.zeros` too."""
        codegen, typing = self.state.targetctx.codegen(), self.state.typingctx
        codegen._library_class = _LazyLibrary
        typing.resolve_function_type = _remembering_operators(typing.resolve_function_type)
        try:
            return super().compile_extra(function)
        finally:
            del codegen._library_class, typing.resolve_function_type


def _remembering_operators(resolve: Any) -> Any:
    """Numba tries all its definitions of `+` or `[]` at each use, in each pass of inference."""
    remembered = cache(lambda function, args: resolve(function, args, {}))

    def resolve_once(function: Any, args: Any, kws: Any) -> Any:
        module = getattr(getattr(function, "typing_key", function), "__module__", None)
        if module == "_operator" and not kws:
            return remembered(function, tuple(args))
        return resolve(function, args, kws)

    return resolve_once


class _LazyLibrary(JITCodeLibrary):
    """Optimises and makes machine code when it is asked for the address of one of its functions."""

    _has_machine_code = False

    @property
    def codegen(self) -> Any:
        return self._codegen if self._has_machine_code or not self._finalized else _NO_CODEGEN

    def get_pointer_to_function(self, name: str) -> Any:
        self._ensure_finalized()
        if not self._has_machine_code and name in (f.name for f in self.get_defined_functions()):
            super()._optimize_final_module()
            super()._finalize_final_module()
            self._has_machine_code = True
        return super().get_pointer_to_function(name)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
