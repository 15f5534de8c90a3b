"""A cache of compiled kernels that loads quickly.

numba's own first loads the whole compiler, compiles its runtime, and parses each kernel's bitcode: half of a short
run, and 50 MB. Running stored machine code needs none of that. This leans on numba's internals, so on any surprise it
falls back to numba's way.
"""

import contextlib
from functools import cache
from numbers import Number
from typing import Any

from llvmlite import binding
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import compile_result
from numba.core.runtime import _nrt_python


class _Payload(CompileResultCacheImpl):  # type: ignore[misc]
    def reduce(self, compiled: Any) -> tuple[Any, ...]:
        """Without the environments of the NumPy functions that it calls, each of which would import its module."""
        *payload, _ = super().reduce(compiled)
        return *payload, ()


class KernelCache(FunctionCache):  # type: ignore[misc]
    """The stored code of one kernel, for each set of argument types."""

    _impl_class = _Payload

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            payload = self._cache_file.load(self._index_key(signature, context.codegen()))
            return payload and _runnable(context, *payload)
        except Exception:
            return super().load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):  # a full disk must not stop recognition
            super().save_overload(signature, compiled)

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        """Constants are compiled in, and numba does not notice when one that is imported from another file changes."""
        values = self._py_func.__globals__.items()
        constants = sorted(
            (name, repr(value)) for name, value in values if name.isupper() and isinstance(value, Number)
        )
        return *super()._index_key(signature, codegen), repr(constants)


class _StoredLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Machine code. Its bitcode is parsed only if a kernel that calls it has to be compiled."""

    def __init__(self, codegen: Any, stored: tuple[Any, ...], entry_name: str) -> None:
        name, _, (machine_code, self._bitcode) = stored
        super().__init__(codegen, name)
        self.enable_object_caching()
        self._set_compiled_object(machine_code)
        self._finalize_final_module()
        codegen._engine._defined_symbols.add(entry_name)

    def _get_module_for_linking(self) -> Any:
        return binding.parse_bitcode(self._bitcode)


def _runnable(context: Any, code: Any, descriptor: Any, environment: Any, signature: Any, *_: Any) -> Any:
    _link_the_runtime()
    library = _StoredLibrary(context.codegen(), code, descriptor.llvm_cpython_wrapper_name)
    return compile_result(
        typing_context=context.typing_context,
        target_context=context,
        entry_point=context.get_executable(library, descriptor, environment),
        library=library,
        fndesc=descriptor,
        environment=environment,
        signature=signature,
        objectmode=False,
        lifted=(),
        reload_init=[],
    )


@cache
def _link_the_runtime() -> None:
    """Tell the loader where the runtime's C functions are. Stored code has the rest of the runtime in it."""
    for name, address in _nrt_python.c_helpers.items():
        binding.add_symbol(name if name.startswith("_") else f"NRT_{name}", address)
