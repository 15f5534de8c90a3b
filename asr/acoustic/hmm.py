"""A set of HMMs: the phones, the tree that ties their states into senones, and each senone's parameters."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from asr.acoustic.gmm import Mixtures
from asr.acoustic.phones import PhoneSet
from asr.arrays import Array
from asr.compiling import kernel

# The columns of a node: the column of the context that it asks about, its question, and the two references.
ASKED, QUESTION, NO, YES = range(4)
BRANCHES = slice(NO, YES + 1)
NODE_WIDTH = 4
# The columns of the transitions.
STAY, LEAVE = range(2)


@dataclass(frozen=True)
class TyingTree:
    """The decision trees that map a state in its context to a senone.

    A reference to a node is its index; a reference `r` below zero is the senone `-1 - r`.
    """

    roots: Array  # a reference for each context-independent state
    nodes: Array  # (nodes, NODE_WIDTH)
    questions: Array  # (questions, phones or positions) of bool

    @classmethod
    def untied(cls, phones: PhoneSet) -> "TyingTree":
        """One senone for each context-independent state, whatever its context."""
        roots = -1 - np.arange(phones.state_count, dtype=np.int32)
        return cls(roots, np.zeros((0, NODE_WIDTH), np.int32), np.zeros((0, phones.question_width), bool))

    @property
    def senone_count(self) -> int:
        return -int(min(self.roots.min(), self.nodes[:, BRANCHES].min(initial=0)))

    def senones(self, phones: PhoneSet, contexts: Array) -> Array:
        """The senone for each row of (left, phone, right, position, state)."""
        roots = self.roots[phones.states_of(contexts)]
        return _leaves(roots, self.nodes, self.questions, np.ascontiguousarray(contexts, np.int16))

    def reachable(self, phones: PhoneSet) -> Array:
        """(phones, senones) of bool: the leaves below each phone's roots."""
        found = np.zeros((len(phones), self.senone_count), bool)
        owners, at = phones.phone_of_state, self.roots
        while len(at):
            found[owners[at < 0], -1 - at[at < 0]] = True
            owners, at = np.repeat(owners[at >= 0], 2), self.nodes[at[at >= 0], BRANCHES].ravel()
        return found


@dataclass(frozen=True)
class Hmms:
    """The HMMs of all phones: their tying, and each senone's mixture and transitions."""

    phones: PhoneSet
    tree: TyingTree
    mixtures: Mixtures
    stay: Array  # each senone's self-loop probability

    def senones(self, contexts: Array) -> Array:
        return self.tree.senones(self.phones, contexts)

    @cached_property
    def transitions(self) -> Array:
        """(senones, 2): the log probabilities of staying and of leaving."""
        return np.column_stack([np.log(self.stay), np.log(1 - self.stay)])


@kernel
def _leaves(roots: Array, nodes: Array, questions: Array, contexts: Array) -> Array:
    """The senone that each context reaches from its root."""
    senones = np.empty(len(roots), np.int32)
    for row in range(len(roots)):
        at = roots[row]
        while at >= 0:
            at = nodes[at, YES] if questions[nodes[at, QUESTION], contexts[row, nodes[at, ASKED]]] else nodes[at, NO]
        senones[row] = -1 - at
    return senones
