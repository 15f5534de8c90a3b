"""Words that nobody said, spliced from words that were said alone and from the ends of sentences.

Where only a few different words are said alone, a model learns those words and not their sounds. Whatever is said alone
and resembles one of them is then heard as that word: "off" as "up".
"""

import numpy as np

from asr.arrays import Array
from asr.search.alignment import phone_edges, word_spans
from asr.training.augmentation.chance import Random, happens
from asr.training.augmentation.cutting import Cutter, Piece, joined

_SHORTENED_SHARE = 0.35  # of the edges of a word, which lose some consonants
_AFTER_THE_VOWEL_SHARE = 0.6  # of the splices; the others lie before it
_VOWEL_BANDS = slice(3, 20)  # around the first formant


def fragment(rng: Random, cutter: Cutter) -> Piece | None:
    """The clip's one word without some of the consonants at its edges: "top" or "op" for "stop"."""
    edges, vowel = _syllable(cutter.whole)
    first, last = rng.integers(vowel + 1), rng.integers(vowel + 1, len(edges))
    if not 1 < last - first < len(edges) - 1:
        return None
    return cutter.cut_frames(rng, edges[first], edges[last]).relabelled()


def spliced(rng: Random, opening: Cutter, closing: Cutter) -> Piece | None:
    """The start of one clip's last word with the end of another's. None if either would give no sound."""
    is_after_the_vowel = happens(rng, _AFTER_THE_VOWEL_SHARE)
    first, second = _shortened(rng, opening), _shortened(rng, closing)
    syllables = _syllable(first), _syllable(second)
    end, start = (edges[vowel + is_after_the_vowel] for edges, vowel in syllables)
    if end == first.speech.start or start == second.speech.stop:
        return None
    bands = opening.bands
    gain = _vowel_level(first, *syllables[0], bands) / _vowel_level(second, *syllables[1], bands)
    head, tail = first.between(0, end), second.between(start, None).amplified(gain, bands)
    # Each part gets the other's room tone, or a change of background would give the splice away.
    tail.mel[:, :bands] += opening.room_tone(rng, len(tail.mel)).mel[:, :bands]
    head.mel[:, :bands] += gain * closing.room_tone(rng, len(head.mel)).mel[:, :bands]
    return joined(head, tail).relabelled()


def _shortened(rng: Random, cutter: Cutter) -> Piece:
    edges, vowel = _syllable(cutter.whole)
    first = rng.integers(vowel + 1) if happens(rng, _SHORTENED_SHARE) else 0
    last = rng.integers(vowel + 1, len(edges)) if happens(rng, _SHORTENED_SHARE) else -1
    return cutter.cut_frames(rng, edges[first], edges[last])


def _syllable(piece: Piece) -> tuple[Array, int]:
    """The edges of its last word's phones, and the place of the vowel, which is taken to have the most energy."""
    starts, ends = word_spans(piece.labels)
    word = slice(starts[-1], ends[-1])
    edges = phone_edges(piece.labels[word])
    energies = np.add.reduceat(piece.mel[word, _VOWEL_BANDS].sum(axis=1), edges[:-1])
    return word.start + edges, int(energies.argmax())


def _vowel_level(word: Piece, edges: Array, vowel: int, bands: int) -> np.float32:
    return np.float32(word.mel[edges[vowel] : edges[vowel + 1], :bands].mean())
