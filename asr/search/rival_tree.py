"""The words that people may say instead, as a prefix tree, and the fast match that finds the best of them in a slot.

As in the fast match of long lists, a phone is one state, at the engine's frame rate. The tree is searched depth first,
and a branch is left as soon as none of its words can get onto the shortlist.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from asr.acoustic.phones import PhoneSet
from asr.arrays import Array
from asr.compiling import kernel
from asr.search.phone_graph import numbered_phones

_ZIPF_OFFSET = 2.7  # a word's probability goes as 1 / (rank + this)


class Rival(NamedTuple):
    """One pronunciation of a rival word."""

    item: int  # its number in the tree
    word: str
    log_prior: float


class RivalTree:
    """Words with their priors. An *item* is one pronunciation of one word; items are sorted by their sound."""

    def __init__(self, sounds: Mapping[str, list[str]], phones: PhoneSet) -> None:
        """`sounds` has the pronunciations of each word, the commonest word first."""
        words = list(sounds)
        spelt = [sound for variants in sounds.values() for sound in variants]
        order = sorted(range(len(spelt)), key=spelt.__getitem__)
        ranks = np.repeat(np.arange(len(words)), list(map(len, sounds.values())))[order]
        shares = 1 / (np.arange(1, len(words) + 1) + _ZIPF_OFFSET)
        self.sounds = sounds
        self._words = [words[rank] for rank in ranks.tolist()]
        self._log_priors = np.log(shares / shares.sum()).astype(np.float32)[ranks]
        _, self.first_phone, self.phones = numbered_phones([[spelt[item] for item in order]], phones)
        self._nodes = _prefix_tree(self.first_phone, self.phones, self._log_priors)

    def shortlist(self, scores: Array, before: Array, after: Array, floor: float, count: int) -> list[Rival]:
        """Up to `count` items with the best score and log prior together, of those above `floor`.

        scores: (phones, steps), none above 0.
        before, after: (steps + 1,) the score of all that precedes a word, by its start, and follows it, by its end.
        """
        found = _best_items(self._nodes, self._log_priors, scores, before, after, np.float32(floor), count)
        return [Rival(item, self._words[item], float(self._log_priors[item])) for item in found.tolist()]


_NODE = np.dtype(
    [
        ("phone", np.int16),
        ("depth", np.int16),
        ("beyond", np.int32),  # the first node that is not below it
        ("first", np.int32),  # the items from `first` up to `last` end at it
        ("last", np.int32),
        ("best_prior", np.float32),  # of the items at it and below it
    ],
    align=True,
)


@kernel
def _prefix_tree(first_phone: Array, phones: Array, log_priors: Array) -> Array:
    """The nodes, each followed by all that lie below it."""
    nodes, count = np.empty(len(phones), _NODE), 0
    path, depth = np.empty(len(phones) + 1, np.int32), 0
    for item in range(len(log_priors)):
        sound, shared = phones[first_phone[item] : first_phone[item + 1]], 0
        while shared < min(depth, len(sound)) and nodes[path[shared]].phone == sound[shared]:
            shared += 1
        for depth in range(shared, len(sound)):
            path[depth] = count
            nodes[count].phone = sound[depth]
            nodes[count].depth = depth
            nodes[count].first = nodes[count].last = item
            nodes[count].best_prior = -np.inf
            count += 1
        depth = len(sound)
        nodes[path[depth - 1]].last = item + 1
        for node in path[:depth]:
            nodes[node].beyond = count
            nodes[node].best_prior = max(nodes[node].best_prior, log_priors[item])
    return nodes[:count].copy()


@kernel
def _best_items(
    nodes: Array, log_priors: Array, scores: Array, before: Array, after: Array, floor: np.float32, count: int
) -> Array:
    """Row `d + 1` of `done` holds the best score of having said the phones down to depth `d`, by the step.

    Only its steps from `firsts[d + 1]` up to `ends[d + 1]` are filled. No word can get onto the shortlist from others.
    """
    times = len(before)
    done, sums = np.empty((times + 1, times), np.float32), np.zeros((len(scores), times), np.float32)
    firsts, ends = np.zeros(times + 1, np.uint32), np.full(times + 1, times, np.uint32)
    for time in range(times):
        done[0, time] = before[time]
    for sound in range(len(scores)):
        for step in range(times - 1):
            sums[sound, step + 1] = sums[sound, step] + scores[sound, step]
    items, totals, found = np.empty(count, np.int32), np.empty(count, np.float32), 0
    at = 0
    while at < len(nodes):
        node = nodes[at]
        above, row, phone = np.uint32(node.depth), np.uint32(node.depth + 1), np.uint32(node.phone)
        least, first, end = floor - node.best_prior, np.uint32(times), np.uint32(0)
        # With running sums, all that one step hands to the next is a maximum, so the loop hardly waits.
        entered = np.float32(-np.inf)
        for time in range(firsts[above], ends[above]):
            total, entering = entered + sums[phone, time], done[above, time] - sums[phone, time]
            done[row, time] = total
            entered = entering if entering > entered else entered
            first = min(first, np.uint32(time)) if total > least else first
            end = np.uint32(time + 1) if total > least else end
        for time in range(ends[above], np.uint32(times)):
            done[row, time] = entered + sums[phone, time]
            if done[row, time] <= least:
                break
            first, end = min(first, np.uint32(time)), np.uint32(time + 1)
        if not end:
            at = node.beyond
            continue
        firsts[row], ends[row] = first, end
        at += 1
        if node.first == node.last:
            continue
        whole = np.float32(-np.inf)
        for time in range(first, end):
            whole = max(whole, done[row, time] + after[time])
        for item in range(node.first, node.last):
            total = whole + log_priors[item]
            if total <= floor:
                continue
            found = min(found + 1, count)
            place = found - 1
            while place and totals[place - 1] < total:
                items[place], totals[place] = items[place - 1], totals[place - 1]
                place -= 1
            items[place], totals[place] = item, total
            if found == count:
                floor = totals[-1]
    return items[:found]
