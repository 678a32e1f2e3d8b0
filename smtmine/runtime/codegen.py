"""Numba's compiler, less the machine code that is never run.

Numba makes machine code of every function that it compiles. But a caller links in the LLVM code of
its callees and makes its own, so only a function that Python calls needs any.
"""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_NO_CODEGEN = SimpleNamespace(set_env=lambda *_: None)  # a kernel refers to no Python objects


class KernelCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        """This covers all that is compiled meanwhile: the callees, and Numba's `np.zeros` too."""
        codegen = self.state.targetctx.codegen()
        codegen._library_class = _LazyLibrary
        try:
            return super().compile_extra(function)
        finally:
            del codegen._library_class


class _LazyLibrary(JITCodeLibrary):
    """Makes machine code when it is asked for the address of one of its functions."""

    _has_machine_code = False

    @property
    def codegen(self) -> Any:
        return self._codegen if self._has_machine_code or not self._finalized else _NO_CODEGEN

    def get_pointer_to_function(self, name: str) -> Any:
        self._ensure_finalized()
        if not self._has_machine_code and name in (f.name for f in self.get_defined_functions()):
            super()._finalize_final_module()
            self._has_machine_code = True
        return super().get_pointer_to_function(name)

    def _finalize_final_module(self) -> None:
        self._finalized = True
