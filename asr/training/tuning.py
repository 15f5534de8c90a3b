"""Fitting a model's calibration and threshold to a user's own labelled clips."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from asr.acoustic.model import Decision
from asr.arrays import Array
from asr.audio.reading import read_audio
from asr.corpora.utterance import Utterance
from asr.decoding.engine import Engine
from asr.errors import SaysoError
from asr.grammar.sentences import match
from asr.lexicon.spelling import labels
from confidence.calibration import logistic_regression
from confidence.metrics import calibration_error, threshold_for
from confidence.numerics import sigmoid

_FOLDS = 5
_UNCHANGED = np.array([1.0, 0.0])  # scale and shift of the log odds
_STIFFNESS = np.diag([10.0, 1.0])  # with few clips, the calibration stays near the model's own
_FEWEST_OF_A_KIND = 2
_ERRORS_WANTED = 5  # a rate says little until this many errors are expected
_LISTED_WANTED = 30


@dataclass(frozen=True)
class Trials:
    confidences: Array
    right: Array
    listed: Array
    speakers: Array

    def __post_init__(self) -> None:
        if min(self.right.sum(), (~self.listed).sum()) < _FEWEST_OF_A_KIND:
            raise SaysoError(
                f"tuning needs clips of listed entries and clips of other things, but {self.right.sum()} listed ones "
                f"were recognized and {(~self.listed).sum()} are unlisted"
            )

    @property
    def log_odds(self) -> Array:
        clipped = np.clip(self.confidences, 1e-12, 1 - 1e-7)
        return np.asarray(np.log(clipped / (1 - clipped)))


@dataclass(frozen=True)
class OperatingPoint:
    """`right` and `let_in` are cross-validated: no clip is judged by a threshold that it helped to set."""

    wanted: float
    threshold: float
    right: float
    let_in: float
    calibration_error: float


def run_trials(engine: Engine, utterances: Sequence[Utterance]) -> tuple[Trials, list[str]]:
    """The trials, and what was wrong with the clips that were left out."""
    rows, problems, graph = [], [], engine.space.words
    for utterance in utterances:
        try:
            if utterance.text is None:
                raise SaysoError(f"{utterance.name}: no transcript")
            result, _ = engine.hear(read_audio(utterance.audio, engine.sample_rate, utterance.start, utterance.end))
        except SaysoError as error:
            problems.append(str(error))
            continue
        arcs = match(graph, utterance.text) if utterance.words else None
        right = arcs is not None and labels(graph.text(arcs)) == labels(result.hypothesis or "")
        rows.append((result.confidence, right, arcs is not None, utterance.speaker))
    if not rows:
        raise SaysoError("\n  ".join(["no usable recording with a transcript to tune on", *problems]))
    return Trials(*map(np.array, zip(*rows, strict=True))), problems


def tuned(decision: Decision, trials: Trials, false_accepts: float) -> Decision:
    scale, shift, threshold = _fit(trials, np.ones(len(trials.right), bool), false_accepts)
    return replace(decision, threshold=threshold, scale=scale * decision.scale, shift=scale * decision.shift + shift)


def trade_off(trials: Trials, rates: Sequence[float]) -> list[OperatingPoint]:
    names, speaker = np.unique(trials.speakers, return_inverse=True)
    groups = speaker if len(names) >= _FOLDS else np.random.default_rng(0).permutation(len(speaker))
    points = []
    for rate in rates:
        confidences, accepted = np.zeros(len(groups)), np.zeros(len(groups), bool)
        for fold in (groups % _FOLDS == number for number in range(_FOLDS)):
            scale, shift, threshold = _fit(trials, ~fold, rate)
            confidences[fold] = sigmoid(scale * trials.log_odds[fold] + shift) * (trials.confidences[fold] > 0)
            accepted[fold] = confidences[fold] >= threshold
        right, let_in = (accepted & trials.right).sum() / trials.listed.sum(), accepted[~trials.listed].mean()
        threshold = _fit(trials, np.ones(len(groups), bool), rate)[2]
        points.append(OperatingPoint(rate, threshold, right, let_in, calibration_error(trials.right, confidences)))
    return points


def shortfalls(trials: Trials, false_accepts: float) -> list[str]:
    wanted, unlisted, listed = int(np.ceil(_ERRORS_WANTED / false_accepts)), (~trials.listed).sum(), trials.listed.sum()
    warnings = []
    if unlisted < wanted:
        warnings.append(f"{unlisted} unlisted clips are too few to set a rate of {false_accepts:.1%}; record {wanted}")
    if listed < _LISTED_WANTED:
        warnings.append(f"{listed} listed clips are too few for steady figures; record {_LISTED_WANTED} or more")
    return warnings


def _fit(trials: Trials, chosen: Array, false_accepts: float) -> tuple[float, float, float]:
    heard, log_odds = chosen & (trials.confidences > 0), trials.log_odds
    design = np.column_stack([log_odds[heard], np.ones(heard.sum())])
    scale, shift = logistic_regression(
        design, trials.right[heard], np.ones(len(design)), _STIFFNESS, _UNCHANGED
    ).tolist()
    scale = max(scale, 0.05)
    unlisted = sigmoid(scale * log_odds[chosen & ~trials.listed] + shift)
    # A step above the cut, since confidences are rounded to six digits.
    return scale, shift, float(np.clip(threshold_for(unlisted, false_accepts) * (1 + 2e-5), 1e-6, 1))
