"""Arrays of any sample type, rate and channel count as mono floats."""

from typing import Any

import numpy as np

from asr import limits
from asr.arrays import Array
from asr.errors import AudioError


def check_format(rate: Any, channels: int, name: str) -> None:
    low, high = limits.SAMPLE_RATES
    if not isinstance(rate, int | float | np.number) or not low <= float(rate) <= high:
        raise AudioError(f"{name}: the sample rate must be between {low} and {high} Hz, not {rate}")
    if not 1 <= channels <= limits.CHANNELS:
        raise AudioError(f"{name}: {channels} channels, where the limit is {limits.CHANNELS}; give frames by channels")


def check_length(frames: int, rate: float, name: str) -> None:
    if frames > limits.CLIP_SECONDS * rate:
        raise AudioError(f"{name}: longer than {limits.CLIP_SECONDS} s; use `sayso listen` for long recordings")


def raw_bytes(value: Any) -> bytes | None:
    """The content of a buffer that has no sample type of its own: bytes, a plain memoryview, a cffi buffer."""
    if isinstance(value, np.ndarray):
        return None
    try:
        view = memoryview(value)
    except TypeError:
        return None
    return view.tobytes() if view.format in ("B", "c") else None


def as_floats(samples: Any, name: str) -> Array:
    """(frames, channels) float32, with full scale at 1. Bytes are read as 16-bit little-endian mono."""
    try:
        data = raw_bytes(samples)
        array = np.asarray(samples) if data is None else np.frombuffer(data, "<i2")
    except ValueError as cause:
        raise AudioError(f"{name}: not an array of samples: {cause}") from None
    if array.dtype.kind not in "iuf" or array.ndim not in (1, 2):
        raise AudioError(f"{name}: expected numbers, as frames or frames by channels")
    floats = (array[:, None] if array.ndim == 1 else array).astype(np.float32, copy=False)
    if array.dtype.kind == "f":
        if not np.abs(floats).max(initial=0) < 2.0**32:
            raise AudioError(f"{name}: some samples are not finite, or are far too large")
        return floats
    # 64-bit integers come from Python lists, and hold 16-bit values.
    scale = np.float32(2.0 ** (8 * array.itemsize - 1) if array.itemsize < 8 else 32768)
    return floats / scale - (array.dtype.kind == "u")


def mix_down(floats: Array) -> Array:
    if floats.shape[1] == 1:
        return floats[:, 0]
    mixed: Array = floats.mean(axis=1)
    if not len(mixed):
        return mixed
    loudest = floats[:, floats.var(axis=0).argmax()]
    # Channels wired in opposite phase cancel.
    return mixed if mixed.var() > 0.1 * loudest.var() else loudest


def resample(samples: Array, rate: float, target_rate: int) -> Array:
    if rate == target_rate:
        return samples
    import soxr

    return np.asarray(soxr.resample(np.ascontiguousarray(samples), rate, target_rate))


def convert(samples: Any, rate: Any, target_rate: int, name: str = "audio") -> Array:
    """One clip as mono float32 at `target_rate`."""
    floats = as_floats(samples, name)
    check_format(rate, floats.shape[1], name)
    check_length(len(floats), rate, name)
    return resample(mix_down(floats), rate, target_rate)
