"""The graph that the search walks: cross-word triphones as a prefix tree of tied states."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from asr import limits
from asr.acoustic.hmm import ASKED, NO, QUESTION, YES, Hmms
from asr.acoustic.phones import LEFT, RIGHT, SILENCE
from asr.acoustic.phones import PHONE as CENTRE
from asr.acoustic.phones import POSITION as IN_WORD
from asr.arrays import Array
from asr.compiling import inlined_kernel, kernel
from asr.errors import GrammarError
from asr.grammar.graph import WordGraph
from asr.search.phone_graph import NEXT, PHONE, POSITION, TARGET, WORD_ARC, Hesitation, hesitation_arc, spell_out

# The columns of a state. Its successors are the states from FIRST up to LAST.
# Only the last state of a phone names it in ENDED_PHONE, and only the last of a word has an ENDED_ARC; others hold -1.
COLUMN, FIRST, LAST, ENDED_ARC, ENDED_PHONE = range(5)

# While the graph is built, states run between nodes, and those that leave one node are chained.
_SENONE, _TO, _SIBLING = COLUMN, FIRST, LAST
# A junction is the node where a phone begins: its place in the phone graph, the phone before, and the phone itself.
# Those of one place are chained by _OTHER.
_NODE, _PLACE, _BEFORE, _COMING, _OTHER = range(5)
# How many of each have been made.
_STATES, _NODES, _JUNCTIONS = range(3)
_NONE = -1


@dataclass(frozen=True)
class StateGraph:
    """A word graph compiled into HMM states, as flat arrays for the kernels."""

    words: WordGraph
    states: Array  # (states, 5); COLUMN is the state's place in `senones`
    senones: Array  # those that the graph uses, sorted
    transitions: Array  # (len(senones), 2): log probabilities of staying and of leaving
    initial: Array  # the states in which a path may start
    final_node: Array  # for each state, the word node at which a path may end there, or -1


def compile_graph(
    words: WordGraph, pronunciations: Sequence[list[str]], hmms: Hmms, hesitations: Sequence[Hesitation] = ()
) -> StateGraph:
    """The state graph of a word graph.

    `pronunciations` has the variants of each of `words.words`. Silence is optional before and after every word.
    A hesitation follows some silence, and ends as if more followed.
    """
    first_arc, arcs = spell_out(words, pronunciations, hmms.phones, hesitations)
    tree = (hmms.phones.first_state, hmms.tree.roots, hmms.tree.nodes, hmms.tree.questions)
    is_hesitation = arcs[:, WORD_ARC] == hesitation_arc(words)
    is_garbage = np.append(words.is_garbage, False)[arcs[:, WORD_ARC]] | is_hesitation
    room = min(2 * max(hmms.phones.states) * len(arcs), limits.search_states())
    while True:
        chained, first, junctions = _expand(first_arc, arcs, is_garbage, is_hesitation, tree, room)
        if len(chained):
            break
        if room == limits.search_states():
            raise GrammarError(f"the search would need more than {room:,} states; split the list or grammar")
        room = min(4 * room, limits.search_states())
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
    first_arc: Array,
    arcs: Array,
    is_garbage: Array,
    is_hesitation: Array,
    tree: tuple[Array, Array, Array, Array],
    room: int,
) -> tuple[Array, Array, Array]:
    """The chained states, the first state of each node, and the junctions; or no states if `room` is too small.

    first_arc, arcs: the phone graph. The two masks have an item for each of its arcs; a hesitation is garbage too.
    tree: each phone's first context-independent state, and the three arrays of the tying tree.
    """
    states, first = np.empty((room, 5), np.int32), np.empty(room + 1, np.int32)
    junctions, first_junction = np.empty((room + 1, 5), np.int32), np.full(len(first_arc), _NONE, np.int32)
    made = np.zeros(3, np.int64)
    _junction_node(junctions, first_junction, first, made, 0, SILENCE, SILENCE)
    first_state, _, _, _ = tree
    context = np.empty(IN_WORD + 1, np.int32)
    seen_by, visit = np.full(len(first_state), _NONE, np.int64), 0
    done = 0
    while done < made[_JUNCTIONS]:
        phone, arc = junctions[done, _COMING], first_arc[junctions[done, _PLACE]]
        context[LEFT] = junctions[done, _BEFORE]
        context[CENTRE] = phone
        while arc >= 0:
            visit += 1
            place = arcs[arc, TARGET]
            onward = first_arc[place] if arcs[arc, PHONE] == phone else _NONE
            while onward >= 0:
                right = arcs[onward, PHONE]
                onward = arcs[onward, NEXT]
                if seen_by[right] == visit:
                    continue
                seen_by[right] = visit
                if max(made[_STATES], made[_NODES]) + first_state[phone + 1] - first_state[phone] > room:
                    return states[:0], first, junctions
                # Silence ignores its context, and garbage gives none: every triphone of it would be far too many.
                before = SILENCE if right == SILENCE or is_garbage[arc] else phone
                end = _junction_node(junctions, first_junction, first, made, place, before, right)
                context[RIGHT] = SILENCE if is_hesitation[arc] else right
                context[IN_WORD] = arcs[arc, POSITION]
                _add_triphone(states, first, made, tree, context, junctions[done, _NODE], end, arcs[arc, WORD_ARC])
            arc = arcs[arc, NEXT]
        done += 1
    return states[: made[_STATES]], first[: made[_NODES]], junctions[: made[_JUNCTIONS]]


@inlined_kernel
def _junction_node(
    junctions: Array, first_junction: Array, first: Array, made: Array, place: int, before: int, coming: int
) -> int:
    """The node of that junction, which is made if it is new."""
    junction = first_junction[place]
    while junction >= 0 and (junctions[junction, _BEFORE] != before or junctions[junction, _COMING] != coming):
        junction = junctions[junction, _OTHER]
    if junction < 0:
        junction = made[_JUNCTIONS]
        made[_JUNCTIONS] += 1
        junctions[junction, _NODE] = _new_node(first, made)
        junctions[junction, _PLACE] = place
        junctions[junction, _BEFORE] = before
        junctions[junction, _COMING] = coming
        junctions[junction, _OTHER] = first_junction[place]
        first_junction[place] = junction
    return int(junctions[junction, _NODE])


@inlined_kernel
def _new_node(first: Array, made: Array) -> int:
    first[made[_NODES]] = _NONE
    made[_NODES] += 1
    return int(made[_NODES] - 1)


@inlined_kernel
def _add_triphone(
    states: Array,
    first: Array,
    made: Array,
    tree: tuple[Array, Array, Array, Array],
    context: Array,
    node: int,
    end: int,
    word_arc: int,
) -> None:
    """Add a triphone's states from `node` to `end`.

    All but the last are shared with those that begin with the same senones.
    """
    first_state, roots, nodes, questions = tree
    phone = context[CENTRE]
    for own in range(first_state[phone], first_state[phone + 1]):
        at = roots[own]
        while at >= 0:
            at = nodes[at, YES] if questions[nodes[at, QUESTION], context[nodes[at, ASKED]]] else nodes[at, NO]
        senone, is_last = -1 - at, own == first_state[phone + 1] - 1
        state = _NONE if is_last else first[node]
        while state >= 0 and states[state, _SENONE] != senone:
            state = states[state, _SIBLING]
        if state < 0:
            state = made[_STATES]
            made[_STATES] += 1
            states[state, _SENONE] = senone
            states[state, _SIBLING] = first[node]
            first[node] = state
            states[state, ENDED_ARC] = word_arc if is_last else _NONE
            states[state, ENDED_PHONE] = phone if is_last else _NONE
            states[state, _TO] = end if is_last else _new_node(first, made)
        node = states[state, _TO]


@kernel
def _in_visiting_order(chained: Array, first: Array, columns: Array, word_node: Array) -> tuple[Array, Array, Array]:
    """Lay the states that leave each node side by side, so that a state's successors are one range.

    `columns` has each senone's column, and `word_node` each node's final word node or -1.
    Returns the states, where each node's begin, and each state's final word node.
    """
    states, starts, count = np.empty_like(chained), np.empty(len(first) + 1, np.int32), 0
    for node in range(len(first)):
        starts[node] = count
        state = first[node]
        while state >= 0:
            states[count, COLUMN] = columns[chained[state, _SENONE]]
            states[count, _TO] = chained[state, _TO]
            states[count, ENDED_ARC] = chained[state, ENDED_ARC]
            states[count, ENDED_PHONE] = chained[state, ENDED_PHONE]
            state = chained[state, _SIBLING]
            count += 1
    starts[-1] = count
    final_node = np.empty(count, np.int32)
    for state in range(count):
        node = states[state, _TO]
        states[state, FIRST] = starts[node]
        states[state, LAST] = starts[node + 1]
        final_node[state] = word_node[node]
    return states, starts, final_node
