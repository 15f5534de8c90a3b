"""Scores for audio that is still arriving. Each frame is normalized and scored once."""

import math

import numpy as np

from asr.arrays import Array
from asr.engines.engine import Engine, Scores
from asr.features.context import REACH
from asr.features.frames import Frames, RawFrames
from asr.features.spectrum import FRAME_RATE

_NORMALIZED_FRAMES = 4 * FRAME_RATE  # the level and the mean spectrum are those of the last four seconds


class RunningScores:
    """A stream's front end, with the window of frames that its engine's scorer still needs."""

    def __init__(self, engine: Engine, first_frame: int = 0) -> None:
        config = engine.front_end.config
        self._front_end = engine.front_end
        self._scorer = engine.stream_scorer()
        self._stride = engine.stride
        self._context = engine.stride * math.ceil(REACH / engine.stride)  # whole steps that cover the splicing
        self._recent: Array | None = None  # the mel power that normalizes new frames
        self._spectra = np.zeros((0, config.spectral_width + config.fine_bands), np.float32)
        self._waveform = np.zeros((0, config.sample_rate // FRAME_RATE if engine.reads_waveform else 0), np.float32)
        self._energy = np.zeros(0, np.float32)
        self._first = first_frame  # of the window, in the stream
        self._scored = 0  # of the window's frames

    def push(self, raw: RawFrames) -> Scores | None:
        """The frames whose scores no later audio can change, if there are new ones."""
        if len(raw.mel):
            self._extend(raw)
        spliceable = (len(self._spectra) - REACH) // self._stride * self._stride
        part = self._scorer.push(self._window(), self._scored, max(spliceable, self._scored))
        if part:
            self._scored += len(part.frames)
            self._drop(max(self._scored - self._context, 0))
        return part

    def tail(self) -> Scores:
        """The other frames, as they would be scored if the audio ended here. Once any are pushed, there are some."""
        return self._scorer.tail(self._window(), self._scored)

    @property
    def has_tail(self) -> bool:
        return len(self._spectra) > self._scored

    def _extend(self, raw: RawFrames) -> None:
        earlier = raw.mel[:0] if self._recent is None else self._recent[-_NORMALIZED_FRAMES:]
        self._recent = np.concatenate([earlier, raw.mel])
        self._spectra = np.concatenate([self._spectra, self._front_end.spectra(self._recent, len(earlier))])
        self._waveform = np.concatenate([self._waveform, raw.waveform])
        self._energy = np.concatenate([self._energy, self._front_end.config.voice_energy(raw.mel)])

    def _drop(self, frames: int) -> None:
        self._spectra = self._spectra[frames:]
        self._waveform = self._waveform[frames:]
        self._energy = self._energy[frames:]
        self._first += frames
        self._scored -= frames

    def _window(self) -> Frames:
        window = Frames(self._front_end, self._spectra, self._waveform, self._first)
        window.energy = self._energy
        return window
