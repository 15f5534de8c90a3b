"""From an utterance's spectra to the encoder's outputs, at the network's frame rate."""

from itertools import islice, pairwise

import numpy as np

from asr.acoustic.encoder.weights import EncoderConfig, open_encoder
from asr.acoustic.encoder.whisper import ENCODER_STRIDE
from asr.acoustic.networks.network import Network
from asr.arrays import Array
from asr.features.encoder_input import encoder_input
from asr.features.front_end import FrontEnd

# Longer audio is encoded in parts: the encoder takes 30 s at most, and attention costs the square of the length.
_PERIOD = ENCODER_STRIDE * Network.stride  # frames after which a position and a step begin together again
_MOST_PART_FRAMES = 150 * _PERIOD
_CONTEXT_FRAMES = 16 * _PERIOD  # on each side of a part


def encoded_steps(config: EncoderConfig, front_end: FrontEnd, spectra: Array) -> Array:
    """(steps, layers * width). The spectra must have the fine bands."""
    encoder, features = open_encoder(config), front_end.config
    power, is_narrowband = spectra[:, features.spectral_width :], front_end.is_narrowband(spectra)
    steps = []
    for start, end in _parts(len(spectra)):
        first = max(start - _CONTEXT_FRAMES, 0)
        log_mel = encoder_input(power[first : end + _CONTEXT_FRAMES], features.sample_rate, is_narrowband)
        outputs = list(islice(encoder.outputs(log_mel), max(config.layers)))
        positions = np.hstack([outputs[layer - 1] for layer in config.layers])
        steps.append(_at_steps(positions, start - first, end - first))
    return np.concatenate(steps)


def _parts(frames: int) -> list[tuple[int, int]]:
    """Parts of nearly equal length."""
    count = -(-frames // _MOST_PART_FRAMES)
    starts = [part * frames // count // _PERIOD * _PERIOD for part in range(count)]
    return list(pairwise([*starts, frames]))


def _at_steps(positions: Array, start: int, end: int) -> Array:
    """For the steps of those frames: the mean over a step's frames, each of which lies on a position or between two."""
    firsts = np.arange(start, end, Network.stride)
    nearest = [(firsts + frame + up) // ENCODER_STRIDE for frame in range(Network.stride) for up in range(2)]
    total = positions.take(nearest[0], axis=0, mode="clip")
    for rows in nearest[1:]:
        total += positions.take(rows, axis=0, mode="clip")
    return np.asarray(total / np.float32(len(nearest)))
