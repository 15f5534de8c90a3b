"""What a recognizer knows about one hypothesis, as plain arrays."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
_Value = TypeVar("_Value")

# Every array that evidence may hold, and its axes. Scores are natural logarithms; docs/measures.md describes each.
AXES = {
    "states": ("frames",),
    "senones": ("frames",),
    "senone_scores": ("frames", "senones"),
    "path_scores": ("frames",),
    "monophone_scores": ("frames", "phones", "states"),
    "triphone_segment_scores": ("segments", "phones"),
    "monophone_segment_scores": ("segments", "phones"),
    "posteriors": ("frames", "phones"),
    "phone_priors": ("phones",),
    "mean_posteriors": ("phones",),
    "mean_gmm_posteriors": ("phones",),
    "loop_scores": ("frames",),
    "filler_scores": ("frames",),
    "speech_scores": ("frames",),
    "noise_scores": ("frames",),
    "features": ("frames", "features"),
    "nbest_scores": ("candidates",),
}
_PROBABILITIES = ("posteriors", "phone_priors", "mean_posteriors", "mean_gmm_posteriors")
_INDEXES = {"states": "states", "senones": "senones"}


class EvidenceError(ValueError):
    """Evidence is malformed, or lacks what a measure needs."""


class Evidence:
    """An alignment, and any of the arrays in `AXES`.

    `segments` has a row for each recognized phone: its number, first frame, the frame after its last, and the index
    of its word. Frames in no segment are silence. An array may be given as a function, called once if it is needed.
    """

    def __init__(self, segments: Any, frames: int, **arrays: Any) -> None:
        if unknown := arrays.keys() - AXES.keys():
            raise EvidenceError(f"unknown arrays {', '.join(sorted(unknown))}; known: {', '.join(AXES)}")
        self.segments, self.frames = _checked_segments(segments, frames), frames
        self._sources, self._known = arrays, dict[Hashable, Any]()
        self._sizes = {"frames": frames, "segments": len(self.segments)}
        for name, source in arrays.items():
            if not callable(source):
                self[name]

    def __getitem__(self, name: str) -> Array:
        return self.shared(name, lambda: self._load(name))

    def shared(self, key: Hashable, compute: Callable[[], _Value]) -> _Value:
        """Work that several measures or words need is done once."""
        if key not in self._known:
            self._known[key] = compute()
        value: _Value = self._known[key]
        return value

    @property
    def word_count(self) -> int:
        return int(self.segments[-1, 3]) + 1

    def span(self, word: int | None = None) -> "Span":
        return self.shared(("span", word), lambda: Span(self.segments, self.frames, word))

    def _load(self, name: str) -> Array:
        if name == "path_scores" and name not in self._sources and "senone_scores" in self._sources:
            return self["senone_scores"][np.arange(self.frames), self["senones"]]
        if name not in self._sources:
            raise EvidenceError(f"this measure needs `{name}`, with axes ({', '.join(AXES[name])})")
        source = self._sources[name]
        array = _numbers(source() if callable(source) else source, name, whole=name in _INDEXES)
        expected = tuple(self._sizes.get(axis, size) for axis, size in zip(AXES[name], array.shape, strict=False))
        if array.ndim != len(AXES[name]) or array.shape != expected or not array.size:
            axes = ", ".join(f"{axis}={self._sizes[axis]}" if axis in self._sizes else axis for axis in AXES[name])
            raise EvidenceError(f"`{name}` has shape {array.shape}; expected ({axes})")
        self._sizes.update(zip(AXES[name], array.shape, strict=True))
        if name in _PROBABILITIES and not 0 <= array.min() <= array.max() <= 1.001:
            raise EvidenceError(f"`{name}` must hold probabilities between 0 and 1, not logarithms")
        self._check_indexes(name, array)
        return array

    def _check_indexes(self, name: str, array: Array) -> None:
        indexes = {"phones": self.segments[:, 0]} | {axis: self._known.get(key) for key, axis in _INDEXES.items()}
        if name in _INDEXES:
            indexes[_INDEXES[name]] = array
        for axis in (_INDEXES[name],) if name in _INDEXES else AXES[name]:
            used = indexes.get(axis)
            if used is not None and not 0 <= used.min() <= used.max() < self._sizes.get(axis, np.inf):
                raise EvidenceError(f"the alignment uses {axis} {used.min()} to {used.max()}, outside `{name}`'s range")


class Span:
    """The phones of one word or of the whole utterance, and the silence beside them."""

    def __init__(self, segments: Array, frames: int, word: int | None) -> None:
        self.rows = np.arange(len(segments)) if word is None else np.flatnonzero(segments[:, 3] == word)
        if not len(self.rows):
            raise EvidenceError(f"there is no word {word}: the hypothesis has {segments[-1, 3] + 1}")
        self.phones, self.starts, self.ends, self.words = segments[self.rows].T
        self.lengths = self.ends - self.starts
        self.offsets = np.cumsum(self.lengths) - self.lengths  # where each phone begins among `frames`
        self.frames = np.repeat(self.starts - self.offsets, self.lengths) + np.arange(self.lengths.sum())
        first, last = self.rows[0], self.rows[-1]
        self.reach = slice(
            segments[first - 1, 2] if first else 0, segments[last + 1, 1] if last + 1 < len(segments) else frames
        )

    @cached_property
    def frame_phones(self) -> Array:
        return np.repeat(self.phones, self.lengths)

    @cached_property
    def silences(self) -> list[slice]:
        edges = zip([self.reach.start, *self.ends], [*self.starts, self.reach.stop], strict=True)
        return [slice(start, end) for start, end in edges if end > start]

    def phone_means(self, values: Array) -> Array:
        """From a value for each of `frames` to its mean over each phone."""
        return np.asarray(np.add.reduceat(values, self.offsets) / self.lengths)


def _numbers(values: Any, name: str, whole: bool) -> Array:
    try:
        array = np.asarray(values)
    except ValueError:
        raise EvidenceError(f"`{name}` has rows of different lengths") from None
    if array.dtype.kind not in ("iu" if whole else "iuf") and array.size:
        raise EvidenceError(f"`{name}` must hold {'whole ' * whole}numbers")
    if not np.isfinite(array).all():
        raise EvidenceError(f"`{name}` holds values that are not finite")
    return array if whole or array.dtype.kind == "f" else array.astype(float)


def _checked_segments(values: Any, frames: int) -> Array:
    segments = _numbers(values, "segments", whole=True).astype(np.int64)
    if segments.ndim != 2 or segments.shape[1] != 4 or not len(segments):
        raise EvidenceError(f"`segments` has shape {segments.shape}; expected rows of (phone, start, end, word)")
    _, starts, ends, words = segments.T
    if segments.min() < 0 or ends[-1] > frames or (ends <= starts).any() or (starts[1:] < ends[:-1]).any():
        raise EvidenceError(f"`segments` must be in order, not empty, not overlapping, and within {frames} frames")
    if words[0] or ((words[1:] - words[:-1]) >> 1).any():
        raise EvidenceError("the words of `segments` must be numbered in order from 0")
    return segments
