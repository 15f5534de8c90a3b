"""The decorator for compiled loops."""

import contextlib
from collections.abc import Callable
from numbers import Number
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile `function` on first use, and keep the code on disk if any folder is writable.

    A kernel calls only kernels of its own file, because numba does not notice changes in other files' code.
    Those that recognition needs avoid NumPy's reductions, such as `argmax`: loading one imports SciPy.
    Sums may be reordered so that they vectorize, but infinities keep their meaning.
    """
    dispatcher = numba.njit(nogil=True, fastmath={"reassoc", "contract"}, error_model="numpy")(function)
    with contextlib.suppress(RuntimeError):  # no folder is writable
        dispatcher._cache = _QuickCache(function)
    return cast(_Function, dispatcher)


def inlined_kernel(function: _Function) -> _Function:
    """A step of a kernel's inner loop. It is compiled as part of its caller, so calling it costs nothing."""
    return cast(_Function, numba.njit(inline="always")(function))


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """A cache of compiled code that loads quickly.

    numba's own cache first loads the whole compiler and SciPy, a third of a short run. Stored code needs only the
    runtime. This leans on numba's internals, so on any surprise it falls back to numba's way.
    """

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:
            return super().load_overload(signature, context)

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        """The key of a compiled kernel.

        Constants are compiled in, and numba does not notice when one that is imported from another file changes.
        """
        values = self._py_func.__globals__.items()
        constants = sorted(
            (name, repr(value)) for name, value in values if name.isupper() and isinstance(value, Number)
        )
        return *super()._index_key(signature, codegen), repr(constants)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):  # a full disk must not stop recognition
            super().save_overload(signature, compiled)
