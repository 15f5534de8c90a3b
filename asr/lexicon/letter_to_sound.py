"""Pronunciations for words in no dictionary: a Kneser-Ney n-gram over graphones, each a letter with its phones."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from asr.arrays import Array, offsets
from asr.lexicon.letter_alignment import align_letters

_ORDER = 7
_BITS = 9  # a graphone's share of the 63 bits that hold an n-gram; 0 marks the edge of a word
_DISCOUNTS = np.array([0.0, 0.8, 1.2, 1.5], np.float32)  # for counts of 0, 1, 2 and more
_BEAM = 20


class _Level(NamedTuple):
    """The n-grams of one length, sorted, and what each history leaves to shorter ones."""

    grams: Array
    probabilities: Array
    histories: Array
    backoffs: Array


class LetterToSound:
    """Letter-to-sound rules, learnt from a dictionary's entries."""

    def __init__(self, entries: Iterable[tuple[str, str]]) -> None:
        pairs = [(word, phones) for word, phones in entries if word.replace("'", "").isalpha()] or [("a", "a")]
        codes = np.frombuffer("".join(word for word, _ in pairs).encode("utf-32-le"), np.uint32)
        alphabet, letters = np.unique(codes, return_inverse=True)
        numbers = {"": 0}
        phones = np.array([numbers.setdefault(phone, len(numbers)) for _, said in pairs for phone in said.split()])
        starts = offsets([len(word) for word, _ in pairs])
        sounds, aligned = align_letters(letters + 1, starts, phones, offsets([s.count(" ") + 1 for _, s in pairs]))

        shape, names = (len(alphabet), len(numbers), len(numbers)), list(numbers)
        seen = np.ravel_multi_index((letters, sounds[:, 0], sounds[:, 1]), shape)
        counts = np.bincount(seen)
        commonest = np.argsort(-counts, kind="stable")[: min(2**_BITS - 1, np.count_nonzero(counts))]
        self._sounds: list[str] = [""]
        self._choices: dict[str, list[int]] = {}
        for letter, first, second in zip(*np.unravel_index(commonest, shape), strict=True):
            self._choices.setdefault(chr(alphabet[letter]), []).append(len(self._sounds))
            self._sounds.append(f"{names[first]} {names[second]}")
        graphone_of = np.zeros(len(counts), np.int64)
        graphone_of[commonest] = np.arange(1, len(commonest) + 1)
        graphones = graphone_of[seen]
        usable = aligned & (np.minimum.reduceat(graphones, starts[:-1]) > 0)
        lengths = np.diff(starts)
        # Endings say more about stems than stems about endings, so words are read backward.
        self._levels: list[_Level] = _count(graphones[np.repeat(usable, lengths)][::-1], lengths[usable][::-1])

    def arrays(self) -> dict[str, Array]:
        letters = {graphone: letter for letter, own in self._choices.items() for graphone in own}
        levels = {
            f"{name} {at}": array for at, level in enumerate(self._levels) for name, array in level._asdict().items()
        }
        return levels | {
            "sounds": np.array(self._sounds),
            "letters": np.array([letters[one] for one in sorted(letters)]),
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> "LetterToSound":
        rules = cls.__new__(cls)
        rules._sounds, rules._choices = arrays["sounds"].tolist(), {}
        for graphone, letter in enumerate(arrays["letters"].tolist(), 1):
            rules._choices.setdefault(letter, []).append(graphone)
        rules._levels = [_Level(*(arrays[f"{name} {at}"] for name in _Level._fields)) for at in range(_ORDER)]
        return rules

    def pronounce(self, word: str) -> str | None:
        """The likeliest phones, or None if the word has a letter that the dictionary lacks."""
        if not set(word) <= self._choices.keys():
            return None
        histories, scores, paths = np.zeros(1, np.int64), np.zeros(1), np.zeros((1, 0), np.int64)
        for choices in [*(self._choices[letter] for letter in reversed(word)), [0]]:
            grams = ((histories[:, None] << _BITS) | np.array(choices)).ravel()
            totals = np.repeat(scores, len(choices)) + np.log(self._probability(grams))
            best = np.argsort(-totals, kind="stable")[:_BEAM]
            histories, scores = _last(grams[best], _ORDER - 1), totals[best]
            paths = np.column_stack([_last(grams[best], 1), paths[best // len(choices)]])
        spoken = (" ".join(self._sounds[graphone] for graphone in path).split() for path in paths)
        return next((" ".join(phones) for phones in spoken if phones), None)

    def _probability(self, grams: Array) -> Array:
        probability = np.full(len(grams), 2.0**-_BITS)
        for length, level in enumerate(self._levels, 1):
            gram = _last(grams, length)
            probability *= _look_up(level.histories, level.backoffs, gram >> _BITS, 1)
            probability += _look_up(level.grams, level.probabilities, gram, 0)
        return probability


def _last(grams: Array, length: int) -> Array:
    return grams & ((1 << _BITS * length) - 1)


def _look_up(keys: Array, values: Array, wanted: Array, default: float) -> Array:
    at = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[at] == wanted, values[at], default)


def _count(graphones: Array, lengths: Array) -> list[_Level]:
    ends = np.cumsum(lengths)
    text = np.insert(graphones, ends, 0)
    position = np.arange(len(text)) - np.repeat(offsets(lengths + 1)[:-1], lengths + 1)
    grams = text.copy()
    for back in range(1, _ORDER):
        grams |= np.where(position >= back, np.roll(text, back), 0) << _BITS * back
    levels, weights = [], np.ones(len(grams))
    for length in range(_ORDER, 0, -1):
        grams, inverse = np.unique(_last(grams, length), return_inverse=True)
        counts = np.bincount(inverse, weights).astype(np.float32)
        histories, history = np.unique(grams >> _BITS, return_inverse=True)
        discounts, totals = _DISCOUNTS[np.minimum(counts, 3).astype(int)], np.bincount(history, counts)
        probabilities, backoffs = (counts - discounts) / totals[history], np.bincount(history, discounts) / totals
        levels.append(_Level(grams, probabilities.astype(np.float32), histories, backoffs.astype(np.float32)))
        # Shorter n-grams count the contexts they follow, except at the edge of a word, where there is only one.
        weights = np.where(_last(grams, length - 1) >> _BITS * max(length - 2, 0) == 0, counts, 1)
    return levels[::-1]
