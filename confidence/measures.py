"""Every measure by its public name."""

from collections.abc import Callable, Iterable
from functools import partial

from confidence import entropy, non_target, phone_confidence, priors, state_llr
from confidence.evidence import Evidence, Span
from confidence.options import Options

_FUNCTIONS: dict[str, Callable[[Evidence, Span, Options], float]] = {
    "state_posterior": partial(entropy.posterior, "state"),
    "phone_posterior": partial(entropy.posterior, "phone"),
    "state_h1": partial(entropy.normalized_entropy, "state", "h1"),
    "state_h2": partial(entropy.normalized_entropy, "state", "h2"),
    "phone_h1": partial(entropy.normalized_entropy, "phone", "h1"),
    "phone_h2": partial(entropy.normalized_entropy, "phone", "h2"),
    "state_posterior_h1": partial(entropy.enhanced_posterior, "state", "h1"),
    "state_posterior_h2": partial(entropy.enhanced_posterior, "state", "h2"),
    "phone_posterior_h1": partial(entropy.enhanced_posterior, "phone", "h1"),
    "phone_posterior_h2": partial(entropy.enhanced_posterior, "phone", "h2"),
    "nbest_entropy": entropy.nbest_entropy,
    "pcm": partial(priors.over_frames, priors.pcm),
    "ppcm": partial(priors.over_frames, priors.ppcm),
    "rpcm": partial(priors.over_frames, priors.rpcm),
    "rppcm": partial(priors.over_frames, priors.rppcm),
    "ecm": partial(priors.over_frames, priors.ecm),
    "pcm_pn": partial(priors.over_phones, priors.pcm),
    "ppcm_pn": partial(priors.over_phones, priors.ppcm),
    "rpcm_pn": partial(priors.over_phones, priors.rpcm),
    "rppcm_pn": partial(priors.over_phones, priors.rppcm),
    "ecm_pn": partial(priors.over_phones, priors.ecm),
    "wllr": state_llr.wllr,
    "sllr": state_llr.sllr,
    "sllr_frames": state_llr.sllr_frames,
    "sllr_frames_states": state_llr.sllr_frames_states,
    "target_llr": non_target.target_llr,
    "nontarget_llr": non_target.nontarget_llr,
    "nontarget_bic": non_target.nontarget_bic,
    "target_nontarget": non_target.target_nontarget,
    "target_nontarget_bic": non_target.target_nontarget_bic,
    "acm1": phone_confidence.acm1,
    "acm2": phone_confidence.acm2,
    "filler_loop": phone_confidence.filler_loop,
}
MEASURES = tuple(_FUNCTIONS)
_DEFAULTS = Options()


def measure_names(names: str | Iterable[str]) -> tuple[str, ...]:
    """From "all", names with commas between, or a list of names."""
    listed = [name.strip().lower() for name in (names.split(",") if isinstance(names, str) else names) if name.strip()]
    if unknown := [name for name in listed if name not in _FUNCTIONS and name != "all"]:
        raise ValueError(f"unknown measure {', '.join(unknown)}; known: all, {', '.join(MEASURES)}")
    return MEASURES if "all" in listed else tuple(dict.fromkeys(listed))


def measure(
    evidence: Evidence, names: str | Iterable[str] = "all", options: Options | None = None, word: int | None = None
) -> dict[str, float]:
    """Raw values for the utterance, or for the word with that index. Higher is surer."""
    span = evidence.span(word)
    return {name: _FUNCTIONS[name](evidence, span, options or _DEFAULTS) for name in measure_names(names)}
