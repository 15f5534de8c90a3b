"""The search's answer for one utterance: the best entry, and how it stands against the others."""

from dataclasses import dataclass, replace

from asr.decoding.scores import Scores
from asr.decoding.search_space import SearchSpace
from asr.grammar.graph import WordGraph
from asr.search.alignment import WORD, Alignment, read_path
from asr.search.viterbi import Pruning, search

_CANDIDATES = 4
_WIDER_BEAM = 5


@dataclass(frozen=True)
class Candidate:
    score: float
    words: WordGraph
    alignment: Alignment
    sound: list[int]  # its phones; candidates with the same sound count as one

    def word_at(self, frame: int) -> str | None:
        index = self.alignment.labels[frame, WORD]
        return self.words.words[self.words.word[self.alignment.arcs[index]]] if index >= 0 else None


@dataclass(frozen=True)
class Decoding:
    scores: Scores
    best: Candidate
    rivals: list[Candidate]  # those that sound different, the best first

    @property
    def nbest_scores(self) -> list[float]:
        return [candidate.score for candidate in (self.best, *self.rivals)]

    @property
    def words(self) -> WordGraph:
        return self.best.words

    @property
    def alignment(self) -> Alignment:
        return self.best.alignment

    @property
    def text(self) -> str:
        return self.words.text(self.alignment.arcs)


def decode(scores: Scores, space: SearchSpace) -> Decoding | None:
    """None if no entry fits in the utterance."""
    found = _candidates(scores, space, Pruning(space.config.beam, space.config.max_active, _CANDIDATES))
    if not found:
        return None
    best, *twins = (candidate for candidate in found if candidate.sound == found[0].sound)
    if twins:
        best = min(best, *twins, key=lambda twin: twin.words.rank(twin.alignment.arcs))
    return Decoding(scores, replace(best, score=found[0].score), _rivals(best, found))


def alternatives(decoding: Decoding, space: SearchSpace, count: int) -> list[Decoding]:
    """The best and up to `count - 1` others. They come from a wider search, so asking cannot change the best."""
    pruning = Pruning(_WIDER_BEAM * space.config.beam, space.config.max_active + 100 * count, count + 1)
    found, by_text = _candidates(decoding.scores, space, pruning) if count > 1 else [], {decoding.text: decoding}
    for candidate in found:
        other = Decoding(decoding.scores, candidate, _rivals(candidate, found))
        by_text.setdefault(other.text, other)
    return list(by_text.values())[:count]


def _candidates(scores: Scores, space: SearchSpace, pruning: Pruning) -> list[Candidate]:
    graph, found = space.graph_for(scores, pruning), []
    if graph:
        for path in search(graph, scores.for_search(graph.senones, space.config), pruning, pruning.histories):
            alignment = read_path(graph, path.states)
            if graph.words.spoken(alignment.arcs):
                found.append(Candidate(path.score, graph.words, alignment, alignment.phones[:, 0].tolist()))
    return found


def _rivals(candidate: Candidate, found: list[Candidate]) -> list[Candidate]:
    return [other for other in found if other.sound != candidate.sound]
