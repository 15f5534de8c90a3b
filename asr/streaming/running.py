"""Scores for audio that is still arriving. Each frame goes through the front end and the network once."""

import copy

import numpy as np

from asr.acoustic.model import Acoustics
from asr.acoustic.network import STRIDE, Network, network_input, normalized
from asr.arrays import Array
from asr.decoding.scores import Scores
from asr.features.context import REACH

_NORMALIZED_FRAMES = 400  # the level and the mean spectrum are those of the last four seconds
_CONTEXT = STRIDE * -(-REACH // STRIDE)  # whole steps that cover the splicing of the GMMs and of the network


class RunningScores:
    def __init__(self, acoustics: Acoustics, first_frame: int = 0) -> None:
        config = acoustics.front_end.config
        self._acoustics = acoustics
        self._network = _RunningNetwork(acoustics.network) if acoustics.network else None
        self._recent: Array | None = None  # the analysis that normalizes new frames
        self._first_frame = first_frame
        # Frames count from the start. The buffers begin at `_base`; the network has had those before `_fed`.
        self._base = self._fed = self._done = 0
        self._spectra = np.zeros((0, config.bands + config.pitch_width), np.float32)
        self._energy = np.zeros(0, np.float32)

    def push(self, analysis: Array) -> Scores | None:
        """The frames whose scores no later audio can change, if there are new ones."""
        front_end = self._acoustics.front_end
        if len(analysis):
            recent = (
                analysis if self._recent is None else np.concatenate([self._recent[-_NORMALIZED_FRAMES:], analysis])
            )
            self._recent = recent
            self._spectra = np.concatenate([self._spectra, front_end.spectra(recent, len(recent) - len(analysis))])
            self._energy = np.concatenate([self._energy, front_end.config.voice_energy(analysis)])
        spliceable = self._base + len(self._spectra) - REACH
        return self._take(max(spliceable // STRIDE * STRIDE, self._fed), is_last=False)

    def tail(self) -> Scores | None:
        """The other frames, as they would be scored if the audio ended here."""
        ended = copy.copy(self)
        ended._network = copy.copy(self._network)
        return ended._take(self._base + len(self._spectra), is_last=True)

    def _take(self, until: int, is_last: bool) -> Scores | None:
        known, end = {}, until
        if self._network:
            first, last = (self._fed - self._base) // STRIDE, -(-(until - self._base) // STRIDE)
            known["embedding"] = self._network.push(network_input(self._spectra)[first:last], is_last)
            end = min(self._done + STRIDE * len(known["embedding"]), until)
        self._fed = until
        if end == self._done:
            return None
        rows, front_end = slice(self._done - self._base, end - self._base), self._acoustics.front_end
        known["features"] = front_end.features(front_end.statics(self._spectra[: rows.stop + REACH]))[rows]
        part = Scores(
            self._acoustics, self._spectra[rows], self._first_frame + self._done, energy=self._energy[rows], **known
        )
        dropped = max(end - _CONTEXT - self._base, 0)
        self._spectra, self._energy = self._spectra[dropped:], self._energy[dropped:]
        self._base += dropped
        self._done = end
        return part


class _RunningNetwork:
    """Each layer keeps the steps that it has yet to pass on, after those that it still looks back at."""

    def __init__(self, network: Network) -> None:
        self._network = network
        nothing = np.zeros((0, network.first.shape[1]), np.float32)
        self._kept = [(nothing, 0)] * network.depth  # and how many of them are passed on already

    def push(self, inputs: Array, is_last: bool) -> Array:
        behind, ahead = self._network.reach
        hidden, kept = self._network.enter(inputs), []
        for index, (earlier, passed) in enumerate(self._kept):
            steps = np.concatenate([earlier, hidden])
            ready = len(steps) if is_last else max(len(steps) - ahead, passed)
            hidden = self._network.layer(index, steps, slice(passed, ready))
            kept.append((steps[max(ready - behind, 0) :], min(ready, behind)))
        self._kept = kept
        return normalized(hidden)
