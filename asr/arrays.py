"""The array type, and small helpers that many packages need."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


def offsets(lengths: Any) -> Array:
    """Where each of several runs starts when they are laid end to end, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)


def subtract_best(logs: Array, floor: np.float32) -> Array:
    """Each row relative to its largest value, and no lower than `floor`. It works in place."""
    logs -= logs.max(axis=1, keepdims=True)
    return np.asarray(np.maximum(logs, floor, out=logs))


def remembered(known: dict[_Key, _Value], key: _Key, compute: Callable[[_Key], _Value], most: int) -> _Value:
    """The key's value from a cache that is emptied when it is full. Unlike `lru_cache`, a dict can be pickled."""
    if (value := known.get(key)) is None:
        if len(known) >= most:
            known.clear()
        value = known[key] = compute(key)
    return value


class lazy(Generic[_Value]):
    """A property that is computed once. Before Python 3.12, `cached_property` makes all threads share one lock."""

    def __init__(self, compute: Callable[[Any], _Value]) -> None:
        self._compute = compute
        self.__isabstractmethod__ = getattr(compute, "__isabstractmethod__", False)

    def __get__(self, instance: Any, owner: type) -> _Value:
        value = instance.__dict__[self._compute.__name__] = self._compute(instance)
        return value
