"""Everything that training makes and recognition needs."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated

import numpy as np

from asr.acoustic.encoder.head import Head
from asr.acoustic.gmm import Mixtures
from asr.acoustic.hmm import Hmms
from asr.acoustic.networks.network import Network
from asr.acoustic.phones import PhoneSet
from asr.arrays import Array
from asr.config import Share, Within
from asr.features.front_end import FrontEnd
from asr.lexicon.dictionary import Dictionary
from asr.lexicon.lexicon import Units
from asr.lexicon.rivals import filled_pauses
from confidence.decision import Calibration, Tuning

# The background mixtures: of everything, of speech alone, and of silence with noise.
FILLER, SPEECH, NOISE = range(3)
# The rows of the mean posteriors.
FROM_DEFAULT_ENGINE, FROM_MONOPHONES = range(2)
_BIGRAM_WEIGHT = 4.0  # frames are far from independent, so the phonotactics must count several times


@dataclass(frozen=True)
class SearchConfig:
    """The search's settings. A frame's score is a weighted sum of the GMMs' log-likelihood and the network's."""

    gmm_weight: Annotated[float, Within(0, 10)] = 0.1
    network_weight: Annotated[float, Within(0, 10)] = 0.3
    beam: Annotated[float, Within(1, 1e6)] = 180.0
    max_active: Annotated[int, Within(10, 100_000)] = 3000
    word_penalty: Annotated[float, Within(0, 1000)] = 0.0  # what each word must earn from the sound
    shortlist: Annotated[int, Within(2, 100_000)] = 100  # the most entries of a long list that are searched in full
    # Of "um" or a repeat. With none, neither is heard.
    hesitation_penalty: Annotated[float, Within(0, 1000)] | None = 8.0
    head_share: Share = 0.65  # of the network's weight, which the large engine gives to its head

    def __post_init__(self) -> None:
        if not self.gmm_weight + self.network_weight:
            raise ValueError("search: gmm_weight and network_weight cannot both be 0")


@dataclass(frozen=True)
class DecisionConfig:
    """A model's default threshold, and what `sayso tune` has fitted."""

    threshold: Share
    tunings: dict[str, Tuning] = field(default_factory=dict)  # by the names of the engine and the decision rule


@dataclass(frozen=True)
class Statistics:
    """Priors and means, measured on the training alignments."""

    senone_priors: Array  # (senones,) log
    state_priors: Array  # (context-independent states,) log
    bigram: Array  # (phones, phones): log probability of the column's phone after the row's
    mean_posteriors: Array  # (2, phones): of each phone on its own frames


@dataclass(frozen=True)
class Acoustics:
    """The acoustic model: the front end, the GMM-HMMs, and the network and the large engine's head if it has them."""

    front_end: FrontEnd
    triphones: Hmms
    monophones: Hmms
    background: Mixtures
    network: Network | None
    statistics: Statistics
    gmm_scale: float = 1.0  # what the GMMs' log-likelihoods count for where they stand in for the network
    head: Head | None = None

    @property
    def phones(self) -> PhoneSet:
        return self.triphones.phones

    @cached_property
    def phone_priors(self) -> Array:
        return self.phones.by_phone(np.exp(self.statistics.state_priors))

    @cached_property
    def loop_bigram(self) -> Array:
        """The phone bigram as the free phone loop weighs it."""
        return _BIGRAM_WEIGHT * self.statistics.bigram


@dataclass(frozen=True)
class Model:
    """An acoustic model with its lexicon, settings and calibrations, as a model folder holds them."""

    acoustics: Acoustics
    units: Units
    dictionary: Dictionary | None  # the model's own; English models use the bundled one beneath it
    search: SearchConfig
    decision: DecisionConfig
    calibrations: dict[str, Calibration]  # by engine
    templates: dict[str, Array] = field(default_factory=dict)  # (steps, width) for each enrolled word
    rivals: tuple[str, ...] = ()  # the words that may be said, the commonest first; English has a bundled list

    @property
    def filled_pauses(self) -> list[str]:
        """The pronunciations of those that it allows."""
        return [] if self.search.hesitation_penalty is None else filled_pauses(self.units)
