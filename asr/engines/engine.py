"""The scorer interface: all that search, verification, streams and spotting know of an engine."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from asr.acoustic.model import Acoustics, Model
from asr.acoustic.phones import SILENCE
from asr.arrays import Array, lazy
from asr.engines.likelihoods import GmmLikelihoods
from asr.engines.rivals import build_rival_tree
from asr.features.frames import Frames, RawFrames
from asr.features.front_end import FrontEnd
from asr.search.phone_loop import LoopPath, free_loop
from asr.search.rival_tree import Limits, RivalTree
from confidence.decision import Calibration
from confidence.extraction import FeatureNames
from confidence.numerics import softmax

_RIVAL_LIMITS = Limits(most=14, beam=11.0)
_SPOTTING_LEAD = 2.0  # noise leaves a true phrase little lead; asking for still less finds no more of them
_LEAST_POSTERIOR = 1e-5
_COARSE_PRIOR_WEIGHT = 0.5


@dataclass(frozen=True, eq=False)
class Engine(ABC):
    """One way to score audio against a model's HMMs, with the calibration that was fitted to it.

    It never changes, so threads may share one. What it computes for an utterance lives in that utterance's `Scores`.
    """

    model: Model

    name: ClassVar[str]  # for `--engine`, and in the names of its stored calibration and tunings
    uses_network: ClassVar[bool] = False  # whether the model's network and templates are loaded, or trained, for it
    uses_head: ClassVar[bool] = False  # the same for its head on a pretrained encoder
    builds_on: ClassVar[tuple[str, ...]] = ()  # other engines whose calibrations it needs
    reads_waveform: ClassVar[bool] = False  # whether its frames bring the samples along
    extra_features: ClassVar[FeatureNames] = {}  # measures or features that its fusions weigh, and others' do not

    @property
    @abstractmethod
    def stride(self) -> int:
        """The frame rate, as the number of frames of 10 ms in a step."""

    @property
    @abstractmethod
    def mean_posteriors(self) -> Array:
        """(phones,) the mean of each phone's posterior on its own frames, in training."""

    @abstractmethod
    def score(self, frames: Frames) -> "Scores":
        """The scores of one utterance, of which nothing is computed yet."""

    def raw_frames(self, samples: Array) -> RawFrames:
        """Samples at the model's rate as the frames that it needs."""
        return RawFrames.of(samples, self.front_end.config, self.reads_waveform)

    def stream_scorer(self) -> "StreamScorer":
        return StreamScorer(self)

    @lazy
    def first_pass(self) -> "Engine":
        """The engine whose scores its stream scorer gives. A slow engine names a quick one."""
        return self

    def second_pass(self, scores: "Scores") -> "Scores":
        """Its own scores of the frames that `first_pass` has scored."""
        return scores

    @property
    def calibration(self) -> Calibration:
        return self.model.calibrations.get(self.name) or Calibration()

    @property
    def shortlist_size(self) -> int | None:
        """How many entries of a long list the fast match passes on. With None, all are searched in full."""
        return self.model.search.shortlist

    @property
    def rival_limits(self) -> Limits:
        return _RIVAL_LIMITS

    @property
    def spotting_lead(self) -> float:
        """The lead over the phone loop, for each phone, that makes a spotted phrase worth verifying."""
        return _SPOTTING_LEAD

    @lazy
    def rival_tree(self) -> RivalTree:
        return build_rival_tree(self.model)

    @property
    def has_sharp_scores(self) -> bool:
        """Whether a right path stays so near the best state that a narrow beam is worth trying first."""
        return False

    @property
    def acoustics(self) -> Acoustics:
        return self.model.acoustics

    @property
    def front_end(self) -> FrontEnd:
        return self.acoustics.front_end

    @property
    def sample_rate(self) -> int:
        return self.front_end.config.sample_rate


class Scores(ABC):
    """One utterance as an engine scores it, like Kaldi's decodable. Each array is computed on demand, and once.

    A *score* is a scaled log-likelihood, up to a constant for each frame. Senones and states share one scale.
    Every array that is kept as an attribute must have a row for each frame or each step, so that `excerpts` can cut
    and join it.
    """

    def __init__(self, engine: Engine, frames: Frames) -> None:
        self.engine = engine
        self.frames = frames
        self.gmms = GmmLikelihoods(engine.acoustics, frames)

    @abstractmethod
    def for_search(self, senones: Array) -> Array:
        """(frames, senones): what the search adds to a path, under the model's weights. `senones` are sorted."""

    @abstractmethod
    def senone_scores(self, senones: Array) -> Array:
        """(frames, senones), for sorted `senones`."""

    @abstractmethod
    def aligned_scores(self, alignment: Array) -> Array:
        """(frames,) the score of the senone that `alignment` has for each frame."""

    @lazy
    @abstractmethod
    def best_scores(self) -> Array:
        """(frames,) the best that any state does."""

    @lazy
    @abstractmethod
    def state_scores(self) -> Array:
        """(frames, context-independent states)"""

    @lazy
    @abstractmethod
    def state_posteriors(self) -> Array:
        """(steps, context-independent states), log."""

    @abstractmethod
    def with_states_penalized(self, penalties: Array) -> "Scores":
        """The scores of a model of untied states that lacks some: each state loses that many log odds."""

    @lazy
    def embedding(self) -> Array:
        """(steps, width + 1): the space in which enrolled words are compared. Only a network has one."""
        raise NotImplementedError(f"the {self.engine.name} engine has no embedding")

    @lazy
    def step_posteriors(self) -> Array:
        """(steps, phones)"""
        return self.engine.acoustics.phones.by_phone(softmax(self.state_posteriors))

    @lazy
    def coarse_scores(self) -> Array:
        """(steps, phones): what a fast match adds to a path."""
        log_priors = np.log(self.engine.acoustics.phone_priors)
        return np.asarray(np.log(self.step_posteriors + _LEAST_POSTERIOR) - _COARSE_PRIOR_WEIGHT * log_priors)

    @lazy
    def phone_posteriors(self) -> Array:
        """(frames, phones)"""
        return self.per_frame(self.step_posteriors)

    @lazy
    def speech_posteriors(self) -> Array:
        """(frames,)"""
        return self.per_frame(np.maximum(1 - self.step_posteriors[:, SILENCE], 0))

    @lazy
    def loop(self) -> LoopPath:
        """The best path when any phone may follow any, under the phone bigram."""
        acoustics = self.engine.acoustics
        return free_loop(self.state_scores, acoustics.phones, acoustics.monophones.transitions, acoustics.loop_bigram)

    def per_frame(self, by_step: Array) -> Array:
        return by_step.repeat(self.engine.stride, axis=0)[: len(self.frames)]


class StreamScorer:
    """The scorer of one stream. This one scores new frames by themselves, which suits an engine whose steps read only
    their own frames and features. An engine that looks further has a subclass.

    A `window` holds the frames that have no scores yet, from `start` on, and a few before. Both begin with a step.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def push(self, window: Frames, start: int, end: int) -> Scores | None:
        """The scores from `start` on that no later audio can change, in whole steps up to `end` at most."""
        return self._engine.score(window.between(start, end)) if end > start else None

    def tail(self, window: Frames, start: int) -> Scores:
        """The scores of all the rest, as if the audio ended here. It changes nothing."""
        return self._engine.score(window.between(start, len(window)))
