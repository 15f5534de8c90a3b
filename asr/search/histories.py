"""What ending a word does to a token: its score changes, and so does the hash that tells its history from others."""

import zlib
from dataclasses import dataclass, field, replace

import numpy as np

from asr.arrays import Array
from asr.grammar.graph import Tags, WordGraph

_FACTOR = 1_000_003
_WRAP = 2**64


@dataclass(frozen=True)
class WordEffects:
    """What each arc's word adds to a token's score and hash. The hash becomes `hash * factor + addend`, in 64 bits."""

    weights: Array
    factors: Array
    addends: Array
    final_tags: dict[int, Tags] = field(default_factory=dict)

    @classmethod
    def of(
        cls, graph: WordGraph, word_penalty: float = 0.0, by_tags: bool = False, hesitation_penalty: float = 0.0
    ) -> "WordEffects":
        """The effects of a graph's words, and then that of a hesitation.

        Paths have one history if they have the same words, or else the same tags. Garbage and hesitations are no words.
        """
        is_word = np.append(~graph.is_garbage, False)
        weights = np.append(graph.weight, np.float32(-hesitation_penalty)) - np.float32(word_penalty) * is_word
        if not by_tags:
            return cls(weights, np.where(is_word, _FACTOR, 1), np.append(graph.word + np.int64(1), 0) * is_word)
        factors, addends = np.ones(len(weights), np.uint64), np.zeros(len(weights), np.uint64)
        for arc, tags in graph.arc_tags.items():
            factors[arc] = pow(_FACTOR, len(tags), _WRAP)
            addends[arc] = _extended(0, tags)
        return cls(weights, factors.view(np.int64), addends.view(np.int64), graph.final_tags)

    def without_hesitations(self) -> "WordEffects":
        return replace(self, weights=np.append(self.weights[:-1], np.float32(-np.inf)))

    def closed(self, history: int, node: int) -> int:
        """The history of a path that ends at `node`."""
        return _extended(history % _WRAP, self.final_tags.get(node, ()))


def _extended(history: int, tags: Tags) -> int:
    for tag in tags:
        history = (history * _FACTOR + zlib.crc32(tag.encode(errors="backslashreplace")) + 1) % _WRAP
    return history
