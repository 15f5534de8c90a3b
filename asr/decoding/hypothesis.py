"""What the search makes of one utterance."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from asr.arrays import Array, lazy
from asr.decoding.enrolled import Likeness
from asr.decoding.search_space import SearchSpace
from asr.engines.engine import Scores
from asr.grammar.graph import DECOY, WordGraph
from asr.search.alignment import NO_WORD, WORD, Alignment, word_spans
from confidence.evidence import PHONE
from confidence.features import WIDEST_MARGIN

_POOR_FIT = -5.0


@dataclass(frozen=True)
class Candidate:
    """One complete path of the search, read as words."""

    score: float
    words: WordGraph
    alignment: Alignment
    sound: list[int | str]  # its phones, and its enrolled words; candidates with the same sound count as one
    likenesses: dict[int, Likeness] = field(default_factory=dict)  # of its enrolled words, by their place

    @classmethod
    def of(cls, score: float, words: WordGraph, alignment: Alignment) -> "Candidate":
        return cls(score, words, alignment, alignment.phones[:, PHONE].tolist())

    def fits(self, scores: Scores) -> Array:
        """The score of each frame's state, less that of the best."""
        return np.asarray(scores.aligned_scores(self.alignment.senones) - scores.best_scores)

    def poor_frames(self, scores: Scores) -> Array:
        return self.fits(scores) < _POOR_FIT

    def word_at(self, frame: int) -> str | None:
        index = self.alignment.labels[frame, WORD]
        return None if index == NO_WORD else self.words.words[self.words.word[self.alignment.arcs[index]]]


class Neighbours(NamedTuple):
    """The mean P(speech) just outside audio that was cut from running speech."""

    before: float
    after: float


class Dispute(NamedTuple):
    """What a runner-up has in a word's place, and how far behind it is."""

    margin: float
    word: str | None  # None for silence


@dataclass(frozen=True)
class Hypothesis:
    """The best candidate, with all that verification needs to judge it."""

    scores: Scores
    space: SearchSpace
    best: Candidate
    runners_up: list[Candidate]  # those that sound different, the best first
    neighbours: Neighbours | None = None  # only if it was spotted

    @property
    def words(self) -> WordGraph:
        return self.best.words

    @property
    def alignment(self) -> Alignment:
        return self.best.alignment

    @property
    def text(self) -> str:
        return self.words.text(self.alignment.arcs)

    @property
    def tags(self) -> list[str]:
        return self.words.tags(self.alignment.arcs)

    @property
    def is_decoy(self) -> bool:
        return any(DECOY in self.words.arc_tags.get(arc, ()) for arc in self.alignment.arcs)

    @property
    def spoken_words(self) -> list[str]:
        """The words as they were typed, without garbage."""
        return self.words.spoken(self.alignment.arcs)

    @lazy
    def disputes(self) -> list[Dispute]:
        """For each word, the best runner-up that has another word in its middle."""
        best, found = self.best, []
        for start, end in zip(*word_spans(best.alignment.labels), strict=True):
            others = (Dispute(best.score - one.score, one.word_at((start + end) // 2)) for one in self.runners_up)
            word = best.word_at(start)
            found.append(next((other for other in others if other.word != word), Dispute(WIDEST_MARGIN, None)))
        return found

    def sounds_like(self, other: "Hypothesis") -> bool:
        return self.best.sound == other.best.sound
