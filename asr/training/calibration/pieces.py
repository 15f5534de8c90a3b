"""Held-out speech as the stuff of simulated trials: commands, sentences and non-speech."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from asr.arrays import Array
from asr.features.frames import RawFrames
from asr.search.alignment import phone_edges, word_spans
from asr.training.augmentation.augmenter import Augmenter
from asr.training.augmentation.chance import Random, Range, happens
from asr.training.augmentation.cutting import Piece
from asr.training.augmentation.fillers import Fillers
from asr.training.calibration.disfluencies import with_a_word_apart, with_hesitation
from asr.training.data.shards import Clip

Words = tuple[str, ...]

_FEWEST_FRAMES = 30
_CLEAR_FRAMES_PER_PHONE = 8.5  # a word said faster than this was never meant to stand alone
_HESITATING_SHARE = 0.08
_APART_SHARE = 0.2
_CLEAR_WORD_FRAMES = 16
_NON_SPEECH_FRAMES = Range(50, 200)


class Said(NamedTuple):
    """A piece of audio, and its words."""

    words: Words  # none for non-speech
    raw: RawFrames
    clear: tuple[int, ...] = ()  # the places of the words that last long enough to be told from their neighbours
    apart: int | None = None  # the place of a word that stands apart from the others

    def place(self, rng: Random) -> int:
        """That of a word at which a list or grammar may differ."""
        return int(rng.choice(self.clear)) if self.apart is None else self.apart


class Style(NamedTuple):
    """The lengths and distortions of one kind of piece. Each item is drawn as often as it stands in its tuple."""

    words: tuple[int, ...]
    distortions: tuple[int, ...]  # twice is further than training went, as new voices and rooms are
    non_speech_share: float
    drowned_share: float  # of the pieces, which are sure to get loud noise
    busy_share: float  # of the pieces, which are said in a busy room and distorted no further
    favour_long: float  # a clip is drawn in proportion to this power of its number of words


COMMANDS = Style((1, 1, 1, 1, 2, 2, 2, 3, 4, 5, 6, 8, 12), (0, 0, 1, 1, 2), 0.2, 0.0, 0.0, 0.5)
SENTENCES = Style((2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16), (0, 0, 1, 1, 2), 0.02, 0.2, 0.3, 1.0)


def cut_pieces(
    clips: Sequence[Clip], augmenter: Augmenter, style: Style, count: int, fillers: Fillers | None = None
) -> list[Said]:
    """With `fillers`, which are the phones of filled pauses, some pieces hold a hesitation."""
    rng, pieces = augmenter.rng, []
    shares = np.array([len(clip.words) for clip in clips]) ** style.favour_long
    for index in rng.choice(len(clips), count, p=shares / shares.sum()):
        clip = clips[index]
        if happens(rng, style.non_speech_share):
            # There are few recordings of noise, so warps and rooms multiply them.
            pieces.append(Said((), augmenter.altered(augmenter.non_speech(_NON_SPEECH_FRAMES.draw_whole(rng))).raw))
            continue
        first, last = _choose_words(clip, int(rng.choice(style.words)), rng)
        cutter, apart = augmenter.cutter(clip), None
        piece = cutter.cut(rng, first, last)
        clear = clear_words(piece.labels)
        if fillers is not None and happens(rng, _HESITATING_SHARE):
            piece = with_hesitation(rng, cutter, first, last, fillers)
        elif last - first > 1 and happens(rng, _APART_SHARE):
            piece, apart = with_a_word_apart(rng, cutter, first, last)
        pieces.append(Said(clip.words[first:last], _distorted(piece, augmenter, style).raw, clear, apart))
    return pieces


def _distorted(piece: Piece, augmenter: Augmenter, style: Style) -> Piece:
    rng, is_noisy = augmenter.rng, augmenter.recipe.noise > 0
    if style.busy_share and happens(rng, style.busy_share * is_noisy):
        return augmenter.in_a_busy_room(augmenter.altered(piece))
    times = rng.choice(style.distortions)
    piece = augmenter.drowned(piece) if happens(rng, style.drowned_share * is_noisy) else piece
    piece = augmenter.altered(piece) if times > 1 else piece
    return augmenter.distort(piece) if times else piece


def clear_words(labels: Array) -> tuple[int, ...]:
    starts, ends = word_spans(labels)
    return tuple(np.flatnonzero(ends - starts >= _CLEAR_WORD_FRAMES).tolist())


def _choose_words(clip: Clip, wanted: int, rng: Random) -> tuple[int, int]:
    assert clip.labels is not None
    starts, ends = word_spans(clip.labels)
    count = min(wanted, len(starts))
    for first in rng.permutation(len(starts) - count + 1):
        labels = clip.labels[starts[first] : ends[first + count - 1]]
        phones = len(phone_edges(labels)) - 1
        if len(labels) >= _FEWEST_FRAMES and (count > 2 or len(labels) >= _CLEAR_FRAMES_PER_PHONE * phones):
            return int(first), int(first) + count
    return 0, len(starts)
