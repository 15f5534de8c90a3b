"""State occupancy over all paths, for Baum-Welch re-estimation."""

from typing import NamedTuple

import numpy as np

from asr.acoustic.hmm import LEAVE, STAY
from asr.arrays import Array
from asr.compiling import kernel
from asr.search.state_graph import COLUMN, FIRST, LAST, StateGraph

_NEGLIGIBLE = 1e-200


class Occupancy(NamedTuple):
    """What forward-backward finds over all paths through a graph."""

    log_likelihood: float
    posteriors: Array  # (frames, graph.senones)
    stays: Array  # expected self-loops of each of the graph's senones


def forward_backward(graph: StateGraph, scores: Array) -> Occupancy | None:
    """The occupancy of a graph's senones.

    None if no path reaches the end. Word weights play no part: a transcript has none.
    """
    best = scores.max(axis=1, keepdims=True)
    emissions = np.exp(np.maximum(scores - best, -200).astype(np.float64))
    transitions = np.exp(graph.transitions.astype(np.float64))
    total, posteriors, stays = _run(graph.states, graph.initial, graph.final_node >= 0, transitions, emissions)
    return Occupancy(total + float(best.sum()), posteriors, stays) if total > -np.inf else None


@kernel
def _run(
    states: Array, initial: Array, final: Array, transitions: Array, emissions: Array
) -> tuple[float, Array, Array]:
    frames, count = len(emissions), len(states)
    forward, scales, total = np.zeros((frames + 1, count), np.float64), np.empty(frames), 0.0
    posteriors, stays = np.zeros(emissions.shape, np.float32), np.zeros(emissions.shape[1])
    for state in initial:
        forward[0, state] = 1
    for frame in range(frames):
        now, after, mass = forward[frame], forward[frame + 1], 0.0
        for state in range(count):
            now[state] *= emissions[frame, states[state, COLUMN]]
            mass += now[state]
        scales[frame], total = mass, total + np.log(mass)
        for state in range(count):
            now[state] = now[state] / mass if now[state] > _NEGLIGIBLE * mass else 0.0
            if now[state] > 0:
                after[state] += now[state] * transitions[states[state, COLUMN], STAY]
                for successor in range(states[state, FIRST], states[state, LAST]):
                    after[successor] += now[state] * transitions[states[state, COLUMN], LEAVE]

    ending = 0.0
    for state in range(count):
        ending += final[state] * forward[frames - 1, state] * transitions[states[state, COLUMN], LEAVE]
    if ending == 0:
        return -np.inf, posteriors, stays
    later, here = np.zeros(count), np.zeros(count)  # backward probabilities, with their frame's emission
    for frame in range(frames - 1, -1, -1):
        for state in range(count):
            here[state], column = 0, states[state, COLUMN]
            if forward[frame, state] > 0:
                onward = final[state] / ending if frame == frames - 1 else 0.0
                for successor in range(states[state, FIRST], states[state, LAST]):
                    onward += later[successor]
                staying = transitions[column, STAY] * later[state]
                backward = staying + transitions[column, LEAVE] * onward
                posteriors[frame, column] += forward[frame, state] * backward
                stays[column] += forward[frame, state] * staying
                here[state] = backward * emissions[frame, column] / scales[frame]
        later, here = here, later
    return total + np.log(ending), posteriors, stays
