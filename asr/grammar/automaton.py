"""A grammar's rules as an automaton with empty steps, and that as a word graph."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from asr import limits
from asr.errors import GrammarError
from asr.grammar.graph import GARBAGE, GARBAGE_WEIGHT, Arc, Tags, WordGraph
from asr.grammar.loading import Library
from asr.grammar.rules import Choice, Document, Expansion, Garbage, Reference, Repeat, Series, Tag, Token, Words
from asr.lexicon.context import in_context, may_need_context
from asr.lexicon.spelling import is_spoken, unspoken_signs
from asr.notices import notice_first

_END = 0
_SURE = 1 - 1e-6


class _Step(NamedTuple):
    target: int
    weight: float = 0.0
    word: str | None = None
    tags: Tags = ()
    tagged: bool = False  # its word lies in a sequence that has a tag


def rules_graph(library: Library, document: Document) -> WordGraph:
    """The root rule's sentences; with no root, those of all public rules."""
    names = [document.root] if document.root else [name for name, rule in document.rules.items() if rule.public]
    if not names:
        raise document.error(1, "there is no root rule and no public rule")
    whole = Choice(tuple((1.0, Reference(name, document.rules[name].line)) for name in names))
    graph = _Automaton(library, document).compile(whole)
    library.check(document)
    return graph


def expansion_graph(expansion: Expansion, document: Document | None = None) -> WordGraph:
    """The word graph of a grammar that is made in code. It may refer to the rules of `document`."""
    return _Automaton(Library(), document or Document(Path("grammar"), "made")).compile(expansion)


class _Automaton:
    """An automaton with empty arcs, built from the end backward.

    Two uses of a rule that lead to the same place share its nodes, and so a rule that ends in itself becomes a loop.
    """

    def __init__(self, library: Library, document: Document) -> None:
        self._library = library
        self._document = document
        self._work = 0
        self._most_work = limits.grammar_steps()
        self._unspoken: dict[str, str] = {}
        self._steps: list[list[_Step]] = [[]]
        self._entries: dict[tuple[Document, str, int, bool], int] = {}
        self._in_tagged = 0  # how many of the sequences now being built have a tag
        self._open: dict[tuple[Document, str], bool] = {}

    def compile(self, expansion: Expansion) -> WordGraph:
        start = self.build(expansion, _END, self._document, 0)
        notice_first(list(self._unspoken.values()))
        return self._word_graph(start)

    def build(self, expansion: Expansion, after: int, document: Document, depth: int) -> int:
        """The node from which `expansion` leads to `after`."""
        self._spend(1)
        if depth > 2 * limits.NESTING:
            owner, name = next(reversed(self._open))
            raise owner.error(owner.rules[name].line, f"rules and groups are nested more than {limits.NESTING} deep")
        match expansion:
            case Words(text):
                if signs := unspoken_signs(text):
                    self._unspoken[text] = f"{document.path}: {signs!r} in {text!r} is not spoken"
                for word in filter(is_spoken, reversed(text.split())):
                    after = self._node(_Step(after, word=word, tagged=self._in_tagged > 0))
            case Token(marked):
                after = self._node(_Step(after, word=marked, tagged=self._in_tagged > 0))
            case Tag(text):
                after = self._node(_Step(after, tags=(text,)))
            case Series(items):
                has_tag = any(isinstance(item, Tag) for item in items)
                self._in_tagged += has_tag
                for item in reversed(items):
                    after = self.build(item, after, document, depth + 1)
                self._in_tagged -= has_tag
            case Choice(options):
                total = sum(weight for weight, _ in options)
                entries = [(self.build(item, after, document, depth + 1), weight) for weight, item in options if weight]
                after = self._node(*(_Step(entry, math.log(weight) - math.log(total)) for entry, weight in entries))
            case Repeat(Tag() | Series([Tag()]) as tag, _, most) if most != 0:
                after = self.build(tag, after, document, depth + 1)  # SRGS counts a repeated tag once
            case Repeat():
                after = self._repeat(expansion, after, document, depth + 1)
            case Reference() if built_in := document.built_in(expansion):
                after = self.build(built_in, after, document, depth + 1)
            case Reference():
                after = self._rule(expansion, after, document, depth + 1)
            case Garbage():
                after = self._node(_Step(after), _Step(len(self._steps), GARBAGE_WEIGHT, GARBAGE))
        return after

    def _repeat(self, repeat: Repeat, after: int, document: Document, depth: int) -> int:
        probability = min(max(repeat.probability, 1 - _SURE), _SURE)
        again, stop, entry, required = (
            math.log(probability),
            _Step(after, math.log1p(-probability)),
            after,
            repeat.least,
        )
        if repeat.most is None:
            entry = self._node(stop)
            body = self.build(repeat.item, entry, document, depth)
            self._steps[entry].append(_Step(body, again))
            if required:
                entry, required = body, required - 1
        else:
            for _ in range(repeat.most - repeat.least):
                entry = self._node(stop, _Step(self.build(repeat.item, entry, document, depth), again))
        for _ in range(required):
            entry = self.build(repeat.item, entry, document, depth)
        return entry

    def _rule(self, reference: Reference, after: int, document: Document, depth: int) -> int:
        owner, name = rule = self._library.resolve(document, reference)
        # A rule that ends in itself comes back to the use that is open, whatever tags lie between.
        is_tagged = self._open.get(rule, self._in_tagged > 0)
        use = (owner, name, after, is_tagged)
        if use not in self._entries:
            if rule in self._open:
                cause = "only right recursion is supported, since other recursion need not be finite-state"
                raise document.error(reference.line, f"rule {name} refers to itself before its end; {cause}")
            entry = self._entries[use] = self._node()
            self._open[rule] = is_tagged
            self._steps[entry].append(_Step(self.build(owner.rules[name].expansion, after, owner, depth)))
            del self._open[rule]
        return self._entries[use]

    def _node(self, *steps: _Step) -> int:
        self._steps.append(list(steps))
        return len(self._steps) - 1

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > self._most_work:
            raise GrammarError(
                f"{self._document.path}: expands to over {self._most_work:,} steps; lower its repeat counts"
            )

    def _word_graph(self, start: int) -> WordGraph:
        useful = self._reaching_end()
        arcs, finals, final_tags = list[Arc](), {}, {}
        # The start gets a node of its own, so that no arc leads back into it.
        queue, numbers = [start], dict[int, int]()
        for source, origin in enumerate(queue):
            for node, weight, tags in self._empty_closure(origin):
                if node == _END:
                    finals[source], final_tags[source] = weight, tags
                for step in self._steps[node]:
                    if step.word and step.target in useful:
                        onward = self._skip_forced(step)
                        if onward.target not in numbers:
                            numbers[onward.target] = len(queue)
                            queue.append(onward.target)
                        target, passed = numbers[onward.target], tags + onward.tags
                        arcs.append(Arc(source, target, step.word, weight + onward.weight, passed, step.tagged))
        return WordGraph.of_tagged(marked_for_context(arcs), finals, final_tags)

    def _reaching_end(self) -> set[int]:
        sources: list[list[int]] = [[] for _ in self._steps]
        for node, steps in enumerate(self._steps):
            for step in steps:
                sources[step.target].append(node)
        reached, queue = {_END}, [_END]
        while queue:
            fresh = set(sources[queue.pop()]) - reached
            reached |= fresh
            queue += fresh
        return reached

    def _skip_forced(self, step: _Step) -> _Step:
        """Take the empty steps that must follow, so that alternatives with tags still meet in one node."""
        while len(onward := self._steps[step.target]) == 1 and not onward[0].word:
            self._spend(1)
            step = _Step(onward[0].target, step.weight + onward[0].weight, step.word, step.tags + onward[0].tags)
        return step

    def _empty_closure(self, origin: int) -> Iterator[tuple[int, float, Tags]]:
        """Each node that empty steps reach, by its likeliest way; of equal ways, the one written first."""
        heap, seen, pushed = [(0.0, 0, origin, Tags())], set(), 0
        while heap:
            cost, _, node, tags = heapq.heappop(heap)
            if node not in seen:
                seen.add(node)
                self._spend(len(self._steps[node]) + len(tags) // 100)
                yield node, -cost, tags
                for step in self._steps[node]:
                    if not step.word:
                        pushed += 1
                        heapq.heappush(heap, (cost - step.weight, pushed, step.target, tags + step.tags))


def marked_for_context(arcs: list[Arc]) -> list[Arc]:
    """The arcs with their words marked for context.

    A word is marked if any word that may stand beside it gives it another reading.
    """
    doubtful = set(filter(may_need_context, {arc.word for arc in arcs}))
    if not doubtful:
        return arcs
    arriving, leaving = defaultdict[int, set[str]](set), defaultdict[int, set[str]](set)
    for arc in arcs:
        leaving[arc.source].add(arc.word)
        arriving[arc.target].add(arc.word)
    marked = cache(lambda word, source, target: in_context(word, list(arriving[source]), list(leaving[target])))
    return [
        arc._replace(word=marked(arc.word, arc.source, arc.target)) if arc.word in doubtful else arc for arc in arcs
    ]
