"""The network's cross entropy, and its gradient."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from asr.acoustic.network import STRIDE, Network, network_input, normalized_context
from asr.arrays import Array
from asr.compiling import kernel

_STATE_HEAD_WEIGHT = 0.7


class Example(NamedTuple):
    spectra: Array
    targets: Array  # (2, steps, STRIDE): the senone and the context-independent state of each frame of a step


def example(spectra: Array, senones: Array, states: Array) -> Example:
    frames = np.minimum(np.arange(0, len(spectra), STRIDE)[:, None] + np.arange(STRIDE), len(spectra) - 1)
    return Example(spectra, np.stack([senones[frames], states[frames]]).astype(np.int32))


def matrices(network: Network) -> list[Array]:
    """Views of the parameters, in the order of `gradients`."""
    return [network.first, *network.blocks, network.senone_head, network.state_head]


def gradients(network: Network, examples: Sequence[Example]) -> tuple[list[Array], Array]:
    """The gradient of the loss summed over all steps, and each head's mean cross entropy."""
    # The examples are laid end to end. A step of zeros between two stands for the zeros past the end of each.
    no_input, no_target = np.zeros((1, len(network.first)), np.float32), np.full((2, 1, STRIDE), -1, np.int32)
    inputs = np.vstack([part for one in examples for part in (network_input(one.spectra), no_input)])
    targets = np.hstack([part for one in examples for part in (one.targets, no_target)])
    gaps = np.flatnonzero(targets[0, :, 0] < 0)

    hidden, saved = inputs @ network.first, []
    for block in network.blocks:
        context = normalized_context(hidden, 1)
        added = context @ block
        added[gaps] = 0
        saved.append((hidden, context, added > 0))
        hidden = hidden + np.maximum(added, 0, out=added)
    embedded = normalized_context(hidden, 0)

    losses, head_gradients, into_embedded = np.zeros(2), [], np.zeros_like(embedded)
    for index, (head, weight) in enumerate([(network.senone_head, 1.0), (network.state_head, _STATE_HEAD_WEIGHT)]):
        errors = embedded @ head
        errors -= errors.max(axis=1, keepdims=True)
        np.exp(np.maximum(errors, np.float32(-30), out=errors), out=errors)
        losses[index] = _softmax_errors(errors, targets[index], np.float32(weight)) / (len(inputs) - len(gaps))
        head_gradients.append(embedded.T @ errors)
        into_embedded += errors @ head.T

    into_hidden, block_gradients = np.zeros_like(hidden), []
    _through_normalization(into_embedded, hidden, 0, into_hidden)
    for block, (hidden, context, active) in zip(network.blocks[::-1], saved[::-1], strict=True):
        into_added = into_hidden * active
        block_gradients.append(context.T @ into_added)
        _through_normalization(into_added @ block.T, hidden, 1, into_hidden)
    return [inputs.T @ into_hidden, *block_gradients[::-1], *head_gradients], losses


@kernel
def _softmax_errors(exponentials: Array, targets: Array, weight: np.float32) -> float:
    """Turn exponentiated logits into the weighted gradient in place, and return the summed cross entropy."""
    loss = 0.0
    for step in range(len(exponentials)):
        row, total = exponentials[step], np.float32(0)
        if targets[step, 0] < 0:
            row[:] = 0
            continue
        for i in range(len(row)):
            total += row[i]
        for target in targets[step]:
            loss -= np.log(row[target] / total) / targets.shape[1]
        scale = weight / total
        for i in range(len(row)):
            row[i] *= scale
        for target in targets[step]:
            row[target] -= weight / targets.shape[1]
    return loss


@kernel
def _through_normalization(into_context: Array, hidden: Array, reach: int, into_hidden: Array) -> None:
    """Add to `into_hidden` the gradient that comes back through `normalized_context`."""
    steps, width = hidden.shape
    gathered = np.empty(width, np.float32)
    for step in range(steps):
        gathered[:] = 0
        for slot in range(2 * reach + 1):
            if 0 <= step + reach - slot < steps:
                part = into_context[step + reach - slot, slot * width : (slot + 1) * width]
                for i in range(width):
                    gathered[i] += part[i]
        row, out, power, along = hidden[step], into_hidden[step], np.float32(0), np.float32(0)
        for i in range(width):
            power += row[i] * row[i]
            along += row[i] * gathered[i]
        if power > 0:
            scale, along = np.float32(np.sqrt(width / power)), along / power
            for i in range(width):
                out[i] += scale * (gathered[i] - along * row[i])
