"""Which channel of a recording each speaker is on."""

import itertools
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from asr.arrays import Array
from asr.audio.reading import open_audio
from asr.errors import AudioError

_BLOCKS_PER_SECOND = 10
_SECONDS_HEARD = 600
_CLEARLY_LOUDER = 10  # times the power

Stretches = Sequence[tuple[float, float]]


def speakers_channels(audio: Path, speakers: Sequence[Stretches]) -> list[int | None]:
    """A channel for each speaker, who speaks in those stretches; or None, to mix them all.

    As in the Montreal Forced Aligner, the speakers are shared out among the channels in order, unless the sound
    shows otherwise.
    """
    try:
        power = _power(audio) if len(speakers) > 1 else None
    except AudioError:  # it is named when its turn comes
        power = None
    if power is None:
        return [None] * len(speakers)
    heard = _loud_channels(power, speakers)
    each, left_over = divmod(len(speakers), power.shape[1])
    if left_over:
        return heard
    in_order: list[int | None] = [number // each for number in range(len(speakers))]
    for order in (in_order, in_order[::-1]):
        if all(channel in (None, expected) for channel, expected in zip(heard, order, strict=True)):
            return order
    return heard


def _power(audio: Path) -> Array | None:
    """(blocks, channels), or None for a single channel."""
    with open_audio(audio) as sound:
        if sound.channels == 1:
            return None
        blocks = sound.blocks_of(sound.samplerate // _BLOCKS_PER_SECOND)
        first = itertools.islice(blocks, _SECONDS_HEARD * _BLOCKS_PER_SECOND)
        return np.reshape([np.square(block).mean(axis=0) for block in first], (-1, sound.channels))


def _loud_channels(power: Array, speakers: Sequence[Stretches]) -> list[int | None]:
    """For each speaker, the channel that is clearly the loudest while nobody else speaks."""
    speaks = np.zeros((len(speakers), len(power)), bool)
    for own, stretches in zip(speaks, speakers, strict=True):
        for start, end in stretches:
            own[round(start * _BLOCKS_PER_SECOND) : round(end * _BLOCKS_PER_SECOND)] = True
    channels: list[int | None] = []
    for alone in speaks & (speaks.sum(axis=0) == 1):
        totals = power[alone].sum(axis=0)
        second, loudest = np.argsort(totals)[-2:]
        channels.append(int(loudest) if totals[loudest] > _CLEARLY_LOUDER * totals[second] else None)
    return channels
