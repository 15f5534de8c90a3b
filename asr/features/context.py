"""Neighbouring frames. Deltas and LDA are both one matrix applied to spliced frames."""

import numpy as np

from asr.arrays import Array

REACH = 4  # frames on each side, which is what second-order deltas span


def splice(frames: Array, reach: int = REACH, first: int = 0, step: int = 1) -> Array:
    """Every `step`th frame with `reach` neighbours on each side, laid end to end. The edges repeat."""
    around = np.arange(0, len(frames), step)[:, None] + np.arange(first - reach, first + reach + 1)
    return frames.take(around, axis=0, mode="clip").reshape(len(around), (2 * reach + 1) * frames.shape[1])


def delta_projection(width: int, passed: int, order: int) -> Array:
    """The matrix from spliced frames to `width` values with deltas up to `order`, then `passed` values unchanged."""
    slope = np.arange(-2, 3) / 10
    taps = [np.pad(tap, REACH - len(tap) // 2) for tap in (np.ones(1), slope, np.convolve(slope, slope))]
    columns = np.eye(width + passed)
    blocks = [np.kron(tap[:, None], columns[:, :width]) for tap in taps[: order + 1]]
    return np.hstack([*blocks, np.kron(taps[0][:, None], columns[:, width:])]).astype(np.float32)
