"""What a finished training run may promise, from its simulated lists."""

import math
from dataclasses import dataclass

import numpy as np

from asr.decoding.outcomes import LISTED
from asr.training.calibration.fitting import Trials, Weighed, fit_fusions, has_both_kinds
from asr.training.data.preparation import HeldOutCount
from confidence import equal_error_rate
from confidence.decision import FUSION, Calibration, Judge, Tuning
from confidence.metrics import threshold_for

_RECORDINGS_PER_SPEAKER = 20  # more by one speaker say little more about other speakers
_NORMAL_95 = 1.96
_FEW_RECORDINGS = 30


@dataclass(frozen=True)
class HeldOutFigures:
    """Shares of the simulated trials, each judged by a fusion fitted on the other half."""

    trials: int
    accuracy: float
    right_at_5: float
    equal_error_rate: float
    right: float
    let_in: float

    def summary(self, held_out: HeldOutCount) -> str:
        """The trials reuse a few recordings, so those set the width of the intervals."""
        count = min(held_out.recordings, _RECORDINGS_PER_SPEAKER * max(held_out.new_speakers, 1))
        voices = f"{held_out.new_speakers} new speakers" if held_out.new_speakers else "voices that training may know"
        lines = [
            f"Held out: {held_out.recordings} recordings by {voices}, in {self.trials} distorted trials with simulated "
            f"lists: accuracy {self.accuracy:.1%}, right@5 {self.right_at_5:.1%}, EER {self.equal_error_rate:.1%}.",
            f"At the model's threshold, {_with_interval(self.right, count)} are right, and "
            f"{_with_interval(self.let_in, count)} of unlisted speech is let in; the ranges are 95% intervals.",
        ]
        if not held_out.new_speakers:
            lines.append("Other speakers will do worse than this.")
        if held_out.recordings < _FEW_RECORDINGS:
            lines.append("With so few recordings, `sayso enrol` usually does much better than training.")
        return "\n".join(lines)


def _with_interval(share: float, count: int) -> str:
    """Wilson's, at 95%."""
    weight = _NORMAL_95**2 / count
    centre = (share + weight / 2) / (1 + weight)
    reach = math.sqrt(weight * share * (1 - share) + weight**2 / 4) / (1 + weight)
    return f"{share:.0%} ({max(centre - reach, 0):.0%} to {centre + reach:.0%})"


def held_out_figures(trials: Trials, weighed: Weighed, threshold: float, caution: float = 0.0) -> HeldOutFigures:
    lists = trials["entry"]
    confidences, halves = np.zeros(len(lists)), np.array_split(np.arange(len(lists)), 2)
    for judged, fitted in (halves, halves[::-1]):
        others = [lists[i] for i in fitted]
        fusions = fit_fusions({"entry": others if has_both_kinds(others) else lists}, weighed, caution)
        judge = Judge(Calibration(fusions={FUSION: fusions}), FUSION, Tuning(threshold))
        for i in judged:
            if seen := lists[i].seen:
                confidences[i] = judge.tuning.probability(judge.log_odds(seen, "entry")[0])
    outcomes = np.array([trial.outcome for trial in lists])
    right, listed = outcomes == "right", np.isin(outcomes, LISTED).sum()
    unlisted = confidences[outcomes == "unlisted"]
    return HeldOutFigures(
        len(lists),
        accuracy=right.sum() / listed,
        right_at_5=(confidences[right] >= threshold_for(unlisted, 0.05)).sum() / listed,
        equal_error_rate=equal_error_rate(right, confidences),
        right=(confidences[right] >= threshold).sum() / listed,
        let_in=(unlisted >= threshold).sum() / max(len(unlisted), 1),
    )
