"""Starting a user's network from the hidden layers of the bundled one."""

from asr import resources
from asr.acoustic.network import SeparableNetwork
from asr.acoustic.storage import load_model
from asr.errors import SaysoError
from asr.features.front_end import FeatureConfig

_HIDDEN = ("patterns", "first", "taps", "widen", "narrow")


def bundled_network(features: FeatureConfig) -> SeparableNetwork:
    acoustics = load_model(resources.ENGLISH_MODEL).acoustics
    own = acoustics.front_end.config
    if (features.sample_rate, features.bands, features.pitch) != (own.sample_rate, own.bands, own.pitch):
        raise SaysoError(
            f"network.start: bundled needs features of {own.bands} bands at {own.sample_rate} Hz, no pitch"
        )
    assert isinstance(acoustics.network, SeparableNetwork)
    return acoustics.network


def with_hidden_layers(network: SeparableNetwork, lender: SeparableNetwork) -> SeparableNetwork:
    """The outputs stay the network's own, since its states are."""
    return network.changed(**{name: getattr(lender, name).astype("float32") for name in _HIDDEN})
