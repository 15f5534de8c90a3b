"""The phone set and the shape of its HMMs: left to right, each state with a self-loop."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from asr.arrays import Array, offsets

SILENCE = 0
SILENCE_NAME = "<sil>"

# A phone's position in its word is the sum of these.
WORD_START, WORD_END = 1, 2


@dataclass(frozen=True)
class PhoneSet:
    names: tuple[str, ...]  # silence first
    states: tuple[int, ...]

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names)}

    @cached_property
    def first_state(self) -> Array:
        """Context-independent states are numbered phone by phone; the last value is their count."""
        return offsets(self.states)

    @cached_property
    def phone_of_state(self) -> Array:
        return np.repeat(np.arange(len(self)), self.states)
