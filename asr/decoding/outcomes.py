"""Was it right? A transcript and an entry are the same if they can be said with the same sounds."""

from collections.abc import Callable, Sequence
from typing import Literal

from asr.arrays import lazy
from asr.decoding.decoder import Decoding
from asr.decoding.search_space import SearchSpace
from asr.grammar.graph import sentence_graph
from asr.grammar.phrases import joined_words
from asr.lexicon.context import spoken_tokens
from asr.search.matching import PhoneMatcher

Outcome = Literal["right", "wrong", "unlisted", "noise"]
LISTED = ("right", "wrong")


class Referee:
    """`pronounce` gives the ways to say a word of a transcript, or none."""

    def __init__(self, space: SearchSpace, pronounce: Callable[[str], list[str]]) -> None:
        self._space = space
        self._pronounce = pronounce

    def outcome(self, said: Sequence[str], decoding: Decoding | None) -> Outcome:
        if not said:
            return "noise"
        space, tokens = self._space, spoken_tokens(" ".join(said))
        transcript = list(map(self._pronounce, joined_words(tokens, space.enrolled) if space.enrolled else tokens))
        arcs = self._matcher.path(transcript)
        if arcs is None:
            return "unlisted"
        if not decoding:
            return "wrong"
        if space.by_tags and space.words.tags(arcs) == decoding.tags:
            return "right"
        heard = sentence_graph(decoding.words.unskipped(decoding.alignment.arcs))
        meant = (
            [space.said[word] for word in space.words.unskipped(arcs)] if space.words.is_garbage.any() else transcript
        )
        return "wrong" if PhoneMatcher(heard, space.variants(heard), space.phones).path(meant) is None else "right"

    def is_listed(self, said: Sequence[str]) -> bool:
        return self.outcome(said, None) in LISTED

    @lazy
    def _matcher(self) -> PhoneMatcher:
        space = self._space
        return PhoneMatcher(space.words, space.variants(space.words), space.phones)
