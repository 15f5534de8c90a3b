"""From an utterance's scores to its best hypothesis, and to its N best."""

from dataclasses import replace

from asr.decoding.enrolled import TemplateMatcher
from asr.decoding.hesitations import is_believable, with_hesitations
from asr.decoding.hypothesis import Candidate, Hypothesis
from asr.decoding.search_space import SearchSpace
from asr.engines.engine import Scores
from asr.search.alignment import read_path
from asr.search.histories import WordEffects
from asr.search.narrow import search_narrowly
from asr.search.state_graph import StateGraph
from asr.search.viterbi import Path, Pruning, search

_WIDER_BEAM = 5
_ROOM_FOR_EACH_ALTERNATIVE = 100


def decode(scores: Scores, space: SearchSpace) -> Hypothesis | None:
    """The best hypothesis, or None if no entry fits in the utterance."""
    return _best(scores, space, _search(scores, space, space.pruning))


def best_of_paths(scores: Scores, space: SearchSpace, graph: StateGraph, paths: list[Path]) -> Hypothesis | None:
    """What `decode` gives, from the paths of a search that has been run already."""
    return _best(scores, space, _candidates(scores, space, graph, space.pruning, paths))


def nbest(best: Hypothesis, count: int) -> list[Hypothesis]:
    """The best and up to `count - 1` others. They come from a wider search, so asking cannot change the best."""
    space, by_text = best.space, {best.text: best}
    beam, max_active = space.pruning.beam, space.pruning.max_active
    pruning = Pruning(_WIDER_BEAM * beam, max_active + _ROOM_FOR_EACH_ALTERNATIVE * count, count + 1)
    found = _search(best.scores, space, pruning) if count > 1 else []
    for candidate in found:
        other = replace(best, best=candidate, runners_up=_runners_up(candidate, found))
        is_repeated = space.by_tags and any(other.tags == kept.tags for kept in by_text.values())
        if not (is_repeated or other.is_decoy):
            by_text.setdefault(other.text, other)
    return list(by_text.values())[:count]


def _search(scores: Scores, space: SearchSpace, pruning: Pruning) -> list[Candidate]:
    graph = space.graph_for(scores, pruning)
    if not graph:
        return []
    return _candidates(scores, space, graph, pruning, _paths(scores, space, graph, pruning, space.effects_in(graph)))


def _paths(scores: Scores, space: SearchSpace, graph: StateGraph, pruning: Pruning, effects: WordEffects) -> list[Path]:
    frame_scores = scores.for_search(graph.senones)
    paths = search_narrowly(graph, frame_scores, pruning, effects) if space.tries_narrowly else []
    return paths or search(graph, frame_scores, pruning, pruning.histories, effects)


def _candidates(
    scores: Scores, space: SearchSpace, graph: StateGraph, pruning: Pruning, paths: list[Path]
) -> list[Candidate]:
    """The candidates of a search's paths, the best first. If the best leans on a false hesitation, it is run again."""
    found = _with_words(graph, paths)
    if found and not is_believable(scores, space, found[0]):
        fluent = space.effects_in(graph).without_hesitations()
        found = _with_words(graph, _paths(scores, space, graph, pruning, fluent))
    found = with_hesitations(scores, space, found)
    return _rescored(found, TemplateMatcher(scores, space.templates)) if space.templates else found


def _with_words(graph: StateGraph, paths: list[Path]) -> list[Candidate]:
    candidates = (Candidate.of(path.score, graph.words, read_path(graph, path.states)) for path in paths)
    return [candidate for candidate in candidates if graph.words.unskipped(candidate.alignment.arcs)]


def _rescored(found: list[Candidate], matcher: TemplateMatcher) -> list[Candidate]:
    matched = []
    for candidate in found:
        words = [candidate.words.words[candidate.words.word[arc]] for arc in candidate.alignment.arcs]
        likenesses, gain = matcher.match(words, candidate.alignment)
        # Two enrolled words may have been heard as the same phones, and their templates still tell them apart.
        sound = candidate.sound + [words[place] for place in likenesses]
        matched.append(replace(candidate, score=candidate.score + gain, sound=sound, likenesses=likenesses))
    return sorted(matched, key=lambda candidate: -candidate.score)


def _best(scores: Scores, space: SearchSpace, found: list[Candidate]) -> Hypothesis | None:
    """The hypothesis of the best candidate. Of homophones, the word graph says which is returned."""
    if not found:
        return None
    best = found[0]
    homophones = [candidate for candidate in found if candidate.sound == best.sound]
    if len(homophones) > 1:
        best = replace(min(homophones, key=lambda one: one.words.rank(one.alignment.arcs)), score=best.score)
    return Hypothesis(scores, space, best, _runners_up(best, found))


def _runners_up(candidate: Candidate, found: list[Candidate]) -> list[Candidate]:
    return [other for other in found if other.sound != candidate.sound]
