"""What discriminative training asks of the Gaussians, and the slope of that objective.

It is the sum of two. Boosted MMI (Povey et al. 2008), lattice-free, sets the transcript against all rival sequences.
Frame MMI sets a frame's senone and its monophone state against all others of both kinds. That keeps triphones and
monophones on one scale, which every likelihood ratio needs: the first alone would let them drift apart.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from asr.acoustic.gmm import Mixtures
from asr.acoustic.network import STRIDE
from asr.arrays import Array
from asr.training.examples import Example
from asr.training.gmm.accumulators import Accumulator
from asr.training.sequence import SenoneBigram

ACOUSTIC_SCALE = 0.3  # what a log-likelihood counts for: neighbouring features are far from independent
SEQUENCE_WEIGHT = 0.5
_LEAST_LOG_EMISSION = np.float32(-15)  # below the best
_LEAST_LOGIT = np.float32(-30)
_LEAST_SHARE = 0.003


class Slopes(NamedTuple):
    """Of the objective, over the acoustic scale."""

    moments: Array  # the frames of each Gaussian less those that it takes from others, as in `Moments`
    features: Array  # (steps, features)
    objective: float


@dataclass(frozen=True)
class Contest:
    """The mixtures are the senones and then the monophones' states. The middle frame of a step stands for it."""

    bigram: SenoneBigram
    log_priors: Array  # (mixtures,)
    handicaps: Array  # (monophone states, senones): the boost, where they are of one phone

    def slopes(self, mixtures: Mixtures, features: Array, examples: Sequence[Example]) -> Slopes:
        """`features` has the steps of the examples, one after another."""
        senone_count = self.handicaps.shape[1]
        senones = np.concatenate([at_steps(example.senones) for example in examples])
        states = np.concatenate([at_steps(example.states) for example in examples])
        scores = mixtures.log_likelihoods(features)
        scores *= np.float32(ACOUSTIC_SCALE)

        log_emissions = scores[:, :senone_count] / np.float32(STRIDE) - self.handicaps[states]
        sequence_shares, sequence_objective = self._against_sequences(log_emissions, examples)
        shares, frame_objective = self._against_frames(scores, (senones, senone_count + states))
        shares[:, :senone_count] += sequence_shares

        totals = Accumulator.like(mixtures)
        feature_slopes = totals.add_shares_with_slopes(mixtures, features, *_significant(shares))
        return Slopes(totals.moments, feature_slopes, sequence_objective + frame_objective)

    def _against_sequences(self, log_emissions: Array, examples: Sequence[Example]) -> tuple[Array, float]:
        emissions = _relative_exponentials(log_emissions, _LEAST_LOG_EMISSION)
        shares, weight = np.zeros_like(emissions), SEQUENCE_WEIGHT / STRIDE
        start, log_posterior = 0, 0.0
        for example in examples:
            rows = slice(start, start + example.steps)
            log_posterior += self.bigram.add_transcript(emissions[rows], example.senones, STRIDE, weight, shares[rows])
            log_posterior -= self.bigram.add_rivals(
                emissions[rows], len(example.senones), STRIDE, -weight, shares[rows]
            )
            start = rows.stop
        return shares, SEQUENCE_WEIGHT * log_posterior

    def _against_frames(self, scores: Array, targets: Sequence[Array]) -> tuple[Array, float]:
        scores += self.log_priors
        shares, steps = _relative_exponentials(scores, _LEAST_LOGIT), np.arange(len(scores))
        shares /= -shares.sum(axis=1, keepdims=True)
        log_posterior = sum(float(np.log(-shares[steps, own]).sum()) for own in targets) / len(targets)
        for own in targets:
            shares[steps, own] += 1 / len(targets)
        return shares, log_posterior


def at_steps(labels: Array) -> Array:
    return labels.take(np.arange(0, len(labels), STRIDE) + STRIDE // 2, mode="clip")


def _relative_exponentials(logs: Array, least: np.float32) -> Array:
    """Against the best of each row, in place."""
    logs -= logs.max(axis=1, keepdims=True)
    np.maximum(logs, least, out=logs)
    return np.asarray(np.exp(logs, out=logs))


def _significant(shares: Array) -> tuple[Array, Array, Array]:
    """The steps, mixtures and values of the shares that are worth following.

    The rivals that are left make up for those that go. If a step's shares did not cancel, the objective would seem to
    gain from merely shrinking the features.
    """
    steps, owners = np.divmod(np.flatnonzero(np.abs(shares) > _LEAST_SHARE), shares.shape[1])
    kept = shares[steps, owners]
    gained = np.bincount(steps, np.maximum(kept, 0))
    lost = np.bincount(steps, np.maximum(-kept, 0))
    return steps, owners, np.where(kept < 0, kept * (gained / np.maximum(lost, _LEAST_SHARE))[steps], kept)
