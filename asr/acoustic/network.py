"""A residual time-delay network over the spectra, run at a third of the frame rate.

Two output layers share it: one for the senones, one for the context-independent states.
"""

from dataclasses import dataclass

import numpy as np

from asr.arrays import Array
from asr.compiling import kernel
from asr.features.context import splice

STRIDE = 3
INPUT_REACH = 3
_INPUT_SCALE = np.float32(0.3)


@dataclass(frozen=True)
class Network:
    """Each matrix has its bias as the last row."""

    first: Array  # (spliced spectra + 1, width)
    blocks: Array  # (layers, 3 * width + 1, width)
    senone_head: Array  # (width + 1, senones)
    state_head: Array  # (width + 1, context-independent states)

    def embed(self, spectra: Array) -> Array:
        """(steps, width + 1), ready for either head. Step `i` covers `STRIDE` frames from `STRIDE * i`."""
        hidden = network_input(spectra) @ self.first
        for block in self.blocks:
            hidden += np.maximum(normalized_context(hidden, 1) @ block, 0)
        return normalized_context(hidden, 0)


def network_input(spectra: Array) -> Array:
    spliced = splice(spectra, INPUT_REACH, STRIDE // 2, STRIDE) * _INPUT_SCALE
    return np.hstack([spliced, np.ones((len(spliced), 1), np.float32)])


def per_frame(values: Array, frames: int) -> Array:
    return np.repeat(values, STRIDE, axis=0)[:frames]


@kernel
def normalized_context(hidden: Array, reach: int) -> Array:
    """Each step at unit RMS, with `reach` neighbours on each side (zeros past the ends) and a 1 for the bias."""
    steps, width = hidden.shape
    result = np.zeros((steps, (2 * reach + 1) * width + 1), np.float32)
    for step in range(steps):
        row, power = hidden[step], np.float32(1e-6)
        for i in range(width):
            power += row[i] * row[i]
        scale = np.float32(np.sqrt(width / power))
        for slot in range(2 * reach + 1):
            if 0 <= step + reach - slot < steps:
                out = result[step + reach - slot, slot * width : (slot + 1) * width]
                for i in range(width):
                    out[i] = row[i] * scale
        result[step, -1] = 1
    return result
