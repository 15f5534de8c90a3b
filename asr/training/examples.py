"""What the network and discriminative training learn from: augmented pieces with their targets, dealt into batches."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from asr.acoustic.hmm import Hmms
from asr.acoustic.network import STRIDE
from asr.arrays import Array
from asr.training.augmentation.pieces import Draw, PieceMaker
from asr.training.statistics import joined_labels


class Example(NamedTuple):
    spectra: Array  # (frames, bands)
    senones: Array  # (frames,)
    states: Array  # (frames,) context-independent

    @property
    def steps(self) -> int:
        return -(-len(self.spectra) // STRIDE)


def draw_examples(maker: PieceMaker, hmms: Hmms, draw: Draw, masked: bool = False) -> list[Example]:
    pieces = maker.spectra(draw, masked)
    labels = joined_labels(pieces)
    ends = np.cumsum([len(piece.frames) for piece in pieces])[:-1]
    senones = np.split(hmms.senones(labels).astype(np.int32), ends)
    states = np.split(hmms.phones.states_of(labels).astype(np.int32), ends)
    return list(map(Example, (piece.frames for piece in pieces), senones, states))


def batches(
    examples: list[Example], lanes: int, lane_steps: float, rng: np.random.Generator
) -> Iterator[list[list[Example]]]:
    """Shuffled, and cut into lanes of nearly equal length."""
    shuffled = [examples[i] for i in rng.permutation(len(examples))]
    ends = np.cumsum([example.steps for example in shuffled])
    count = lanes * max(round(ends[-1] / lane_steps / lanes), 1)
    cuts = [0, *np.searchsorted(ends, ends[-1] * np.arange(1, count) / count), len(shuffled)]
    filled = [shuffled[start:end] for start, end in pairwise(cuts) if end > start]
    for first in range(0, len(filled), lanes):
        yield filled[first : first + lanes]
