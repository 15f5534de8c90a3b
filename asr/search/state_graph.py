"""The graph that the search walks: cross-word triphones as a prefix tree of tied states."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from asr import limits
from asr.acoustic.hmm import Hmms
from asr.acoustic.phones import SILENCE
from asr.arrays import Array
from asr.compiling import kernel
from asr.errors import GrammarError
from asr.grammar.graph import WordGraph
from asr.search.phone_graph import NEXT, PHONE, POSITION, TARGET, WORD_ARC, spell_out

# The columns of a state. Its successors are the states from FIRST up to LAST.
# Only the last state of a phone names it in ENDED_PHONE, and only the last of a word has an ENDED_ARC; others hold -1.
COLUMN, FIRST, LAST, ENDED_ARC, ENDED_PHONE = range(5)
# The columns of the transitions.
STAY, LEAVE = range(2)

# While the graph is built, states run between nodes, and those that leave one node are chained.
_SENONE, _TO, _SIBLING = COLUMN, FIRST, LAST
# A junction is the node where a phone begins: its place in the phone graph, the phone before, and the phone itself.
_NODE, _PLACE, _BEFORE, _COMING, _OTHER = range(5)


@dataclass(frozen=True)
class StateGraph:
    words: WordGraph
    states: Array  # (states, 5); COLUMN is the state's place in `senones`
    senones: Array  # those that the graph uses, sorted
    transitions: Array  # (len(senones), 2): log probabilities of staying and of leaving
    initial: Array  # the states in which a path may start
    final_node: Array  # for each state, the word node at which a path may end there, or -1


def compile_graph(words: WordGraph, pronunciations: Sequence[list[str]], hmms: Hmms) -> StateGraph:
    """`pronunciations` has the variants of each of `words.words`. Silence is optional before and after every word."""
    first_arc, arcs = spell_out(words, pronunciations, hmms.phones)
    tree, room = hmms.tree, min(2 * max(hmms.phones.states) * len(arcs), limits.SEARCH_STATES)
    while True:
        chained, first, junctions = _expand(
            first_arc, arcs, hmms.phones.first_state, tree.roots, tree.nodes, tree.questions, room
        )
        if len(chained):
            break
        if room == limits.SEARCH_STATES:
            raise GrammarError(f"the search would need more than {room:,} states; split the list or grammar")
        room = min(4 * room, limits.SEARCH_STATES)
    # Silence stands for the edges of the utterance, as it does in the triphones' contexts.
    ends = junctions[(junctions[:, _COMING] == SILENCE) & (junctions[:, _PLACE] < len(words.final))]
    ends = ends[words.final[ends[:, _PLACE]] > -np.inf]
    word_node = np.full(len(first), -1, np.int32)
    word_node[ends[:, _NODE]] = ends[:, _PLACE]
    used = np.zeros(len(hmms.stay), bool)
    used[chained[:, _SENONE]] = True
    states, starts, final_node = _in_visiting_order(chained, first, np.cumsum(used) - 1, word_node)
    openers = junctions[(junctions[:, _PLACE] == 0) & (junctions[:, _BEFORE] == SILENCE), _NODE]
    initial = np.concatenate([np.arange(starts[node], starts[node + 1], dtype=np.int32) for node in openers])
    senones = np.flatnonzero(used)
    return StateGraph(words, states, senones, hmms.transitions[senones], initial, final_node)


@kernel
def _expand(
    first_arc: Array, arcs: Array, first_state: Array, roots: Array, tree: Array, questions: Array, room: int
) -> tuple[Array, Array, Array]:
    """The chained states, the first state of each node, and the junctions; or no states if `room` is too small."""
    states, first = np.empty((room, 5), np.int32), np.empty(room + 1, np.int32)
    junctions, first_junction = np.empty((room + 1, 5), np.int32), np.full(len(first_arc), -1, np.int32)
    seen_by, context = np.full(len(first_state), -1, np.int64), np.empty(4, np.int32)
    junctions[0, :], junctions[0, _OTHER], first[0], first_junction[0] = 0, -1, -1, 0
    state_count, node_count, junction_count, done, visit = 0, 1, 1, 0, 0
    while done < junction_count:
        phone, arc = junctions[done, _COMING], first_arc[junctions[done, _PLACE]]
        length = first_state[phone + 1] - first_state[phone]
        while arc >= 0:
            place, visit = arcs[arc, TARGET], visit + 1
            onward = first_arc[place] if arcs[arc, PHONE] == phone else -1
            while onward >= 0:
                right, onward = arcs[onward, PHONE], arcs[onward, NEXT]
                if seen_by[right] == visit:
                    continue
                seen_by[right] = visit
                if max(state_count, node_count) + length > room:
                    return states[:0], first, junctions

                # Silence ignores its context, so all the ways into it share one junction.
                before, junction = SILENCE if right == SILENCE else phone, first_junction[place]
                while junction >= 0 and (
                    junctions[junction, _BEFORE] != before or junctions[junction, _COMING] != right
                ):
                    junction = junctions[junction, _OTHER]
                if junction < 0:
                    junction, junction_count = junction_count, junction_count + 1
                    junctions[junction, _NODE], junctions[junction, _PLACE] = node_count, place
                    junctions[junction, _BEFORE], junctions[junction, _COMING] = before, right
                    junctions[junction, _OTHER], first_junction[place] = first_junction[place], junction
                    first[node_count], node_count = -1, node_count + 1

                context[0], context[1], context[2] = junctions[done, _BEFORE], phone, right
                context[3], node = arcs[arc, POSITION], junctions[done, _NODE]
                for step in range(length):
                    at, is_last = roots[first_state[phone] + step], step == length - 1
                    while at >= 0:
                        at = tree[at, 3] if questions[tree[at, 1], context[tree[at, 0]]] else tree[at, 2]
                    state = -1 if is_last else first[node]
                    while state >= 0 and states[state, _SENONE] != -1 - at:
                        state = states[state, _SIBLING]
                    if state < 0:
                        state, state_count = state_count, state_count + 1
                        states[state, _SENONE], states[state, _SIBLING], first[node] = -1 - at, first[node], state
                        states[state, ENDED_ARC] = arcs[arc, WORD_ARC] if is_last else -1
                        states[state, ENDED_PHONE] = phone if is_last else -1
                        states[state, _TO] = junctions[junction, _NODE] if is_last else node_count
                        if not is_last:
                            first[node_count], node_count = -1, node_count + 1
                    node = states[state, _TO]
            arc = arcs[arc, NEXT]
        done += 1
    return states[:state_count], first[:node_count], junctions[:junction_count]


@kernel
def _in_visiting_order(chained: Array, first: Array, columns: Array, word_node: Array) -> tuple[Array, Array, Array]:
    """Lay the states that leave each node side by side, so that a state's successors are one range."""
    states, starts, count = np.empty_like(chained), np.empty(len(first) + 1, np.int32), 0
    for node in range(len(first)):
        starts[node], state = count, first[node]
        while state >= 0:
            states[count, COLUMN], states[count, _TO] = columns[chained[state, _SENONE]], chained[state, _TO]
            states[count, ENDED_ARC], states[count, ENDED_PHONE] = (
                chained[state, ENDED_ARC],
                chained[state, ENDED_PHONE],
            )
            state, count = chained[state, _SIBLING], count + 1
    starts[-1] = count
    final_node = np.empty(count, np.int32)
    for state in range(count):
        node = states[state, _TO]
        states[state, FIRST], states[state, LAST], final_node[state] = starts[node], starts[node + 1], word_node[node]
    return states, starts, final_node
