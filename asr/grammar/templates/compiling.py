"""hassil's expressions as our own rules.

A template is text with spaces in it, so an optional part may lie inside a word, as in `timer[s]`. Such words are
spelt out; all else keeps its structure, and lists and rules are shared wherever they lead to the same place.
"""

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from hassil import expression as parsed
from hassil.intents import IntentData, Intents, RangeSlotList, SlotList, TextSlotList, TextSlotValue
from hassil.util import check_excluded_context, check_required_context

from asr.errors import GrammarError
from asr.files import PathLike
from asr.grammar.automaton import expansion_graph
from asr.grammar.graph import Tags, WordGraph, number_text
from asr.grammar.rules import Choice, Document, Expansion, Repeat, Series, Tag, Words
from asr.grammar.templates import ranges
from asr.grammar.templates.reading import explaining
from asr.notices import notice

_MOST_SPELT_OUT = 20_000
_MOST_NUMBERS = 200_000
_SKIP_WORD_PROBABILITY = 0.1
_NOTHING = Choice(())

# What an expression may have at one of its ends.
_SPACE, _LETTER, _EMPTY = "space", "letter", "empty"
_FIRST, _LAST = 0, -1


class _Spelt(NamedTuple):
    text: str
    tags: Tags = ()


def templates_graph(
    sources: Mapping[str, Intents], lists: Mapping[str, SlotList] | None = None, path: PathLike = "templates"
) -> WordGraph:
    """The word graph of sentence templates.

    `sources` are by name. Their tags are `intent=NAME` and then `SLOT=VALUE`. `lists` serve where they have none.
    """
    document = Document(Path(path), "templates")
    blocks = [
        _Block(document, source, intents, name, data, lists or {})
        for source, intents in sources.items()
        for name, intent in intents.intents.items()
        for data in intent.data
    ]
    # With one meaning, only the slots decide anything.
    wording_matters = len({block.tags for block in blocks}) > 1
    options = []
    for block in blocks:
        with explaining(block.source):
            tags, body = tuple(map(Tag, block.tags)), block.expansion()
        options.append((1.0, Series((*tags, body)) if wording_matters else Series((Series(tags), body))))
    for message in dict.fromkeys(message for block in blocks for message in block.notices):
        notice(message)
    skipped = dict.fromkeys(word for intents in sources.values() for word in intents.skip_words)
    polite = Repeat(Choice(tuple((1.0, Words(word)) for word in skipped)), 0, 1, _SKIP_WORD_PROBABILITY)
    return expansion_graph(Series((polite, Choice(tuple(options)), polite)), document)


class _Block:
    """The sentences of an intent that share their slots, context, and perhaps lists and rules of their own."""

    def __init__(
        self,
        document: Document,
        source: str,
        intents: Intents,
        intent: str,
        data: IntentData,
        lists: Mapping[str, SlotList],
    ) -> None:
        self.source = source
        self.tags = (f"intent={intent}", *(f"{slot}={value}" for slot, value in data.slots.items()))
        self.notices: list[str] = []
        self._document = document
        self._data = data
        self._is_english = intents.language.lower().startswith("en")
        self._rules = intents.expansion_rules | data.expansion_rules
        self._lists = {**lists, **intents.slot_lists, **data.slot_lists}
        self._required = data.requires_context | ({"domain": sorted(data.name_domains)} if data.name_domains else {})
        self._edges: dict[tuple[str, int], set[str]] = {}

    def expansion(self) -> Expansion:
        if not isinstance(self._data.sentence_texts, list):
            raise TypeError("`sentences` must be a list, with a dash before each")
        return Choice(tuple((1.0, self._convert(sentence.expression)) for sentence in self._data.sentences))

    def _convert(self, item: parsed.Expression) -> Expansion:
        """The expansion of one item. No word reaches across the item's ends."""
        match item:
            case parsed.TextChunk():
                return Words(item.text)
            case parsed.Alternative():
                return Choice(tuple((1.0, self._convert(option)) for option in item.items))
            case parsed.Permutation():
                return self._in_any_order(tuple(map(self._convert, item.items)))
            case parsed.Group():
                return Series(tuple(self._run(run) for run in self._runs(item.items)))
            case parsed.RuleReference():
                return self._document.shared((id(self), item.rule_name), lambda: self._convert(self._rule(item)))
        assert isinstance(item, parsed.ListReference)
        return self._slot(item)

    def _runs(self, items: Sequence[parsed.Expression]) -> Iterator[list[parsed.Expression]]:
        """The items, in groups that may be parts of one word."""
        pieces = [piece for item in items for piece in _split_at_spaces(item)]
        run: list[parsed.Expression] = []
        for index, piece in enumerate(pieces):
            if run and _LETTER not in self._edge_of(pieces[:index], _LAST) & self._edge_of(pieces[index:], _FIRST):
                yield run
                run = []
            run.append(piece)
        yield run

    def _run(self, run: list[parsed.Expression]) -> Expansion:
        if len(run) == 1:
            return self._convert(run[0])
        spelt = dict.fromkeys(self._spell_out(parsed.Sequence(items=run)))
        return Choice(tuple((1.0, Series((Words(text), *map(Tag, tags)))) for text, tags in spelt))

    def _in_any_order(self, items: tuple[Expansion, ...]) -> Expansion:
        def make() -> Expansion:
            rests = (self._in_any_order(items[:at] + items[at + 1 :]) for at in range(len(items)))
            return Choice(tuple((1.0, Series(pair)) for pair in zip(items, rests, strict=True)))

        return Series(items) if len(items) < 2 else self._document.shared(items, make)

    def _slot(self, reference: parsed.ListReference) -> Expansion:
        values, slot = self._list(reference), reference.slot_name
        if isinstance(values, TextSlotList):
            key = id(values), slot, repr((self._required, self._data.excludes_context))
            return self._document.shared(
                key, lambda: Choice(tuple((1.0, self._value(one, slot)) for one in self._allowed(values)))
            )
        if isinstance(values, RangeSlotList) and values.digits and self._is_english:
            numbers, multiplier = _numbers(values), Decimal(str(values.multiplier or 1))
            if max(map(abs, numbers)) <= ranges.LARGEST:
                return self._document.shared(
                    (repr(values), slot), lambda: ranges.spoken_range(numbers, slot, multiplier, self._document.shared)
                )
        return self._run([reference, parsed.TextChunk()]) if values else _NOTHING

    def _value(self, value: TextSlotValue, slot: str) -> Expansion:
        if value.value_out is not None:
            return Series((self._convert(value.text_in), Tag(f"{slot}={value.value_out}")))
        spelt = self._spell_value(value, slot)
        return Choice(tuple((1.0, Series((Words(text), *map(Tag, tags)))) for text, tags in spelt))

    def _spell_out(self, item: parsed.Expression) -> list[_Spelt]:
        match item:
            case parsed.TextChunk():
                return [_Spelt(item.text)]
            case parsed.Alternative():
                return [one for option in item.items for one in self._spell_out(option)]
            case parsed.Permutation():
                orders = (parsed.Sequence(items=list(order)) for order in itertools.permutations(item.items))
                return self._limited(one for order in orders for one in self._spell_out(order))
            case parsed.Group():
                picks = itertools.product(*map(self._spell_out, item.items))
                return self._limited(_Spelt("".join(p.text for p in ps), sum((p.tags for p in ps), ())) for ps in picks)
            case parsed.RuleReference():
                return self._spell_out(self._rule(item))
        assert isinstance(item, parsed.ListReference)
        values, slot = self._list(item), item.slot_name
        if isinstance(values, RangeSlotList):
            multiplier, written = (
                Decimal(str(values.multiplier or 1)),
                number_text if values.digits else ranges.in_words,
            )
            return [
                _Spelt(written(number), (f"{slot}={number_text(number * multiplier)}",)) for number in _numbers(values)
            ]
        allowed = self._allowed(values) if isinstance(values, TextSlotList) else []
        return [one for value in allowed for one in self._spell_value(value, slot)]

    def _spell_value(self, value: TextSlotValue, slot: str) -> list[_Spelt]:
        """The expansion of one value of a list. With no `out`, the value is what was said."""
        return [
            _Spelt(text, (f"{slot}={' '.join(text.split()) if value.value_out is None else value.value_out}",))
            for text, _ in self._spell_out(value.text_in)
        ]

    def _limited(self, spelt: Iterator[_Spelt]) -> list[_Spelt]:
        found = list(itertools.islice(spelt, _MOST_SPELT_OUT + 1))
        if len(found) > _MOST_SPELT_OUT:
            raise GrammarError(f"{self.source}: {found[0].text!r} has over {_MOST_SPELT_OUT:,} forms; put spaces in it")
        return found

    def _edge_of(self, items: Sequence[parsed.Expression], side: int) -> set[str]:
        found = {_EMPTY}
        for item in items if side == _FIRST else reversed(items):
            if _EMPTY not in found:
                break
            found = found - {_EMPTY} | self._edge(item, side)
        return found

    def _edge(self, item: parsed.Expression, side: int) -> set[str]:
        match item:
            case parsed.TextChunk():
                return {_EMPTY if not item.text else _SPACE if item.text[side].isspace() else _LETTER}
            case parsed.Alternative() | parsed.Permutation():
                return {kind for option in item.items for kind in self._edge(option, side)}
            case parsed.Group():
                return self._edge_of(item.items, side)
            case parsed.RuleReference():
                if (item.rule_name, side) not in self._edges:
                    self._edges[item.rule_name, side] = self._edge(self._rule(item), side)
                return self._edges[item.rule_name, side]
        return {_LETTER}

    def _rule(self, reference: parsed.RuleReference) -> parsed.Expression:
        if reference.rule_name not in self._rules:
            raise GrammarError(f"{self.source}: the expansion rule <{reference.rule_name}> is not defined")
        return self._rules[reference.rule_name].expression

    def _list(self, reference: parsed.ListReference) -> TextSlotList | RangeSlotList | None:
        if bounds := reference.get_inline_range():
            return RangeSlotList(None, *bounds)
        values = self._lists.get(reference.list_name)
        if isinstance(values, TextSlotList | RangeSlotList):
            return values
        cause = "is a wildcard, and sayso takes no dictation" if values else "is not defined"
        self.notices.append(f"{self.source}: sentences with {{{reference.list_name}}} are skipped: the list {cause}")
        return None

    def _allowed(self, values: TextSlotList) -> list[TextSlotValue]:
        """Whether a value's context is allowed.

        Context that a value lacks may come from elsewhere, such as the room that is spoken in.
        """
        return [
            value
            for value in values.values
            if check_required_context(self._required, value.context, allow_missing_keys=True)
            and check_excluded_context(self._data.excludes_context, value.context)
        ]


def _split_at_spaces(item: parsed.Expression) -> list[parsed.Expression]:
    if not isinstance(item, parsed.TextChunk):
        return [item]
    return [parsed.TextChunk(text) for text in re.findall(r"\s+|\S+", item.text)]


def _numbers(values: RangeSlotList) -> list[Decimal]:
    numbers = list(itertools.islice(values.get_numbers(), _MOST_NUMBERS + 1))
    if len(numbers) > _MOST_NUMBERS:
        raise ValueError(f"the range {values.name} has over {_MOST_NUMBERS:,} numbers")
    return [Decimal(str(round(number, 1))) for number in numbers]
