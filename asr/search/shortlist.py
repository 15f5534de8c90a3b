"""Phone look-ahead for long lists: a coarse search picks the few entries that the full search then compares.

It has one state for each phone, no contexts, and the network's frame rate, so the same number of tokens covers far
more of the list.
"""

from dataclasses import replace

import numpy as np

from asr.arrays import Array
from asr.grammar.graph import WordGraph
from asr.grammar.word_list import list_graph
from asr.search.state_graph import StateGraph
from asr.search.viterbi import Pruning, final_tokens

_LEAST_POSTERIOR = 1e-5
_PRIOR_WEIGHT = 0.5


def shortlist(coarse: StateGraph, posteriors: Array, priors: Array, pruning: Pruning, count: int) -> WordGraph | None:
    """The best entries in the list's order, each with the prior that it has in the whole list."""
    words, scores = coarse.words, np.log(posteriors + _LEAST_POSTERIOR) - _PRIOR_WEIGHT * np.log(priors)
    best = list(dict.fromkeys(final_tokens(coarse, scores, pruning).nodes.tolist()))[:count]
    if not best:
        return None
    short = list_graph(words.entries[node] for node in sorted(best, key=words.entry_order.__getitem__))
    return replace(short, final=np.where(short.final > -np.inf, words.final[best[0]], short.final))
