"""A stream's samples as the front end's frames."""

import numpy as np

from asr.arrays import Array
from asr.audio.samples import mix_down, resample
from asr.engines.engine import Engine
from asr.features.frames import RawFrames
from asr.features.spectrum import FRAME_RATE

_RESAMPLER_FRAMES = 2  # it needs a run-up
_PITCH_FRAMES = 30  # and so does the pitch tracker's search


class FrameFeed:
    """A buffer of samples. They are resampled when frames are asked for, with an overlap, so none wait inside."""

    def __init__(self, engine: Engine, rate: float) -> None:
        config = engine.front_end.config
        self._engine = engine
        self._rate = rate
        self._overlap = _PITCH_FRAMES if config.pitch else _RESAMPLER_FRAMES * (rate != config.sample_rate)
        self._blocks: list[Array] = []
        self._first_frame = 0  # of the samples that are kept
        self.frames = 0  # taken so far

    def add(self, block: Array) -> None:
        """(samples, channels)"""
        self._blocks.append(block)

    def take(self) -> RawFrames:
        """The frames that have become whole since the last time."""
        samples = np.concatenate(self._blocks)
        raw = self._engine.raw_frames(resample(mix_down(samples), self._rate, self._engine.sample_rate))
        taken = self.frames - self._first_frame
        fresh = RawFrames(raw.mel[taken:], raw.waveform[taken:])
        self.frames += len(fresh.mel)
        first = max(self.frames - self._overlap, 0)
        self._blocks = [samples[self._sample_at(first) - self._sample_at(self._first_frame) :]]
        self._first_frame = first
        return fresh

    def _sample_at(self, frame: int) -> int:
        return round(frame * self._rate / FRAME_RATE)
