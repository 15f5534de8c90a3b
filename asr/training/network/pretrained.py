"""The bundled network, as a pretrained model from which a user's network may start."""

import numpy as np

from asr import resources
from asr.acoustic.networks.network import TrainableNetwork
from asr.acoustic.storage import StoredModel
from asr.errors import SaysoError
from asr.features.front_end import FeatureConfig


def pretrained_network(features: FeatureConfig) -> TrainableNetwork:
    acoustics = StoredModel(resources.ENGLISH_MODEL).load(with_head=False, engines=()).acoustics
    own = acoustics.front_end.config
    if (features.sample_rate, features.bands, features.pitch) != (own.sample_rate, own.bands, own.pitch):
        raise SaysoError(
            f"network.start: bundled needs features of {own.bands} bands at {own.sample_rate} Hz, no pitch"
        )
    assert isinstance(acoustics.network, TrainableNetwork)
    return acoustics.network.mapped(lambda weights: weights.astype(np.float32))
