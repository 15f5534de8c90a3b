"""What a finished training run may promise, from its simulated lists."""

from collections.abc import Sequence
from dataclasses import dataclass

from asr.training.data.preparation import HeldOutCount
from confidence.extraction import FeatureNames
from confidence.fitting import cross_validated
from confidence.metrics import equal_error_rate, wilson_interval
from confidence.task_metrics import metric_value
from confidence.trials import Outcomes, Trial, scores_of

_RECORDINGS_PER_SPEAKER = 20  # more by one speaker say little more about other speakers
_FEW_RECORDINGS = 30


@dataclass(frozen=True)
class HeldOutFigures:
    """Shares of the simulated trials, each judged by a fusion fitted on the other half."""

    trials: int
    accuracy: float
    right_at_5: float
    equal_error_rate: float
    correct_accepts: float
    false_accepts: float

    def summary(self, held_out: HeldOutCount) -> str:
        """The trials reuse a few recordings, so those set the width of the intervals."""
        count = min(held_out.recordings, _RECORDINGS_PER_SPEAKER * max(held_out.new_speakers, 1))
        voices = f"{held_out.new_speakers} new speakers" if held_out.new_speakers else "voices that training may know"
        lines = [
            f"Held out: {held_out.recordings} recordings by {voices}, in {self.trials} distorted trials with simulated "
            f"lists: accuracy {self.accuracy:.1%}, right@5 {self.right_at_5:.1%}, EER {self.equal_error_rate:.1%}.",
            f"At the model's threshold, {_with_interval(self.correct_accepts, count)} are right, and "
            f"{_with_interval(self.false_accepts, count)} of unlisted speech is let in; the ranges are 95% intervals.",
        ]
        if not held_out.new_speakers:
            lines.append("Other speakers will do worse than this.")
        if held_out.recordings < _FEW_RECORDINGS:
            lines.append("With so few recordings, `sayso enrol` usually does much better than training.")
        return "\n".join(lines)


def _with_interval(share: float, count: int) -> str:
    low, high = wilson_interval(share, count)
    return f"{share:.0%} ({low:.0%} to {high:.0%})"


def held_out_figures(
    trials: Sequence[Trial], names: FeatureNames, threshold: float, caution: float = 0.0
) -> HeldOutFigures:
    scored = cross_validated(trials, names, caution)
    outcomes, confidences = Outcomes.of(scored), scores_of(scored)
    accepted, in_vocabulary = confidences >= threshold, outcomes.in_vocabulary.sum()
    accuracy = outcomes.correct.sum() / in_vocabulary
    return HeldOutFigures(
        len(scored),
        accuracy=accuracy,
        right_at_5=metric_value("right_at_5", outcomes, confidences) / 100 if outcomes.oov.any() else accuracy,
        equal_error_rate=equal_error_rate(outcomes.correct, confidences),
        correct_accepts=accepted[outcomes.correct].sum() / in_vocabulary,
        false_accepts=accepted[outcomes.oov].sum() / max(outcomes.oov.sum(), 1),
    )
