"""The confidence measures by name, the papers' and a user's own, and the options that training tries for each."""

import itertools
import math
import re
from collections.abc import Callable, Iterable
from functools import cache, partial, wraps
from typing import Any

from confidence import entropy, non_target, phone_confidence, priors, state_llr
from confidence.evidence import Evidence, Span
from confidence.options import DEFAULT_OPTIONS, Options
from confidence.registry import SCORES, Score, ScoreFunction
from confidence.rules import FUSION, SPOTTING

_ENHANCED = ("alpha", "domain")
_RATIOS = ("anti", "slope")
_REGIONS = ("limit", "target_weight")

_MEASURES = {
    "state_posterior": Score(partial(entropy.posterior, "state"), chosen=("mean",)),
    "phone_posterior": Score(partial(entropy.posterior, "phone"), chosen=("mean",)),
    "state_h1": Score(partial(entropy.normalized_entropy, "state", "h1"), chosen=("segment",)),
    "state_h2": Score(partial(entropy.normalized_entropy, "state", "h2"), chosen=("segment",)),
    "phone_h1": Score(partial(entropy.normalized_entropy, "phone", "h1")),
    "phone_h2": Score(partial(entropy.normalized_entropy, "phone", "h2")),
    "state_posterior_h1": Score(partial(entropy.enhanced_posterior, "state", "h1"), chosen=_ENHANCED),
    "state_posterior_h2": Score(partial(entropy.enhanced_posterior, "state", "h2"), chosen=_ENHANCED),
    "phone_posterior_h1": Score(partial(entropy.enhanced_posterior, "phone", "h1"), chosen=_ENHANCED),
    "phone_posterior_h2": Score(partial(entropy.enhanced_posterior, "phone", "h2"), chosen=_ENHANCED),
    "nbest_entropy": Score(entropy.nbest_entropy, chosen=("scale",)),
    "pcm": Score(partial(priors.over_frames, priors.pcm)),
    "ppcm": Score(partial(priors.over_frames, priors.ppcm)),
    "rpcm": Score(partial(priors.over_frames, priors.rpcm)),
    "rppcm": Score(partial(priors.over_frames, priors.rppcm)),
    "ecm": Score(partial(priors.over_frames, priors.ecm)),
    "pcm_pn": Score(partial(priors.over_phones, priors.pcm)),
    "ppcm_pn": Score(partial(priors.over_phones, priors.ppcm)),
    "rpcm_pn": Score(partial(priors.over_phones, priors.rpcm)),
    "rppcm_pn": Score(partial(priors.over_phones, priors.rppcm)),
    "ecm_pn": Score(partial(priors.over_phones, priors.ecm)),
    "wllr": Score(state_llr.wllr, chosen=_RATIOS),
    "sllr": Score(state_llr.sllr, chosen=_RATIOS),
    "sllr_frames": Score(state_llr.sllr_frames, chosen=("anti", "silence_quantile")),
    "sllr_frames_states": Score(state_llr.sllr_frames_states, chosen=("silence_quantile", "state_quantile")),
    "target_llr": Score(non_target.target_llr),
    "nontarget_llr": Score(non_target.nontarget_llr, chosen=("limit",)),
    "nontarget_bic": Score(non_target.nontarget_bic, chosen=("limit",)),
    "target_nontarget": Score(non_target.target_nontarget, chosen=_REGIONS),
    "target_nontarget_bic": Score(non_target.target_nontarget_bic, chosen=_REGIONS),
    "acm1": Score(phone_confidence.acm1),
    "acm2": Score(phone_confidence.acm2),
    "filler_loop": Score(phone_confidence.filler_loop, chosen=("filler_weight",)),
}
MEASURES = tuple(_MEASURES)
SCORES.update(_MEASURES)
ALL = "all"
CHANCE = "chance"  # in experiments, a measure that gives every trial the same score

# The first of each is the default.
_CANDIDATES: dict[str, tuple[Any, ...]] = {
    "alpha": (0.5, 0.7, 0.9),
    "domain": ("log", "linear"),
    "mean": ("geometric", "arithmetic"),
    "segment": ("frame", "phone"),
    "scale": ("duration", "none"),
    "anti": ("mean", "best"),
    "slope": (0.5, 0.15),
    "silence_quantile": (0.5, 0.9),
    "state_quantile": (0.25, 0.0),
    "filler_weight": ("frame", "once"),
    "limit": (None, 0.0),
    "target_weight": (0.8, 0.5, 0.98),
}


@cache
def option_grid(name: str) -> list[Options]:
    """The options among which training chooses for that measure."""
    chosen = SCORES[name].chosen
    points = itertools.product(*(_CANDIDATES[option] for option in chosen))
    return [Options(**dict(zip(chosen, point, strict=True))) for point in points]


def register(name: str) -> Callable[[ScoreFunction], ScoreFunction]:
    """A decorator that adds `f(evidence, span, options)` as a measure. It returns a finite number; higher is surer."""
    if not isinstance(name, str) or not re.fullmatch(r"[a-z]\w*", name) or name != name.lower():
        raise ValueError(f'a measure needs a name in lower case, as in @register("my_measure"), not {name!r}')
    if name in (ALL, CHANCE, FUSION, SPOTTING.name) or (name in SCORES and not SCORES[name].is_registered):
        raise ValueError(f"the name {name!r} is taken; choose another")

    def add(function: ScoreFunction) -> ScoreFunction:
        @wraps(function)
        def checked(evidence: Evidence, span: Span, options: Options) -> float:
            value = function(evidence, span, options)
            if getattr(value, "shape", ()) or not hasattr(value, "__float__") or not math.isfinite(value):
                raise ValueError(f"the measure {name} must return one finite number, not {value!r:.60}")
            return float(value)

        SCORES[name] = Score(checked, is_registered=True)
        return function

    return add


def all_measures() -> tuple[str, ...]:
    """The papers', and those that have been registered."""
    return *MEASURES, *(name for name, score in SCORES.items() if score.is_registered)


def measure_names(names: str | Iterable[str]) -> tuple[str, ...]:
    """The checked names from "all", names with commas between, or a list of names. "all" is the measures; features must
    be named.
    """
    listed = [name.strip().lower() for name in (names.split(",") if isinstance(names, str) else names) if name.strip()]
    if unknown := [name for name in listed if name not in SCORES and name != ALL]:
        raise ValueError(f"unknown measure {', '.join(unknown)}; known: all, {', '.join(all_measures())}")
    return tuple(dict.fromkeys(name for given in listed for name in (all_measures() if given == ALL else [given])))


def measure(
    evidence: Evidence, names: str | Iterable[str] = "all", options: Options | None = None, word: int | None = None
) -> dict[str, float]:
    """Raw values for the utterance, or for the word with that index. Higher is surer."""
    span = evidence.span(word)
    return {name: SCORES[name].function(evidence, span, options or DEFAULT_OPTIONS) for name in measure_names(names)}
