"""The file's templates as our own rules. The tags are `intent=NAME` and then `SLOT=VALUE`."""

import itertools
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from asr import limits
from asr.errors import GrammarError
from asr.grammar.rhasspy.slots import slot_values
from asr.grammar.rhasspy.syntax import Template, parse_intents
from asr.grammar.rules import Document, Expansion, Repeat, Series, Tag, Words, one_of
from asr.notices import notice, notice_first

_ROOT = "sentences"
_SILENT = Series(())
_CASES = {"lower": str.lower, "upper": str.upper}
_TYPES = ("int", "float", "bool")  # a tag is text, so these change nothing

_Tree = Any  # one of lark's, whose children are trees or texts as the syntax has them


class _Valued(NamedTuple):
    """Some words, and what they give the tag around them."""

    expansion: Expansion
    value: str


class _Place(NamedTuple):
    """Where a tree stands."""

    intent: str
    where: str

    def error(self, cause: str) -> GrammarError:
        return GrammarError(f"{self.where}: {cause}")


def read_rhasspy(document: Document, text: str, folder: Path | None) -> Document:
    """`folder` is the one that holds `slots`, if files may be read."""
    converter = _Converter(document, text, folder)
    options = []
    for name, intent in converter.intents.items():
        sentences = [converter.expansion(one.tree, _Place(name, one.where)) for one in intent.sentences]
        options += [Series((Tag(f"intent={name}"), one_of(sentences)))] if sentences else []
    notice_first(list(dict.fromkeys(converter.unused_values)))
    document.define(_ROOT, one_of(options), public=True, line=1)
    return document


class _Converter:
    def __init__(self, document: Document, text: str, folder: Path | None) -> None:
        self.intents = parse_intents(text, document.path)
        self.unused_values: list[str] = []  # a notice for each
        self._document = document
        self._folder = folder
        self._slots: dict[str, list[Template]] = {}
        self._depth = 0
        self._steps_left = limits.grammar_steps()

    def expansion(self, tree: _Tree, place: _Place) -> Expansion:
        """What may be said, outside any tag."""
        if tree.data in ("added", "substituted", "converted"):
            self.unused_values.append(
                f"{place.where}: `{tree.children[-1]}` is left unused outside a {{tag}}: a result's text is as spoken"
            )
        return self._spoken(tree, place)

    def _spoken(self, tree: _Tree, place: _Place, is_replaced: bool = False) -> Expansion:
        """What may be said. Where the value `is_replaced` as a whole, those of its parts are of no concern."""

        def part(child: _Tree, place: _Place = place) -> Expansion:
            return self._spoken(child, place, True) if is_replaced else self.expansion(child, place)

        with self._step(place):
            match tree.data, tree.children:
                case "choice", options:
                    return one_of(map(part, options))
                case "series", items:
                    return Series(tuple(map(part, items)))
                case "optional", [item]:
                    return Repeat(part(item), 0, 1)
                case "substituted" | "converted", [item, _]:
                    return part(item)
                case "rule" | "slot", [name]:
                    key = name, place.intent, is_replaced
                    return self._document.shared(key, lambda: one_of(part(*one) for one in self._bodies(tree, place)))
            return one_of(expansion for expansion, _ in self._valued(tree, place))

    def _valued(self, tree: _Tree, place: _Place) -> list[_Valued]:
        """What may be said, parted by the value that it gives."""
        with self._step(place):
            match tree.data, tree.children:
                case "choice", options:
                    return [valued for option in options for valued in self._valued(option, place)]
                case "series", items:
                    return self._joined([self._valued(item, place) for item in items], place)
                case "optional", [item]:
                    return [*self._valued(item, place), _Valued(_SILENT, "")]
                case "rule" | "slot", _:
                    return [valued for body in self._bodies(tree, place) for valued in self._valued(*body)]
                case "word", [word]:
                    return [_Valued(Words(str(word)), word.strip('"'))]
                case "range", [bounds]:
                    return [_Valued(Words(str(number)), str(number)) for number in _numbers(bounds, place)]
                case "added", [value]:
                    return [_Valued(_SILENT, _after_colon(value))]
                case "substituted", [item, value]:
                    return [_Valued(self._spoken(item, place, is_replaced=True), _after_colon(value))]
                case "converted", [item, converter]:
                    return _converted(self._valued(item, place), [converter[1:]], place)
            item, tag = tree.children
            return self._tagged(item, tag, place)

    def _tagged(self, item: _Tree, tag: str, place: _Place) -> list[_Valued]:
        """A tag reads `{slot:value!converter}`, of which only the slot is needed."""
        head, *converters = tag[1:-1].split("!")
        slot, has_value, value = (part.strip() for part in head.partition(":"))
        fixed = [_Valued(self._spoken(item, place, is_replaced=True), value)] if has_value else []
        return [
            _Valued(Series((expansion, Tag(f"{slot}={value}"))) if value else expansion, value)
            for expansion, value in _converted(fixed or self._valued(item, place), converters, place)
        ]

    def _joined(self, parts: Sequence[list[_Valued]], place: _Place) -> list[_Valued]:
        self._spend(len(parts) * math.prod(map(len, parts)), place)
        return [
            _Valued(Series(tuple(one.expansion for one in row)), " ".join(one.value for one in row if one.value))
            for row in itertools.product(*parts)
        ]

    def _bodies(self, reference: _Tree, place: _Place) -> list[tuple[_Tree, _Place]]:
        """The body of a rule, or the values of a slot."""
        (written,) = reference.children
        if reference.data == "slot":
            name = written.removeprefix("$")
            if name not in self._slots:
                self._slots[name] = slot_values(name, self._folder, place.where)
            return [(value.tree, _Place(place.intent, value.where)) for value in self._slots[name]]
        intent, _, name = written[1:-1].rpartition(".")
        intent = intent or place.intent
        if intent not in self.intents or name not in self.intents[intent].rules:
            raise place.error(f"rule {name} is not defined in [{intent}]")
        rule = self.intents[intent].rules[name]
        return [(rule.tree, _Place(intent, rule.where))]

    @contextmanager
    def _step(self, place: _Place) -> Iterator[None]:
        self._spend(1, place)
        self._depth += 1
        if self._depth > limits.NESTING:
            raise place.error("a rule refers to itself, or groups are nested too deep")
        yield
        self._depth -= 1

    def _spend(self, steps: int, place: _Place) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            raise place.error(f"expands to over {limits.grammar_steps():,} steps; give each part a {{tag}} of its own")


def _numbers(bounds: str, place: _Place) -> range:
    """`bounds` reads `first..last` or `first..last,step`."""
    written = bounds.replace("..", ",").split(",")
    if max(map(len, written)) <= limits.DIGITS:
        first, last, step = map(int, [*written, "1"][:3])
        if step and 0 <= (last - first) // step < limits.RANGE_NUMBERS:
            return range(first, last + 1, step)
    raise place.error(f"the range {bounds[:40]} must hold 1 to {limits.RANGE_NUMBERS:,} numbers")


def _after_colon(written: str) -> str:
    return " ".join(written.removeprefix(":").strip("()").split())


def _converted(options: list[_Valued], converters: Sequence[str], place: _Place) -> list[_Valued]:
    for name in converters:
        if name in _CASES:
            options = [_Valued(expansion, _CASES[name](value)) for expansion, value in options]
        elif name not in _TYPES:
            notice(f"{place.where}: the converter !{name} is not run, so the tag has the value before it")
    return options
