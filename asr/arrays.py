"""The array type, and small helpers that many packages need."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
_Value = TypeVar("_Value")
_NEGLIGIBLE = -60.0  # below this a float32 exp() gives denormals, which are slow


def offsets(lengths: Any) -> Array:
    """Where each of several runs starts when they are laid end to end, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)


def log_softmax(scores: Array) -> Array:
    """Normalize log scores along the last axis."""
    shifted: Array = scores - scores.max(axis=-1, keepdims=True)
    shifted -= np.log(_exp(shifted).sum(axis=-1, keepdims=True))
    return shifted


def softmax(scores: Array) -> Array:
    shares = _exp(scores - scores.max(axis=-1, keepdims=True))
    shares /= shares.sum(axis=-1, keepdims=True)
    return shares


def _exp(values: Array) -> Array:
    raised: Array = np.maximum(values, _NEGLIGIBLE)
    return np.asarray(np.exp(raised, out=raised))


class lazy(Generic[_Value]):
    """Like `functools.cached_property`, which before Python 3.12 makes all threads share one lock."""

    def __init__(self, compute: Callable[[Any], _Value]) -> None:
        self._compute = compute

    def __get__(self, instance: Any, owner: type) -> _Value:
        value = instance.__dict__[self._compute.__name__] = self._compute(instance)
        return value
