"""Every measure and cue by its name. A fusion may weigh any of them."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from confidence import cues, entropy, non_target, phone_confidence, priors, state_llr
from confidence.evidence import Evidence, Span
from confidence.options import Options

# Better evidence must never lower the confidence. Cues that only set the scene may bend either way.
RISING, FALLING, FREE = 1, -1, 0


class Score(NamedTuple):
    function: Callable[[Evidence, Span, Options], float]
    description: str = ""  # for pictures; a measure goes by its name
    direction: int = RISING
    chosen: tuple[str, ...] = ()  # the options that training chooses for it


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
_CUES = {
    "fit": Score(cues.fit, "how well the phones fit"),
    "worst_fit": Score(cues.worst_fit, "how well the worst phone fits"),
    "worst_stretch": Score(cues.worst_stretch, "how well the worst stretch fits"),
    "others_fit": Score(cues.others_fit, "how well the other words fit", FREE),
    "relative_fit": Score(cues.relative_fit, "fit against the other words"),
    "weakest_posterior": Score(cues.weakest_posterior, "posterior of the weakest phone"),
    "loop_gap": Score(cues.loop_gap, "gap to free phones, for each phone"),
    "whole_loop_gap": Score(cues.whole_loop_gap, "gap to free phones, as monophones"),
    "senone_gap": Score(cues.senone_gap, "gap to free phones, in all"),
    "left_over": Score(cues.left_over, "speech beside the entry", FALLING),
    "speech_before": Score(cues.speech_before, "speech just before", FALLING),
    "speech_after": Score(cues.speech_after, "speech just after", FALLING),
    "presence": Score(cues.presence, "how surely anyone speaks"),
    "entropy": Score(cues.entropy, "how unclear the sounds are", FREE),
    "clarity": Score(cues.clarity, "speech against the background", FREE),
    "margin": Score(cues.margin, "lead over the next entry"),
    "length": Score(cues.length, "number of phones", FREE),
    "pace": Score(cues.pace, "how slowly it is said", FREE),
    "squeeze": Score(cues.squeeze, "phones with no sound of their own", FALLING),
    "longest_phone": Score(cues.longest_phone, "the longest phone", FREE),
    "company": Score(cues.company, "number of words", FREE),
    "exposure": Score(cues.exposure, "other speech to be found in", FALLING),
    "prior": Score(cues.prior, "size of the list", FREE),
    "directory": Score(cues.directory, "a long entry in a long list", FREE),
    "template_distance": Score(partial(cues.likeness, 0), "distance from its recordings", FALLING),
    "template_stretch": Score(partial(cues.likeness, 1), "distance of the worst stretch", FALLING),
    "template_lead": Score(partial(cues.likeness, 2), "lead over other enrolled words"),
}
SCORES = _MEASURES | _CUES
MEASURES = tuple(_MEASURES)
DEFAULT_OPTIONS = Options()


def measure_names(names: str | Iterable[str]) -> tuple[str, ...]:
    """From "all", names with commas between, or a list of names. "all" is the measures; cues must be named."""
    listed = [name.strip().lower() for name in (names.split(",") if isinstance(names, str) else names) if name.strip()]
    if unknown := [name for name in listed if name not in SCORES and name != "all"]:
        raise ValueError(f"unknown measure {', '.join(unknown)}; known: all, {', '.join(MEASURES)}")
    return tuple(dict.fromkeys(name for given in listed for name in (MEASURES if given == "all" else [given])))


def measure(
    evidence: Evidence, names: str | Iterable[str] = "all", options: Options | None = None, word: int | None = None
) -> dict[str, float]:
    """Raw values for the utterance, or for the word with that index. Higher is surer."""
    span = evidence.span(word)
    return {name: SCORES[name].function(evidence, span, options or DEFAULT_OPTIONS) for name in measure_names(names)}
