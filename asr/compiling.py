"""The decorator for compiled loops."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from asr.kernel_cache import KernelCache

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile `function` on first use, and keep the code on disk if any folder is writable.

    A kernel calls only kernels of its own file, because numba does not notice changes in other files' code.
    Sums may be reordered so that they vectorize, but infinities keep their meaning.
    """
    dispatcher = numba.njit(nogil=True, fastmath={"reassoc", "contract"}, error_model="numpy")(function)
    with contextlib.suppress(RuntimeError):  # no folder is writable
        dispatcher._cache = KernelCache(function)
    return cast(_Function, dispatcher)


def inlined_kernel(function: _Function) -> _Function:
    """A step of a kernel's inner loop. It is compiled as part of its caller, so calling it costs nothing."""
    return cast(_Function, numba.njit(inline="always")(function))
