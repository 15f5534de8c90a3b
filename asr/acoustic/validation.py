"""The checks that let the kernels trust a loaded model: they do not test their indexes."""

import numpy as np

from asr.acoustic.gmm import Mixtures
from asr.acoustic.hmm import ASKED, BRANCHES, QUESTION, TyingTree
from asr.acoustic.model import Acoustics
from asr.acoustic.network import (
    AHEAD,
    PATCH_SIZE,
    SPLICED_FRAMES,
    Network,
    SeparableNetwork,
    TimeDelayNetwork,
    pooled_width,
)
from asr.acoustic.phones import POSITION
from asr.arrays import Array
from asr.features.context import REACH

_LARGEST = 1e6


def check_acoustics(acoustics: Acoustics) -> None:
    """Raises ValueError, naming the part at fault."""
    front_end, config = acoustics.front_end, acoustics.front_end.config
    phones, states, statistics = len(acoustics.phones), acoustics.phones.state_count, acoustics.statistics
    _check("mean spectrum", front_end.mean_spectrum, config.bands, low=-100, high=100)
    _check("band extension", front_end.band_extension, config.telephone_bands, config.bands - config.telephone_bands)
    _, features = _check(
        "projection", front_end.projection, (2 * REACH + 1) * (config.cepstral_width + config.pitch_width), None
    )

    (senones,) = _check("triphone transitions", acoustics.triphones.stay, None, low=1e-6, high=1 - 1e-6)
    _check("monophone transitions", acoustics.monophones.stay, states, low=1e-6, high=1 - 1e-6)
    _check_mixtures("triphones", acoustics.triphones.mixtures, senones, features)
    _check_mixtures("monophones", acoustics.monophones.mixtures, states, features)
    _check_mixtures("background", acoustics.background, 3, features)
    _check_tree(acoustics.triphones.tree, phones, states, senones)

    if acoustics.network:
        _check_network(acoustics.network, config.bands + config.pitch_width, senones, states)

    _check("senone priors", statistics.senone_priors, senones, high=0)
    _check("state priors", statistics.state_priors, states, high=0)
    _check("bigram", statistics.bigram, phones, phones, high=0)
    _check("mean posteriors", statistics.mean_posteriors, 2, phones, low=0, high=1)


def _check(
    name: str, array: Array, *shape: int | None, low: float = -_LARGEST, high: float = _LARGEST
) -> tuple[int, ...]:
    """A size of None may be anything but 0."""
    fits = (size > 0 if wanted is None else size == wanted for size, wanted in zip(array.shape, shape, strict=True))
    if array.ndim != len(shape) or not all(fits):
        raise ValueError(f"the shape of the {name}, {array.shape}, does not fit the rest")
    if array.size and not low <= array.min() <= array.max() <= high:
        raise ValueError(f"values out of range in the {name}")
    return array.shape


def _check_network(network: Network, bands: int, senones: int, states: int) -> None:
    inputs = SPLICED_FRAMES * bands + 1
    if isinstance(network, SeparableNetwork):
        _, patterns = _check("network's patterns", network.patterns, PATCH_SIZE + 1, None)
        inputs = pooled_width(bands, patterns)
    _, width = _check("network input", network.first, inputs, None)
    if isinstance(network, TimeDelayNetwork):
        _check("network layers", network.blocks, None, 3 * width + 1, width)
    elif isinstance(network, SeparableNetwork):
        layers, _, hidden = _check("network's wide layers", network.widen, None, width + 1, None)
        _check("network's narrow layers", network.narrow, layers, hidden, width)
        _, taps, _ = _check("network's filters", network.taps, layers, None, width)
        if taps <= AHEAD:
            raise ValueError("the network's filters are too short")
    _check("senone head", network.senone_head, width + 1, senones)
    _check("state head", network.state_head, width + 1, states)


def _check_mixtures(name: str, mixtures: Mixtures, count: int, features: int) -> None:
    _, gaussians = _check(f"{name}' weights", mixtures.weights, count, None, low=0, high=1)
    _check(f"{name}' means", mixtures.means, count, gaussians, features)
    _check(f"{name}' variances", mixtures.variances, count, gaussians, features, low=1e-9)


def _check_tree(tree: TyingTree, phones: int, states: int, senones: int) -> None:
    nodes = tree.nodes.size // 4
    questions, _ = _check("tree's questions", tree.questions, tree.questions.size // max(phones, 4), max(phones, 4))
    _check("tree's nodes", tree.nodes, nodes, 4, low=-senones)
    _check("tree's roots", tree.roots, states, low=-senones, high=nodes - 1)
    _check("tree's columns", tree.nodes[:, ASKED], nodes, low=0, high=POSITION)
    _check("tree's question numbers", tree.nodes[:, QUESTION], nodes, low=0, high=questions - 1)
    children = tree.nodes[:, BRANCHES]
    if not ((children < 0) | ((children > np.arange(nodes)[:, None]) & (children < nodes))).all():
        raise ValueError("the tree has a cycle, or a branch that leads nowhere")
