"""The word graph: what every list, grammar and transcript becomes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from asr.arrays import Array
from asr.grammar.builtin.values import value_of
from asr.lexicon.context import ARTICLE, NUMBER, NUMBER_GOES_ON, as_typed
from asr.lexicon.spelling import JOINER

# Stands for one speech sound of any kind. No typed word can equal it, since words hold no spaces.
GARBAGE = "<any sound>"
GARBAGE_WEIGHT = -5.0  # for each sound, so that real words win where they fit
Tags = tuple[str, ...]
DECOY = "\0decoy"  # the tag of a path that is there to be rejected
# A number's parts have a tag each, so that numbers can share them. No typed tag holds a NUL.
_ADDEND, _SUM = "\0+", "\0="
# In the same way, a built-in grammar's value is made from the tags of its pieces.
_PIECE, _VALUE = "\0.", "\0:"


class Arc(NamedTuple):
    """One arc of a word graph, for code that rewrites graphs."""

    source: int
    target: int
    word: str
    weight: float
    tags: Tags = ()
    is_tagged: bool = False


@dataclass(frozen=True)
class WordGraph:
    """An acceptor with one word on every arc. Node 0 is the start, and weights are log probabilities."""

    words: list[str]
    source: Array
    target: Array
    word: Array
    weight: Array
    final: Array  # for each node, the weight of ending there, or -inf
    arc_tags: dict[int, Tags] = field(default_factory=dict)  # those passed on the way along the arc
    final_tags: dict[int, Tags] = field(default_factory=dict)
    entries: dict[int, str] = field(default_factory=dict)  # for a list, how the entry that ends at a node is spelt
    tagged_arcs: frozenset[int] = frozenset()  # those whose words a tag speaks for
    has_default_tags: bool = False  # final tags come first, and `slot=value` gives way to an arc's tag for that slot
    garbage_text: str = ""  # what a run of garbage is written as

    @classmethod
    def of(cls, arcs: Sequence[tuple[int, int, str, float]], finals: dict[int, float]) -> "WordGraph":
        """A graph from (source, target, word, weight) arcs and the weights of the final nodes."""
        numbers: dict[str, int] = {}
        word = np.array([numbers.setdefault(arc[2], len(numbers)) for arc in arcs], np.int32)
        source, target = (np.array([arc[end] for arc in arcs], np.int32) for end in (0, 1))
        final = np.full(target.max(initial=0) + 1, -np.inf, np.float32)
        final[list(finals)] = list(finals.values())
        return cls(list(numbers), source, target, word, np.array([arc[3] for arc in arcs], np.float32), final)

    @classmethod
    def of_tagged(cls, arcs: Sequence[Arc], finals: dict[int, float], final_tags: dict[int, Tags]) -> "WordGraph":
        return replace(
            cls.of([(arc.source, arc.target, arc.word, arc.weight) for arc in arcs], finals),
            arc_tags={at: arc.tags for at, arc in enumerate(arcs) if arc.tags},
            final_tags=final_tags,
            tagged_arcs=frozenset(at for at, arc in enumerate(arcs) if arc.is_tagged),
        )

    def arcs(self) -> list[Arc]:
        columns = self.source.tolist(), self.target.tolist(), self.word.tolist(), self.weight.tolist()
        return [
            Arc(source, target, self.words[word], weight, self.arc_tags.get(at, ()), at in self.tagged_arcs)
            for at, (source, target, word, weight) in enumerate(zip(*columns, strict=True))
        ]

    def finals(self) -> dict[int, float]:
        """The weight of each node at which a path may end."""
        return {node: float(self.final[node]) for node in np.flatnonzero(self.final > -np.inf).tolist()}

    @cached_property
    def is_garbage(self) -> Array:
        """Whether each arc is garbage."""
        return np.asarray(self.word == (self.words.index(GARBAGE) if GARBAGE in self.words else -1))

    @property
    def may_be_empty(self) -> bool:
        return bool(self.final[0] > -np.inf)

    @property
    def has_tags(self) -> bool:
        return any(self.arc_tags.values()) or any(self.final_tags.values())

    def unskipped(self, arcs: Iterable[int]) -> list[str]:
        return [word for arc in arcs if (word := self.words[self.word[arc]]) != GARBAGE]

    def spoken(self, arcs: Iterable[int]) -> list[str]:
        """The words as they were typed."""
        return list(map(as_spoken, self.unskipped(arcs)))

    def text(self, arcs: Sequence[int]) -> str:
        """The text of a path. The words of a number from a range are written as its digits."""
        if entry := self.entries.get(self.end(arcs)):
            return entry
        numbers, written = (total for _, total in self._summed_tags(arcs) if total is not None), []
        for before, marked in pairwise(["", *(self.words[self.word[arc]] for arc in arcs)]):
            word, _, mark = marked.partition(" ")
            if marked == GARBAGE:
                written.append("" if before == GARBAGE else self.garbage_text)
            elif mark != NUMBER_GOES_ON:
                written.append(number_text(next(numbers)) if mark in (NUMBER, ARTICLE) else word)
        return " ".join(filter(None, written)).replace(JOINER, " ")

    def tags(self, arcs: Sequence[int]) -> list[str]:
        return [tag for tag, _ in self._summed_tags(arcs)]

    def _summed_tags(self, arcs: Sequence[int]) -> Iterator[tuple[str, Decimal | None]]:
        """Each tag, and the number that was said for it, if it is that of a range."""
        passed = [tag for arc in arcs for tag in self.arc_tags.get(arc, ())]
        final = self.final_tags.get(self.end(arcs), ())
        if self.has_default_tags:
            filled = set(map(_slot_of, passed))
            passed, final = [*final[:1], *(tag for tag in final[1:] if _slot_of(tag) not in filled), *passed], ()
        total, pieces = Decimal(0), list[str]()
        for tag in (*passed, *final):
            if tag.startswith(_PIECE):
                pieces.append(tag.removeprefix(_PIECE))
            elif tag.startswith(_VALUE):
                yield value_of(tag.removeprefix(_VALUE), pieces), None
                pieces = []
            elif tag.startswith(_ADDEND):
                total += Decimal(tag.removeprefix(_ADDEND))
            elif tag.startswith(_SUM):
                multiplier, _, slot = tag.removeprefix(_SUM).partition(" ")
                yield f"{slot}={number_text(total * Decimal(multiplier))}", total
                total = Decimal(0)
            else:
                yield tag, None

    def log_prior(self, arcs: Sequence[int]) -> float:
        return float(sum(self.weight[arc] for arc in arcs) + self.final[self.end(arcs)])

    def rank(self, arcs: Sequence[int]) -> tuple[float, list[int]]:
        """The sort key of a path.

        Of two paths that sound alike, the lower is returned: the likelier, or else the one written first.
        """
        return -round(self.log_prior(arcs), 4), [self.entry_order[self.end(arcs)]] if self.entries else list(arcs)

    @cached_property
    def entry_order(self) -> dict[int, int]:
        return {node: place for place, node in enumerate(self.entries)}

    def end(self, arcs: Sequence[int]) -> int:
        return int(self.target[arcs[-1]]) if arcs else 0

    def next_words(self, arcs: Iterable[int]) -> frozenset[str]:
        """The words that may follow the words of these arcs, along any path that has them."""
        leaving = self.source == 0
        for arc in arcs:
            leaving = np.isin(self.source, self.target[leaving & (self.word == self.word[arc])])
        return frozenset(self.words[number] for number in np.unique(self.word[leaving]).tolist())


def as_spoken(word: str) -> str:
    """A word of a graph as a result has it."""
    return as_typed(word).replace(JOINER, " ")


def sentence_graph(words: Sequence[str]) -> WordGraph:
    return WordGraph.of([(i, i + 1, word, 0.0) for i, word in enumerate(words)], {len(words): 0.0})


def addend_tag(value: Decimal) -> str:
    return f"{_ADDEND}{value}"


def sum_tag(slot: str, multiplier: Decimal) -> str:
    """The tag that becomes `slot=` and the multiplied sum of the addends before it."""
    return f"{_SUM}{multiplier} {slot}"


def piece_tag(piece: str) -> str:
    return f"{_PIECE}{piece}"


def value_tag(kind: str) -> str:
    """The tag that becomes the value of that built-in type, from the pieces before it."""
    return f"{_VALUE}{kind}"


def _slot_of(tag: str) -> str:
    return tag.partition(" ")[2] if tag.startswith(_SUM) else tag.partition("=")[0]


def number_text(number: Decimal) -> str:
    return f"{number.normalize():zf}"
