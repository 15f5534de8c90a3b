"""Words cut out of an aligned sentence, so that they seem to have been said alone."""

from typing import NamedTuple

import numpy as np

from asr.acoustic.phones import LEFT, RIGHT, SILENCE, STATE
from asr.arrays import Array
from asr.features.frames import RawFrames
from asr.search.alignment import LABEL_WIDTH, NO_WORD, WORD, phone_edges, with_new_contexts, word_spans
from asr.training.augmentation.chance import Random, Range, happens

NO_ORIGIN = -1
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
    origins: Array  # (frames,) each frame's place among those of its shard's clips, or NO_ORIGIN

    @property
    def raw(self) -> RawFrames:
        return RawFrames(self.mel, self.waveform)

    @property
    def speech(self) -> slice:
        """The frames from its first word to its last."""
        spoken = np.flatnonzero(self.labels[:, WORD] != NO_WORD)
        return slice(spoken[0], spoken[-1] + 1)

    def between(self, start: int, end: int | None) -> "Piece":
        """A copy of those frames."""
        return Piece(*(array[start:end].copy() for array in self))

    def amplified(self, gain: Array | np.float32, bands: int) -> "Piece":
        """A copy with that gain of power, which may be a column with one for each frame."""
        mel = self.mel.copy()
        mel[:, :bands] *= gain
        return self._replace(mel=mel, waveform=self.waveform * np.sqrt(gain))

    def relabelled(self) -> "Piece":
        """The piece with the triphones that it has since it was cut or joined."""
        return self._replace(labels=with_new_contexts(self.labels))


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
        return self.cut_frames(rng, self.starts[first], self.ends[last - 1])

    def cut_frames(self, rng: Random, start: int, end: int) -> Piece:
        """The same for the phones from the frame `start` up to the frame `end`."""
        words = self.whole.labels[:, WORD]
        free_before, free_after = _silent_frames(words[:start][::-1]), _silent_frames(words[end:])
        before, after = _margin(rng), _margin(rng)
        lead, trail = min(before, free_before), min(after, free_after)

        piece = self.whole.between(start - lead, end + trail)
        piece.labels[:, WORD] = np.maximum(piece.labels[:, WORD] - words[start], NO_WORD)
        _give_silent_neighbours(piece.labels[lead : lead + end - start])
        if start > 0 and not free_before:
            self._fade_in(rng, piece.mel, piece.waveform)
        if end < len(words) and not free_after:
            self._fade_in(rng, piece.mel[::-1], piece.waveform[::-1])
        return joined(self.room_tone(rng, before - lead), piece, self.room_tone(rng, after - trail))

    def with_margins(self, rng: Random, piece: Piece) -> Piece:
        """The piece, faded in and out, with the clip's room tone around it."""
        self._fade_in(rng, piece.mel, piece.waveform)
        self._fade_in(rng, piece.mel[::-1], piece.waveform[::-1])
        return joined(self.room_tone(rng, _margin(rng)), piece, self.room_tone(rng, _margin(rng)))

    def room_tone(self, rng: Random, frames: int) -> Piece:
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
    return Piece(mel, labels, waveform, np.full(frames, NO_ORIGIN, np.int32))


def joined(*pieces: Piece) -> Piece:
    return Piece(*map(np.concatenate, zip(*pieces, strict=True)))


def _silent_frames(words: Array) -> int:
    """How many frames come before the first that has a word."""
    spoken = np.flatnonzero(words != NO_WORD)
    return int(spoken[0]) if len(spoken) else len(words)


def _margin(rng: Random) -> int:
    return 0 if happens(rng, _TIGHT_SHARE) else _MARGIN_FRAMES.draw_whole(rng)


def _give_silent_neighbours(speech: Array) -> None:
    edges = phone_edges(speech)
    speech[: edges[1], LEFT] = SILENCE
    speech[edges[-2] :, RIGHT] = SILENCE
