"""The judge of the search: Viterbi over a list's whole triphone tree, with nothing pruned."""

import numba
import numpy as np

from asr.acoustic.hmm import LEAVE, STAY
from asr.lexicon.lexicon import Lexicon
from asr.search.state_graph import COLUMN, FIRST, LAST, compile_graph


class Exhaustive:
    def __init__(self, words, model):
        lexicon, self.search = Lexicon(model.units, model.dictionary), model.search
        self.graph = compile_graph(words, [lexicon.pronounce(word) for word in words.words], model.acoustics.triphones)
        self.depths = np.zeros(len(words.final))
        for source, target in zip(words.source, words.target, strict=True):
            self.depths[target] = self.depths[source] + 1

    def best(self, scores):
        """The best entry and its score. A list is a tree, so the last state names the entry and no path is kept."""
        graph = self.graph
        leaving = forward(graph.states, graph.initial, graph.transitions, scores.for_search(graph.senones))
        ends = np.flatnonzero(graph.final_node >= 0)
        nodes = graph.final_node[ends]
        totals = leaving[ends] + graph.words.final[nodes] - self.search.word_penalty * self.depths[nodes]
        return graph.words.entries[nodes[np.lexsort((nodes, -totals))[0]]], float(totals.max())


@numba.njit
def forward(states, initial, transitions, scores):
    """The best score of leaving each state after the last frame."""
    totals, arriving = np.full(len(states), -np.inf), np.full(len(states), -np.inf)
    arriving[initial] = 0
    for row in scores:
        for state in range(len(states)):
            column = states[state, COLUMN]
            totals[state] = arriving[state] + row[column]
            arriving[state] = totals[state] + transitions[column, STAY]
        for state in range(len(states)):
            totals[state] += transitions[states[state, COLUMN], LEAVE]
            for successor in range(states[state, FIRST], states[state, LAST]):
                arriving[successor] = max(arriving[successor], totals[state])
    return totals
