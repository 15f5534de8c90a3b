"""Scoring a hypothesis against a reference. The two are the same if they can be said with the same sounds."""

from collections.abc import Callable, Sequence

from asr.arrays import lazy
from asr.decoding.hypothesis import Hypothesis
from asr.decoding.search_space import SearchSpace
from asr.grammar.graph import sentence_graph
from asr.grammar.phrases import joined_words
from asr.lexicon.context import spoken_tokens
from asr.search.matching import PhoneMatcher
from confidence.trials import Outcome


class ReferenceMatcher:
    """The one answer to "was it right?". `pronounce` gives the ways to say a word of a reference, or none."""

    def __init__(self, space: SearchSpace, pronounce: Callable[[str], list[str]]) -> None:
        self._space = space
        self._pronounce = pronounce

    def outcome(self, reference: Sequence[str], hypothesis: Hypothesis | None) -> Outcome:
        if not reference:
            return Outcome.NON_SPEECH
        space, tokens = self._space, spoken_tokens(" ".join(reference))
        said = list(map(self._pronounce, joined_words(tokens, space.enrolled) if space.enrolled else tokens))
        arcs = self._matcher.path(said)
        if arcs is None:
            return Outcome.OOV
        if not hypothesis:
            return Outcome.MISRECOGNIZED
        if space.by_tags and space.words.tags(arcs) == hypothesis.tags:
            return Outcome.CORRECT
        if space.words.is_garbage.any():
            said = [space.pronunciations[word] for word in space.words.unskipped(arcs)]
        heard = sentence_graph(hypothesis.words.unskipped(hypothesis.alignment.arcs))
        sounds_alike = PhoneMatcher(heard, space.variants(heard), space.phones).path(said) is not None
        return Outcome.CORRECT if sounds_alike else Outcome.MISRECOGNIZED

    def is_in_vocabulary(self, reference: Sequence[str]) -> bool:
        return self.outcome(reference, None).is_in_vocabulary

    @lazy
    def _matcher(self) -> PhoneMatcher:
        space = self._space
        return PhoneMatcher(space.words, space.variants(space.words), space.phones)
