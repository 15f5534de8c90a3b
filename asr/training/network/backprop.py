"""The gradient of a network's loss. The architecture differentiates all that lies below the heads."""

from collections.abc import Sequence

import numpy as np

from asr.acoustic.networks.network import TrainableNetwork
from asr.training.examples import Example
from asr.training.network.criterion import Criterion


def gradients(
    network: TrainableNetwork, criterion: Criterion, examples: Sequence[Example]
) -> tuple[TrainableNetwork, float]:
    """The gradient of the loss summed over all steps, in the network's shape, and the senones' mean cross entropy."""
    embedding, backward = network.forward([example.spectra for example in examples])
    by_senone, by_state = embedding @ network.senone_head, embedding @ network.state_head
    loss = criterion.senone_gradient(by_senone, examples, network.stride)
    criterion.state_gradient(by_state, examples, network.stride)

    gradient = network.mapped(np.zeros_like)
    np.matmul(embedding.T, by_senone, out=gradient.senone_head)
    np.matmul(embedding.T, by_state, out=gradient.state_head)
    backward(by_senone @ network.senone_head[:-1].T + by_state @ network.state_head[:-1].T, gradient)
    return gradient, loss / len(embedding)
