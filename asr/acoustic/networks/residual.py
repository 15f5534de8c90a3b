"""Depthwise-separable residual layers, of which the default network and the large engine's head are both made."""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from asr.acoustic.gemm import PackedMatrix
from asr.acoustic.networks.network import TrainableNetwork, relu, rms_norm, rms_norm_backward
from asr.acoustic.shapes import check_array
from asr.arrays import Array, offsets
from asr.compiling import kernel

_AHEAD = 1  # of a depthwise kernel's steps, those that lie in the future

# Of a new network.
_KERNEL_STEPS = 3  # more context learns the training words, and nothing about their sounds
_KERNEL_SPREAD = 0.4
_EXPANSION = 2


class _Activations(NamedTuple):
    """What the backward pass needs from a layer's forward pass."""

    hidden: Array
    normalized: Array
    filtered: Array
    expanded: Array


@dataclass(frozen=True)
class ResidualNetwork(TrainableNetwork):
    """A stack in which each layer filters every channel over time, and mixes the channels through a wider hidden layer.

    A subclass gives the input layer.
    """

    depthwise: Array  # (layers, kernel steps, width), the oldest step first
    pointwise_in: Array  # (layers, width + 1, expanded)
    pointwise_out: Array  # (layers, expanded, width)

    @classmethod
    @abstractmethod
    def initial_input_layer(cls, rng: np.random.Generator, bands: int, width: int) -> dict[str, Array]:
        """Its random weights, by field."""

    @abstractmethod
    def check_input_layer(self, bands: int) -> int:
        """The width; or a ValueError."""

    @abstractmethod
    def input_forward(self, inputs: Array) -> tuple[Array, Callable[[Array, Self], None]]:
        """What `input_layer` gives, and its backward pass."""

    @abstractmethod
    def input_matrices(self) -> list[Array]: ...

    @classmethod
    def initial(cls, bands: int, senones: int, states: int, width: int, layers: int, seed: int) -> Self:
        rng, expanded = np.random.default_rng(seed), _EXPANSION * width
        depthwise = (_KERNEL_SPREAD * rng.standard_normal((layers, _KERNEL_STEPS, width))).astype(np.float32)
        depthwise[:, -1 - _AHEAD] += _KERNEL_SPREAD
        return cls(
            **cls.initial_input_layer(rng, bands, width),
            depthwise=depthwise,
            pointwise_in=random_matrices(rng, layers, width + 1, expanded),
            pointwise_out=random_matrices(rng, layers, expanded, width) / 2,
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
        width = self.check_input_layer(bands)
        layers, _, expanded = check_array("network's expanding layers", self.pointwise_in, None, width + 1, None)
        check_array("network's contracting layers", self.pointwise_out, layers, expanded, width)
        _, steps, _ = check_array("network's depthwise kernels", self.depthwise, layers, None, width)
        if steps <= _AHEAD:
            raise ValueError("the network's depthwise kernels are too short")
        return width

    def layer(self, index: int, hidden: Array, rows: slice) -> Array:
        depthwise, pointwise_in, pointwise_out = self._packed_layers[index]
        expanded = _depthwise(rms_norm(hidden), depthwise)[rows] @ pointwise_in
        result: Array = relu(expanded) @ pointwise_out
        result += hidden[rows]
        return result

    def forward(self, batch: Sequence[Array]) -> tuple[Array, Callable[[Array, Self], None]]:
        """The forward pass of training. No kernel reaches from one example into the next."""
        examples = list(map(self.inputs, batch))
        edges, layers = offsets(list(map(len, examples))), []
        hidden, input_backward = self.input_forward(np.vstack(examples))
        for index in range(self.depth):
            normalized = rms_norm(hidden)
            filtered = np.vstack([_depthwise(own, self.depthwise[index]) for own in np.split(normalized, edges[1:-1])])
            expanded = relu(filtered @ self.pointwise_in[index])
            layers.append(_Activations(hidden, normalized, filtered, expanded))
            hidden = hidden + expanded @ self.pointwise_out[index]

        def backward(by_embedding: Array, gradient: Self) -> None:
            by_hidden = np.zeros_like(hidden)
            rms_norm_backward(by_embedding, hidden, by_hidden)
            for index in reversed(range(self.depth)):
                self._layer_backward(index, layers[index], edges, by_hidden, gradient)
            input_backward(by_hidden, gradient)

        return rms_norm(hidden), backward

    def matrices(self) -> list[Array]:
        return [*self.input_matrices(), *self.pointwise_in, *self.pointwise_out]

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

    @cached_property
    def _packed_layers(self) -> list[tuple[Array, PackedMatrix, PackedMatrix]]:
        pointwise_in, pointwise_out = map(PackedMatrix.of, self.pointwise_in), map(PackedMatrix.of, self.pointwise_out)
        return list(zip(self.depthwise.astype(np.float32), pointwise_in, pointwise_out, strict=True))


def random_matrices(rng: np.random.Generator, *shape: int) -> Array:
    """Matrices that keep the variance of what goes through them."""
    return (rng.standard_normal(shape) / math.sqrt(shape[-2])).astype(np.float32)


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
