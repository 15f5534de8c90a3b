"""The head: a small network on the frozen encoder's outputs, with the same two output layers as the default network."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from asr.acoustic.encoder.steps import encoded_steps
from asr.acoustic.encoder.weights import EncoderConfig
from asr.acoustic.gemm import PackedMatrix
from asr.acoustic.networks.residual import ResidualNetwork, random_matrices
from asr.acoustic.shapes import check_array
from asr.arrays import Array
from asr.features.front_end import FrontEnd

_LEVELS = 24  # of a byte, for one standard deviation; what lies further out than five is an outlier
_LARGEST = np.iinfo(np.int8).max
_LEAST_SPREAD = 1e-4


@dataclass(frozen=True)
class Standardizer:
    """The map from the encoder's outputs to bytes, in which training can keep hours of them."""

    mean: Array  # (layers * width,)
    spread: Array

    @classmethod
    def of(cls, outputs: Array) -> "Standardizer":
        return cls(outputs.mean(axis=0), outputs.std(axis=0) + np.float32(_LEAST_SPREAD))

    def __call__(self, outputs: Array) -> Array:
        levels = np.rint((outputs - self.mean) * (_LEVELS / self.spread))
        return np.asarray(np.clip(levels, -_LARGEST, _LARGEST, out=levels), np.int8)


@dataclass(frozen=True)
class HeadNetwork(ResidualNetwork):
    """A projection and residual layers. In place of spectra it reads a `Standardizer`'s bytes, a row for each step."""

    architecture: ClassVar[str] = "head"

    projection: Array  # (inputs + 1, width)

    @classmethod
    def initial_input_layer(cls, rng: np.random.Generator, bands: int, width: int) -> dict[str, Array]:
        return {"projection": random_matrices(rng, bands + 1, width)}

    def check_input_layer(self, bands: int) -> int:
        return check_array("head's projection", self.projection, bands + 1, None)[1]

    def inputs(self, spectra: Array) -> Array:
        rows = np.ones((len(spectra), spectra.shape[1] + 1), np.float32)
        np.multiply(spectra, np.float32(1 / _LEVELS), out=rows[:, :-1])
        return rows

    def input_layer(self, inputs: Array) -> Array:
        return np.asarray(inputs @ self._packed_projection)

    def input_forward(self, inputs: Array) -> tuple[Array, Callable[[Array, Self], None]]:
        def backward(by_hidden: Array, gradient: Self) -> None:
            np.matmul(inputs.T, by_hidden, out=gradient.projection)

        return inputs @ self.projection, backward

    def input_matrices(self) -> list[Array]:
        return [self.projection]

    @cached_property
    def _packed_projection(self) -> PackedMatrix:
        return PackedMatrix.of(self.projection)


@dataclass(frozen=True)
class Head:
    """All that a model holds for the large engine. The encoder's own weights are not a part of it."""

    encoder: EncoderConfig
    standardizer: Standardizer
    network: HeadNetwork
    mean_posteriors: Array  # (phones,) of the large engine, as in `Statistics`

    def embed(self, front_end: FrontEnd, spectra: Array) -> Array:
        """(steps, width + 1), ready for the network's output layers. The spectra must have the fine bands."""
        return self.network.embed(self.standardizer(encoded_steps(self.encoder, front_end, spectra)))
