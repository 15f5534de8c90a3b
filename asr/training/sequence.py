"""Lattice-free MMI (Povey et al. 2016): each senone's occupancy in the numerator and in the denominator.

The numerator is the transcript's paths. The denominator is every path through a bigram of senones, which holds the
triphones' contexts and the phonotactics.
"""

from dataclasses import dataclass

import numpy as np

from asr.arrays import Array
from asr.compiling import kernel

_BEAM = 1e-4  # of a frame's forward probability
_TOLERANCE = 4  # frames by which the transcript's path may stray from the alignment
_FEWEST_COUNTS = 2


@dataclass(frozen=True)
class SenoneBigram:
    """The denominator graph.

    The arcs that leave senone `s` are those from `first[s]` up to `first[s + 1]`. Each senone has its self-loop.
    """

    first: Array  # (senones + 1,)
    targets: Array  # (arcs,)
    probabilities: Array  # (arcs,)
    stay: Array  # (senones,) the self-loops' probabilities

    @classmethod
    def of(cls, pairs: Array, counts: Array, senones: int) -> "SenoneBigram":
        """The bigram of counted pairs.

        `pairs` are `before * senones + after` for neighbouring frames, and may recur.
        """
        loops = np.arange(senones) * (senones + 1)
        keys, places = np.unique(np.concatenate([pairs, loops]), return_inverse=True)
        totals = np.bincount(places, np.concatenate([counts, np.full(senones, _FEWEST_COUNTS)]))
        keys, totals = keys[totals >= _FEWEST_COUNTS], totals[totals >= _FEWEST_COUNTS]
        sources, targets = np.divmod(keys, senones)
        probabilities = (totals / np.bincount(sources, totals)[sources]).astype(np.float32)
        first = np.searchsorted(sources, np.arange(senones + 1))
        return cls(first, targets.astype(np.int32), probabilities, probabilities[sources == targets])

    def add_denominator(self, emissions: Array, frames: int, stride: int, weight: float, occupancy: Array) -> float:
        """Add `weight` times each senone's posterior to `occupancy`, and return the paths' log-likelihood.

        Both arrays are (rows, senones), where a row stands for `stride` frames. Emissions are likelihoods, not logs.
        """
        return _all_paths(self.first, self.targets, self.probabilities, emissions, frames, stride, weight, occupancy)

    def add_numerator(self, emissions: Array, senones: Array, stride: int, weight: float, occupancy: Array) -> float:
        """The same for the paths through the aligned `senones`, whose boundaries may move a little."""
        return _aligned_paths(self.stay, senones, emissions, stride, weight, occupancy)


@kernel
def _all_paths(
    first: Array,
    targets: Array,
    probabilities: Array,
    emissions: Array,
    frames: int,
    stride: int,
    weight: float,
    occupancy: Array,
) -> float:
    """Forward-backward with a beam. A path may start and end in any senone.

    The senones alive in frame `t` are `alive[begins[t] : begins[t + 1]]`, and `forward` has their probabilities.
    """
    senones = emissions.shape[1]
    alive = np.empty(frames * senones, np.int32)
    forward = np.empty(frames * senones, np.float32)
    begins = np.zeros(frames + 1, np.int64)
    masses = np.empty(frames, np.float32)
    arriving = np.full(senones, 1 / senones, np.float32)
    log_likelihood, count = 0.0, 0
    for frame in range(frames):
        row, mass = emissions[frame // stride], np.float32(0)
        for senone in range(senones):
            arriving[senone] *= row[senone]
            mass += arriving[senone]
        least = np.float32(_BEAM) * mass
        for senone in range(senones):
            alive[count] = senone
            count += arriving[senone] > least
        begins[frame + 1] = count
        masses[frame] = mass
        log_likelihood += np.log(mass)
        for i in range(begins[frame], count):
            forward[i] = arriving[alive[i]] / mass
        arriving[:] = 0
        for i in range(begins[frame], count):
            for arc in range(first[alive[i]], first[alive[i] + 1]):
                arriving[np.uint32(targets[arc])] += forward[i] * probabilities[np.uint64(arc)]

    # Backward probabilities, each with its frame's emission.
    later, here = np.ones(senones, np.float32), np.empty(senones, np.float32)
    for frame in range(frames - 1, -1, -1):
        here[:] = 0
        for i in range(begins[frame], begins[frame + 1]):
            senone, backward = alive[i], np.float32(0)
            for arc in range(first[senone], first[senone + 1]):
                backward += probabilities[np.uint64(arc)] * later[np.uint32(targets[arc])]
            occupancy[frame // stride, senone] += weight * forward[i] * backward
            here[senone] = backward * emissions[frame // stride, senone] / masses[frame]
        later, here = here, later
    return log_likelihood


@kernel
def _aligned_paths(
    stay: Array, senones: Array, emissions: Array, stride: int, weight: float, occupancy: Array
) -> float:
    """Forward-backward through the runs of (frames,) `senones`. Row `t` of `forward` begins at run `lowest[t]`."""
    frames = len(senones)
    run_of, chain = np.zeros(frames, np.int64), senones.copy()
    for frame in range(1, frames):
        run_of[frame] = run_of[frame - 1] + (senones[frame] != senones[frame - 1])
        chain[run_of[frame]] = senones[frame]
    lowest, highest = np.empty(frames, np.int64), np.empty(frames, np.int64)
    for frame in range(frames):
        lowest[frame] = run_of[max(frame - _TOLERANCE, 0)]
        highest[frame] = run_of[min(frame + _TOLERANCE, frames - 1)]

    forward, masses = np.zeros((frames, 2 * _TOLERANCE + 1)), np.zeros(frames)
    arriving = np.zeros(run_of[-1] + 2)
    arriving[0] = 1
    for frame in range(frames):
        low, high = lowest[frame], highest[frame]
        for run in range(low, high + 1):
            forward[frame, run - low] = arriving[run] * emissions[frame // stride, chain[run]]
            masses[frame] += forward[frame, run - low]
        arriving[low] = 0
        for run in range(low, high + 1):
            forward[frame, run - low] /= masses[frame]
            arriving[run] += forward[frame, run - low] * stay[chain[run]]
            arriving[run + 1] = forward[frame, run - low] * (1 - stay[chain[run]])

    ending = forward[-1, run_of[-1] - lowest[-1]]
    log_likelihood = np.log(ending)
    later = np.zeros(run_of[-1] + 2)
    for frame in range(frames - 1, -1, -1):
        low, high = lowest[frame], highest[frame]
        log_likelihood += np.log(masses[frame])
        for run in range(low, high + 1):
            senone = chain[run]
            if frame == frames - 1:
                backward = (run == high) / ending
            else:
                backward = stay[senone] * later[run] + (1 - stay[senone]) * later[run + 1]
            occupancy[frame // stride, senone] += weight * forward[frame, run - low] * backward
            later[run] = backward * emissions[frame // stride, senone] / masses[frame]
        later[high + 1] = 0
    return float(log_likelihood)
