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
    "aligned_scores": ("frames",),
    "aligned_monophone_scores": ("frames",),
    "best_scores": ("frames",),
    "free_scores": ("frames",),
    "speech_posteriors": ("frames",),
    "levels": ("frames",),
    "neighbours": ("sides",),
    "first_frame": (),
    "prior": (),
    "list_size": (),
    "word_priors": ("words",),
    "word_margins": ("words",),
    "word_rival_leads": ("words",),
    "word_acoustic_leads": ("words",),
    "word_peer_leads": ("words",),
    "word_absence_leads": ("words",),
    "word_needed_absence_leads": ("words",),
    "word_insertion_leads": ("words",),
    "word_roles": ("words",),
    "word_likenesses": ("words", "likeness"),
}
# The columns of `segments`.
PHONE, START, END, WORD = range(4)
# A word's role: it stands for speech of any kind, or must be said, or must be said and decides what is meant.
SKIPPED, INCIDENTAL, DECISIVE = range(3)
# The items of `neighbours`.
BEFORE, AFTER = 0, -1
# The columns of `word_likenesses`, which compare a word with its template; their features; and the row of a word that
# has no template.
DISTANCE, WORST_STRETCH, LEAD = range(3)
LIKENESS = ("template_distance", "template_stretch", "template_lead")
UNMATCHED = (-1.0, -1.0, -1.0)

_PROBABILITIES = ("posteriors", "phone_priors", "mean_posteriors", "mean_gmm_posteriors", "speech_posteriors")
_SUM_TOLERANCE = 0.02  # of a frame's posteriors; half precision and rounding stay within it
_INDEXES = {"states": "states", "senones": "senones"}


class EvidenceError(ValueError):
    """The error for evidence that is malformed, or lacks what a measure needs."""


class Evidence:
    """An alignment, and any of the arrays in `AXES`.

    `segments` has a row for each recognized phone: its number, first frame, the frame after its last, and the index
    of its word. Frames in no segment are silence. An array may be given as a function, called once if it is needed.
    """

    def __init__(self, segments: Any, frames: int, **arrays: Any) -> None:
        if unknown := arrays.keys() - AXES.keys():
            raise EvidenceError(f"unknown arrays {', '.join(sorted(unknown))}; known: {', '.join(AXES)}")
        self.frames = frames = int(frames)
        self.segments = self._checked_segments(segments, frames)
        self.word_count = int(self.segments[-1, WORD]) + 1
        self._sources = arrays
        self._known: dict[Hashable, Any] = {}
        self._sizes = {"frames": frames, "segments": len(self.segments), "words": self.word_count}
        for name, source in arrays.items():
            if not callable(source):
                self[name]

    def __getitem__(self, name: str) -> Array:
        if name not in self._known:
            self._known[name] = self._load(name)
        array: Array = self._known[name]
        return array

    def __contains__(self, name: str) -> bool:
        return name in self._sources

    def arrays(self) -> dict[str, Array]:
        """All that it holds, computed. `Evidence(**arrays)` is the same evidence."""
        whole = {"segments": self.segments, "frames": np.asarray(self.frames)}
        return whole | {name: self[name] for name in self._sources}

    def shared(self, key: Hashable, compute: Callable[[], _Value]) -> _Value:
        """The value under that key, computed once for all the measures and words that need it."""
        if key not in self._known:
            self._known[key] = compute()
        value: _Value = self._known[key]
        return value

    def span(self, word: int | None = None) -> "Span":
        """One word, or all of them."""
        return self.span_of(tuple(range(self.word_count)) if word is None else (word,))

    def span_of(self, words: tuple[int, ...]) -> "Span":
        return self.shared(("span", words), lambda: Span(self.segments, self.frames, words))

    @cached_property
    def roles(self) -> list[int]:
        return self["word_roles"].tolist() if "word_roles" in self else [DECISIVE] * self.word_count

    @cached_property
    def spoken_words(self) -> tuple[int, ...]:
        return tuple(word for word, role in enumerate(self.roles) if role != SKIPPED)

    def _load(self, name: str) -> Array:
        if name == "path_scores" and name not in self._sources and "senone_scores" in self._sources:
            return self["senone_scores"][np.arange(self.frames), self["senones"]]
        if name not in self._sources:
            raise EvidenceError(f"this measure needs `{name}`, with axes ({', '.join(AXES[name])})")
        source = self._sources[name]
        return self._checked(name, source() if callable(source) else source)

    def _checked(self, name: str, values: Any) -> Array:
        array = _numbers(values, name, whole=name in _INDEXES)
        expected = tuple(self._sizes.get(axis, size) for axis, size in zip(AXES[name], array.shape, strict=False))
        if array.ndim != len(AXES[name]) or array.shape != expected or not array.size:
            axes = ", ".join(f"{axis}={self._sizes[axis]}" if axis in self._sizes else axis for axis in AXES[name])
            raise EvidenceError(f"`{name}` has shape {array.shape}; expected ({axes})")
        self._sizes.update(zip(AXES[name], array.shape, strict=True))
        if name in _PROBABILITIES and not 0 <= array.min() <= array.max() <= 1.001:
            raise EvidenceError(f"`{name}` must hold probabilities between 0 and 1, not logarithms")
        if name == "posteriors" and np.abs(array.sum(axis=1) - 1).max() > _SUM_TOLERANCE:
            frame = int(np.abs(array.sum(axis=1) - 1).argmax())
            raise EvidenceError(
                f"each row of `posteriors` must sum to 1, but row {frame} gives {array[frame].sum():.3g}"
            )
        self._check_indexes(name, array)
        return array

    def _check_indexes(self, name: str, array: Array) -> None:
        if name in _INDEXES:
            self._check_range(name, _INDEXES[name], array)
        for axis in AXES[name]:
            if axis == "phones":
                self._check_range(name, axis, self.segments[:, PHONE])
            elif axis in _INDEXES and axis in self._known:
                self._check_range(name, axis, self._known[axis])

    def _check_range(self, name: str, axis: str, used: Array) -> None:
        if not 0 <= used.min() <= used.max() < self._sizes.get(axis, np.inf):
            raise EvidenceError(f"the alignment uses {axis} {used.min()} to {used.max()}, outside `{name}`'s range")

    def _checked_segments(self, values: Any, frames: int) -> Array:
        segments = _numbers(values, "segments", whole=True).astype(np.int64)
        if segments.ndim != 2 or segments.shape[1] != 4 or not len(segments):
            raise EvidenceError(f"`segments` has shape {segments.shape}; expected rows of (phone, start, end, word)")
        _, starts, ends, words = segments.T
        if segments.min() < 0 or ends[-1] > frames or (ends <= starts).any() or (starts[1:] < ends[:-1]).any():
            raise EvidenceError(f"`segments` must be in order, not empty, not overlapping, and within {frames} frames")
        if words[0] or ((words[1:] - words[:-1]) >> 1).any():
            raise EvidenceError("the words of `segments` must be numbered in order from 0")
        return segments


class TrustedEvidence(Evidence):
    """Evidence from an engine whose arrays are right by construction. Checking them would cost as much as judging."""

    def _checked(self, name: str, values: Any) -> Array:
        return np.asarray(values)

    def _checked_segments(self, values: Any, frames: int) -> Array:
        return np.asarray(values)


class Span:
    """The phones of some of the words, and the silence beside them."""

    def __init__(self, segments: Array, frames: int, words: tuple[int, ...]) -> None:
        table = segments.tolist()
        self._segments = segments
        self._rows = [row for row, segment in enumerate(table) if segment[WORD] in words]
        if not self._rows:
            raise EvidenceError(f"there is no word {words[0]}: the hypothesis has {table[-1][WORD] + 1}")
        self.word_numbers = words
        self.bounds: list[tuple[int, int]] = [(table[row][START], table[row][END]) for row in self._rows]
        # Each run of the phones, from the end of the phone before it to the start of the one after it.
        self.surroundings: list[tuple[int, int]] = []
        for row in self._rows:
            start = table[row - 1][END] if row else 0
            if row and table[row - 1][WORD] in words:
                start = self.surroundings.pop()[0]
            self.surroundings.append((start, table[row + 1][START] if row + 1 < len(table) else frames))
        self.frame_count = sum(end - start for start, end in self.bounds)
        self.reach = slice(self.surroundings[0][0], self.surroundings[-1][1])

    @cached_property
    def rows(self) -> Array:
        return np.array(self._rows)

    @cached_property
    def phones(self) -> Array:
        return np.asarray(self._segments[self.rows, PHONE])

    @cached_property
    def words(self) -> Array:
        return np.asarray(self._segments[self.rows, WORD])

    @cached_property
    def lengths(self) -> Array:
        return np.array([end - start for start, end in self.bounds])

    @cached_property
    def offsets(self) -> Array:
        """Where each phone begins among `frames`."""
        return np.asarray(np.cumsum(self.lengths) - self.lengths)

    @cached_property
    def frames(self) -> Array:
        return np.concatenate([np.arange(start, end) for start, end in self.bounds])

    @cached_property
    def frame_phones(self) -> Array:
        return np.repeat(self.phones, self.lengths)

    @cached_property
    def silences(self) -> list[slice]:
        starts, ends = zip(*self.bounds, strict=True)
        edges = zip([self.reach.start, *ends], [*starts, self.reach.stop], strict=True)
        return [slice(start, end) for start, end in edges if end > start]

    def phone_means(self, values: Array) -> Array:
        """The mean over each phone of a value for each of `frames`."""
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
    # In half precision, small probabilities are zero and sums overflow.
    return array if whole or array.dtype in (np.float32, np.float64) else array.astype(float)
