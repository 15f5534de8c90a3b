"""Evidence from a model that was trained by connectionist temporal classification (CTC; Graves et al. 2006)."""

from typing import Any

import numpy as np

from confidence.evidence import Array, Evidence, EvidenceError
from confidence.numerics import log_sum_exp

_LEAST_LOG_PROBABILITY = -69.0  # about 1e-30
_LOG_SUM_TOLERANCE = 0.02
_STAY, _ADVANCE, _SKIP = range(3)  # how many states a path moves on


def from_ctc(log_probs: Any, tokens: Any, blank: int = 0) -> Evidence:
    """The evidence for a hypothesis, from a CTC model's (frames, vocabulary) log probabilities.

    `tokens` are the hypothesis's indexes in the vocabulary, without blanks: one list, or a list for each word.

    They are aligned by the best CTC path, and each token's frames are a segment. The path's blanks are silence, and do
    not count. But where it needs a blank and the model prefers a token, the hypothesis has left something out: those
    frames are a segment of the blank itself, in the word before.
    """
    logs = _checked_logs(log_probs)
    frames, size = logs.shape
    if not (isinstance(blank, int | np.integer) and -size <= blank < size):
        raise EvidenceError(f"`blank` must be an index among the {size} columns of `log_probs`, not {blank!r}")
    labels, words = _with_blanks(tokens, blank % size, size)
    states = _best_path(logs[:, labels], labels)
    path = labels[states]
    counts = (path != blank % size) | (logs.argmax(axis=1) != path)

    marked = np.where(counts, states, -1)
    starts = np.flatnonzero(np.diff(marked, prepend=-2))
    runs = zip(starts, [*starts[1:], frames], strict=True)
    segments = [(path[start], start, end, words[states[start]]) for start, end in runs if counts[start]]
    aligned, posteriors = logs[np.arange(frames), path], np.exp(logs)
    return Evidence(
        segments,
        frames,
        posteriors=posteriors,
        senones=path,
        senone_scores=logs,
        aligned_scores=aligned,
        best_scores=logs.max(axis=1),
        speech_posteriors=1 - posteriors[:, blank],
    )


def _checked_logs(log_probs: Any) -> Array:
    try:
        logs = np.asarray(log_probs, np.float64)
    except (ValueError, TypeError):
        raise EvidenceError("`log_probs` must be an array of numbers") from None
    if logs.ndim != 2 or not logs.size:
        raise EvidenceError(f"`log_probs` has shape {logs.shape}; expected (frames, vocabulary), for one utterance")
    logs = np.maximum(logs, _LEAST_LOG_PROBABILITY)
    if not np.isfinite(logs).all():
        raise EvidenceError("`log_probs` holds values that are not finite")
    totals = log_sum_exp(logs)
    if np.abs(totals).max() > _LOG_SUM_TOLERANCE:
        raise EvidenceError("each row of `log_probs` must be log probabilities that sum to 1; apply a log softmax")
    return np.asarray(np.minimum(logs - totals[:, None], 0))


def _with_blanks(tokens: Any, blank: int, size: int) -> tuple[Array, Array]:
    """Each state's label, with a blank before, between and after the tokens; and each state's word."""
    try:
        is_nested = len(tokens) > 0 and np.ndim(tokens[0]) > 0
        by_word = [np.asarray(word) for word in (tokens if is_nested else [tokens])]
    except (ValueError, TypeError):
        by_word = []
    if not by_word or any(word.ndim != 1 or not word.size or word.dtype.kind not in "iu" for word in by_word):
        raise EvidenceError("`tokens` must be a list of indexes, or one such list for each word, and none may be empty")
    flat = np.concatenate(by_word)
    if flat.min() < 0 or flat.max() >= size or blank in flat:
        raise EvidenceError(f"`tokens` must lie from 0 to {size - 1}, and leave out the blank, which is {blank}")
    labels = np.full(2 * len(flat) + 1, blank)
    labels[1::2] = flat
    words = np.repeat(np.arange(len(by_word)), [2 * len(word) for word in by_word])
    return labels, np.append(0, words)


def _best_path(scores: Array, labels: Array) -> Array:
    """(frames,) states, from (frames, states) scores. A path may skip a blank, but not between equal tokens."""
    frames, states = scores.shape
    moves = np.zeros((frames, states), np.int8)
    arriving = np.full((3, states), -np.inf)
    best = np.where(np.arange(states) < 2, scores[0], -np.inf)
    for frame in range(1, frames):
        arriving[_STAY] = best
        arriving[_ADVANCE, 1:] = best[:-1]
        arriving[_SKIP, 2:] = np.where(labels[2:] != labels[:-2], best[:-2], -np.inf)
        moves[frame] = arriving.argmax(axis=0)
        best = arriving.max(axis=0) + scores[frame]
    if best[-2:].max() == -np.inf:
        raise EvidenceError(f"{states // 2} tokens do not fit in {frames} frames")
    path = np.full(frames, states - 2 + best[-2:].argmax())
    for frame in range(frames - 1, 0, -1):
        path[frame - 1] = path[frame] - moves[frame, path[frame]]
    return path
