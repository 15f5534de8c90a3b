"""The search's answer for one utterance: the best entry, and how it stands against the others."""

from dataclasses import dataclass, field, replace

from asr.decoding.enrolled import Likeness, TemplateMatcher
from asr.decoding.scores import Scores
from asr.decoding.search_space import SearchSpace
from asr.grammar.graph import WordGraph
from asr.search.alignment import NO_WORD, WORD, Alignment, read_path
from asr.search.narrow import search_narrowly
from asr.search.state_graph import StateGraph
from asr.search.viterbi import Path, Pruning, search
from confidence.evidence import PHONE

_WIDER_BEAM = 5
_ROOM_FOR_EACH_ALTERNATIVE = 100


@dataclass(frozen=True)
class Candidate:
    score: float
    words: WordGraph
    alignment: Alignment
    sound: list[int | str]  # its phones, and its enrolled words; candidates with the same sound count as one
    likenesses: dict[int, Likeness] = field(default_factory=dict)  # of its enrolled words, by their place

    def word_at(self, frame: int) -> str | None:
        index = self.alignment.labels[frame, WORD]
        return None if index == NO_WORD else self.words.words[self.words.word[self.alignment.arcs[index]]]


@dataclass(frozen=True)
class Decoding:
    scores: Scores
    best: Candidate
    rivals: list[Candidate]  # those that sound different, the best first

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


def decode(scores: Scores, space: SearchSpace) -> Decoding | None:
    """None if no entry fits in the utterance."""
    return best_of(scores, _search(scores, space, space.pruning))


def best_of(scores: Scores, found: list[Candidate]) -> Decoding | None:
    if not found:
        return None
    twins = [candidate for candidate in found if candidate.sound == found[0].sound]
    best = min(twins, key=lambda twin: twin.words.rank(twin.alignment.arcs)) if len(twins) > 1 else twins[0]
    return Decoding(scores, replace(best, score=found[0].score), _rivals(best, found))


def alternatives(decoding: Decoding, space: SearchSpace, count: int) -> list[Decoding]:
    """The best and up to `count - 1` others. They come from a wider search, so asking cannot change the best."""
    config, by_text = space.config, {decoding.text: decoding}
    pruning = Pruning(_WIDER_BEAM * config.beam, config.max_active + _ROOM_FOR_EACH_ALTERNATIVE * count, count + 1)
    found = _search(decoding.scores, space, pruning) if count > 1 else []
    for candidate in found:
        other = Decoding(decoding.scores, candidate, _rivals(candidate, found))
        if not (space.by_tags and other.tags == decoding.tags):
            by_text.setdefault(other.text, other)
    return list(by_text.values())[:count]


def candidates(scores: Scores, space: SearchSpace, graph: StateGraph, paths: list[Path]) -> list[Candidate]:
    """The paths that hold a word, the best first."""
    found = []
    for path in paths:
        alignment = read_path(graph, path.states)
        if graph.words.spoken(alignment.arcs):
            found.append(Candidate(path.score, graph.words, alignment, alignment.phones[:, PHONE].tolist()))
    return _matched(found, TemplateMatcher(scores, space.templates)) if space.templates else found


def _matched(found: list[Candidate], matcher: TemplateMatcher) -> list[Candidate]:
    matched = []
    for candidate in found:
        words = [candidate.words.words[candidate.words.word[arc]] for arc in candidate.alignment.arcs]
        likenesses, gain = matcher.judge(words, candidate.alignment)
        # Two enrolled words may have been heard as the same phones, and their templates still tell them apart.
        sound = candidate.sound + [words[place] for place in likenesses]
        matched.append(replace(candidate, score=candidate.score + gain, sound=sound, likenesses=likenesses))
    return sorted(matched, key=lambda candidate: -candidate.score)


def _search(scores: Scores, space: SearchSpace, pruning: Pruning) -> list[Candidate]:
    graph = space.graph_for(scores, pruning)
    if not graph:
        return []
    frame_scores, effects = scores.for_search(graph.senones, space.config), space.effects_in(graph)
    paths = search_narrowly(graph, frame_scores, pruning, effects) if space.tries_narrowly else []
    paths = paths or search(graph, frame_scores, pruning, pruning.histories, effects)
    return candidates(scores, space, graph, paths)


def _rivals(candidate: Candidate, found: list[Candidate]) -> list[Candidate]:
    return [other for other in found if other.sound != candidate.sound]
