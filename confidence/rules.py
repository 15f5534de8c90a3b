"""The rules by which a recognizer may decide."""

from typing import NamedTuple

FUSION = "fusion"


class DecisionRule(NamedTuple):
    """What gives the confidence: the fusion, the fusion as it is tuned for spotting, or one measure alone."""

    name: str  # a model's tuning is stored under this
    score: str  # and its curves under this: `FUSION`, or the measure

    @classmethod
    def by(cls, score: str) -> "DecisionRule":
        return cls(score, score)

    @property
    def is_fused(self) -> bool:
        return self.score == FUSION


BY_FUSION = DecisionRule.by(FUSION)
SPOTTING = DecisionRule("spotting", FUSION)
