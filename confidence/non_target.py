"""Confidence from the target and non-target regions of Mandarin command words, with the Bayesian information
criterion. The target region is the recognized speech, the non-target region the silence around it."""

import math
from functools import partial

import numpy as np

from confidence.evidence import Array, Evidence, Span
from confidence.options import Options

_FEWEST_FRAMES = 10
_VARIANCE_FLOOR = 1e-4


def target_llr(evidence: Evidence, span: Span, options: Options) -> float:
    """The mean over phones of (log p(X|phone) - log p(X|filler)) / frames (eq. 3)."""
    return float(span.phone_means((evidence["path_scores"] - evidence["filler_scores"])[span.frames]).mean())


def nontarget_llr(evidence: Evidence, span: Span, options: Options) -> float:
    """(log p(X|noisy silence) - log p(X|speech)) / frames over the silence (eq. 5), at most `limit`; 0 with none."""
    return _limited(_silence_ratio(evidence, span.silences, options), options)


def nontarget_bic(evidence: Evidence, span: Span, options: Options) -> float:
    """nontarget_llr on the speech that the silence absorbed (sec. 4); on all the silence if no change is found."""
    regions = absorbed_speech(evidence, span, options) or span.silences
    return _limited(_silence_ratio(evidence, regions, options), options)


def target_nontarget(evidence: Evidence, span: Span, options: Options) -> float:
    """w * target_llr + (1 - w) * nontarget_llr (eq. 1)."""
    return _interpolate(target_llr(evidence, span, options), nontarget_llr(evidence, span, options), options)


def target_nontarget_bic(evidence: Evidence, span: Span, options: Options) -> float:
    """w * target_llr + (1 - w) * nontarget_bic (eq. 1)."""
    return _interpolate(target_llr(evidence, span, options), nontarget_bic(evidence, span, options), options)


def absorbed_speech(evidence: Evidence, span: Span, options: Options) -> list[slice]:
    """The speech that silence absorbed: of each stretch where BIC = gain - penalty * d * log N is above the threshold
    (eq. 8), the side that is more like speech.
    """
    sides = []
    for region in span.silences:
        key = ("change point", region.start, region.stop)
        cut, gain = evidence.shared(key, partial(change_point, evidence["features"][region]))
        penalty = options.bic_penalty * evidence["features"].shape[1] * math.log(region.stop - region.start)
        if gain - penalty > options.bic_threshold:
            halves = slice(region.start, region.start + cut), slice(region.start + cut, region.stop)
            sides.append(min(halves, key=lambda half: _silence_ratio(evidence, [half], options)))
    return sides


def change_point(features: Array) -> tuple[int, float]:
    """The i with the largest gain L(X[:i]) + L(X[i:]) - L(X), and that gain."""
    count = len(features)
    if count < 2 * _FEWEST_FRAMES:
        return 0, -math.inf
    centred = features - features.mean(axis=0, dtype=np.float64)
    sums, squares = np.cumsum(centred, axis=0), np.cumsum(centred**2, axis=0)
    cuts = np.arange(_FEWEST_FRAMES, count - _FEWEST_FRAMES + 1)
    gains = _fit(sums[cuts - 1], squares[cuts - 1], cuts) - _fit(sums[-1:], squares[-1:], np.array([count]))
    gains += _fit(sums[-1] - sums[cuts - 1], squares[-1] - squares[cuts - 1], count - cuts)
    return int(cuts[gains.argmax()]), float(gains.max())


def _fit(sums: Array, squares: Array, counts: Array) -> Array:
    variances = squares / counts[:, None] - (sums / counts[:, None]) ** 2
    return np.asarray(-0.5 * counts * np.log(np.maximum(variances, _VARIANCE_FLOOR)).sum(axis=1))


def _silence_ratio(evidence: Evidence, regions: list[slice], options: Options) -> float:
    """In silence, the path's own scores are those of the recognizer's silence HMM."""
    if not regions:
        return 0.0

    def running_sums() -> list[float]:
        null_scores = evidence["path_scores" if options.null_model == "hmm" else "noise_scores"]
        return [0.0, *np.cumsum(null_scores - evidence["speech_scores"], dtype=float).tolist()]

    sums = evidence.shared(("silence ratios", options.null_model), running_sums)
    total = sum(sums[region.stop] - sums[region.start] for region in regions)
    return float(total / sum(region.stop - region.start for region in regions))


def _limited(ratio: float, options: Options) -> float:
    return ratio if options.limit is None else min(ratio, options.limit)


def _interpolate(target: float, non_target: float, options: Options) -> float:
    return options.target_weight * target + (1 - options.target_weight) * non_target
