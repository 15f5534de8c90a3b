"""What a finished training run may promise, from its simulated lists."""

from dataclasses import dataclass

import numpy as np

from asr.decoding.outcomes import LISTED
from asr.training.calibration.fitting import Trials, Weighed, fit_fusions, has_both_kinds
from confidence import equal_error_rate
from confidence.decision import FUSION, Calibration, Judge, Tuning
from confidence.metrics import threshold_for


@dataclass(frozen=True)
class HeldOutFigures:
    """Shares of the simulated trials, each judged by a fusion fitted on the other half."""

    trials: int
    accuracy: float
    right_at_5: float
    equal_error_rate: float
    right: float
    let_in: float

    def summary(self) -> str:
        return (
            f"Held out, over {self.trials} trials with distorted clips and simulated lists: "
            f"accuracy {self.accuracy:.1%}, right@5 {self.right_at_5:.1%}, EER {self.equal_error_rate:.1%}. "
            f"At the model's threshold, {self.right:.1%} are right and {self.let_in:.1%} of unlisted speech is let in."
        )


def held_out_figures(trials: Trials, weighed: Weighed, threshold: float) -> HeldOutFigures:
    lists = trials["entry"]
    confidences, halves = np.zeros(len(lists)), np.array_split(np.arange(len(lists)), 2)
    for judged, fitted in (halves, halves[::-1]):
        others = [lists[i] for i in fitted]
        fusions = fit_fusions({"entry": others if has_both_kinds(others) else lists}, weighed)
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
