"""A residual network over the spectra, run at a third of the frame rate.

Two output layers share it: one for the senones, one for the context-independent states.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Self

import numpy as np

from asr.acoustic.products import Panels
from asr.arrays import Array
from asr.compiling import kernel
from asr.features.context import splice

STRIDE = 3
INPUT_REACH = 3
SPLICED_FRAMES = 2 * INPUT_REACH + 1
_PATCH_BANDS = 6
_PATCH_HOP = 2
PATCH_SIZE = SPLICED_FRAMES * _PATCH_BANDS
AHEAD = 1  # of a layer's taps, those that lie in the future
_INPUT_SCALE = np.float32(0.3)
_LEAST_POWER = 1e-6


class Network(ABC):
    """A matrix with one row more than its input has the bias there."""

    first: Array  # (inputs + 1, width)
    senone_head: Array  # (width + 1, senones)
    state_head: Array  # (width + 1, context-independent states)

    @property
    @abstractmethod
    def depth(self) -> int: ...

    @property
    @abstractmethod
    def reach(self) -> tuple[int, int]:
        """How many steps a layer looks back, and ahead."""

    @abstractmethod
    def enter(self, inputs: Array) -> Array:
        """From the rows of `network_input` to (steps, width)."""

    @abstractmethod
    def layer(self, index: int, hidden: Array, rows: slice) -> Array:
        """Those rows of (steps, width), after that layer."""

    def embed(self, spectra: Array) -> Array:
        """(steps, width + 1), ready for either head. Step `i` covers `STRIDE` frames from `STRIDE * i`."""
        hidden = self.enter(network_input(spectra))
        for index in range(self.depth):
            hidden = self.layer(index, hidden, slice(None))
        return normalized(hidden)

    def changed(self, **arrays: Array) -> Self:
        return replace(self, **arrays)  # type: ignore[type-var]

    @cached_property
    def to_senones(self) -> Panels:
        return Panels(self.senone_head)

    @cached_property
    def to_states(self) -> Panels:
        return Panels(self.state_head)

    @cached_property
    def _first(self) -> Panels:
        return Panels(self.first)


@dataclass(frozen=True)
class SeparableNetwork(Network):
    """Small patterns are sought at every height of the spectrum, which noise in other bands does not disturb.
    Then each layer filters every channel over time, and mixes the channels through a wider hidden layer."""

    patterns: Array  # (PATCH_SIZE + 1, patterns)
    first: Array
    taps: Array  # (layers, taps, width), the oldest first
    widen: Array  # (layers, width + 1, hidden)
    narrow: Array  # (layers, hidden, width)
    senone_head: Array
    state_head: Array

    @property
    def depth(self) -> int:
        return len(self.taps)

    @property
    def reach(self) -> tuple[int, int]:
        return self.taps.shape[1] - 1 - AHEAD, AHEAD

    def enter(self, inputs: Array) -> Array:
        return np.asarray(pooled(patches(inputs) @ self._patterns, inputs) @ self._first)

    def layer(self, index: int, hidden: Array, rows: slice) -> Array:
        widen, narrow = self._layers[index]
        wide = filtered(normalized(hidden), self.taps[index])[rows] @ widen
        result: Array = np.maximum(wide, 0, out=wide) @ narrow
        result += hidden[rows]
        return result

    @cached_property
    def _patterns(self) -> Panels:
        return Panels(self.patterns)

    @cached_property
    def _layers(self) -> list[tuple[Panels, Panels]]:
        return list(zip(map(Panels, self.widen), map(Panels, self.narrow), strict=True))


@dataclass(frozen=True)
class TimeDelayNetwork(Network):
    """The network of format 1, which is no longer trained: each layer is one matrix over three steps."""

    first: Array
    blocks: Array  # (layers, 3 * width + 1, width)
    senone_head: Array
    state_head: Array

    @property
    def depth(self) -> int:
        return len(self.blocks)

    @property
    def reach(self) -> tuple[int, int]:
        return 1, 1

    def enter(self, inputs: Array) -> Array:
        return np.asarray(inputs @ self._first)

    def layer(self, index: int, hidden: Array, rows: slice) -> Array:
        return np.asarray(hidden[rows] + np.maximum(_with_neighbours(normalized(hidden))[rows] @ self.blocks[index], 0))


def network_input(spectra: Array) -> Array:
    spliced = splice(spectra, INPUT_REACH, STRIDE // 2, STRIDE) * _INPUT_SCALE
    return np.hstack([spliced, np.ones((len(spliced), 1), np.float32)])


def patches(inputs: Array) -> Array:
    """(steps * heights, PATCH_SIZE + 1). A step's even heights come before its odd ones."""
    columns = _patch_columns(inputs.shape[1] // SPLICED_FRAMES)
    return inputs.take(columns, axis=1).reshape(-1, PATCH_SIZE + 1)


def pooled(responses: Array, inputs: Array) -> Array:
    """For each step: the better of each two neighbouring heights, rectified; its own frames; and a 1 for the bias."""
    bands = inputs.shape[1] // SPLICED_FRAMES
    even, odd = by_parity(responses, bands)
    own = inputs[:, (INPUT_REACH - STRIDE // 2) * bands :][:, : STRIDE * bands]
    return np.concatenate([np.maximum(np.maximum(even, odd), 0), own, inputs[:, -1:]], axis=1)


def by_parity(responses: Array, bands: int) -> Array:
    """A view of the responses to `patches`: (2, steps, pairs of heights * patterns)."""
    return responses.reshape(-1, 2, _height_pairs(bands) * responses.shape[1]).transpose(1, 0, 2)


def pooled_width(bands: int, patterns: int) -> int:
    return _height_pairs(bands) * patterns + STRIDE * bands + 1


def _height_pairs(bands: int) -> int:
    return ((bands - _PATCH_BANDS) // _PATCH_HOP + 1) // 2


@cache
def _patch_columns(bands: int) -> Array:
    heights = np.arange(2 * _height_pairs(bands)).reshape(-1, 2).T.ravel()
    within = (bands * np.arange(SPLICED_FRAMES)[:, None] + np.arange(_PATCH_BANDS)).ravel()
    bias = np.full(len(heights), SPLICED_FRAMES * bands)
    return np.column_stack([_PATCH_HOP * heights[:, None] + within, bias])


def per_frame(values: Array, frames: int) -> Array:
    return np.repeat(values, STRIDE, axis=0)[:frames]


def _with_neighbours(steps: Array) -> Array:
    """The step before, the step itself and the one after, then the 1 for the bias. Zeros lie past the ends."""
    width = steps.shape[1] - 1
    result = np.zeros((len(steps), 3 * width + 1), np.float32)
    result[1:, :width] = steps[:-1, :width]
    result[:, width : 2 * width] = steps[:, :width]
    result[:-1, 2 * width : -1] = steps[1:, :width]
    result[:, -1] = 1
    return result


@kernel
def normalized(hidden: Array) -> Array:
    """(steps, width + 1): each of (steps, width) at unit RMS, and a 1 for the bias."""
    steps, width = hidden.shape
    result = np.empty((steps, width + 1), np.float32)
    for step in range(steps):
        row, out = hidden[step], result[step]
        power = np.float32(_LEAST_POWER)
        for i in range(width):
            power += row[i] * row[i]
        scale = np.float32(np.sqrt(width / power))
        for i in range(width):
            out[i] = row[i] * scale
        out[width] = 1
    return result


@kernel
def filtered(steps: Array, taps: Array) -> Array:
    """Each channel of (steps, width + 1) through its own of the (taps, width) filters. Zeros lie past the ends."""
    count, width = taps.shape
    result = np.zeros_like(steps)
    for step in range(len(steps)):
        out = result[step]
        for tap in range(count):
            source = step + tap - (count - 1 - AHEAD)
            if 0 <= source < len(steps):
                row, weights = steps[source], taps[tap]
                for i in range(width):
                    out[i] += weights[i] * row[i]
        out[width] = 1
    return result
