"""Several takes of a word as one template (Petitjean et al. 2011, barycentre averaging)."""

from collections.abc import Sequence

import numpy as np

from asr.arrays import Array
from asr.search.warping import directions, match

_ROUNDS = 2


def template_of(takes: Sequence[Array]) -> Array:
    """The template of some takes.

    It has the timing of the most typical take, and each step is the mean of what the takes say there.
    """
    template = min(takes, key=lambda take: sum(match(take, other).distance for other in takes))
    for _ in range(_ROUNDS):
        sums = np.zeros_like(template)
        for take in takes:
            own, theirs = match(template, take).path.T
            np.add.at(sums, own, take[theirs] / np.bincount(own)[own, None])
        template = directions(sums)
    return template
