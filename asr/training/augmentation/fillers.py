"""Filled pauses. Read speech has none, so a speaker's own sounds are drawn out: the end of "some" becomes "um"."""

from collections.abc import Sequence

import numpy as np

from asr.acoustic.phones import PHONE
from asr.search.alignment import NO_WORD, WORD, phone_edges
from asr.training.augmentation.chance import Random, Range
from asr.training.augmentation.cutting import Cutter, Piece, joined
from asr.training.augmentation.voice import stretched

Fillers = Sequence[list[int]]  # the phones of each filled pause

_FRAMES = Range(20, 60)
_PHONE_LENGTH = Range(0.7, 1.3)  # against an equal share of those frames
_FEWEST_SOURCE_FRAMES = 7  # of its first phone; a quicker one is all transition
_STEADINESS = 3  # how much of the stretching goes to a phone's middle


def filled_pause(rng: Random, cutter: Cutter, fillers: Fillers) -> Piece | None:
    """One of the filled pauses whose phones the clip has in a row, as a word said alone. None if it has none."""
    edges = phone_edges(cutter.whole.labels)
    said, lengths = cutter.whole.labels[edges[:-1], PHONE].tolist(), np.diff(edges)
    sources = []
    for phones in fillers:
        places = [at for at in range(len(said)) if said[at : at + len(phones)] == phones]
        if places and lengths[slowest := max(places, key=lengths.__getitem__)] >= _FEWEST_SOURCE_FRAMES:
            sources.append(range(slowest, slowest + len(phones)))
    if not sources:
        return None
    # "Um" is the rarest in a text and the commonest in talk, so the longest is favoured.
    shares = np.array([len(source) ** 2 for source in sources])
    chosen = sources[rng.choice(len(sources), p=shares / shares.sum())]
    frames = _FRAMES.draw(rng) / len(chosen)
    sounds = (cutter.whole.between(edges[at], edges[at + 1]) for at in chosen)
    piece = joined(*(_drawn_out(sound, frames * _PHONE_LENGTH.draw(rng), cutter.bands) for sound in sounds))
    piece.labels[:, WORD] = 0
    return cutter.with_margins(rng, piece).relabelled()


def running_into(filler: Piece, words: Piece) -> Piece:
    """The filled pause and then the words, with no silence between them."""
    rest = words.between(words.speech.start, None)
    rest.labels[rest.labels[:, WORD] != NO_WORD, WORD] += 1
    return joined(filler.between(0, filler.speech.stop), rest).relabelled()


def _drawn_out(phone: Piece, frames: float, bands: int) -> Piece:
    """The phone, that long if it is shorter. Its transitions keep their pace."""
    own = len(phone.mel)
    weights = np.sin(np.pi * (np.arange(own) + 0.5) / own) ** _STEADINESS
    return stretched(phone, 1 + max(frames - own, 0) * weights / weights.sum(), bands)
