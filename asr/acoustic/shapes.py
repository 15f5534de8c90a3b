"""The check of one loaded array."""

import numpy as np

from asr.arrays import Array

_LARGEST = 1e6


def check_array(
    name: str, array: Array, *shape: int | None, low: float = -_LARGEST, high: float = _LARGEST
) -> tuple[int, ...]:
    """The array's shape; or a ValueError, if that or a value is wrong. A size of None may be anything but 0."""
    fits = (size > 0 if wanted is None else size == wanted for size, wanted in zip(array.shape, shape, strict=True))
    if array.ndim != len(shape) or not all(fits):
        raise ValueError(f"the shape of the {name}, {array.shape}, does not fit the rest")
    if array.size and not _is_within(array, low, high):
        raise ValueError(f"values out of range in the {name}")
    return array.shape


def _is_within(array: Array, low: float, high: float) -> bool:
    if array.dtype == np.float16 and (low, high) == (-_LARGEST, _LARGEST):
        return bool(np.isfinite(array).all())  # NumPy compares halves slowly, and none is that large
    return bool(low <= float(array.min()) <= float(array.max()) <= high)
