"""The MMI objective of the Gaussians, and its gradient.

It is the sum of two. Boosted MMI (Povey et al. 2008), lattice-free, sets the transcript against all sequences.
Frame MMI sets a frame's senone and its monophone state against all others of both kinds. That keeps triphones and
monophones on one scale, which every likelihood ratio needs: the first alone would let them drift apart.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from asr.acoustic.gmm import Mixtures
from asr.arrays import Array, subtract_best
from asr.training.examples import Example, step_rows
from asr.training.gmm.accumulators import Accumulator
from asr.training.sequence import SenoneBigram

STRIDE = 3  # one frame in this many is scored
ACOUSTIC_SCALE = 0.3  # what a log-likelihood counts for: neighbouring features are far from independent
SEQUENCE_WEIGHT = 0.5
_LEAST_LOG_EMISSION = np.float32(-15)  # below the best
_LEAST_LOGIT = np.float32(-30)
_LEAST_SHARE = 0.003


class Gradients(NamedTuple):
    """The objective's value, and its gradients over the acoustic scale."""

    moments: Array  # the frames of each Gaussian less those that it takes from others, as in `Moments`
    features: Array  # (steps, features)
    objective: float


@dataclass(frozen=True)
class MmiObjective:
    """The objective over the senones' mixtures and then the monophones'. A step's middle frame stands for it."""

    bigram: SenoneBigram
    log_priors: Array  # (mixtures,)
    boosting: Array  # (monophone states, senones): the boost, where they are of one phone

    def gradients(self, mixtures: Mixtures, features: Array, examples: Sequence[Example]) -> Gradients:
        """The objective and its gradients. `features` has the steps of the examples, one after another."""
        senone_count = self.boosting.shape[1]
        senones = np.concatenate([_at_steps(example.senones) for example in examples])
        states = np.concatenate([_at_steps(example.states) for example in examples])
        scores = mixtures.log_likelihoods(features)
        scores *= np.float32(ACOUSTIC_SCALE)

        log_emissions = scores[:, :senone_count] / np.float32(STRIDE) - self.boosting[states]
        sequence_shares, sequence_objective = self._sequence_mmi(log_emissions, examples)
        shares, frame_objective = self._frame_mmi(scores, (senones, senone_count + states))
        shares[:, :senone_count] += sequence_shares

        totals = Accumulator.like(mixtures)
        by_features = totals.add_shares_with_gradients(mixtures, features, *_significant(shares))
        return Gradients(totals.moments, by_features, sequence_objective + frame_objective)

    def _sequence_mmi(self, log_emissions: Array, examples: Sequence[Example]) -> tuple[Array, float]:
        emissions = np.exp(subtract_best(log_emissions, _LEAST_LOG_EMISSION), out=log_emissions)
        shares, weight = np.zeros_like(emissions), SEQUENCE_WEIGHT / STRIDE
        log_posterior = 0.0
        for example, rows in zip(examples, step_rows(examples, STRIDE), strict=True):
            own, senones = emissions[rows], example.senones
            log_posterior += self.bigram.add_numerator(own, senones, STRIDE, weight, shares[rows])
            log_posterior -= self.bigram.add_denominator(own, len(senones), STRIDE, -weight, shares[rows])
        return shares, SEQUENCE_WEIGHT * log_posterior

    def _frame_mmi(self, scores: Array, targets: Sequence[Array]) -> tuple[Array, float]:
        scores += self.log_priors
        shares = np.exp(subtract_best(scores, _LEAST_LOGIT), out=scores)
        steps = np.arange(len(scores))
        shares /= -shares.sum(axis=1, keepdims=True)
        log_posterior = sum(float(np.log(-shares[steps, own]).sum()) for own in targets) / len(targets)
        for own in targets:
            shares[steps, own] += 1 / len(targets)
        return shares, log_posterior


def _at_steps(labels: Array) -> Array:
    return labels.take(np.arange(0, len(labels), STRIDE) + STRIDE // 2, mode="clip")


def _significant(shares: Array) -> tuple[Array, Array, Array]:
    """The steps, mixtures and values of the shares that are worth following.

    The denominator's shares that are left make up for those that go. If a step's shares did not cancel, the objective
    would seem to gain from merely shrinking the features. The bias that remains holds the training back, which does
    no harm: the true gradient reaches a higher objective, but recognizes other speakers no better.
    """
    steps, owners = np.divmod(np.flatnonzero(np.abs(shares) > _LEAST_SHARE), shares.shape[1])
    kept = shares[steps, owners]
    gained = np.bincount(steps, np.maximum(kept, 0))
    lost = np.bincount(steps, np.maximum(-kept, 0))
    return steps, owners, np.where(kept < 0, kept * (gained / np.maximum(lost, _LEAST_SHARE))[steps], kept)
