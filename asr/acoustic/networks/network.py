"""What storage, engines and training ask of any architecture."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from asr.acoustic.gemm import PackedMatrix
from asr.acoustic.shapes import check_array
from asr.arrays import Array
from asr.compiling import kernel
from asr.features.context import splice

INPUT_REACH = 3
SPLICED_FRAMES = 2 * INPUT_REACH + 1
_INPUT_SCALE = np.float32(0.3)
_LEAST_POWER = 1e-6


@dataclass(frozen=True)
class Network(ABC):
    """A stack of layers over spliced spectra, with two output layers: for senones, and for context-independent states.

    An architecture is a frozen dataclass whose fields are its weights. A matrix with one row more than its input has
    the bias there. A stored network's weights are in half precision, which is enough to run it but not to train it.
    """

    architecture: ClassVar[str]  # its name in `model.yaml`
    stored_as: ClassVar[dict[str, str]] = {}  # the fields whose files have another name
    stride: ClassVar[int] = 3  # frames in a step

    senone_head: Array  # (width + 1, senones)
    state_head: Array  # (width + 1, context-independent states)

    @property
    @abstractmethod
    def depth(self) -> int:
        """The number of layers."""

    @property
    @abstractmethod
    def reach(self) -> tuple[int, int]:
        """How many steps a layer looks back, and ahead."""

    @abstractmethod
    def input_layer(self, inputs: Array) -> Array:
        """The (steps, width) activations for the rows of `inputs`."""

    @abstractmethod
    def layer(self, index: int, hidden: Array, rows: slice) -> Array:
        """Those rows of (steps, width), after that layer."""

    @abstractmethod
    def check_layers(self, bands: int) -> int:
        """The width; or a ValueError, if the weights below the heads do not fit each other or spectra so wide."""

    def check(self, bands: int, senones: int, states: int) -> None:
        width = self.check_layers(bands)
        check_array("senone head", self.senone_head, width + 1, senones)
        check_array("state head", self.state_head, width + 1, states)

    @property
    def width(self) -> int:
        return len(self.senone_head) - 1

    def inputs(self, spectra: Array) -> Array:
        """(steps, SPLICED_FRAMES * bands + 1): the frames around each step's middle, and a 1 for the bias."""
        spliced = splice(spectra, INPUT_REACH, self.stride // 2, self.stride) * _INPUT_SCALE
        return np.concatenate([spliced, np.ones((len(spliced), 1), np.float32)], axis=1)

    def embed(self, spectra: Array) -> Array:
        """(steps, width + 1), ready for either head. Step `i` covers `stride` frames from `stride * i`."""
        hidden = self.input_layer(self.inputs(spectra))
        for index in range(self.depth):
            hidden = self.layer(index, hidden, slice(None))
        return rms_norm(hidden)

    @cached_property
    def packed_senone_head(self) -> PackedMatrix:
        return PackedMatrix.of(self.senone_head)

    @cached_property
    def packed_state_head(self) -> PackedMatrix:
        return PackedMatrix.of(self.state_head)

    @classmethod
    def file_names(cls) -> dict[str, str]:
        """The name of each field's file, without the prefix and the ending."""
        return {field.name: cls.stored_as.get(field.name, field.name) for field in fields(cls)}

    @property
    def weights(self) -> dict[str, Array]:
        """The arrays, by field."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def mapped(self, function: Callable[[Array], Array]) -> Self:
        """A network with that function of each array."""
        return replace(self, **{name: function(array) for name, array in self.weights.items()})


class TrainableNetwork(Network):
    """A network that can also be initialized and differentiated."""

    @classmethod
    @abstractmethod
    def initial(cls, bands: int, senones: int, states: int, width: int, layers: int, seed: int) -> Self:
        """Random weights, with heads of zero."""

    @abstractmethod
    def forward(self, batch: Sequence[Array]) -> tuple[Array, Callable[[Array, Self], None]]:
        """What `embed` gives for each of the spectra, end to end; and the backward pass.

        That takes the (steps, width) gradient by the embedding, and a network of zeros. It fills in the gradient of
        every weight below the heads.
        """

    @abstractmethod
    def matrices(self) -> list[Array]:
        """Views of the weights below the heads that are matrices. Muon updates each as a whole."""

    @abstractmethod
    def filters(self) -> list[Array]:
        """Views of the other weights below the heads. Adam updates them."""

    def with_new_heads(self, senones: int, states: int) -> Self:
        """A copy with heads of zero, for other outputs."""
        heads = {"senone_head": senones, "state_head": states}
        zeros = {name: np.zeros((self.width + 1, outputs), np.float32) for name, outputs in heads.items()}
        return replace(self.mapped(np.copy), **zeros)


@kernel
def relu(values: Array) -> Array:
    """It works in place, and sooner than `np.maximum`. A NaN stays one, so that a diverged training shows."""
    for row in values:
        for i in range(len(row)):
            row[i] = 0 if row[i] < 0 else row[i]
    return values


@kernel
def rms_norm(hidden: Array) -> Array:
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
def rms_norm_backward(by_output: Array, hidden: Array, by_hidden: Array) -> None:
    """Add to `by_hidden` the gradient that comes back through `rms_norm`. All three are (steps, width)."""
    steps, width = hidden.shape
    for step in range(steps):
        row, error, out = hidden[step], by_output[step], by_hidden[step]
        power, along = np.float32(_LEAST_POWER), np.float32(0)
        for i in range(width):
            power += row[i] * row[i]
            along += row[i] * error[i]
        scale = np.float32(np.sqrt(width / power))
        along /= power
        for i in range(width):
            out[i] += scale * (error[i] - along * row[i])
