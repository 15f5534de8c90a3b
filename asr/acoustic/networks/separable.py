"""The network that training makes: a convolution over frequency, then depthwise-separable residual layers."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import ClassVar, NamedTuple, Self

import numpy as np

from asr.acoustic.gemm import PackedMatrix
from asr.acoustic.networks.network import INPUT_REACH, SPLICED_FRAMES, TrainableNetwork, rms_norm, rms_norm_backward
from asr.acoustic.shapes import check_array
from asr.arrays import Array, offsets
from asr.compiling import kernel

_PATCH_BANDS = 6
_PATCH_HOP = 2
_PATCH_SIZE = SPLICED_FRAMES * _PATCH_BANDS
_AHEAD = 1  # of a depthwise kernel's steps, those that lie in the future

# Of a new network.
_KERNEL_STEPS = 3  # more context learns the training words, and nothing about their sounds
_KERNEL_SPREAD = 0.4
_EXPANSION = 2
_WIDTH_PER_FILTER = 4


class _Activations(NamedTuple):
    """What the backward pass needs from a layer's forward pass."""

    hidden: Array
    normalized: Array
    filtered: Array
    expanded: Array


@dataclass(frozen=True)
class SeparableNetwork(TrainableNetwork):
    """A convolutional network. Small filters slide along the spectrum, so noise in other bands does not disturb them.
    Then each layer filters every channel over time, and mixes the channels through a wider hidden layer."""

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
    depthwise: Array  # (layers, kernel steps, width), the oldest step first
    pointwise_in: Array  # (layers, width + 1, expanded)
    pointwise_out: Array  # (layers, expanded, width)

    @classmethod
    def initial(cls, bands: int, senones: int, states: int, width: int, layers: int, seed: int) -> Self:
        rng = np.random.default_rng(seed)
        filters, expanded = max(width // _WIDTH_PER_FILTER, 1), _EXPANSION * width

        def random(*shape: int) -> Array:
            return (rng.standard_normal(shape) / math.sqrt(shape[-2])).astype(np.float32)

        depthwise = (_KERNEL_SPREAD * rng.standard_normal((layers, _KERNEL_STEPS, width))).astype(np.float32)
        depthwise[:, -1 - _AHEAD] += _KERNEL_SPREAD
        return cls(
            convolution=random(_PATCH_SIZE + 1, filters),
            projection=random(cls._pooled_width(bands, filters), width),
            depthwise=depthwise,
            pointwise_in=random(layers, width + 1, expanded),
            pointwise_out=random(layers, expanded, width) / 2,
            senone_head=np.zeros((width + 1, senones), np.float32),
            state_head=np.zeros((width + 1, states), np.float32),
        )

    @property
    def depth(self) -> int:
        return len(self.depthwise)

    @property
    def reach(self) -> tuple[int, int]:
        return self.depthwise.shape[1] - 1 - _AHEAD, _AHEAD

    def check_layers(self, bands: int) -> int:
        _, filters = check_array("network's convolution", self.convolution, _PATCH_SIZE + 1, None)
        _, width = check_array("network input", self.projection, self._pooled_width(bands, filters), None)
        layers, _, expanded = check_array("network's expanding layers", self.pointwise_in, None, width + 1, None)
        check_array("network's contracting layers", self.pointwise_out, layers, expanded, width)
        _, steps, _ = check_array("network's depthwise kernels", self.depthwise, layers, None, width)
        if steps <= _AHEAD:
            raise ValueError("the network's depthwise kernels are too short")
        return width

    def input_layer(self, inputs: Array) -> Array:
        convolution, projection = self._packed_input
        return np.asarray(self._pooled(_patches(inputs) @ convolution, inputs) @ projection)

    def layer(self, index: int, hidden: Array, rows: slice) -> Array:
        pointwise_in, pointwise_out = self._packed_layers[index]
        expanded = _depthwise(rms_norm(hidden), self.depthwise[index])[rows] @ pointwise_in
        result: Array = np.maximum(expanded, 0, out=expanded) @ pointwise_out
        result += hidden[rows]
        return result

    def forward(self, batch: Sequence[Array]) -> tuple[Array, Callable[[Array, Self], None]]:
        """The forward pass of training. No kernel reaches from one example into the next."""
        examples = list(map(self.inputs, batch))
        inputs, edges = np.vstack(examples), offsets(list(map(len, examples)))
        patches = _patches(inputs)
        responses = patches @ self.convolution
        pooled = self._pooled(responses, inputs)
        hidden, layers = pooled @ self.projection, []
        for index in range(self.depth):
            normalized = rms_norm(hidden)
            filtered = np.vstack([_depthwise(own, self.depthwise[index]) for own in np.split(normalized, edges[1:-1])])
            expanded = filtered @ self.pointwise_in[index]
            np.maximum(expanded, 0, out=expanded)
            layers.append(_Activations(hidden, normalized, filtered, expanded))
            hidden = hidden + expanded @ self.pointwise_out[index]

        def backward(by_embedding: Array, gradient: Self) -> None:
            by_hidden = np.zeros_like(hidden)
            rms_norm_backward(by_embedding, hidden, by_hidden)
            for index in reversed(range(self.depth)):
                self._layer_backward(index, layers[index], edges, by_hidden, gradient)
            np.matmul(pooled.T, by_hidden, out=gradient.projection)
            even, odd = _by_parity(responses, inputs.shape[1] // SPLICED_FRAMES)
            _pooling_backward(by_hidden @ self.projection[: even.shape[1]].T, even, odd)
            np.matmul(patches.T, responses, out=gradient.convolution)

        return rms_norm(hidden), backward

    def matrices(self) -> list[Array]:
        return [self.convolution, self.projection, *self.pointwise_in, *self.pointwise_out]

    def filters(self) -> list[Array]:
        return [self.depthwise]

    def _layer_backward(self, index: int, seen: _Activations, edges: Array, by_hidden: Array, gradient: Self) -> None:
        """Turn `by_hidden` from the gradient by the layer's output into that by its input."""
        np.matmul(seen.expanded.T, by_hidden, out=gradient.pointwise_out[index])
        by_expanded = by_hidden @ self.pointwise_out[index].T
        _relu_backward(seen.expanded, by_expanded)
        np.matmul(seen.filtered.T, by_expanded, out=gradient.pointwise_in[index])
        by_filtered = by_expanded @ self.pointwise_in[index, :-1].T
        kernels, by_kernels = self.depthwise[index], gradient.depthwise[index]
        by_normalized = _depthwise_backward(by_filtered, seen.normalized, kernels, edges, by_kernels)
        rms_norm_backward(by_normalized, seen.hidden, by_hidden)

    def _pooled(self, responses: Array, inputs: Array) -> Array:
        """For each step: the larger of each two neighbouring heights, rectified; its own frames; and 1 for the bias."""
        bands = inputs.shape[1] // SPLICED_FRAMES
        even, odd = _by_parity(responses, bands)
        own = inputs[:, (INPUT_REACH - self.stride // 2) * bands :][:, : self.stride * bands]
        return np.concatenate([np.maximum(np.maximum(even, odd), 0), own, inputs[:, -1:]], axis=1)

    @classmethod
    def _pooled_width(cls, bands: int, filters: int) -> int:
        return _height_pairs(bands) * filters + cls.stride * bands + 1

    @cached_property
    def _packed_input(self) -> tuple[PackedMatrix, PackedMatrix]:
        return PackedMatrix(self.convolution), PackedMatrix(self.projection)

    @cached_property
    def _packed_layers(self) -> list[tuple[PackedMatrix, PackedMatrix]]:
        return list(zip(map(PackedMatrix, self.pointwise_in), map(PackedMatrix, self.pointwise_out), strict=True))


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
def _depthwise(steps: Array, kernels: Array) -> Array:
    """Each channel of (steps, width + 1) through its own column of `kernels`. Zeros lie past the ends."""
    length, width = kernels.shape
    result = np.zeros_like(steps)
    for step in range(len(steps)):
        out = result[step]
        for offset in range(length):
            source = step + offset - (length - 1 - _AHEAD)
            if 0 <= source < len(steps):
                row, weights = steps[source], kernels[offset]
                for i in range(width):
                    out[i] += weights[i] * row[i]
        out[width] = 1
    return result


@kernel
def _depthwise_backward(by_output: Array, steps: Array, kernels: Array, edges: Array, by_kernels: Array) -> Array:
    """The (steps, width) gradient that comes back through `_depthwise`. That of the kernels goes into `by_kernels`."""
    length, width = kernels.shape
    by_steps = np.zeros_like(by_output)
    for example in range(len(edges) - 1):
        for step in range(edges[example], edges[example + 1]):
            error = by_output[step]
            for offset in range(length):
                source = step + offset - (length - 1 - _AHEAD)
                if edges[example] <= source < edges[example + 1]:
                    weights, out = kernels[offset], by_steps[source]
                    for i in range(width):
                        out[i] += weights[i] * error[i]
                    row, sums = steps[source], by_kernels[offset]
                    for i in range(width):
                        sums[i] += row[i] * error[i]
    return by_steps


@kernel
def _relu_backward(output: Array, by_output: Array) -> None:
    """Zero the gradient wherever the unit was off."""
    for step in range(len(output)):
        row, out = output[step], by_output[step]
        for i in range(len(row)):
            out[i] = out[i] if row[i] > 0 else np.float32(0)


@kernel
def _pooling_backward(by_pooled: Array, even: Array, odd: Array) -> None:
    """Turn the responses into their gradient, which only a positive winner gets. All three are (steps, pooled)."""
    for step in range(len(even)):
        for i in range(even.shape[1]):
            error = by_pooled[step, i] * np.float32(max(even[step, i], odd[step, i]) > 0)
            share = np.float32(even[step, i] > odd[step, i])
            even[step, i] = error * share
            odd[step, i] = error - error * share
