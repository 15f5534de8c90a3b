"""Read speech made halting: a filled pause, a word said twice, or a word that stands apart."""

from asr.training.augmentation.chance import Random, Range, happens, power_ratio
from asr.training.augmentation.cutting import Cutter, Piece, joined
from asr.training.augmentation.fillers import Fillers, filled_pause

_FILLED_SHARE = 0.65  # of the hesitations; the others are repeats
_AT_THE_START_SHARE = 0.5
_APART_DB = Range(-12, 0)  # against the other words


def with_hesitation(rng: Random, cutter: Cutter, first: int, last: int, fillers: Fillers) -> Piece:
    """The words from `first` up to `last`, with a filled pause or a repeat before one of them."""
    at = first if happens(rng, _AT_THE_START_SHARE) else int(rng.integers(first, last))
    filled = filled_pause(rng, cutter, fillers) if happens(rng, _FILLED_SHARE) else None
    hesitation = filled or cutter.cut(rng, at, at + 1)
    before = [cutter.cut(rng, first, at)] if at > first else []
    return joined(*before, hesitation, cutter.cut(rng, at, last))


def with_a_word_apart(rng: Random, cutter: Cutter, first: int, last: int) -> tuple[Piece, int]:
    """The same words with a pause beside the first or the last, which may be quieter; and that word's place."""
    is_first = happens(rng, 0.5)
    at = first + 1 if is_first else last - 1
    parts = [cutter.cut(rng, first, at), cutter.cut(rng, at, last)]
    apart = 0 if is_first else 1
    parts[apart] = parts[apart].amplified(power_ratio(_APART_DB.draw(rng)), cutter.bands)
    return joined(*parts), 0 if is_first else last - first - 1
