"""Sums over every path through a bigram of three senones: the judge of MMI's forward-backward."""

import itertools

import numpy as np
from scipy.special import logsumexp

from asr.training.sequence import SenoneBigram

SENONES = 3


def random_bigram(rng):
    pairs = np.arange(SENONES**2)
    bigram = SenoneBigram.of(pairs, rng.integers(5, 50, len(pairs)), SENONES)
    return bigram, bigram.probabilities.reshape(SENONES, SENONES).astype(float)


def every_path(moves, log_emissions):
    """The log-likelihood of all paths, which start evenly and may end anywhere."""
    totals = log_emissions[0] - np.log(SENONES)
    for row in log_emissions[1:]:
        totals = logsumexp(totals[:, None] + np.log(moves), axis=0) + row
    return logsumexp(totals)


def every_alignment(moves, log_emissions, senones, tolerance=4):
    """The same for each way to move the runs' edges by no more than the tolerance."""
    edges, frames, totals = np.flatnonzero(np.diff(senones)) + 1, len(senones), []
    for cuts in itertools.combinations(range(1, frames), len(edges)):
        if np.abs(np.array(cuts) - edges).max() <= tolerance:
            path = np.repeat(senones[[0, *edges]], np.diff([0, *cuts, frames]))
            stay = np.diag(moves)[path[:-1]]
            steps = np.where(path[1:] == path[:-1], stay, 1 - stay)
            totals.append(np.log(steps).sum() + log_emissions[np.arange(frames), path].sum())
    return logsumexp(totals)
