"""The gradient of the network's loss."""

from collections.abc import Sequence
from dataclasses import fields
from typing import NamedTuple

import numpy as np

from asr.acoustic.network import (
    AHEAD,
    SPLICED_FRAMES,
    SeparableNetwork,
    by_parity,
    filtered,
    network_input,
    normalized,
    patches,
    pooled,
)
from asr.arrays import Array, offsets
from asr.compiling import kernel
from asr.training.examples import Example
from asr.training.network.criterion import Criterion


class _Layer(NamedTuple):
    """What the way back needs from a layer's way forward."""

    hidden: Array
    normal: Array
    smoothed: Array
    wide: Array


def zeros_like(network: SeparableNetwork) -> SeparableNetwork:
    return SeparableNetwork(*(np.zeros_like(getattr(network, field.name)) for field in fields(network)))


def gradients(
    network: SeparableNetwork, criterion: Criterion, examples: Sequence[Example]
) -> tuple[SeparableNetwork, float]:
    """The gradient of the loss summed over all steps, in the network's shape, and the senones' mean cross entropy.

    The examples are laid end to end, and no filter reaches from one into the next.
    """
    edges = offsets([example.steps for example in examples])
    inputs = np.vstack([network_input(example.spectra) for example in examples])
    seen = patches(inputs)
    responses = seen @ network.patterns
    entered = pooled(responses, inputs)
    hidden, layers = entered @ network.first, []
    for taps, widen, narrow in zip(network.taps, network.widen, network.narrow, strict=True):
        normal = normalized(hidden)
        smoothed = np.vstack([filtered(own, taps) for own in np.split(normal, edges[1:-1])])
        wide = smoothed @ widen
        np.maximum(wide, 0, out=wide)
        layers.append(_Layer(hidden, normal, smoothed, wide))
        hidden = hidden + wide @ narrow
    embedded = normalized(hidden)

    senone_errors, state_errors = embedded @ network.senone_head, embedded @ network.state_head
    loss = criterion.senone_errors(senone_errors, examples, edges[:-1])
    criterion.state_errors(state_errors, examples, edges[:-1])

    result = zeros_like(network)
    np.matmul(embedded.T, senone_errors, out=result.senone_head)
    np.matmul(embedded.T, state_errors, out=result.state_head)
    into_embedded = senone_errors @ network.senone_head[:-1].T + state_errors @ network.state_head[:-1].T
    into_hidden = np.zeros_like(hidden)
    _through_normalization(into_embedded, hidden, into_hidden)
    for index, layer in reversed(list(enumerate(layers))):
        np.matmul(layer.wide.T, into_hidden, out=result.narrow[index])
        into_wide = into_hidden @ network.narrow[index].T
        _through_rectifier(layer.wide, into_wide)
        np.matmul(layer.smoothed.T, into_wide, out=result.widen[index])
        into_smoothed = into_wide @ network.widen[index, :-1].T
        into_normal = _through_filters(into_smoothed, layer.normal, network.taps[index], edges, result.taps[index])
        _through_normalization(into_normal, layer.hidden, into_hidden)
    np.matmul(entered.T, into_hidden, out=result.first)
    even, odd = by_parity(responses, inputs.shape[1] // SPLICED_FRAMES)
    _through_pooling(into_hidden @ network.first[: even.shape[1]].T, even, odd)
    np.matmul(seen.T, responses, out=result.patterns)
    return result, loss / len(inputs)


@kernel
def _through_pooling(into_pooled: Array, even: Array, odd: Array) -> None:
    """Turn the responses into their gradient, which only a positive winner gets. All three are (steps, pooled)."""
    for step in range(len(even)):
        for i in range(even.shape[1]):
            error = into_pooled[step, i] * np.float32(max(even[step, i], odd[step, i]) > 0)
            share = np.float32(even[step, i] > odd[step, i])
            even[step, i] = error * share
            odd[step, i] = error - error * share


@kernel
def _through_rectifier(wide: Array, into_wide: Array) -> None:
    """Zero the (steps, hidden) gradient wherever the unit was off."""
    for step in range(len(wide)):
        row, out = wide[step], into_wide[step]
        for i in range(len(row)):
            out[i] = out[i] if row[i] > 0 else np.float32(0)


@kernel
def _through_filters(into_smoothed: Array, normal: Array, taps: Array, edges: Array, into_taps: Array) -> Array:
    """The (steps, width) gradient that comes back through `filtered`; that of the taps is added to `into_taps`."""
    count, width = taps.shape
    into_normal = np.zeros_like(into_smoothed)
    for example in range(len(edges) - 1):
        for step in range(edges[example], edges[example + 1]):
            error = into_smoothed[step]
            for tap in range(count):
                source = step + tap - (count - 1 - AHEAD)
                if edges[example] <= source < edges[example + 1]:
                    weights, out = taps[tap], into_normal[source]
                    for i in range(width):
                        out[i] += weights[i] * error[i]
                    row, sums = normal[source], into_taps[tap]
                    for i in range(width):
                        sums[i] += row[i] * error[i]
    return into_normal


@kernel
def _through_normalization(into_normal: Array, hidden: Array, into_hidden: Array) -> None:
    """Add to `into_hidden` the gradient that comes back through `normalized`. All three are (steps, width)."""
    steps, width = hidden.shape
    for step in range(steps):
        row, error, out = hidden[step], into_normal[step], into_hidden[step]
        power, along = np.float32(1e-6), np.float32(0)
        for i in range(width):
            power += row[i] * row[i]
            along += row[i] * error[i]
        scale = np.float32(np.sqrt(width / power))
        along /= power
        for i in range(width):
            out[i] += scale * (error[i] - along * row[i])
