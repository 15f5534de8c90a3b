"""A cheap first try on a large graph. A wide beam matters only where the speech fits badly, and most speech fits."""

from dataclasses import replace

import numpy as np

from asr.arrays import Array
from asr.search.histories import WordEffects
from asr.search.state_graph import COLUMN, StateGraph
from asr.search.viterbi import Path, Pruning, Search

_NARROW_SHARE = 1 / 3  # of the beam
_USUAL_SHORTFALL = 0.5  # of a right path in a frame, against the best state, where the network leads the search
_MOST_LOST_SHARE = 2 / 3  # of the narrow beam


def search_narrowly(graph: StateGraph, scores: Array, pruning: Pruning, effects: WordEffects) -> list[Path]:
    """The paths of a narrow beam; or none, if the best has a stretch so poor that a pruned one may have passed it."""
    narrow = replace(pruning, beam=_NARROW_SHARE * pruning.beam)
    paths = Search(graph, narrow, effects).advance(scores).paths(pruning.histories)
    if not paths:
        return []
    own = scores[np.arange(len(scores)), graph.states[paths[0].states, COLUMN]]
    lost = np.append(0, np.cumsum(scores.max(axis=1) - own - _USUAL_SHORTFALL))
    worst_stretch = (lost - np.minimum.accumulate(lost)).max()
    return paths if worst_stretch < _MOST_LOST_SHARE * narrow.beam else []
