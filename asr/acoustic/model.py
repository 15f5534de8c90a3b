"""Everything that training makes and recognition needs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np

from asr.acoustic.gmm import Mixtures
from asr.acoustic.hmm import Hmms
from asr.acoustic.network import Network
from asr.acoustic.phones import PhoneSet
from asr.arrays import Array
from asr.config import Share, Within
from asr.features.front_end import FrontEnd
from asr.lexicon.dictionary import Dictionary
from asr.lexicon.lexicon import Units
from confidence.fusion import Fusion

# The background mixtures: of everything, of speech alone, and of silence with noise.
FILLER, SPEECH, NOISE = range(3)


@dataclass(frozen=True)
class SearchConfig:
    """A frame's score in the search is a weighted sum of the GMMs' log-likelihood and the network's."""

    gmm_weight: Annotated[float, Within(0, 10)] = 0.1
    network_weight: Annotated[float, Within(0, 10)] = 0.3
    beam: Annotated[float, Within(1, 1e6)] = 180.0
    max_active: Annotated[int, Within(10, 100_000)] = 3000

    def __post_init__(self) -> None:
        if not self.gmm_weight + self.network_weight:
            raise ValueError("search: gmm_weight and network_weight cannot both be 0")


@dataclass(frozen=True)
class Decision:
    threshold: Share
    poor_entropy: float  # above this, the network is less sure of the sounds than in nearly all held-out speech
    fusion: Fusion
    # `sayso tune` moves the log odds.
    scale: Annotated[float, Within(1e-6, 1e6)] = 1.0
    shift: float = 0.0


@dataclass(frozen=True)
class Statistics:
    """Measured on the training alignments."""

    senone_priors: Array  # (senones,) log
    state_priors: Array  # (context-independent states,) log
    bigram: Array  # (phones, phones): log probability of the column's phone after the row's
    mean_posteriors: Array  # (2, phones): of each phone on its own frames, from the network and from the monophones


@dataclass(frozen=True)
class Acoustics:
    front_end: FrontEnd
    triphones: Hmms
    monophones: Hmms
    background: Mixtures
    network: Network
    statistics: Statistics

    @property
    def phones(self) -> PhoneSet:
        return self.triphones.phones

    @cached_property
    def phone_priors(self) -> Array:
        return np.asarray(np.add.reduceat(np.exp(self.statistics.state_priors), self.phones.first_state[:-1]))


@dataclass(frozen=True)
class Model:
    acoustics: Acoustics
    units: Units
    dictionary: Dictionary | None  # the model's own; English models use the bundled one beneath it
    search: SearchConfig
    decision: Decision
