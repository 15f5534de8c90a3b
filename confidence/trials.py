"""The record of one recognition whose truth is known. All fitting, tuning and evaluation works on these."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

import numpy as np

from confidence.evidence import Array
from confidence.extraction import Features
from confidence.uses import NearMiss, Use


class Outcome(Enum):
    """What was said, against the list or grammar and against the hypothesis."""

    CORRECT = "correct"
    MISRECOGNIZED = "misrecognized"  # it is in the vocabulary, and was taken for something else or for nothing
    OOV = "out of vocabulary"
    NON_SPEECH = "non-speech"

    @property
    def is_in_vocabulary(self) -> bool:
        return self in (Outcome.CORRECT, Outcome.MISRECOGNIZED)


@dataclass(frozen=True)
class Trial:
    """One recognition and its outcome. Whoever makes it fills in what the fitting or the metric needs."""

    outcome: Outcome
    use: Use = Use.ENTRY
    features: Features | None = None  # None without a hypothesis
    score: float = -math.inf  # the one number to be tuned or thresholded
    near_miss: NearMiss | None = None  # if speech out of the vocabulary is one word off the hypothesis
    correct_words: Sequence[bool] = ()  # for each word of the hypothesis
    measures: Mapping[str, list[float]] = field(default_factory=dict)  # each at every point of its grid of options
    list_size: int = 0  # 0 for a grammar
    phone_count: int = 0  # of a spotted phrase
    speaker: str = ""
    reference: str = ""
    hypothesis: str | None = None

    @property
    def is_correct(self) -> bool:
        return self.outcome is Outcome.CORRECT


class Outcomes(NamedTuple):
    """Masks over a run of trials. One that is neither in nor out of vocabulary holds no speech."""

    correct: Array
    in_vocabulary: Array
    oov: Array

    @classmethod
    def of(cls, trials: Sequence[Trial]) -> "Outcomes":
        return cls(
            np.array([trial.is_correct for trial in trials], bool),
            np.array([trial.outcome.is_in_vocabulary for trial in trials], bool),
            np.array([trial.outcome is Outcome.OOV for trial in trials], bool),
        )

    def balanced_weights(self, oov_weight: float = 1.0) -> Array:
        """Weights that sum to 1 over the speech in the vocabulary, and to `oov_weight` over that outside it."""
        inside = 1 / max(self.in_vocabulary.sum(), 1)
        outside = oov_weight / max(self.oov.sum(), 1)
        return np.asarray(np.where(self.in_vocabulary, inside, outside))


def scores_of(trials: Sequence[Trial]) -> Array:
    return np.array([trial.score for trial in trials], float)
