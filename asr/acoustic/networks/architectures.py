"""Every architecture that a stored model may have."""

from asr.acoustic.networks.network import Network, TrainableNetwork
from asr.acoustic.networks.separable import SeparableNetwork
from asr.acoustic.networks.time_delay import TimeDelayNetwork

ARCHITECTURES: dict[str, type[Network]] = {kind.architecture: kind for kind in (SeparableNetwork, TimeDelayNetwork)}
TRAINED_ARCHITECTURE: type[TrainableNetwork] = SeparableNetwork
