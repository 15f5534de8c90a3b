"""Mengusoglu and Ris (2005), "Use of acoustic prior information for confidence measure in ASR applications".

Each function gives a value for each frame; `over_frames` and `over_phones` make measures of them.
"""

from collections.abc import Callable

import numpy as np

from confidence.evidence import Array, Evidence, Span
from confidence.numerics import entropy, safe_log
from confidence.options import Options
from confidence.phone_confidence import monophone_posteriors

FrameValues = Callable[[Evidence, Span, Options], Array]


def over_frames(values: FrameValues, evidence: Evidence, span: Span, options: Options) -> float:
    return float(values(evidence, span, options).mean())


def over_phones(values: FrameValues, evidence: Evidence, span: Span, options: Options) -> float:
    """The mean over phones of the mean over each phone's frames (eq. 3.6 to 3.9)."""
    return float(span.phone_means(values(evidence, span, options)).mean())


def pcm(evidence: Evidence, span: Span, options: Options) -> Array:
    """log P(q|x) of the aligned phone (eq. 3.1)."""
    return np.asarray(_log_posteriors(evidence, options)[span.frames, span.frame_phones])


def ppcm(evidence: Evidence, span: Span, options: Options) -> Array:
    """log(P(q|x) / mean P(q)), with the phone's mean posterior in training (eq. 3.2, 3.3)."""
    return np.asarray(pcm(evidence, span, options) - _log_means(evidence, options)[span.frame_phones])


def rpcm(evidence: Evidence, span: Span, options: Options) -> Array:
    """log(P(q|x) / max_k P(k|x)) (eq. 3.4)."""
    return np.asarray(pcm(evidence, span, options) - _log_posteriors(evidence, options)[span.frames].max(axis=1))


def rppcm(evidence: Evidence, span: Span, options: Options) -> Array:
    """As rpcm, after dividing every phone's posterior by its mean (sec. 4)."""
    best = (_log_posteriors(evidence, options)[span.frames] - _log_means(evidence, options)).max(axis=1)
    return np.asarray(ppcm(evidence, span, options) - best)


def ecm(evidence: Evidence, span: Span, options: Options) -> Array:
    """sum_k P(k|x) log P(k|x), which is minus the entropy (eq. 3.5)."""
    return -entropy(_log_posteriors(evidence, options)[span.frames])


def _log_posteriors(evidence: Evidence, options: Options) -> Array:
    if options.posteriors == "gmm":
        return monophone_posteriors(evidence)
    return evidence.shared("log posteriors", lambda: safe_log(evidence["posteriors"]))


def _log_means(evidence: Evidence, options: Options) -> Array:
    return safe_log(evidence["mean_gmm_posteriors" if options.posteriors == "gmm" else "mean_posteriors"])
