"""The network of model format 1, which is no longer trained."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from asr.acoustic.gemm import PackedMatrix
from asr.acoustic.networks.network import SPLICED_FRAMES, Network, relu, rms_norm
from asr.acoustic.shapes import check_array
from asr.arrays import Array


@dataclass(frozen=True)
class TimeDelayNetwork(Network):
    """A residual TDNN: each layer is one matrix over three steps."""

    architecture: ClassVar[str] = "time-delay"
    stored_as: ClassVar[dict[str, str]] = {"projection": "first"}

    projection: Array  # (inputs + 1, width)
    blocks: Array  # (layers, 3 * width + 1, width)

    @property
    def depth(self) -> int:
        return len(self.blocks)

    @property
    def reach(self) -> tuple[int, int]:
        return 1, 1

    def input_layer(self, inputs: Array) -> Array:
        return np.asarray(inputs @ self._projection)

    def layer(self, index: int, hidden: Array, rows: slice) -> Array:
        spliced = _with_neighbours(rms_norm(hidden))[rows]
        return np.asarray(hidden[rows] + relu(spliced @ self._blocks[index]))

    def check_layers(self, bands: int) -> int:
        _, width = check_array("network input", self.projection, SPLICED_FRAMES * bands + 1, None)
        check_array("network layers", self.blocks, None, 3 * width + 1, width)
        return width

    @cached_property
    def _projection(self) -> PackedMatrix:
        return PackedMatrix.of(self.projection)

    @cached_property
    def _blocks(self) -> list[PackedMatrix]:
        return list(map(PackedMatrix.of, self.blocks))


def _with_neighbours(steps: Array) -> Array:
    """The step before, the step itself and the one after, then the 1 for the bias. Zeros lie past the ends."""
    width = steps.shape[1] - 1
    result = np.zeros((len(steps), 3 * width + 1), np.float32)
    result[1:, :width] = steps[:-1, :width]
    result[:, width : 2 * width] = steps[:, :width]
    result[:-1, 2 * width : -1] = steps[1:, :width]
    result[:, -1] = 1
    return result
