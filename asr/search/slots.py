"""One word's place in an alignment, in which other words can be tried between the same neighbours.

An alignment is first laid out as a *chain*: a row for each phone, and one for the pause at each word boundary, whether
or not there was any silence. A slot is the rows from one such pause to another, with a few phones on each side.
"""

from collections.abc import Callable, Sequence
from itertools import islice

import numpy as np

from asr.acoustic.hmm import LEAVE, STAY, Hmms
from asr.acoustic.phones import CONTEXT_WIDTH, LEFT, PHONE, POSITION, RIGHT, SILENCE, STATE, WORD_END, WORD_START
from asr.arrays import Array
from asr.compiling import kernel
from asr.search.alignment import NO_WORD, WORD
from asr.search.rival_tree import RivalTree

_CONTEXT_PHONES = 2  # on each side, whose boundaries may move
_EDGE_FRAMES = 25  # of the silence beside a word, that a rival may reach into
_NEVER = -np.inf

_ROW = np.dtype(
    [
        ("phone", np.int16),
        ("position", np.int16),
        ("word", np.int32),
        ("start", np.int32),  # a pause with no silence has no frames, and the phones beside it are each other's context
        ("end", np.int32),
        ("skipping", np.float32),  # what a path gains by leaving it out; -inf if it may not
    ],
    align=True,
)
# The columns of a slot: its first row, its two pauses, and the row after its last; then its frames.
_FIRST_ROW, _OPENING, _CLOSING, _END_ROW, _START_FRAME, _END_FRAME = range(6)
# What may fill a slot, beside a rival's number.
_AS_ALIGNED, _NOTHING = -1, -2


def gap_slot(word: int) -> int:
    """The number of the slot before that word."""
    return 2 * word


def word_slot(word: int) -> int:
    return 2 * word + 1


class Slots:
    """The slots of one alignment: its words, and the gaps before, between and after them."""

    def __init__(self, labels: Array, skipping: Array) -> None:
        """`skipping` has, for each word, what a path gains by leaving out one of its phones; -inf if it may not."""
        self._rows = _lay_out(labels, skipping)
        self._table = _find_slots(self._rows, len(skipping))

    def doubtful_gaps(self, speech: Array, least_speech: float, is_poor: Array, fewest_poor: int) -> list[int]:
        """The gaps that hold that much of the frames' P(speech), or that have so many poor frames in their slot."""
        return list(_doubtful_gaps(self._rows, self._table, speech, least_speech, is_poor, fewest_poor).tolist())

    def phones(self, number: int) -> list[int]:
        """Those that are aligned in a slot, without silence."""
        slot = self._table[number]
        return [phone for phone in self._rows["phone"][slot[_OPENING] : slot[_CLOSING]].tolist() if phone != SILENCE]

    def frames(self, number: int) -> slice:
        """Those of a slot, from its opening pause to its closing one."""
        slot = self._table[number]
        return slice(int(self._rows["start"][slot[_OPENING]]), int(self._rows["end"][slot[_CLOSING]]))

    def coarse_scores(self, number: int, scores: Array, stride: int) -> tuple[Array, Array, Array, float]:
        """What the fast match needs in a slot, from the utterance's (steps, phones) scores.

        That is the slot's (phones, steps) scores, each step relative to its best; the score of all that precedes a
        word, by its start; of all that follows it, by its end; and of the slot as it is aligned.
        """
        return _coarse_scores(self._rows, self._table[number], scores, stride)

    def rescore(
        self,
        fillings: Sequence[tuple[int, list[int]]],
        tree: RivalTree,
        hmms: Hmms,
        score: Callable[[Array], Array],
        scale: float,
    ) -> list[list[float]]:
        """For each slot and its items of the tree: its Viterbi score as aligned, with nothing in it, and with each.

        `score` gives the (frames, senones) scores of sorted senones, which count `scale` times.
        """
        slots = self._table[[number for number, items in fillings for _ in range(len(items) + 2)]]
        each = np.array([filling for _, items in fillings for filling in (_AS_ALIGNED, _NOTHING, *items)])
        spelling = tree.first_phone, tree.phones, hmms.phones.first_state
        contexts, skipping, starts = _spell_out(self._rows, slots, each, *spelling)
        senones = hmms.senones(contexts)
        is_used = np.zeros(len(hmms.stay), bool)
        is_used[senones] = True
        scores = np.ascontiguousarray(score(is_used.nonzero()[0]) * np.float32(scale), np.float32)
        states = (
            is_used.cumsum()[senones] - 1,
            hmms.transitions.take(senones, axis=0),
            contexts[:, STATE] == 0,
            skipping,
        )
        totals = iter(_chain_scores(scores, slots, *states, starts).tolist())
        return [list(islice(totals, len(items) + 2)) for _, items in fillings]


@kernel
def _lay_out(labels: Array, skipping: Array) -> Array:
    """The chain of an alignment. `skipping` has a gain for each word."""
    rows, count, start = np.empty(2 * len(labels) + 1, _ROW), 0, 0
    for end in range(1, len(labels) + 1):
        if end < len(labels) and labels[end, STATE] >= labels[end - 1, STATE]:
            continue
        label = labels[start]
        if label[PHONE] == SILENCE and count and rows[count - 1].phone == SILENCE:
            rows[count - 1].end = end
        elif label[PHONE] == SILENCE:
            count = _add_pause(rows, count, start, end)
        else:
            if not count or (rows[count - 1].phone != SILENCE and rows[count - 1].word != label[WORD]):
                count = _add_pause(rows, count, start, start)
            rows[count].phone = label[PHONE]
            rows[count].position = label[POSITION]
            rows[count].word = label[WORD]
            rows[count].start, rows[count].end = start, end
            # A rival may take the place of a hesitation beside it, as "unlock" does of "um, lock".
            rows[count].skipping = 0 if label[WORD] == NO_WORD else skipping[label[WORD]]
            count += 1
        start = end
    if rows[count - 1].phone != SILENCE:
        count = _add_pause(rows, count, start, start)
    return rows[:count]


@kernel
def _add_pause(rows: Array, count: int, start: int, end: int) -> int:
    rows[count].phone = SILENCE
    rows[count].position = WORD_START + WORD_END
    rows[count].word = NO_WORD
    rows[count].start, rows[count].end = start, end
    rows[count].skipping = 0
    return count + 1


@kernel
def _find_slots(rows: Array, words: int) -> Array:
    """(2 * words + 1, 6): the slot of the gap before the first word, that of the word, of the next gap, and so on."""
    slots = np.zeros((2 * words + 1, 6), np.int32)
    for row in range(len(rows)):
        if rows[row].word != NO_WORD:
            slots[2 * rows[row].word + 1, _CLOSING] = slots[2 * rows[row].word + 2, _OPENING] = row + 1
    for row in range(len(rows) - 1, -1, -1):
        if rows[row].word != NO_WORD:
            slots[2 * rows[row].word + 1, _OPENING] = slots[2 * rows[row].word, _CLOSING] = row - 1
    slots[-1, _CLOSING] = len(rows) - 1
    for number in range(len(slots)):
        slot = slots[number]
        first, last = _reach(rows, slot[_OPENING], -1), _reach(rows, slot[_CLOSING], 1)
        slot[_FIRST_ROW], slot[_END_ROW] = first, last + 1
        slot[_START_FRAME], slot[_END_FRAME] = rows[first].start, rows[last].end
        if number % 2 and first == slot[_OPENING]:
            slot[_START_FRAME] = max(rows[first].start, rows[first].end - _EDGE_FRAMES)
        if number % 2 and last == slot[_CLOSING]:
            slot[_END_FRAME] = min(rows[last].end, rows[last].start + _EDGE_FRAMES)
    return slots


@kernel
def _reach(rows: Array, pause: int, direction: int) -> int:
    """The furthest row that a slot takes in, beyond one of its pauses. A long pause is its edge."""
    row, phones = pause, 0
    while phones < _CONTEXT_PHONES and 0 <= row + direction < len(rows):
        if rows[row].phone == SILENCE and rows[row].end - rows[row].start > _EDGE_FRAMES:
            break
        row += direction
        phones += rows[row].phone != SILENCE
    return row


@kernel
def _doubtful_gaps(
    rows: Array, slots: Array, speech: Array, least_speech: float, is_poor: Array, fewest_poor: int
) -> Array:
    gaps, count = np.empty(len(slots), np.int32), 0
    for number in range(0, len(slots), 2):
        slot, spoken, poor = slots[number], 0.0, 0
        for frame in range(rows[slot[_OPENING]].start, rows[slot[_CLOSING]].end):
            spoken += speech[frame]
        for frame in range(slot[_START_FRAME], slot[_END_FRAME]):
            poor += is_poor[frame]
        gaps[count] = number
        count += spoken >= least_speech or poor >= fewest_poor
    return gaps[:count]


@kernel
def _coarse_scores(rows: Array, slot: Array, whole: Array, stride: int) -> tuple[Array, Array, Array, float]:
    steps = whole[slot[_START_FRAME] // stride : (slot[_END_FRAME] + stride - 1) // stride]
    scores, times = np.empty((steps.shape[1], len(steps)), np.float32), len(steps) + 1
    for step in range(len(steps)):
        top = steps[step, 0]
        for value in steps[step]:
            top = max(top, value)
        for phone in range(len(scores)):
            scores[phone, step] = steps[step, phone] - top
    before, after = np.full(times, -np.inf, np.float32), np.full(times, -np.inf, np.float32)
    before[0] = after[-1] = 0
    _pass_through(rows[slot[_FIRST_ROW] : slot[_OPENING] + 1], scores, before)
    _pass_through(rows[slot[_CLOSING] : slot[_END_ROW]][::-1], scores[:, ::-1], after[::-1])
    own = before.copy()
    _pass_through(rows[slot[_OPENING] + 1 : slot[_CLOSING]], scores, own)
    best = -np.inf
    for time in range(times):
        best = max(best, own[time] + after[time])
    return scores, before, after, best


@kernel
def _pass_through(rows: Array, scores: Array, done: Array) -> None:
    """Advance `done`, the best score of being done by each time, through the rows."""
    for row in rows:
        running, earlier = np.float32(-np.inf), done[0]
        done[0] += row.skipping
        for step in range(scores.shape[1]):
            running = max(running, earlier) + scores[row.phone, step]
            earlier = done[step + 1]
            done[step + 1] = max(running, earlier + row.skipping)


@kernel
def _spell_out(
    rows: Array, slots: Array, fillings: Array, first_phone: Array, phones: Array, first_state: Array
) -> tuple[Array, Array, Array]:
    """Each of `slots` with its filling, state by state: the contexts, the gains for skipping, and where each begins.

    first_phone, phones: the rivals' pronunciations. `first_state` is that of the `PhoneSet`.
    """
    room = 0
    for slot, filling in zip(slots, fillings):  # noqa: B905
        added = first_phone[filling + 1] - first_phone[filling] if filling >= 0 else 0
        room += slot[_END_ROW] - slot[_FIRST_ROW] + 1 + added
    most_states = 0
    for phone in range(len(first_state) - 1):
        most_states = max(most_states, first_state[phone + 1] - first_state[phone])
    contexts, skipping = (
        np.empty((room * most_states, CONTEXT_WIDTH), np.int16),
        np.empty(room * most_states, np.float32),
    )
    starts, filled, made = np.zeros(len(slots) + 1, np.int64), np.empty(room + 4, _ROW), 0
    for number in range(len(slots)):
        first, end, length = _fill(rows, slots[number], fillings[number], first_phone, phones, filled)
        for at in range(first, end):
            row = filled[at]
            left, right = _neighbour(filled[:length], at, -1), _neighbour(filled[:length], at, 1)
            for state in range(first_state[row.phone + 1] - first_state[row.phone]):
                contexts[made, LEFT], contexts[made, PHONE], contexts[made, RIGHT] = left, row.phone, right
                contexts[made, POSITION], contexts[made, STATE] = row.position, state
                skipping[made] = row.skipping
                made += 1
        starts[number + 1] = made
    return contexts[:made], skipping[:made], starts


@kernel
def _fill(
    rows: Array, slot: Array, filling: int, first_phone: Array, phones: Array, filled: Array
) -> tuple[int, int, int]:
    """Write a filled slot, with two more rows on each side for context. Returns where it lies, and the rows' count."""
    first, count = max(slot[_FIRST_ROW] - 2, 0), 0
    for row in range(first, slot[_OPENING] + 1):
        filled[count] = rows[row]
        count += 1
    if filling >= 0:
        start, end = first_phone[filling], first_phone[filling + 1]
        for at in range(start, end):
            filled[count].phone = phones[at]
            filled[count].position = WORD_START * (at == start) + WORD_END * (at == end - 1)
            filled[count].skipping = _NEVER
            count += 1
    last = min(slot[_END_ROW] + 2, len(rows))
    for row in range(slot[_OPENING] + 1 if filling == _AS_ALIGNED else slot[_CLOSING], last):
        filled[count] = rows[row]
        count += 1
    return slot[_FIRST_ROW] - first, count - (last - slot[_END_ROW]), count


@kernel
def _neighbour(rows: Array, at: int, direction: int) -> int:
    at += direction
    while 0 <= at < len(rows) and rows[at].phone == SILENCE and rows[at].start == rows[at].end:
        at += direction
    return int(rows[at].phone) if 0 <= at < len(rows) else SILENCE


@kernel
def _chain_scores(
    scores: Array, slots: Array, columns: Array, transitions: Array, is_first: Array, skipping: Array, starts: Array
) -> Array:
    """The Viterbi score of each filled slot over its frames.

    scores: (frames, columns). The next four have a row for each state, as `_spell_out` lays them out.
    """
    results = np.empty(len(slots), np.float32)
    totals = np.empty(len(columns), np.float32)
    for number in range(len(slots)):
        first, end = np.uint32(starts[number]), np.uint32(starts[number + 1])
        for state in range(first, end):
            totals[state] = -np.inf
        entering = np.float32(0)
        for frame in range(slots[number, _START_FRAME], slots[number, _END_FRAME] + 1):
            row, skipped = scores[min(frame, len(scores) - 1)], np.float32(-np.inf)
            for state in range(first, end):
                if is_first[state]:
                    entering = max(entering, skipped)
                    skipped = entering + skipping[state]
                total = max(entering, totals[state] + transitions[state, STAY])
                entering = totals[state] + transitions[state, LEAVE]
                totals[state] = total + row[np.uint32(columns[state])]
            results[number] = max(entering, skipped)
            entering = np.float32(-np.inf)
    return results
