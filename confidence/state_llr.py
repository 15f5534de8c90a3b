"""Kwon and Kim (2010), "Utterance verification using state-level log-likelihood ratio with frame and state
selection". Equation numbers are the paper's."""

import numpy as np

from confidence.evidence import START, Array, Evidence, EvidenceError, Span
from confidence.numerics import log_sum_exp, sigmoid
from confidence.options import Options

_ENERGY = 0  # the column of the features that stands in for the levels
_SILENCE_FRAMES = 10
_FEWEST_SILENCE_FRAMES = 3


def wllr(evidence: Evidence, span: Span, options: Options) -> float:
    """The mean over phones of sigmoid((log p(X|phone) - log p(X|other monophones)) / frames) (eq. 1, 2)."""
    anti = _anti_scores(evidence["monophone_segment_scores"][span.rows], span.phones, options)
    ratios = span.phone_means(evidence["path_scores"][span.frames]) - anti / span.lengths
    return float(sigmoid(options.slope * ratios).mean())


def sllr(evidence: Evidence, span: Span, options: Options) -> float:
    """As wllr, but each state against the same state of the other monophones, weighted within its phone (eq. 3, 4)."""
    return _weighted_ratios(evidence, span, options, np.ones(len(span.frames), bool), select_states=False)


def sllr_frames(evidence: Evidence, span: Span, options: Options) -> float:
    """sllr without the frames that are likely and lie within 45 degrees of the silence vector (eq. 5, 6)."""
    return _weighted_ratios(evidence, span, options, _selected_frames(evidence, options)[span.frames], False)


def sllr_frames_states(evidence: Evidence, span: Span, options: Options) -> float:
    """sllr_frames without the states that are both short and unlikely (eq. 7)."""
    return _weighted_ratios(evidence, span, options, _selected_frames(evidence, options)[span.frames], True)


def _anti_scores(scores: Array, phones: Array, options: Options) -> Array:
    """The score of all but each segment's own phone, from (segments, phones) scores."""
    if scores.shape[1] < 2:
        raise EvidenceError("an anti-phone needs at least two phones")
    others = scores[np.arange(scores.shape[1]) != phones[:, None]].reshape(len(scores), -1)
    return np.asarray(others.max(axis=1) if options.anti == "best" else log_sum_exp(others) - np.log(others.shape[1]))


def _threshold(evidence: Evidence, absolute: float | None, quantile: float) -> float:
    """A threshold on the path's scores.

    The paper's thresholds are absolute. A quantile of the utterance's own speech suits any model's scale.
    """
    if absolute is not None:
        return absolute
    ranked = evidence.shared("ranked path", lambda: np.sort(evidence["path_scores"][evidence.span().frames]))
    return float(ranked[round(quantile * (len(ranked) - 1))])


def _selected_frames(evidence: Evidence, options: Options) -> Array:
    likely = evidence["path_scores"] > _threshold(evidence, options.silence_threshold, options.silence_quantile)
    return np.asarray(~(likely & evidence.shared("near silence", lambda: _near_silence(evidence))))


def _near_silence(evidence: Evidence) -> Array:
    """Whether each frame lies near the silence vector (eq. 5).

    An angle depends on the origin, which the paper's mean normalization puts at the utterance's mean.
    """
    features = evidence["features"] - evidence["features"].mean(axis=0)
    silent = np.arange(min(evidence.segments[0, START], _SILENCE_FRAMES))
    if len(silent) < _FEWEST_SILENCE_FRAMES:
        levels = evidence["levels"] if "levels" in evidence else features[:, _ENERGY]
        silent = np.argsort(levels)[:_FEWEST_SILENCE_FRAMES]
    silence = features[silent].mean(axis=0)
    lengths = np.linalg.norm(features, axis=1) * np.linalg.norm(silence)
    return np.asarray(features @ silence > np.cos(np.pi / 4) * lengths)


def _weighted_ratios(evidence: Evidence, span: Span, options: Options, kept: Array, select_states: bool) -> float:
    scores, states = evidence["monophone_scores"], evidence["states"][span.frames]
    begins = np.concatenate([[True], states[1:] != states[:-1]])
    begins[span.offsets] = True
    starts = np.flatnonzero(begins)
    row = np.searchsorted(span.offsets, starts, "right") - 1
    lengths = np.add.reduceat(kept.astype(int), starts)
    own = np.add.reduceat(evidence["path_scores"][span.frames] * kept, starts)
    anti = _anti_scores(
        np.add.reduceat(scores[span.frames, :, states] * kept[:, None], starts), span.phones[row], options
    )
    divisor = np.maximum(lengths, 1)
    is_middle = (states[starts] > 0) & (states[starts] < scores.shape[2] - 1)
    weights = np.where(is_middle, options.middle_weight, 1) * lengths
    if select_states:
        unlikely = own / divisor < _threshold(evidence, options.state_threshold, options.state_quantile)
        weights[(lengths < options.short_state) & unlikely] = 0
    totals = np.bincount(row, weights)
    if not totals.any():
        return sllr(evidence, span, options)
    sums = np.bincount(row, weights * sigmoid(options.slope * (own - anti) / divisor))
    return float((sums[totals > 0] / totals[totals > 0]).mean())
