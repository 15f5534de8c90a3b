"""What each fusion weighs, and the options that training tries for each measure."""

import itertools
from functools import cache
from typing import Any

from confidence import Options
from confidence.decision import FROM_WORDS
from confidence.registry import SCORES

_FIT = ("fit", "worst_fit", "worst_stretch", "weakest_posterior", "senone_gap", "left_over", "presence")
_SCENE = ("entropy", "length")
# Words cut from sentences are quicker than commands, so a list's own fusion weighs only `squeeze`.
_TIMING = ("pace", "squeeze", "longest_phone")
_COMPANY = ("others_fit", "relative_fit", "company")

_WORD = (*_FIT, *_SCENE, *_TIMING, *_COMPANY, "clarity", "margin")
_ENTRY = (*_FIT, *_SCENE, *FROM_WORDS, "squeeze", "loop_gap", "margin", "prior")
_SENTENCE = (*_FIT, *_SCENE, *_TIMING, *FROM_WORDS, "loop_gap", "company", "clarity", "margin")
_KEYWORD = (*_FIT, *_SCENE, *_TIMING, *FROM_WORDS, "loop_gap", "exposure", "prior")
_SPOT = (*_FIT, *_SCENE, *_TIMING, "whole_loop_gap", "clarity", "speech_before", "speech_after")
# Those of the papers' measures that need only the monophones. With a network they add nothing.
_GMM = ("target_llr", "sllr", "ppcm_pn")

WEIGHED: dict[str, dict[str, tuple[str, ...]]] = {
    "hybrid": {"word": _WORD, "entry": _ENTRY, "sentence": _SENTENCE, "keyword": _KEYWORD, "spot": _SPOT},
    "gmm": {
        "word": (*_WORD, "target_llr"),
        "entry": _ENTRY + _GMM,
        "sentence": _SENTENCE,
        "keyword": (*_KEYWORD, "acm2"),
        "spot": _SPOT + _GMM,
    },
}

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
def option_grid(measure: str) -> list[Options]:
    names = SCORES[measure].chosen
    points = itertools.product(*(_CANDIDATES[name] for name in names))
    return [Options(**dict(zip(names, point, strict=True))) for point in points]
