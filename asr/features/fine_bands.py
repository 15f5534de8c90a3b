"""The 80 mel bands that Whisper's encoder reads (Radford et al. 2022).

They come from the same transform as the model's own bands, and on the same scale. So training's distortions, which work
on mel power, treat both alike.
"""

from functools import cache

import numpy as np

from asr.arrays import Array

FINE_BANDS = 80
_HIGHEST_HZ = 8000.0
# Slaney's mel scale is linear below the knee, and logarithmic above it.
_KNEE_HZ = 1000.0
_KNEE_MELS = 15.0
_MELS_PER_LOG = 27 / np.log(6.4)


@cache
def fine_edges() -> Array:
    """In hertz. Band `i` rises from edge `i`, peaks at `i + 1` and ends at `i + 2`."""
    mels = np.linspace(0, _KNEE_MELS + _MELS_PER_LOG * np.log(_HIGHEST_HZ / _KNEE_HZ), FINE_BANDS + 2)
    return _KNEE_HZ * np.where(mels < _KNEE_MELS, mels / _KNEE_MELS, np.exp((mels - _KNEE_MELS) / _MELS_PER_LOG))


def fine_filters(hertz: Array) -> Array:
    """(frequencies, FINE_BANDS): triangles with a peak of 1."""
    edges = fine_edges()
    return np.column_stack([np.interp(hertz, edges[band : band + 3], [0, 1, 0]) for band in range(FINE_BANDS)])
