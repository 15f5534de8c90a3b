"""Cutting and joining any engine's scores in time, without losing what has been computed."""

from collections.abc import Sequence

import numpy as np

from asr.arrays import Array
from asr.engines.engine import Scores
from asr.engines.likelihoods import SenoneCache
from asr.features.frames import Frames


def joined(parts: Sequence[Scores]) -> Scores:
    """Consecutive parts as one, with each array that all of them have. Only the last may end within a step."""
    first = parts[0]
    arrays = _joined_arrays([part.frames for part in parts])
    whole = first.engine.score(_frames(first, arrays, first.frames.first))
    vars(whole).update(_joined_arrays(parts))
    vars(whole.gmms).update(_joined_arrays([part.gmms for part in parts]))
    caches = [part.gmms.cache for part in parts]
    if all(np.array_equal(cache.senones, caches[0].senones) for cache in caches):
        whole.gmms.cache = SenoneCache(caches[0].senones, np.concatenate([cache.log_likelihoods for cache in caches]))
    return whole


def excerpt(scores: Scores, start: int, end: int) -> Scores:
    """The scores of some frames, with their rows of each array. `start` must be the first frame of a step."""
    stride = scores.engine.stride
    frames, steps = slice(start, end), slice(start // stride, -(-end // stride))

    def rows(holder: object) -> dict[str, Array]:
        arrays = _arrays(holder).items()
        return {name: array[frames if len(array) == len(scores.frames) else steps] for name, array in arrays}

    part = scores.engine.score(_frames(scores, rows(scores.frames), scores.frames.first + start))
    vars(part).update(rows(scores))
    vars(part.gmms).update(rows(scores.gmms))
    part.gmms.cache = SenoneCache(scores.gmms.cache.senones, scores.gmms.cache.log_likelihoods[frames])
    return part


def _frames(like: Scores, arrays: dict[str, Array], first: int) -> Frames:
    frames = Frames(like.frames.front_end, arrays["spectra"], first=first)
    vars(frames).update(arrays)
    return frames


def _joined_arrays(holders: Sequence[object]) -> dict[str, Array]:
    each = list(map(_arrays, holders))
    shared = [name for name in each[0] if all(name in arrays for arrays in each)]
    return {name: np.concatenate([arrays[name] for arrays in each]) for name in shared}


def _arrays(holder: object) -> dict[str, Array]:
    """The arrays that an object was given, and the lazy ones that it has computed."""
    return {name: value for name, value in vars(holder).items() if isinstance(value, np.ndarray)}
