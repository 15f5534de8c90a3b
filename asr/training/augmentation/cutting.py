"""Words cut out of an aligned sentence, so that they seem to have been said alone."""

from typing import NamedTuple

import numpy as np

from asr.acoustic.phones import LEFT, RIGHT, SILENCE, STATE
from asr.arrays import Array
from asr.features.frames import RawFrames
from asr.search.alignment import LABEL_WIDTH, NO_WORD, WORD, word_spans
from asr.training.augmentation.chance import Random, Range, happens

_MARGIN_FRAMES = Range(0, 35)
_TIGHT_SHARE = 0.15  # of the edges, which get no margin at all
_FADE_FRAMES = Range(1, 5)
_TONE_SHARE = 1 / 12  # of a clip's frames, the quietest, are its room tone
_FEWEST_TONE_FRAMES = 3
_SILENCE_STATES = 3


class Piece(NamedTuple):
    """A stretch of aligned audio. The waveform is cut and joined with the rest, but no distortion touches it."""

    mel: Array  # (frames, bands and pitch)
    labels: Array  # (frames, LABEL_WIDTH), as in an alignment
    waveform: Array  # as in `Frames`

    @property
    def raw(self) -> RawFrames:
        return RawFrames(self.mel, self.waveform)


class Cutter:
    """An aligned clip, from which runs of words are cut."""

    def __init__(self, whole: Piece, bands: int) -> None:
        self.whole = whole
        self.bands = bands
        self.starts, self.ends = word_spans(whole.labels)
        quietest_first = np.argsort(whole.mel[:, :bands].sum(axis=1))
        self._tone_frames = quietest_first[: max(int(len(quietest_first) * _TONE_SHARE), _FEWEST_TONE_FRAMES)]

    def cut(self, rng: Random, first: int, last: int) -> Piece:
        """The words from `first` up to `last`, with the silence beside them, or else with the clip's room tone."""
        start, end = self.starts[first], self.ends[last - 1]
        is_last = last == len(self.starts)
        free_before = start - (self.ends[first - 1] if first else 0)
        free_after = (len(self.whole.labels) if is_last else self.starts[last]) - end
        before, after = _margin(rng), _margin(rng)
        lead, trail = min(before, free_before), min(after, free_after)

        piece = Piece(*(array[start - lead : end + trail].copy() for array in self.whole))
        piece.labels[:, WORD] = np.maximum(piece.labels[:, WORD] - first, NO_WORD)
        _give_silent_neighbours(piece.labels[lead : lead + end - start])
        if first and not free_before:
            self._fade_in(rng, piece.mel, piece.waveform)
        if not is_last and not free_after:
            self._fade_in(rng, piece.mel[::-1], piece.waveform[::-1])
        return joined(self._room_tone(rng, before - lead), piece, self._room_tone(rng, after - trail))

    def with_margins(self, rng: Random, piece: Piece) -> Piece:
        """The piece, faded in and out, with the clip's room tone around it."""
        self._fade_in(rng, piece.mel, piece.waveform)
        self._fade_in(rng, piece.mel[::-1], piece.waveform[::-1])
        return joined(self._room_tone(rng, _margin(rng)), piece, self._room_tone(rng, _margin(rng)))

    def _room_tone(self, rng: Random, frames: int) -> Piece:
        chosen = self._tone_frames[rng.integers(len(self._tone_frames), size=frames)]
        return without_speech(self.whole.mel[chosen], self.whole.waveform[chosen])

    def _fade_in(self, rng: Random, mel: Array, waveform: Array) -> None:
        frames = min(_FADE_FRAMES.draw_whole(rng), len(mel) // 3)
        gains = (np.arange(1, frames + 1, dtype=np.float32)[:, None] / (frames + 1)) ** 3
        edge, quietest = mel[:frames, : self.bands], self.whole.mel[self._tone_frames[0], : self.bands]
        edge[:] = gains * edge + (1 - gains) * quietest
        waveform[:frames] *= np.sqrt(gains)


def without_speech(mel: Array, waveform: Array) -> Piece:
    frames = len(mel)
    labels = np.zeros((frames, LABEL_WIDTH), np.int16)
    labels[:, STATE] = np.arange(frames) * _SILENCE_STATES // max(frames, 1)
    labels[:, WORD] = NO_WORD
    return Piece(mel, labels, waveform)


def joined(*pieces: Piece) -> Piece:
    return Piece(*map(np.concatenate, zip(*pieces, strict=True)))


def _margin(rng: Random) -> int:
    return 0 if happens(rng, _TIGHT_SHARE) else _MARGIN_FRAMES.draw_whole(rng)


def _give_silent_neighbours(speech: Array) -> None:
    phone_edges = [0, *(np.flatnonzero(speech[1:, STATE] < speech[:-1, STATE]) + 1), len(speech)]
    speech[: phone_edges[1], LEFT] = SILENCE
    speech[phone_edges[-2] :, RIGHT] = SILENCE
