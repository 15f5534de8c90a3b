"""What the network and discriminative training learn from: augmented pieces with their targets, dealt into batches."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from asr.acoustic.hmm import Hmms
from asr.arrays import Array, offsets
from asr.training.augmentation.pieces import Draw, PieceMaker
from asr.training.data.shards import Clip
from asr.training.statistics import joined_labels

MICRO_BATCHES = 2  # in every batch, so that the result does not depend on the number of cores


class SoftTargets(NamedTuple):
    """A teacher's largest posteriors."""

    outputs: Array  # (steps, kept)
    shares: Array  # (steps, kept)


class Example(NamedTuple):
    """A piece's spectra, with the targets of each frame."""

    spectra: Array  # (frames, bands); or for a head, what it reads at each step
    senones: Array  # (frames,)
    states: Array  # (frames,) context-independent
    taught_senones: SoftTargets | None = None
    taught_states: SoftTargets | None = None

    def steps(self, stride: int) -> int:
        return -(-len(self.senones) // stride)


def step_rows(examples: Sequence[Example], stride: int) -> list[slice]:
    """Where each example lies when their steps are laid end to end."""
    edges = offsets([example.steps(stride) for example in examples]).tolist()
    return [slice(start, end) for start, end in pairwise(edges)]


def draw_examples(maker: PieceMaker, hmms: Hmms, draw: Draw, masked: bool = False) -> list[Example]:
    return examples_of(maker.spectra(draw, masked), hmms)


def examples_of(pieces: Sequence[Clip], hmms: Hmms) -> list[Example]:
    labels = joined_labels(pieces)
    ends = np.cumsum([len(piece.frames) for piece in pieces])[:-1]
    senones = np.split(hmms.senones(labels).astype(np.int32), ends)
    states = np.split(hmms.phones.states_of(labels).astype(np.int32), ends)
    return list(map(Example, (piece.frames for piece in pieces), senones, states))


def batches(
    examples: list[Example], stride: int, micro_batch_steps: float, rng: np.random.Generator
) -> Iterator[list[list[Example]]]:
    """The examples, shuffled, in batches of `MICRO_BATCHES` parts of nearly equal length."""
    shuffled = [examples[i] for i in rng.permutation(len(examples))]
    ends = np.cumsum([example.steps(stride) for example in shuffled])
    count = MICRO_BATCHES * max(round(ends[-1] / micro_batch_steps / MICRO_BATCHES), 1)
    cuts = [0, *np.searchsorted(ends, ends[-1] * np.arange(1, count) / count), len(shuffled)]
    filled = [shuffled[start:end] for start, end in pairwise(cuts) if end > start]
    for first in range(0, len(filled), MICRO_BATCHES):
        yield filled[first : first + MICRO_BATCHES]
