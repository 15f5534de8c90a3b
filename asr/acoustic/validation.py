"""The checks that let the kernels trust a loaded model: they do not test their indexes."""

import numpy as np

from asr.acoustic.gmm import Mixtures
from asr.acoustic.hmm import ASKED, BRANCHES, NODE_WIDTH, QUESTION, TyingTree
from asr.acoustic.model import Acoustics
from asr.acoustic.phones import POSITION, PhoneSet
from asr.acoustic.shapes import check_array
from asr.features.context import REACH


def check_acoustics(acoustics: Acoustics) -> None:
    """Raise a ValueError that names the part at fault."""
    front_end, config = acoustics.front_end, acoustics.front_end.config
    phones, states, statistics = len(acoustics.phones), acoustics.phones.state_count, acoustics.statistics
    check_array("mean spectrum", front_end.mean_spectrum, config.bands, low=-100, high=100)
    check_array(
        "band extension", front_end.band_extension, config.telephone_bands, config.bands - config.telephone_bands
    )
    _, features = check_array(
        "projection", front_end.projection, (2 * REACH + 1) * (config.cepstral_width + config.pitch_width), None
    )

    (senones,) = check_array("triphone transitions", acoustics.triphones.stay, None, low=1e-6, high=1 - 1e-6)
    check_array("monophone transitions", acoustics.monophones.stay, states, low=1e-6, high=1 - 1e-6)
    _check_mixtures("triphones", acoustics.triphones.mixtures, senones, features)
    _check_mixtures("monophones", acoustics.monophones.mixtures, states, features)
    _check_mixtures("background", acoustics.background, 3, features)
    _check_tree(acoustics.triphones.tree, acoustics.phones, senones)

    if acoustics.network:
        acoustics.network.check(config.spectral_width, senones, states)

    if head := acoustics.head:
        (inputs,) = check_array("encoder's means", head.standardizer.mean, None)
        check_array("encoder's spreads", head.standardizer.spread, inputs, low=1e-9)
        head.network.check(inputs, senones, states)
        check_array("head's mean posteriors", head.mean_posteriors, phones, low=0, high=1)

    check_array("senone priors", statistics.senone_priors, senones, high=0)
    check_array("state priors", statistics.state_priors, states, high=0)
    check_array("bigram", statistics.bigram, phones, phones, high=0)
    check_array("mean posteriors", statistics.mean_posteriors, 2, phones, low=0, high=1)


def _check_mixtures(name: str, mixtures: Mixtures, count: int, features: int) -> None:
    _, gaussians = check_array(f"{name}' weights", mixtures.weights, count, None, low=0, high=1)
    check_array(f"{name}' means", mixtures.means, count, gaussians, features)
    check_array(f"{name}' variances", mixtures.variances, count, gaussians, features, low=1e-9)


def _check_tree(tree: TyingTree, phones: PhoneSet, senones: int) -> None:
    nodes, width = tree.nodes.size // NODE_WIDTH, phones.question_width
    questions, _ = check_array("tree's questions", tree.questions, tree.questions.size // width, width)
    check_array("tree's nodes", tree.nodes, nodes, NODE_WIDTH, low=-senones)
    check_array("tree's roots", tree.roots, phones.state_count, low=-senones, high=nodes - 1)
    check_array("tree's columns", tree.nodes[:, ASKED], nodes, low=0, high=POSITION)
    check_array("tree's question numbers", tree.nodes[:, QUESTION], nodes, low=0, high=questions - 1)
    children = tree.nodes[:, BRANCHES]
    if not ((children < 0) | ((children > np.arange(nodes)[:, None]) & (children < nodes))).all():
        raise ValueError("the tree has a cycle, or a branch that leads nowhere")
