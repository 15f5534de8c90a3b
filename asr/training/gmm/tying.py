"""Decision-tree state tying, with questions found by clustering the phones themselves."""

import heapq
import itertools
from dataclasses import dataclass

import numpy as np

from asr.acoustic.hmm import NO, NODE_WIDTH, YES, TyingTree
from asr.acoustic.phones import LEFT, PHONE, POSITION, RIGHT, SILENCE, STATE, PhoneSet
from asr.arrays import Array
from asr.training.gmm.accumulators import Moments, pool

_POSITION_SETS = ([0], [1], [2], [3], [1, 3], [2, 3])
_KEY_STEPS = 1 << np.array([48, 32, 16, 8, 0])


@dataclass(frozen=True)
class ContextMoments:
    """One Gaussian's statistics for each context that was seen."""

    contexts: Array  # (contexts, 5)
    moments: Array  # (contexts, 2 * features + 1)

    @classmethod
    def of(cls, contexts: Array, moments: Array) -> "ContextMoments":
        keys = contexts @ _KEY_STEPS
        order = np.argsort(keys, kind="stable")
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        return cls(contexts[order[starts]], np.add.reduceat(moments[order], starts, dtype=np.float64))

    def __add__(self, other: "ContextMoments") -> "ContextMoments":
        return self.of(np.vstack([self.contexts, other.contexts]), np.vstack([self.moments, other.moments]))


def phone_families(phones: PhoneSet, tonal: bool) -> Array:
    """Each phone's family. Phones of one family share their trees' roots: with tones, a final in all of its tones."""
    names = [name.rstrip("0123456789") + "*" if tonal and name[-1].isdigit() else name for name in phones.names]
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(name, len(numbers)) for name in names])


def grow_tree(
    seen: ContextMoments, phones: PhoneSet, tonal: bool, senones: int, min_frames: int, floor: Array
) -> TyingTree:
    """Keep splitting the leaf that gains the most likelihood. Silence is never split."""
    questions, position_count = _questions(seen, phones, tonal, floor), len(_POSITION_SETS)
    about_phones = np.arange(position_count, len(questions))
    askable = {LEFT: about_phones, RIGHT: about_phones, POSITION: np.arange(position_count)}
    if tonal:
        askable[PHONE] = about_phones
    steps = np.arange(phones.state_count) - phones.first_state[phones.phone_of_state]
    _, root_of = np.unique(phone_families(phones, tonal)[phones.phone_of_state] * 256 + steps, return_inverse=True)
    row_roots = root_of[phones.first_state[seen.contexts[:, PHONE]] + seen.contexts[:, STATE]]

    # A leaf is the list that holds its reference, and the place in that list.
    roots, nodes = [-1 - root for root in range(root_of.max() + 1)], list[list[int]]()
    heap: list[tuple[float, int, int, int, Array, list[int], int]] = []
    ties = itertools.count()

    def consider(rows: Array, holder: list[int], place: int) -> None:
        if len(rows) > 1 and seen.contexts[rows[0], PHONE] != SILENCE:
            gain, column, question = _best_split(seen, rows, questions, askable, min_frames, floor)
            if gain > 0:
                heapq.heappush(heap, (-gain, next(ties), column, question, rows, holder, place))

    for root in range(len(roots)):
        consider(np.flatnonzero(row_roots == root), roots, root)
    while heap and len(roots) + len(nodes) < senones:
        _, _, column, question, rows, holder, place = heapq.heappop(heap)
        node = [column, question, holder[place], -1 - len(roots) - len(nodes)]
        holder[place] = len(nodes)
        nodes.append(node)
        yes = questions[question, seen.contexts[rows, column]]
        consider(rows[~yes], node, NO)
        consider(rows[yes], node, YES)
    return TyingTree(np.array(roots, np.int32)[root_of], np.array(nodes, np.int32).reshape(-1, NODE_WIDTH), questions)


def _fit(moments: Array, floor: Array) -> Array:
    """The log-likelihood of frames under their own Gaussian, but for a term that splitting does not change."""
    _, variances = Moments(moments).mean_and_variance()
    return np.asarray(-0.5 * Moments(moments).occupancy * np.log(np.maximum(variances, floor)).sum(axis=-1))


def _best_split(
    seen: ContextMoments, rows: Array, questions: Array, askable: dict[int, Array], min_frames: int, floor: Array
) -> tuple[float, int, int]:
    moments, best = seen.moments[rows], (0.0, 0, 0)
    whole = moments.sum(axis=0)
    for column, allowed in askable.items():
        values, members = np.unique(seen.contexts[rows, column], return_inverse=True)
        yes = questions[np.ix_(allowed, values)] @ pool(moments, members)
        enough = np.flatnonzero(np.minimum(Moments(yes).occupancy, Moments(whole - yes).occupancy) >= min_frames)
        if len(enough):
            # Rounding lets the first of several equal questions win on every machine.
            gains = np.round(_fit(yes[enough], floor) + _fit(whole - yes[enough], floor) - _fit(whole, floor), 4)
            best = max(best, (float(gains.max()), column, int(allowed[enough[gains.argmax()]])))
    return best


def _questions(seen: ContextMoments, phones: PhoneSet, tonal: bool, floor: Array) -> Array:
    """The position sets; then every cluster met while merging phones by how they begin, and by how they end."""
    families = phone_families(phones, tonal)
    phone, state = seen.contexts[:, PHONE], seen.contexts[:, STATE]
    sets: dict[tuple[int, ...], None] = {}
    for edge in (state == 0, state == np.array(phones.states)[phone] - 1):
        moments = np.zeros((families.max() + 1, seen.moments.shape[1]))
        np.add.at(moments, families[phone[edge]], seen.moments[edge])
        for cluster in _merge_order(moments, floor):
            sets[tuple(np.flatnonzero(np.isin(families, cluster)).tolist())] = None
    tones = sorted({name[-1] for name in phones.names if tonal and name[-1].isdigit()})
    for group in itertools.chain(itertools.combinations(tones, 1), itertools.combinations(tones, 2)):
        sets[tuple(i for i, name in enumerate(phones.names) if name[-1] in group)] = None
    questions = np.zeros((len(_POSITION_SETS) + len(sets), phones.question_width), bool)
    for row, members in zip(questions, [*_POSITION_SETS, *sets], strict=True):
        row[list(members)] = True
    return questions


def _merge_order(moments: Array, floor: Array) -> list[list[int]]:
    clusters = [[row] for row in range(len(moments))]
    found, alive = list(clusters), np.ones(len(moments), bool)

    def losses(row: int) -> Array:
        loss = _fit(moments[row], floor) + _fit(moments, floor) - _fit(moments[row] + moments, floor)
        return np.where(alive & (np.arange(len(moments)) != row), loss, np.inf)

    table = np.array([losses(row) for row in range(len(moments))])
    for _ in range(len(moments) - 2):
        kept, gone = sorted(divmod(int(table.argmin()), len(table)))
        moments[kept] += moments[gone]
        clusters[kept], alive[gone] = clusters[kept] + clusters[gone], False
        table[gone] = table[:, gone] = np.inf
        table[kept] = table[:, kept] = losses(kept)
        found.append(clusters[kept])
    return found
