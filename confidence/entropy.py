"""Sun, Zhou, Zhao, Zhang, Pan and Yan (2010), "Enhancing the robustness of the posterior-based confidence measures
using entropy information for speech recognition". Equation numbers are the paper's."""

from typing import Literal, NamedTuple

import numpy as np

from confidence.evidence import Array, Evidence, Span
from confidence.numerics import entropy, log_sum_exp, safe_log
from confidence.options import Options

Level = Literal["state", "phone"]
Form = Literal["h1", "h2"]


class _Posteriors(NamedTuple):
    aligned: Array  # log posterior of the recognized unit, for each frame or phone
    entropy: Array
    units: int


def posterior(level: Level, evidence: Evidence, span: Span, options: Options) -> float:
    """The mean of p(u|O) = p(O|u) / sum_i p(O|u_i) (eq. 4, 11, 12).

    States: each frame's tied state against all. Phones: each segment against every phone as a triphone (sec. 3.2).
    """
    return _average(_posteriors(level, evidence, span, options).aligned, options)


def normalized_entropy(level: Level, form: Form, evidence: Evidence, span: Span, options: Options) -> float:
    """The mean of h1 = (N / exp(H) - 1) / (N - 1) or h2 = 1 - H / log N (eq. 9, 10). Log h1 is taken as -H."""
    _, spread, units = _posteriors(level, evidence, span, options)
    if form == "h2":
        return _average(safe_log(1 - spread / np.log(max(units, 2))), options)
    if options.domain == "log":
        return _average(-spread, options)
    return _average(safe_log((units * np.exp(-spread) - 1) / max(units - 1, 1)), options)


def enhanced_posterior(level: Level, form: Form, evidence: Evidence, span: Span, options: Options) -> float:
    """alpha * posterior + (1 - alpha) * entropy measure, in the linear or the log domain (eq. 13, 14)."""
    certainty = normalized_entropy(level, form, evidence, span, options)
    return options.alpha * posterior(level, evidence, span, options) + (1 - options.alpha) * certainty


def nbest_entropy(evidence: Evidence, span: Span, options: Options) -> float:
    """The phone posterior times 1 - E, where E is the entropy of the N best over log N (eq. 6, 7)."""
    frames = len(evidence.span().frames) if options.scale == "duration" else 1
    scores = options.acoustic_scale * evidence["nbest_scores"] / frames
    spread = entropy(scores - log_sum_exp(scores)) / np.log(len(scores)) if len(scores) > 1 else np.zeros(())
    base = posterior("phone", evidence, span, options)
    return base + float(safe_log(1 - spread)) if options.domain == "log" else base * max(float(1 - spread), 0)


def _average(logs: Array, options: Options) -> float:
    mean = logs.mean() if options.mean == "geometric" else log_sum_exp(logs) - np.log(len(logs))
    return float(mean if options.domain == "log" else np.exp(mean))


def _posteriors(level: Level, evidence: Evidence, span: Span, options: Options) -> _Posteriors:
    def compute() -> _Posteriors:
        aligned, spread, units = (_state_posteriors if level == "state" else _phone_posteriors)(evidence, options)
        chosen = np.searchsorted(evidence.span().frames, span.frames) if level == "state" else span.rows
        return _Posteriors(aligned[chosen], spread[chosen], units)

    return evidence.shared((level, span, *_scaling(options), options.scale, options.segment), compute)


def _scaling(options: Options) -> tuple[bool, float]:
    """The options that `_normalize` reads."""
    return options.max_approximation, options.acoustic_scale


def _normalize(scores: Array, options: Options) -> Array:
    scaled = options.acoustic_scale * scores
    return np.asarray(scaled - (scaled.max(axis=1) if options.max_approximation else log_sum_exp(scaled))[:, None])


def _scaled(sums: Array, lengths: Array, options: Options) -> Array:
    return np.asarray(sums / lengths[:, None]) if options.scale == "duration" else sums


def _state_posteriors(evidence: Evidence, options: Options) -> _Posteriors:
    """The posteriors of every frame of speech.

    All tied states at every frame are the costliest step, so it is shared.
    """
    whole = evidence.span()
    scores = evidence.shared("speech senone scores", lambda: evidence["senone_scores"][whole.frames])
    senones = evidence["senones"][whole.frames]

    def by_frame() -> _Posteriors:
        logs = _normalize(scores, options)
        return _Posteriors(logs[np.arange(len(logs)), senones], entropy(logs), scores.shape[1])

    posteriors = evidence.shared(("frame posteriors", *_scaling(options)), by_frame)
    if options.segment == "frame":
        return posteriors
    starts = {
        "state": np.union1d(whole.offsets, np.flatnonzero(np.diff(senones)) + 1),
        "phone": whole.offsets,
        "word": whole.offsets[np.diff(whole.words, prepend=-1) > 0],
    }[options.segment]
    lengths = np.diff(starts, append=len(scores))
    sums = evidence.shared(("senone sums", options.segment), lambda: np.add.reduceat(scores, starts))
    spread = entropy(_normalize(_scaled(sums, lengths, options), options))
    return posteriors._replace(entropy=np.repeat(spread, lengths))


def _phone_posteriors(evidence: Evidence, options: Options) -> _Posteriors:
    whole = evidence.span()
    logs = _normalize(_scaled(evidence["triphone_segment_scores"], whole.lengths, options), options)
    return _Posteriors(logs[whole.rows, whole.phones], entropy(logs), logs.shape[1])
