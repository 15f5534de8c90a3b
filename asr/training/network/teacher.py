"""Knowledge distillation: the head hears each recording clean, and the network learns its posteriors from distorted
pieces (Li et al. 2017). The senones' are those of whole paths, as suits sequence training (Kanda et al. 2017)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from asr.acoustic.encoder.head import Head
from asr.acoustic.hmm import Hmms
from asr.acoustic.networks.network import Network
from asr.arrays import Array, subtract_best
from asr.features.front_end import FrontEnd
from asr.jobs.records import fetch
from asr.training.augmentation.cutting import NO_ORIGIN
from asr.training.augmentation.pieces import Draw, PieceMaker
from asr.training.data.shards import Clip, Shard, unpack
from asr.training.examples import Example, SoftTargets, examples_of
from asr.training.sequence import SenoneBigram
from confidence.numerics import softmax

_KEPT = 8  # of a step's posteriors, the largest
_LEAST_LOGIT = np.float32(-30)  # below the best
_STRIDE = Network.stride


class Lesson(NamedTuple):
    """What the teacher makes of a shard's clips, which are laid end to end."""

    senones: SoftTargets
    states: SoftTargets
    steps: Array  # (frames,) each frame's row in those
    aligned: Array  # (frames,) each frame's senone in the alignment


@dataclass(frozen=True)
class Teacher:
    """A head, with what it needs to listen. `front_end` must have the fine bands."""

    head: Head
    front_end: FrontEnd
    hmms: Hmms
    bigram: SenoneBigram
    log_priors: Array  # (senones,)

    def lesson(self, shard: Shard) -> Lesson:
        senones, states, steps, aligned, first = [], [], [], [], 0
        network = self.head.network
        for clip in shard.load():
            assert clip.labels is not None
            spectra = self.front_end.spectra(unpack(clip.frames, self.front_end.config))
            embedding = self.head.embed(self.front_end, spectra)
            senones.append(_largest(self._occupancy(embedding @ network.packed_senone_head, len(clip.frames))))
            states.append(_largest(softmax(embedding @ network.packed_state_head)))
            steps.append(first + np.arange(len(clip.frames), dtype=np.int32) // _STRIDE)
            aligned.append(self.hmms.senones(clip.labels))
            first += len(embedding)
        return Lesson(_joined(senones), _joined(states), np.concatenate(steps), np.concatenate(aligned))

    def _occupancy(self, logits: Array, frames: int) -> Array:
        """(steps, senones) over all paths through the bigram."""
        emissions = np.exp((subtract_best(logits, _LEAST_LOGIT) - self.log_priors) / np.float32(_STRIDE))
        occupancy = np.zeros_like(emissions)
        self.bigram.add_denominator(emissions, frames, _STRIDE, 1 / _STRIDE, occupancy)
        return np.asarray(occupancy)


def taught_examples(maker: PieceMaker, hmms: Hmms, draw: Draw) -> list[Example]:
    """The examples of a shard that has a lesson, with the teacher's posteriors."""
    assert draw.shard.lesson
    lesson, pieces = fetch(draw.shard.lesson), maker.spectra(draw, masked=True)
    return [_taught(example, piece, lesson) for example, piece in zip(examples_of(pieces, hmms), pieces, strict=True)]


def _taught(example: Example, piece: Clip, lesson: Lesson) -> Example:
    """A step keeps its own label if the teacher never heard it, or if cutting has changed its triphone."""
    assert piece.origins is not None
    middles = np.minimum(np.arange(example.steps(_STRIDE)) * _STRIDE + _STRIDE // 2, len(example.senones) - 1)
    origins = piece.origins[middles]
    is_taught = ((origins != NO_ORIGIN) & (lesson.aligned[origins] == example.senones[middles]))[:, None]
    rows = lesson.steps[origins]

    def targets(taught: SoftTargets, labels: Array) -> SoftTargets:
        outputs, shares = taught.outputs[rows], taught.shares[rows].astype(np.float32)
        return SoftTargets(np.where(is_taught, outputs, labels[middles, None]), shares / shares.sum(axis=1)[:, None])

    return example._replace(
        taught_senones=targets(lesson.senones, example.senones), taught_states=targets(lesson.states, example.states)
    )


def _largest(posteriors: Array) -> SoftTargets:
    kept = min(_KEPT, posteriors.shape[1])
    outputs = np.argpartition(posteriors, -kept, axis=1)[:, -kept:]
    return SoftTargets(outputs.astype(np.int16), np.take_along_axis(posteriors, outputs, axis=1).astype(np.float16))


def _joined(parts: list[SoftTargets]) -> SoftTargets:
    return SoftTargets(*map(np.concatenate, zip(*parts, strict=True)))
