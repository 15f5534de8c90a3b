"""Rivlin, Cohen, Abrash and Chung (1996), "A phone-dependent confidence measure for utterance rejection"."""

import numpy as np

from confidence.evidence import Array, Evidence, Span
from confidence.numerics import log_sum_exp, safe_log
from confidence.options import Options


def monophone_posteriors(evidence: Evidence) -> Array:
    """(frames, phones): log of p(O|ph) P(ph) / sum_j p(O|j) P(j), with p(O|ph) from the phone's best state (eq. 3)."""

    def compute() -> Array:
        joint = evidence["monophone_scores"].max(axis=2) + safe_log(evidence["phone_priors"])
        return np.asarray(joint - log_sum_exp(joint)[:, None])

    return evidence.shared("monophone posteriors", compute)


def acm1(evidence: Evidence, span: Span, options: Options) -> float:
    """The mean over frames of the aligned phone's log posterior (eq. 1)."""
    return float(monophone_posteriors(evidence)[span.frames, span.frame_phones].mean())


def acm2(evidence: Evidence, span: Span, options: Options) -> float:
    """The mean over phones of each one's mean log posterior (eq. 2)."""
    return float(span.phone_means(monophone_posteriors(evidence)[span.frames, span.frame_phones]).mean())


def filler_loop(evidence: Evidence, span: Span, options: Options) -> float:
    """The weight at which a loop of monophones, competing in the search, would win over the hypothesis (sec. 3).

    The loop gets that weight for each frame of speech, or once.
    """
    lead = float((evidence["path_scores"][span.reach] - evidence["loop_scores"][span.reach]).sum())
    return lead / span.frame_count if options.filler_weight == "frame" else lead
