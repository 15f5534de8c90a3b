"""Which letter of a word makes which of its phones, learnt from a dictionary alone."""

import numpy as np

from asr.arrays import Array
from asr.compiling import kernel

_PASSES = 5


def align_letters(letters: Array, letter_starts: Array, phones: Array, phone_starts: Array) -> tuple[Array, Array]:
    """The alignment of letters with phones.

    For each letter, the two phones it makes (0 for none), and for each word whether it could be aligned.

    Letters and phones are numbered from 1 and laid end to end, with each word's first index in the `starts`.
    """
    table = np.full((letters.max() + 1, phones.max() + 1, phones.max() + 1), 0.002)
    table[:, :, 0] = 1.0
    table[:, 0, 0] = 0.5
    for _ in range(_PASSES):
        counts = np.full_like(table, 1e-3)
        sounds, aligned = _expect(letters, letter_starts, phones, phone_starts, table, counts)
        table = counts / counts.sum(axis=(1, 2), keepdims=True)
    return sounds, aligned


@kernel
def _expect(
    letters: Array, letter_starts: Array, phones: Array, phone_starts: Array, table: Array, counts: Array
) -> tuple[Array, Array]:
    """One forward-backward pass that adds to `counts`, and reads off the likeliest step back from each letter."""
    sounds, aligned = np.zeros((len(letters), 2), np.int64), np.zeros(len(letter_starts) - 1, np.bool_)
    for word in range(len(aligned)):
        spelt = letters[letter_starts[word] : letter_starts[word + 1]]
        said = phones[phone_starts[word] : phone_starts[word + 1]]
        forward, backward = np.zeros((len(spelt) + 1, len(said) + 1)), np.zeros((len(spelt) + 1, len(said) + 1))
        forward[0, 0] = 1
        for i in range(len(spelt)):
            for j in range(len(said) + 1):
                for taken in range(min(j, 2) + 1):
                    first, second = said[j - taken] if taken else 0, said[j - 1] if taken == 2 else 0
                    forward[i + 1, j] += forward[i, j - taken] * table[spelt[i], first, second]
        if forward[-1, -1] == 0:
            continue
        aligned[word], backward[-1, -1], end = True, 1 / forward[-1, -1], len(said)
        for i in range(len(spelt) - 1, -1, -1):
            best, best_taken = 0.0, 0
            for j in range(len(said) + 1):
                for taken in range(min(j, 2) + 1):
                    first, second = said[j - taken] if taken else 0, said[j - 1] if taken == 2 else 0
                    onward = backward[i + 1, j] * table[spelt[i], first, second]
                    backward[i, j - taken] += onward
                    posterior = forward[i, j - taken] * onward
                    counts[spelt[i], first, second] += posterior
                    if j == end and posterior > best:
                        best, best_taken = posterior, taken
                        sounds[letter_starts[word] + i, 0], sounds[letter_starts[word] + i, 1] = first, second
            end -= best_taken
    return sounds, aligned
