"""What is counted on the training alignments: priors, bigrams, and each phone's mean posterior."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from asr.acoustic.hmm import Hmms
from asr.acoustic.model import FROM_DEFAULT_ENGINE, FROM_MONOPHONES, Statistics
from asr.acoustic.phones import PHONE
from asr.arrays import Array
from asr.engines.engine import Engine
from asr.features.frames import Frames
from asr.search.phone_loop import phone_segments
from asr.training.augmentation.pieces import Draw, PieceMaker
from asr.training.data.shards import Clip, Shard
from asr.training.sequence import SenoneBigram
from confidence.evidence import PHONE as SEGMENT_PHONE
from confidence.numerics import log_softmax

_PRIOR_COUNT = 10  # so that a phone that never occurred still gets finite values
_UNMEASURED_POSTERIOR = 0.5


@dataclass(frozen=True)
class LabelCounts:
    """How often each senone, state and pair occurs in some alignments."""

    senones: Array
    states: Array
    phone_pairs: Array  # (phones, phones)
    senone_pairs: Array  # `before * senones + after`, for each pair that was seen in neighbouring frames
    senone_pair_counts: Array

    @classmethod
    def of(cls, hmms: Hmms, shard: Shard) -> "LabelCounts":
        labels, phones = joined_labels(shard.load()), hmms.phones
        senones, states = hmms.senones(labels).astype(np.int64), phones.states_of(labels)
        said = phone_segments(states, phones)[:, SEGMENT_PHONE]
        return cls(
            np.bincount(senones, minlength=len(hmms.stay)),
            np.bincount(states, minlength=phones.state_count),
            np.bincount(said[:-1] * len(phones) + said[1:], minlength=len(phones) ** 2).reshape(len(phones), -1),
            *np.unique(senones[:-1] * len(hmms.stay) + senones[1:], return_counts=True),
        )

    def __add__(self, other: "LabelCounts") -> "LabelCounts":
        pairs, places = np.unique(np.concatenate([self.senone_pairs, other.senone_pairs]), return_inverse=True)
        return LabelCounts(
            self.senones + other.senones,
            self.states + other.states,
            self.phone_pairs + other.phone_pairs,
            pairs,
            np.bincount(places, np.concatenate([self.senone_pair_counts, other.senone_pair_counts])),
        )

    def senone_bigram(self) -> SenoneBigram:
        return SenoneBigram.of(self.senone_pairs, self.senone_pair_counts, len(self.senones))

    def statistics(self) -> Statistics:
        """The model's statistics. The mean posteriors need the finished model; `PosteriorSums` measures them."""
        unigram = (self.phone_pairs.sum(axis=0) + 1) / self.phone_pairs.sum()
        return Statistics(
            senone_priors=_log_shares(self.senones + _PRIOR_COUNT),
            state_priors=_log_shares(self.states + _PRIOR_COUNT),
            bigram=_log_shares(self.phone_pairs + _PRIOR_COUNT * unigram),
            mean_posteriors=np.full((2, len(unigram)), _UNMEASURED_POSTERIOR, np.float32),
        )


@dataclass(frozen=True)
class PosteriorSums:
    """Each phone's posterior, summed over its own frames."""

    sums: Array  # as `Statistics.mean_posteriors`
    frames: Array  # (phones,)

    @classmethod
    def of(cls, engine: Engine, maker: PieceMaker, draw: Draw) -> "PosteriorSums":
        sums = np.zeros(engine.acoustics.statistics.mean_posteriors.shape)
        frames = np.zeros(len(engine.acoustics.phones))
        for piece in maker.spectra(draw):
            assert piece.labels is not None
            scores = engine.score(Frames(engine.front_end, piece.frames, piece.waveform))
            aligned, rows = piece.labels[:, PHONE], np.arange(len(piece.labels))
            np.add.at(sums[FROM_DEFAULT_ENGINE], aligned, scores.phone_posteriors[rows, aligned])
            np.add.at(sums[FROM_MONOPHONES], aligned, scores.gmms.monophone_posteriors[rows, aligned])
            np.add.at(frames, aligned, 1)
        return cls(sums, frames)

    def __add__(self, other: "PosteriorSums") -> "PosteriorSums":
        return PosteriorSums(self.sums + other.sums, self.frames + other.frames)

    def means(self) -> Array:
        return np.asarray((self.sums + _UNMEASURED_POSTERIOR) / (self.frames + 1), np.float32)


def joined_labels(clips: Sequence[Clip]) -> Array:
    return np.vstack([clip.labels for clip in clips if clip.labels is not None])


def _log_shares(counts: Array) -> Array:
    return log_softmax(np.log(counts)).astype(np.float32)
