"""The measures' free parameters. docs/measures.md says which measure reads which."""

from dataclasses import dataclass
from typing import Literal, get_args


@dataclass(frozen=True)
class Options:
    """The free parameters of all the measures. Each measure reads only its own."""

    # Entropy-enhanced posteriors
    alpha: float = 0.5
    domain: Literal["log", "linear"] = "log"
    mean: Literal["geometric", "arithmetic"] = "geometric"
    max_approximation: bool = False
    segment: Literal["frame", "state", "phone", "word"] = "frame"
    scale: Literal["duration", "none"] = "duration"
    # Acoustic priors
    posteriors: Literal["network", "gmm"] = "network"
    # State-level likelihood ratios
    anti: Literal["mean", "best"] = "mean"
    slope: float = 0.5
    middle_weight: float = 2.0
    silence_quantile: float = 0.5
    short_state: int = 2
    state_quantile: float = 0.25
    # Target and non-target regions
    limit: float | None = None
    target_weight: float = 0.8
    bic_penalty: float = 1.0
    # These stand last, so that the others keep their places as arguments.
    acoustic_scale: float = 1.0
    silence_threshold: float | None = None  # a log-likelihood, in place of `silence_quantile`
    state_threshold: float | None = None  # likewise for `state_quantile`
    bic_threshold: float = 0.0
    filler_weight: Literal["frame", "once"] = "frame"
    null_model: Literal["mixture", "hmm"] = "mixture"  # of the non-target region

    def __post_init__(self) -> None:
        for name, kind in Options.__annotations__.items():
            if isinstance(getattr(Options, name), str) and getattr(self, name) not in get_args(kind):
                raise ValueError(f"{name} must be one of {', '.join(get_args(kind))}")
        for name in ("alpha", "silence_quantile", "state_quantile", "target_weight"):
            if not 0 <= getattr(self, name) <= 1:
                raise ValueError(f"{name} must be between 0 and 1")
        if min(self.slope, self.middle_weight, self.acoustic_scale) <= 0:
            raise ValueError("slope, middle_weight and acoustic_scale must be above 0")


DEFAULT_OPTIONS = Options()
