"""Read speech made halting: a filled pause, a word said twice, or a word that stands apart."""

from collections.abc import Sequence

import numpy as np

from asr.acoustic.phones import PHONE
from asr.training.augmentation.chance import Random, Range, happens, power_ratio
from asr.training.augmentation.cutting import Cutter, Piece, joined
from asr.training.augmentation.voice import stretched

_FILLED_SHARE = 0.65  # of the hesitations; the others are repeats
_AT_THE_START_SHARE = 0.5
_FILLER_FRAMES = Range(22, 55)
_APART_DB = Range(-12, 0)  # against the other words


def with_hesitation(rng: Random, cutter: Cutter, first: int, last: int, fillers: Sequence[list[int]]) -> Piece:
    """The words from `first` up to `last`, with a filled pause or a repeat before one of them."""
    at = first if happens(rng, _AT_THE_START_SHARE) else int(rng.integers(first, last))
    filled = _filled_pause(rng, cutter, fillers[int(rng.integers(len(fillers)))]) if fillers else None
    hesitation = filled if filled and happens(rng, _FILLED_SHARE) else cutter.cut(rng, at, at + 1)
    before = [cutter.cut(rng, first, at)] if at > first else []
    return joined(*before, hesitation, cutter.cut(rng, at, last))


def with_a_word_apart(rng: Random, cutter: Cutter, first: int, last: int) -> tuple[Piece, int]:
    """The same words with a pause beside the first or the last, which may be quieter; and that word's place."""
    is_first = happens(rng, 0.5)
    at = first + 1 if is_first else last - 1
    parts = [cutter.cut(rng, first, at), cutter.cut(rng, at, last)]
    apart, gain = parts[0 if is_first else 1], power_ratio(_APART_DB.draw(rng))
    apart.mel[:, : cutter.bands] *= gain
    apart.waveform[:] *= np.sqrt(gain)
    return joined(*parts), 0 if is_first else last - first - 1


def _filled_pause(rng: Random, cutter: Cutter, phones: list[int]) -> Piece | None:
    """Read speech has none, so the speaker's own longest sounds are drawn out. None if the clip lacks one of them."""
    whole, parts = cutter.whole, []
    frames = _FILLER_FRAMES.draw(rng) / len(phones)
    for phone in phones:
        own = np.flatnonzero(whole.labels[:, PHONE] == phone)
        if not len(own):
            return None
        longest = max(np.split(own, np.flatnonzero(np.diff(own) > 1) + 1), key=len)
        sound = Piece(*(array[longest] for array in whole))
        parts.append(stretched(sound, np.full(len(longest), frames / len(longest)), cutter.bands))
    return cutter.with_margins(rng, joined(*parts))
