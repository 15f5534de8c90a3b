"""The phone set and the shape of its HMMs: left to right, each state with a self-loop."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from asr.arrays import Array, offsets

SILENCE = 0
SILENCE_NAME = "<sil>"

# A phone's position in its word is the sum of these.
WORD_START, WORD_END = 1, 2
_POSITIONS = 4

# The columns of a context. A tying tree may ask about the first four.
LEFT, PHONE, RIGHT, POSITION, STATE = range(5)
CONTEXT_WIDTH = 5


@dataclass(frozen=True)
class PhoneSet:
    """A model's phones, and the number of states in each one's HMM."""

    names: tuple[str, ...]  # silence first
    states: tuple[int, ...]

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names)}

    @cached_property
    def first_state(self) -> Array:
        """The number of each phone's first state.

        Context-independent states are numbered phone by phone; the last value is their count.
        """
        return offsets(self.states)

    @cached_property
    def phone_of_state(self) -> Array:
        return np.repeat(np.arange(len(self)), self.states)

    @cached_property
    def stretched_states(self) -> Array:
        """(phones, most states): shorter phones are stretched, so that first, middle and last states line up."""
        steps = np.outer(np.array(self.states) - 1, np.linspace(0, 1, max(self.states)))
        return np.asarray(self.first_state[:-1, None] + np.round(steps).astype(int))

    @property
    def sounds(self) -> list[str]:
        """The names, but for silence."""
        return list(self.names[1:])

    @property
    def state_count(self) -> int:
        return int(self.first_state[-1])

    @property
    def question_width(self) -> int:
        """The number of answers that a tying tree's question has: one for each phone, or for each position."""
        return max(len(self), _POSITIONS)

    def lone_contexts(self) -> Array:
        """A row of (left, phone, right, position, state) for each context-independent state, with silence around."""
        contexts = np.full((self.state_count, CONTEXT_WIDTH), SILENCE)
        contexts[:, PHONE] = self.phone_of_state
        contexts[:, STATE] = np.arange(self.state_count) - self.first_state[self.phone_of_state]
        return contexts

    def states_of(self, contexts: Array) -> Array:
        """The context-independent state of each row."""
        return np.asarray(self.first_state[contexts[:, PHONE]] + contexts[:, STATE])

    def by_phone(self, values: Array) -> Array:
        """Sum the last axis, of context-independent states, over each phone."""
        return np.asarray(np.add.reduceat(values, self.first_state[:-1], axis=-1))
