"""What the search makes of one utterance."""

from dataclasses import dataclass, field
from typing import NamedTuple

from asr.decoding.enrolled import Likeness
from asr.decoding.search_space import SearchSpace
from asr.engines.engine import Scores
from asr.grammar.graph import WordGraph
from asr.search.alignment import NO_WORD, WORD, Alignment


@dataclass(frozen=True)
class Candidate:
    """One complete path of the search, read as words."""

    score: float
    words: WordGraph
    alignment: Alignment
    sound: list[int | str]  # its phones, and its enrolled words; candidates with the same sound count as one
    likenesses: dict[int, Likeness] = field(default_factory=dict)  # of its enrolled words, by their place

    def word_at(self, frame: int) -> str | None:
        index = self.alignment.labels[frame, WORD]
        return None if index == NO_WORD else self.words.words[self.words.word[self.alignment.arcs[index]]]


class Neighbours(NamedTuple):
    """The mean P(speech) just outside audio that was cut from running speech."""

    before: float
    after: float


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
    def spoken_words(self) -> list[str]:
        """The words as they were typed, without garbage."""
        return self.words.spoken(self.alignment.arcs)

    def sounds_like(self, other: "Hypothesis") -> bool:
        return self.best.sound == other.best.sound
