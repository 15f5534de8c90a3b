"""What each fusion weighs, and the options that training tries for each measure."""

import itertools
from functools import cache
from typing import Any

from confidence import Options
from confidence.decision import FROM_WORDS
from confidence.registry import SCORES

_ALL = tuple(name for name in SCORES if SCORES[name].description and not name.startswith("speech_"))
_SPOT = (*_ALL, "speech_before", "speech_after")
_GMM = ("acm2", "target_llr", "filler_loop", "wllr", "sllr", "nontarget_llr", "ppcm_pn", "rppcm_pn")

_WORDS = tuple(FROM_WORDS)
_NO_LIST = tuple(name for name in _ALL if name != "directory")
WEIGHED: dict[str, dict[str, tuple[str, ...]]] = {
    "hybrid": {
        "spot": _SPOT,
        "entry": _ALL + _WORDS,
        "sentence": _NO_LIST + _WORDS,
        "keyword": _NO_LIST + _WORDS,
        "word": _NO_LIST,
    },
    "gmm": {
        "spot": _SPOT,
        "entry": _ALL + _GMM + _WORDS,
        "sentence": _NO_LIST + _GMM[:3] + _WORDS,
        "keyword": _NO_LIST + _GMM[:3] + _WORDS,
        "word": _NO_LIST + _GMM[:2],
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
    "limit": (None, 0.0),
    "target_weight": (0.8, 0.5, 0.98),
}


@cache
def option_grid(measure: str) -> list[Options]:
    names = SCORES[measure].chosen
    points = itertools.product(*(_CANDIDATES[name] for name in names))
    return [Options(**dict(zip(names, point, strict=True))) for point in points]
