"""The default engine's network: a convolution over frequency, then depthwise-separable residual layers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import ClassVar, Self

import numpy as np

from asr.acoustic.gemm import PackedMatrix
from asr.acoustic.networks.network import INPUT_REACH, SPLICED_FRAMES, relu
from asr.acoustic.networks.residual import ResidualNetwork, random_matrices
from asr.acoustic.shapes import check_array
from asr.arrays import Array
from asr.compiling import kernel

_PATCH_BANDS = 6
_PATCH_HOP = 2
_PATCH_SIZE = SPLICED_FRAMES * _PATCH_BANDS
_WIDTH_PER_FILTER = 4  # of a new network


@dataclass(frozen=True)
class SeparableNetwork(ResidualNetwork):
    """A network whose first filters slide along the spectrum, so that noise in other bands does not disturb them."""

    architecture: ClassVar[str] = "separable"
    stored_as: ClassVar[dict[str, str]] = {
        "convolution": "patterns",
        "projection": "first",
        "depthwise": "taps",
        "pointwise_in": "widen",
        "pointwise_out": "narrow",
    }

    convolution: Array  # (_PATCH_SIZE + 1, filters)
    projection: Array  # (pooled, width)

    @classmethod
    def initial_input_layer(cls, rng: np.random.Generator, bands: int, width: int) -> dict[str, Array]:
        filters = max(width // _WIDTH_PER_FILTER, 1)
        return {
            "convolution": random_matrices(rng, _PATCH_SIZE + 1, filters),
            "projection": random_matrices(rng, cls._pooled_width(bands, filters), width),
        }

    def check_input_layer(self, bands: int) -> int:
        _, filters = check_array("network's convolution", self.convolution, _PATCH_SIZE + 1, None)
        _, width = check_array("network input", self.projection, self._pooled_width(bands, filters), None)
        return width

    def input_layer(self, inputs: Array) -> Array:
        convolution, projection = self._packed_input
        return np.asarray(self._pooled(_patches(inputs) @ convolution, inputs) @ projection)

    def input_forward(self, inputs: Array) -> tuple[Array, Callable[[Array, Self], None]]:
        patches = _patches(inputs)
        responses = patches @ self.convolution
        pooled = self._pooled(responses, inputs)

        def backward(by_hidden: Array, gradient: Self) -> None:
            np.matmul(pooled.T, by_hidden, out=gradient.projection)
            even, odd = _by_parity(responses, inputs.shape[1] // SPLICED_FRAMES)
            _pooling_backward(by_hidden @ self.projection[: even.shape[1]].T, even, odd)
            np.matmul(patches.T, responses, out=gradient.convolution)

        return pooled @ self.projection, backward

    def input_matrices(self) -> list[Array]:
        return [self.convolution, self.projection]

    def _pooled(self, responses: Array, inputs: Array) -> Array:
        """For each step: the larger of each two neighbouring heights, rectified; its own frames; and 1 for the bias."""
        bands = inputs.shape[1] // SPLICED_FRAMES
        even, odd = _by_parity(responses, bands)
        own = inputs[:, (INPUT_REACH - self.stride // 2) * bands :][:, : self.stride * bands]
        return np.concatenate([relu(np.maximum(even, odd)), own, inputs[:, -1:]], axis=1)

    @classmethod
    def _pooled_width(cls, bands: int, filters: int) -> int:
        return _height_pairs(bands) * filters + cls.stride * bands + 1

    @cached_property
    def _packed_input(self) -> tuple[PackedMatrix, PackedMatrix]:
        return PackedMatrix.of(self.convolution), PackedMatrix.of(self.projection)


def _patches(inputs: Array) -> Array:
    """(steps * heights, _PATCH_SIZE + 1). A step's even heights come before its odd ones."""
    columns = _patch_columns(inputs.shape[1] // SPLICED_FRAMES)
    return _taken(inputs, columns.ravel()).reshape(-1, _PATCH_SIZE + 1)


@kernel
def _taken(rows: Array, columns: Array) -> Array:
    """`rows[:, columns]`, in a third of NumPy's time."""
    result = np.empty((len(rows), len(columns)), rows.dtype)
    for row in range(len(rows)):
        for place in range(len(columns)):
            result[row, place] = rows[row, np.uint32(columns[place])]
    return result


def _by_parity(responses: Array, bands: int) -> Array:
    """A view of the responses to `_patches`: (2, steps, pairs of heights * filters)."""
    return responses.reshape(-1, 2, _height_pairs(bands) * responses.shape[1]).transpose(1, 0, 2)


def _height_pairs(bands: int) -> int:
    return ((bands - _PATCH_BANDS) // _PATCH_HOP + 1) // 2


@cache
def _patch_columns(bands: int) -> Array:
    heights = np.arange(2 * _height_pairs(bands)).reshape(-1, 2).T.ravel()
    within = (bands * np.arange(SPLICED_FRAMES)[:, None] + np.arange(_PATCH_BANDS)).ravel()
    bias = np.full(len(heights), SPLICED_FRAMES * bands)
    return np.column_stack([_PATCH_HOP * heights[:, None] + within, bias])


@kernel
def _pooling_backward(by_pooled: Array, even: Array, odd: Array) -> None:
    """Turn the responses into their gradient, which only a positive winner gets. All three are (steps, pooled)."""
    for step in range(len(even)):
        for i in range(even.shape[1]):
            error = by_pooled[step, i] * np.float32(max(even[step, i], odd[step, i]) > 0)
            share = np.float32(even[step, i] > odd[step, i])
            even[step, i] = error * share
            odd[step, i] = error - error * share
