"""Boosted MMI (Povey et al. 2008), lattice-free: the Gaussians move to favour the transcript over its rivals."""

from dataclasses import dataclass

import numpy as np

from asr.acoustic.gmm import Mixtures
from asr.acoustic.hmm import Hmms
from asr.acoustic.phones import PHONE
from asr.features.front_end import FrontEnd
from asr.training.data.shards import Shard
from asr.training.gmm.accumulators import Accumulator, Moments
from asr.training.sequence import SenoneBigram

_ACOUSTIC_SCALE = 0.2
_LEAST_LOG_EMISSION = -25.0
_LEAST_SHARE = 0.01
_CAUTION = 2.0  # Povey's E: the old Gaussian counts for this many times the rivals' frames
_SMOOTHING_FRAMES = 50.0  # and for this many more
_MOST_DOUBLINGS = 20
_LEAST_VARIANCE_SHARE = 0.5  # of the old one


@dataclass(frozen=True)
class Contest:
    """What the transcripts and their rivals do not agree on."""

    transcript: Accumulator
    rivals: Accumulator
    frames: int
    log_posterior: float

    def __add__(self, other: "Contest") -> "Contest":
        return Contest(
            self.transcript + other.transcript,
            self.rivals + other.rivals,
            self.frames + other.frames,
            self.log_posterior + other.log_posterior,
        )


def contest(front_end: FrontEnd, hmms: Hmms, bigram: SenoneBigram, boost: float, shard: Shard) -> Contest:
    """A rival gains `boost` for each frame that it gives to another phone than the alignment does."""
    mixtures, phone_senones = hmms.mixtures, hmms.tree.reachable(hmms.phones)
    transcript, rivals = Accumulator.like(mixtures), Accumulator.like(mixtures)
    handicaps = (boost * phone_senones).astype(np.float32)
    frames, log_posterior = 0, 0.0
    for clip in shard.load():
        assert clip.labels is not None
        features = front_end.features(clip.frames)
        scores = np.float32(_ACOUSTIC_SCALE) * mixtures.log_likelihoods(features) - handicaps[clip.labels[:, PHONE]]
        scores -= scores.max(axis=1, keepdims=True)
        emissions = np.exp(np.maximum(scores, np.float32(_LEAST_LOG_EMISSION)))
        excess = np.zeros_like(emissions)
        log_posterior += bigram.add_transcript(emissions, hmms.senones(clip.labels), 1, 1.0, excess)
        log_posterior -= bigram.add_rivals(emissions, len(features), 1, -1.0, excess)
        rows, senones = np.divmod(np.flatnonzero(np.abs(excess) > _LEAST_SHARE), len(mixtures))
        shares = excess[rows, senones]
        for totals, own in ((transcript, shares > 0), (rivals, shares < 0)):
            totals.add_shares(mixtures, features, rows[own], senones[own], np.abs(shares[own]))
        frames += len(features)
    return Contest(transcript, rivals, frames, log_posterior)


def extended_baum_welch(old: Mixtures, totals: Contest) -> Mixtures:
    """Each Gaussian's statistics are the transcripts' less the rivals', steadied by imagined frames of its own."""
    difference = totals.transcript.moments - totals.rivals.moments
    imagined = Moments.of_gaussians(old.means, old.variances).values
    steadying = _CAUTION * totals.rivals.occupancy + _SMOOTHING_FRAMES
    for _ in range(_MOST_DOUBLINGS):
        means, variances = Moments(difference + steadying[..., None] * imagined).mean_and_variance()
        collapsing = (variances / old.variances).min(axis=-1) < _LEAST_VARIANCE_SHARE
        if not collapsing.any():
            break
        steadying[collapsing] *= 2
    return Mixtures(old.weights, means.astype(np.float32), variances.astype(np.float32))
