"""The grids of `tuned` rows: every option that a measure of the papers reads, over a range that suits any model."""

from typing import Any

Grid = dict[str, list[Any]]

_SHARES = [0, 0.1, 0.3, 0.5, 0.7, 0.9, 1]
_OF_STATES: Grid = {"mean": ["geometric", "arithmetic"], "acoustic_scale": [0.01, 0.03, 0.1, 0.3, 1]}
_OF_PHONES: Grid = _OF_STATES | {"scale": ["duration", "none"]}
_STATE_ENTROPY: Grid = _OF_STATES | {"segment": ["frame", "state", "phone"]}
_COMBINED: Grid = {"alpha": [0.3, 0.6, 0.8, 0.9, 1], "domain": ["log", "linear"]}
_RATIOS: Grid = {"anti": ["mean", "best"], "slope": [0.03, 0.1, 0.3, 1, 3]}
_STATE_RATIOS: Grid = _RATIOS | {"middle_weight": [1, 2]}
_FRAME_SELECTION: Grid = _STATE_RATIOS | {"silence_quantile": [0, 0.5, 1]}
_NON_TARGET: Grid = {"null_model": ["hmm", "mixture"], "limit": [None, 0]}
_CHANGE_POINTS: Grid = _NON_TARGET | {"bic_threshold": [0, 200]}

_GRIDS: dict[str, Grid] = {
    "state_posterior": _OF_STATES,
    "phone_posterior": _OF_PHONES,
    **dict.fromkeys(("state_h1", "state_h2"), _STATE_ENTROPY),
    **dict.fromkeys(("phone_h1", "phone_h2"), _OF_PHONES),
    **dict.fromkeys(("state_posterior_h1", "state_posterior_h2"), _OF_STATES | _COMBINED),
    **dict.fromkeys(("phone_posterior_h1", "phone_posterior_h2"), _OF_PHONES | _COMBINED),
    "nbest_entropy": _OF_PHONES | {"domain": ["log", "linear"]},
    **{
        prior + ending: {"posteriors": ["network", "gmm"]}
        for prior in ("pcm", "ppcm", "rpcm", "rppcm", "ecm")
        for ending in ("", "_pn")
    },
    "wllr": _RATIOS,
    "sllr": _STATE_RATIOS,
    "sllr_frames": _FRAME_SELECTION,
    "sllr_frames_states": _FRAME_SELECTION | {"state_quantile": [0, 0.25, 1]},
    "nontarget_llr": _NON_TARGET,
    "nontarget_bic": _CHANGE_POINTS,
    "target_nontarget": _NON_TARGET | {"target_weight": _SHARES},
    "target_nontarget_bic": _CHANGE_POINTS | {"target_weight": _SHARES},
    "filler_loop": {"filler_weight": ["frame", "once"]},
}


def full_grid(measure: str) -> Grid:
    """Empty for a measure with no options, and for a user's own."""
    return _GRIDS.get(measure, {})
