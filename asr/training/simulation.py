"""Made-up recognition tasks on held-out speech: lists of every size, with near misses and non-speech."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from asr.acoustic.hmm import STATE
from asr.training.augment import Augmenter, word_spans
from asr.training.shards import Clip, unpack

Entry = tuple[str, ...]

_PIECE_WORDS = (1, 1, 1, 1, 2, 2, 2, 3, 4, 5, 6, 8, 12)
_FEWEST_FRAMES = 30
_CLEAR_FRAMES_PER_PHONE = 8.5  # a word said faster than this was never meant to stand alone
_NON_SPEECH_SHARE = 0.2
_DISTORTIONS = (0, 1, 2, 2)  # twice is further than training went, as new voices and rooms are
_MOST_CLIPS_PER_LIST = 60
_LONGEST_COMMAND_LIST = 100


@dataclass(frozen=True)
class Task:
    entries: list[Entry]
    clips: list[int]


def command_like(clips: Sequence[Clip], augmenter: Augmenter, count: int) -> list[Clip]:
    """Words and phrases cut from aligned clips, and some non-speech. Frames are analyses."""
    rng, pieces = augmenter.rng, list[Clip]()
    # A sentence yields many different pieces, and a single word only one.
    shares = np.sqrt([len(clip.words) for clip in clips])
    for index in rng.choice(len(clips), count, p=shares / shares.sum()):
        clip = clips[index]
        assert clip.labels is not None
        if rng.random() < _NON_SPEECH_SHARE:
            # There are few recordings of noise, so warps and rooms multiply them.
            noise = augmenter.non_speech(int(rng.integers(50, 200)))
            assert noise.labels is not None
            pieces.append(replace(noise, frames=augmenter.distort(noise.frames, noise.labels)[0], labels=None))
            continue
        first, last = _choose_words(clip, rng)
        piece = augmenter.cut(unpack(clip.frames, augmenter.config), clip.labels, first, last)
        for _ in range(rng.choice(_DISTORTIONS)):
            piece = augmenter.distort(*piece)
        pieces.append(replace(clip, words=clip.words[first:last], frames=piece[0], labels=None))
    return pieces


def _choose_words(clip: Clip, rng: np.random.Generator) -> tuple[int, int]:
    assert clip.labels is not None
    spans = word_spans(clip.labels)
    count = min(_PIECE_WORDS[rng.integers(len(_PIECE_WORDS))], len(spans))
    for first in rng.permutation(len(spans) - count + 1):
        states = clip.labels[spans[first, 0] : spans[first + count - 1, 1], STATE]
        phones = np.count_nonzero(np.diff(states) < 0) + 1
        if len(states) >= _FEWEST_FRAMES and (count > 2 or len(states) >= _CLEAR_FRAMES_PER_PHONE * phones):
            return int(first), int(first) + count
    return 0, len(spans)


def _nearness(words: int, size: int) -> float:
    """How often an entry lies one step from a text. People stray from a phrase of a short list by a word, and a long
    list is crowded around single words; the other two cases are rarer."""
    if size > _LONGEST_COMMAND_LIST:
        return 1 / words**2
    return 1 / math.sqrt(words) if words > 1 else 0.4


class ListMaker:
    def __init__(self, pronunciations: Mapping[str, list[str]], longest: int, phrases: bool, rng: np.random.Generator):
        self._pronunciations, self._longest, self._phrases, self._rng = pronunciations, longest, phrases, rng
        self._words = sorted(pronunciations, key=lambda word: pronunciations[word][0].count(" "))
        self._by_outline: dict[tuple[str, ...], list[str]] = {}
        for word in self._words:
            for outline in self._outlines(word):
                self._by_outline.setdefault(outline, []).append(word)

    def tasks(self, pieces: Sequence[Clip]) -> Iterator[Task]:
        """Each piece is in one task, and about half of those with speech are on their task's list."""
        rng, order = self._rng, self._rng.permutation(len(pieces)).tolist()
        longest = self._longest if self._phrases else min(self._longest, len(self._words))
        while order:
            # Sizes are spread evenly over the pieces on a log scale, though a long list serves many more of them.
            size = round(np.exp(rng.uniform(0, np.log(longest + 1))) - 0.4)
            served = min(2 * size, _MOST_CLIPS_PER_LIST)
            if rng.random() > 2 / served:
                continue
            chosen, order = order[:served], order[served:]
            texts = list(dict.fromkeys(pieces[index].words for index in chosen if pieces[index].words))
            listed = [text for text in texts if rng.random() < 0.5]
            near_share = rng.random()
            near = [self._near_miss(text) for text in texts if rng.random() < near_share * _nearness(len(text), size)]
            most_words = int(rng.integers(1, 5)) if self._phrases else 1
            # Lists of short words are crowded: far more of their entries sound alike.
            choices = max(size, len(self._words) // 5) if most_words == 1 and self._phrases else None
            fillers = (self._filler(most_words, choices) for _ in range(size - len(listed) - len(near)))
            others = [entry for entry in itertools.chain(near, fillers) if entry not in texts]
            yield Task(list(dict.fromkeys(listed + others)) or [self._filler(1)], chosen)

    def sound_alike(self, one: Entry, other: Entry) -> bool:
        said = self._pronunciations
        return len(one) == len(other) and all(
            not set(said[a]).isdisjoint(said[b]) for a, b in zip(one, other, strict=True)
        )

    def _outlines(self, word: str) -> list[tuple[str, ...]]:
        """Words share an outline if they differ by about one phone."""
        phones = tuple(self._pronunciations[word][0].split())
        return [phones, *(phones[:i] + phones[i + 1 :] for i in range(len(phones)))]

    def _pick(self, words: Sequence[str]) -> str:
        return words[int(self._rng.integers(len(words)))]

    def _filler(self, most_words: int, shortest: int | None = None) -> Entry:
        """Random words, from that many of the shortest."""
        choices = min(shortest or len(self._words), len(self._words))
        return tuple(self._words[i] for i in self._rng.integers(choices, size=self._rng.integers(most_words) + 1))

    def _near_miss(self, text: Entry) -> Entry:
        """The text with a word changed, or with words missing or added at one end.

        The longer the text, the less likely it is that the new word is only one sound away.
        """
        at, kind = int(self._rng.integers(len(text))), self._rng.random()
        if kind < 0.4 and at:
            return text[:at] if kind < 0.2 else text[at:]
        if kind > 0.85 and self._phrases:
            return text + self._filler(1) if kind > 0.925 else self._filler(1) + text
        if self._rng.random() > 1 / len(text):
            return (*text[:at], *self._filler(1), *text[at + 1 :])
        similar = [
            word for outline in self._outlines(text[at]) for word in self._by_outline[outline] if word != text[at]
        ]
        return (*text[:at], self._pick(similar or self._words), *text[at + 1 :])
