"""Everything that training makes and recognition needs."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Annotated, Literal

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
from confidence.decision import Calibration, Tuning

EngineName = Literal["hybrid", "gmm"]
HYBRID: EngineName = "hybrid"
GMM: EngineName = "gmm"

# The background mixtures: of everything, of speech alone, and of silence with noise.
FILLER, SPEECH, NOISE = range(3)
# The rows of the mean posteriors.
FROM_NETWORK, FROM_MONOPHONES = range(2)


@dataclass(frozen=True)
class SearchConfig:
    """A frame's score in the search is a weighted sum of the GMMs' log-likelihood and the network's."""

    gmm_weight: Annotated[float, Within(0, 10)] = 0.1
    network_weight: Annotated[float, Within(0, 10)] = 0.3
    beam: Annotated[float, Within(1, 1e6)] = 180.0
    max_active: Annotated[int, Within(10, 100_000)] = 3000
    word_penalty: Annotated[float, Within(0, 1000)] = 0.0  # what each word must earn from the sound
    shortlist: Annotated[int, Within(2, 100_000)] = 100  # the most entries of a long list that are searched in full

    def __post_init__(self) -> None:
        if not self.gmm_weight + self.network_weight:
            raise ValueError("search: gmm_weight and network_weight cannot both be 0")


@dataclass(frozen=True)
class DecisionConfig:
    threshold: Share
    tunings: dict[str, Tuning] = field(default_factory=dict)  # from `sayso tune`, by engine and what decides


@dataclass(frozen=True)
class Statistics:
    """Measured on the training alignments."""

    senone_priors: Array  # (senones,) log
    state_priors: Array  # (context-independent states,) log
    bigram: Array  # (phones, phones): log probability of the column's phone after the row's
    mean_posteriors: Array  # (2, phones): of each phone on its own frames


@dataclass(frozen=True)
class Acoustics:
    front_end: FrontEnd
    triphones: Hmms
    monophones: Hmms
    background: Mixtures
    network: Network | None
    statistics: Statistics
    gmm_scale: float = 1.0  # what the GMMs' log-likelihoods count for where they stand in for the network

    @property
    def phones(self) -> PhoneSet:
        return self.triphones.phones

    @property
    def engine(self) -> EngineName:
        return HYBRID if self.network else GMM

    @cached_property
    def phone_priors(self) -> Array:
        return self.phones.by_phone(np.exp(self.statistics.state_priors))


@dataclass(frozen=True)
class Model:
    acoustics: Acoustics
    units: Units
    dictionary: Dictionary | None  # the model's own; English models use the bundled one beneath it
    search: SearchConfig
    decision: DecisionConfig
    calibrations: dict[str, Calibration]  # by engine
    templates: dict[str, Array] = field(default_factory=dict)  # (steps, width) for each enrolled word

    @property
    def calibration(self) -> Calibration:
        return self.calibrations.get(self.acoustics.engine) or Calibration()

    def without_network(self) -> "Model":
        return replace(self, acoustics=replace(self.acoustics, network=None), templates={})
