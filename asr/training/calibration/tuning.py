"""`sayso tune`: a user's own labelled clips as trials, and a copy of the model that is tuned on them."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from asr.acoustic.model import Model
from asr.corpora.utterance import Utterance
from asr.decoding.decoder import Decoder
from asr.decoding.verification import Verification
from asr.errors import SaysoError
from confidence import Fusion
from confidence.decision import Tuning
from confidence.trials import Outcomes, Trial
from confidence.tuning import fit_tuning, sigmoid_curve
from confidence.uses import Use

_FEWEST_OF_A_KIND = 2
_ERRORS_WANTED = 5  # a rate says little until this many errors are expected
_LISTED_WANTED = 30
_SURE_LOG_ODDS = 1.7  # a probability of 0.85
_SUSPECT_SHARE = 0.15  # of the OOV clips, which may be that sure before the labels are in doubt
_MOST_NAMED = 5


class TrialRun(NamedTuple):
    """A user's clips as trials. Their scores are log odds, before any tuning."""

    trials: list[Trial]
    new_fusion: Fusion | None  # for a measure that the model had no calibration for
    warnings: list[str]


def run_trials(decoder: Decoder, utterances: Sequence[Utterance]) -> TrialRun:
    measure, calibration, matcher = decoder.rule.score, decoder.engine.calibration, decoder.reference_matcher()
    is_calibrated = measure in calibration.fusions
    non_speech = decoder.overrides.non_speech if decoder.overrides else ()
    trials, warnings, suspects = [], [], []
    for utterance in utterances:
        try:
            if utterance.text is None:
                raise SaysoError(f"{utterance.name}: no transcript")
            hypothesis = decoder.hypothesis(utterance.samples(decoder.sample_rate))
        except SaysoError as error:
            warnings.append(f"skipped {error}")
            continue
        outcome, score = matcher.outcome(utterance.without(non_speech).words, hypothesis), -math.inf
        if hypothesis and not is_calibrated:
            score = Verification(hypothesis).features([measure], (), calibration.options).whole[measure]
        elif hypothesis:
            score = Verification(hypothesis).verdict(decoder.judge).log_odds
            if not outcome.is_in_vocabulary and score > _SURE_LOG_ODDS:
                suspects.append(f"{utterance.name} ({utterance.text!r}, heard as {hypothesis.text!r})")
        trials.append(Trial(outcome, score=score, speaker=utterance.speaker))
    _require_both_kinds(trials, warnings)
    if len(suspects) > max(_SUSPECT_SHARE * (~Outcomes.of(trials).in_vocabulary).sum(), 1):
        doubt = f"{len(suspects)} clips whose transcripts are not listed sound like listed entries; check their text:"
        warnings.append("\n  ".join([doubt, *suspects[:_MOST_NAMED]]))
    return TrialRun(trials, None, warnings) if is_calibrated else _with_new_fusion(measure, trials, warnings)


def tuned_model(model: Model, decoder: Decoder, run: TrialRun, false_accepts: float) -> Model:
    """A tuned copy of `model`, which is the whole of the decoder's."""
    if run.new_fusion:
        calibration = decoder.engine.calibration
        fusions = {**calibration.fusions, decoder.rule.score: {str(Use.ENTRY): run.new_fusion}}
        calibrations = model.calibrations | {decoder.engine.name: replace(calibration, fusions=fusions)}
        model = replace(model, calibrations=calibrations)
    return with_tuning(model, decoder, fit_tuning(run.trials, false_accepts))


def with_tuning(model: Model, decoder: Decoder, tuning: Tuning) -> Model:
    """The model with that tuning for the decoder's engine and rule."""
    tunings = model.decision.tunings | {decoder.tuning_name: tuning}
    return replace(model, decision=replace(model.decision, tunings=tunings))


def shortfalls(trials: Sequence[Trial], false_accepts: float) -> list[str]:
    wanted = math.ceil(_ERRORS_WANTED / false_accepts)
    listed = Outcomes.of(trials).in_vocabulary.sum()
    others = len(trials) - listed
    warnings = []
    if others < wanted:
        warnings.append(f"{others} unlisted clips are too few to set a rate of {false_accepts:.1%}; record {wanted}")
    if listed < _LISTED_WANTED:
        warnings.append(f"{listed} listed clips are too few for steady figures; record {_LISTED_WANTED} or more")
    return warnings


def _require_both_kinds(trials: Sequence[Trial], warnings: list[str]) -> None:
    if not trials:
        raise SaysoError("\n  ".join(["no usable recording with a transcript to tune on", *warnings]))
    outcomes = Outcomes.of(trials)
    correct, others = outcomes.correct.sum(), (~outcomes.in_vocabulary).sum()
    if min(correct, others) < _FEWEST_OF_A_KIND:
        raise SaysoError(
            f"tuning needs clips of listed entries and clips of other things, but {correct} listed ones "
            f"were recognized and {others} are unlisted"
        )


def _with_new_fusion(measure: str, raw: list[Trial], warnings: list[str]) -> TrialRun:
    if all(trial.is_correct for trial in raw if math.isfinite(trial.score)):
        raise SaysoError("no unlisted clip was heard as speech, so the measure cannot be calibrated; add some words")
    curve = sigmoid_curve(raw)
    trials = [replace(trial, score=curve(trial.score)) if math.isfinite(trial.score) else trial for trial in raw]
    return TrialRun(trials, Fusion(0.0, {measure: curve}), warnings)
