"""The encoder of Whisper (Radford et al. 2022): two convolutions, then transformer layers, at 50 positions a second.

Whisper pads every clip to 30 s. Here it gets a clip's own frames, and the first rows of its table of positions.
"""

from collections.abc import Iterator, Mapping
from itertools import count, takewhile
from typing import NamedTuple

import numpy as np

from asr.acoustic.gemm import QuantizedLinear
from asr.arrays import Array, subtract_best
from asr.compiling import kernel

ENCODER_STRIDE = 2  # frames in a position
_KERNEL_FRAMES = 3
_HEAD_WIDTH = 64
_LEAST_VARIANCE = 1e-5
_LEAST_LOGIT = np.float32(-30)  # below the best; arithmetic on smaller numbers is slow
# Of erf(x) = 1 - (1 + a1 x + ... + a6 x^6)^-16 (Abramowitz and Stegun, 7.1.28), the highest power first.
_ERF = tuple(map(np.float32, (0.0000430638, 0.0002765672, 0.0001520143, 0.0092705272, 0.0422820123, 0.0705230784, 1)))
_ERF_IS_ONE = np.float32(5)

Tensors = Mapping[str, Array]  # by the names that they have in the hub's files, less the encoder's own prefix


class WhisperEncoder:
    """The layers that `tensors` has, quantized."""

    def __init__(self, tensors: Tensors) -> None:
        self._convolutions = [_convolution(tensors, name) for name in ("conv1", "conv2")]
        self._positions = np.array(tensors["embed_positions.weight"], np.float32)
        prefixes = takewhile(lambda prefix: f"{prefix}fc1.weight" in tensors, (f"layers.{i}." for i in count()))
        self._layers = [_Layer(tensors, prefix) for prefix in prefixes]

    @property
    def width(self) -> int:
        return int(self._positions.shape[1])

    def outputs(self, log_mel: Array) -> Iterator[Array]:
        """Each layer's (positions, width) in turn, for (frames, bands) of at most 30 s."""
        first, second = self._convolutions
        hidden = _gelu(first(_windows(log_mel, 1)))
        hidden = _gelu(second(_windows(hidden, ENCODER_STRIDE)))
        hidden += self._positions[: len(hidden)]
        for layer in self._layers:
            hidden = layer(hidden)
            yield hidden


class _Layer:
    """Self-attention and a feed-forward block, each after a layer norm."""

    def __init__(self, tensors: Tensors, prefix: str) -> None:
        def linear(*names: str) -> QuantizedLinear:
            """Those projections side by side. That of the keys has no bias."""
            weights = [tensors[f"{prefix}{name}.weight"] for name in names]
            biases = [tensors.get(f"{prefix}{name}.bias", np.zeros(len(weights[0]))) for name in names]
            return QuantizedLinear(np.vstack(weights).T, np.concatenate(biases))

        def norm(name: str) -> _Norm:
            return _Norm(*(np.array(tensors[f"{prefix}{name}.{part}"], np.float32) for part in ("weight", "bias")))

        self._attention_norm = norm("self_attn_layer_norm")
        self._attention_in = linear("self_attn.q_proj", "self_attn.k_proj", "self_attn.v_proj")
        self._attention_out = linear("self_attn.out_proj")
        self._feed_forward_norm = norm("final_layer_norm")
        self._expand = linear("fc1")
        self._contract = linear("fc2")

    def __call__(self, hidden: Array) -> Array:
        attended = _attention(self._attention_in(_layer_norm(hidden, *self._attention_norm)))
        hidden = hidden + self._attention_out(attended)
        hidden += self._contract(_gelu(self._expand(_layer_norm(hidden, *self._feed_forward_norm))))
        return np.asarray(hidden)


class _Norm(NamedTuple):
    gains: Array
    offsets: Array


def _convolution(tensors: Tensors, name: str) -> QuantizedLinear:
    """A convolution as a matrix for the rows of `_windows`."""
    kernels = tensors[f"{name}.weight"]  # (outputs, inputs, frames)
    return QuantizedLinear(kernels.T.reshape(-1, len(kernels)), tensors[f"{name}.bias"])


def _windows(frames: Array, stride: int) -> Array:
    """Every frame at that stride, side by side with its neighbours. Zeros lie past the ends."""
    padded = np.zeros((len(frames) + _KERNEL_FRAMES - 1, frames.shape[1]), np.float32)
    padded[1:-1] = frames
    return np.hstack([padded[offset : offset + len(frames) : stride] for offset in range(_KERNEL_FRAMES)])


def _attention(projected: Array) -> Array:
    """(positions, width), from the queries, keys and values side by side."""
    queries, keys, values = projected.reshape(len(projected), 3, -1, _HEAD_WIDTH).transpose(1, 2, 0, 3)
    mixed = np.empty((len(projected), len(values), _HEAD_WIDTH), np.float32)
    for head, scaled in enumerate(queries / np.float32(_HEAD_WIDTH**0.5)):
        logits = subtract_best(scaled @ keys[head].T, _LEAST_LOGIT)
        weights = np.exp(logits, out=logits)
        mixed[:, head] = weights @ values[head] / weights.sum(axis=1, keepdims=True)
    return mixed.reshape(len(projected), -1)


@kernel
def _layer_norm(hidden: Array, gains: Array, offsets: Array) -> Array:
    result, width = np.empty_like(hidden), hidden.shape[1]
    for position in range(len(hidden)):
        row, out = hidden[position], result[position]
        mean, squares = np.float32(0), np.float32(0)
        for i in range(width):
            mean += row[i]
        mean /= np.float32(width)
        for i in range(width):
            squares += (row[i] - mean) * (row[i] - mean)
        scale = np.float32(1 / np.sqrt(squares / width + _LEAST_VARIANCE))
        for i in range(width):
            out[i] = (row[i] - mean) * scale * gains[i] + offsets[i]
    return result


@kernel
def _gelu(rows: Array) -> Array:
    """Each value times the normal distribution's share below it, in place. With no `exp`, the loop vectorizes."""
    values = rows.reshape(-1)
    for i in range(len(values)):
        size = abs(values[i])
        argument, base = min(size * np.float32(0.5**0.5), _ERF_IS_ONE), np.float32(0)
        for coefficient in _ERF:
            base = base * argument + coefficient
        for _ in range(4):  # to the 16th power
            base *= base
        values[i] = max(values[i], np.float32(0)) - size * np.float32(0.5) / base
    return rows
