"""The words that people may say instead, as a prefix tree, and the fast match that finds the best of them in a slot.

As in the fast match of long lists, a phone is one state, at the engine's frame rate. The tree is searched depth first,
and a branch is left as soon as none of its words can get onto the shortlist.
"""

from array import array
from bisect import bisect_left
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from asr.acoustic.phones import PhoneSet
from asr.arrays import Array, offsets, remembered
from asr.compiling import inlined_kernel, kernel
from asr.search.phone_graph import numbered_phones

_KEPT_RIVALS = 4000
_ZIPF_OFFSET = 2.7  # a word's probability goes as 1 / (rank + this)


class Rival(NamedTuple):
    """One pronunciation of a rival word."""

    item: int  # its number in the tree
    word: str
    log_prior: float
    phone_count: int
    sounds: tuple[str, ...]  # all the pronunciations of its word


class Limits(NamedTuple):
    """How many rivals of a word the fast match passes on, and how far behind the word they may be."""

    most: int
    beam: float


class RivalTree:
    """Words with their priors. An *item* is one pronunciation of one word; items are sorted by their sound."""

    def __init__(self, arrays: Mapping[str, Array], phones: PhoneSet) -> None:
        """`arrays` are those of `rival_arrays`."""
        self.first_phone = arrays["first_phone"]
        self.phones = arrays["phones"]
        self._letters = arrays["letters"].tobytes().decode()  # of all words, in their alphabetical order
        self._first_letter = array("i", arrays["first_letter"].tobytes())
        self._first_variant = arrays["first_variant"]
        self._variant_items = arrays["variant_items"]
        self._item_words = arrays["item_words"]
        self._log_priors = arrays["log_priors"]
        self._nodes = arrays["nodes"].view(_NODE)  # a file forgets that it is aligned
        self._phone_names = phones.names
        self._rivals: dict[int, Rival] = {}  # those that were asked for lately
        self._by_name: dict[str, list[Rival]] = {}  # likewise

    def shortlist(self, scores: Array, before: Array, after: Array, floor: float, count: int) -> list[Rival]:
        """Up to `count` items with the best score and log prior together, of those above `floor`.

        scores: (phones, steps), none above 0.
        before, after: (steps + 1,) the score of all that precedes a word, by its start, and follows it, by its end.
        """
        found = _best_items(self._nodes, self._log_priors, scores, before, after, np.float32(floor), count)
        return list(map(self._rival, found.tolist()))

    def named(self, word: str) -> list[Rival]:
        """The items of that word, if it has any."""
        return remembered(self._by_name, word, self._look_up, _KEPT_RIVALS)

    def _look_up(self, word: str) -> list[Rival]:
        count = len(self._first_letter) - 1
        number = bisect_left(range(count), word, key=self._word)
        return list(map(self._rival, self._items_of(number))) if number < count and self._word(number) == word else []

    def _word(self, number: int) -> str:
        return self._letters[self._first_letter[number] : self._first_letter[number + 1]]

    def _rival(self, item: int) -> Rival:
        return remembered(self._rivals, item, self._make_rival, _KEPT_RIVALS)

    def _make_rival(self, item: int) -> Rival:
        word = self._item_words[item]
        sounds = tuple(map(self._sound_of, self._items_of(word)))
        phone_count = int(self.first_phone[item + 1] - self.first_phone[item])
        return Rival(item, self._word(word), float(self._log_priors[item]), phone_count, sounds)

    def _items_of(self, word: int) -> list[int]:
        return list(self._variant_items[self._first_variant[word] : self._first_variant[word + 1]].tolist())

    def _sound_of(self, item: int) -> str:
        phones = self.phones[self.first_phone[item] : self.first_phone[item + 1]]
        return " ".join(self._phone_names[phone] for phone in phones.tolist())


def rival_arrays(sounds: Mapping[str, list[str]], phones: PhoneSet) -> dict[str, Array]:
    """All that a tree holds. `sounds` has the pronunciations of each word, the commonest word first."""
    shares = 1 / (np.arange(1, len(sounds) + 1) + _ZIPF_OFFSET)
    ranks = {word: rank for rank, word in enumerate(sounds)}
    words = sorted(sounds)
    variants = [(sound, ranks[word], number) for number, word in enumerate(words) for sound in sounds[word]]
    order = sorted(range(len(variants)), key=variants.__getitem__)
    items = [variants[variant] for variant in order]
    log_priors = np.log(shares / shares.sum()).astype(np.float32)[[rank for _, rank, _ in items]]
    _, first_phone, item_phones = numbered_phones([[sound for sound, _, _ in items]], phones)
    return {
        "letters": np.frombuffer("".join(words).encode(), np.uint8),
        "first_letter": offsets(list(map(len, words))).astype(np.intc),
        "first_variant": offsets([len(sounds[word]) for word in words]).astype(np.int32),
        "variant_items": np.argsort(order).astype(np.int32),
        "item_words": np.array([number for _, _, number in items], np.int32),
        "log_priors": log_priors,
        "first_phone": first_phone,
        "phones": item_phones.astype(np.int16),
        "nodes": _breadth_first(_prefix_tree(first_phone, item_phones, log_priors)),
    }


_NODE = np.dtype(
    [
        ("phone", np.int16),
        ("depth", np.int16),  # the root, which has no phone, has 0
        ("children", np.int32),
        ("first_child", np.int32),
        ("first", np.int32),  # the items from `first` up to `last` end at it
        ("last", np.int32),
        ("best_prior", np.float32),  # of the items at it and below it
    ],
    align=True,
)


@kernel
def _prefix_tree(first_phone: Array, phones: Array, log_priors: Array) -> Array:
    """The nodes, each followed by all that lie below it."""
    nodes, count = np.zeros(len(phones) + 1, _NODE), 1
    path, depth = np.zeros(len(phones) + 1, np.int32), 0
    for item in range(len(log_priors)):
        sound, shared = phones[first_phone[item] : first_phone[item + 1]], 0
        while shared < min(depth, len(sound)) and nodes[path[shared + 1]].phone == sound[shared]:
            shared += 1
        for depth in range(shared + 1, len(sound) + 1):
            path[depth] = count
            nodes[path[depth - 1]].children += 1
            nodes[count].phone = sound[depth - 1]
            nodes[count].depth = depth
            nodes[count].first = nodes[count].last = item
            nodes[count].best_prior = -np.inf
            count += 1
        depth = len(sound)
        nodes[path[depth]].last = item + 1
        for node in path[1 : depth + 1]:
            nodes[node].best_prior = max(nodes[node].best_prior, log_priors[item])
    return nodes[:count]


def _breadth_first(nodes: Array) -> Array:
    """The search passes most nodes by, so it matters that siblings share a line of the processor's cache."""
    nodes = nodes.take(np.argsort(nodes["depth"], kind="stable"))
    nodes["first_child"] = 1 + offsets(nodes["children"])[:-1]
    return nodes


@kernel
def _best_items(
    nodes: Array, log_priors: Array, scores: Array, before: Array, after: Array, floor: np.float32, count: int
) -> Array:
    """Row `d` of `done` holds the best score of having said the phones down to depth `d`, by the step.

    Only its steps from `firsts[d]` up to `ends[d]` are filled. No word can get onto the shortlist from the others.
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
    # At each depth: the next of a node's children, and the end of them.
    next_child, last_child, depth = np.ones(times + 1, np.int32), np.ones(times + 1, np.int32), 0
    last_child[0] += nodes[0].children
    while depth >= 0:
        if next_child[depth] == last_child[depth]:
            depth -= 1
            continue
        node = nodes[next_child[depth]]
        next_child[depth] += 1
        first, end = _through_phone(sums, node.phone, done, depth, firsts[depth], ends[depth], floor - node.best_prior)
        if not end:
            continue
        depth += 1
        firsts[depth], ends[depth] = first, end
        next_child[depth], last_child[depth] = node.first_child, node.first_child + node.children
        whole = np.float32(-np.inf)
        for time in range(first, end):
            whole = max(whole, done[depth, time] + after[time])
        for item in range(node.first, node.last):
            if whole + node.best_prior > floor and whole + log_priors[item] > floor:
                found = _inserted(items, totals, found, item, whole + log_priors[item])
                floor = totals[-1] if found == count else floor
    return items[:found]


@inlined_kernel
def _through_phone(
    sums: Array, phone: int, done: Array, depth: int, start: int, stop: int, least: float
) -> tuple[int, int]:
    """Fill the next row of `done`, entering from `start` up to `stop`. Returns the steps that stay above `least`."""
    own, above, row, times = np.uint32(phone), np.uint32(depth), np.uint32(depth + 1), np.uint32(done.shape[1])
    # With running sums, all that one step hands to the next is a maximum, so the loop hardly waits.
    entered, first, end = np.float32(-np.inf), times, np.uint32(0)
    for time in range(np.uint32(start), times):
        total = done[row, time] = entered + sums[own, time]
        if total > least:
            first, end = min(first, np.uint32(time)), np.uint32(time + 1)
        elif time >= stop:
            break
        if time < stop:
            entered = max(entered, done[above, time] - sums[own, time])
    return int(first), int(end)


@inlined_kernel
def _inserted(items: Array, totals: Array, found: int, item: int, total: float) -> int:
    """Put an item in its place among the best so far, and count them. If they are full, the worst goes."""
    found = min(found + 1, len(items))
    place = found - 1
    while place and totals[place - 1] < total:
        items[place], totals[place] = items[place - 1], totals[place - 1]
        place -= 1
    items[place], totals[place] = item, total
    return found
