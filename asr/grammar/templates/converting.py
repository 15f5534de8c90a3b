"""hassil's expressions as our own rules."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from decimal import Decimal
from functools import partial

from hassil import expression as parsed
from hassil.intents import RangeSlotList, TextSlotList, TextSlotValue

from asr import limits
from asr.grammar.automaton import expansion_graph
from asr.grammar.graph import WordGraph
from asr.grammar.rules import Choice, Document, Expansion, Series, Tag, Token, Words, one_of
from asr.grammar.templates import ranges
from asr.grammar.templates.scope import Scope, Slot
from asr.grammar.templates.spelling import Speller, Spelt, Word
from asr.lexicon.context import spoken_tokens
from asr.lexicon.spelling import JOINER, is_spoken

NOTHING = Choice(())


class WordClasses:
    """Lists, each of which stands in the sentences as one word until their graph is made minimal."""

    def __init__(self) -> None:
        self.graphs: dict[str, WordGraph] = {}
        self._words: dict[Hashable, str] = {}

    def word(self, key: Hashable, make: Callable[[], WordGraph]) -> str:
        if key not in self._words:
            word = f"<{len(self._words)} class>"  # no typed word holds a space
            self.graphs[word] = make()
            self._words[key] = word
        return self._words[key]


class Converter:
    """Converts the templates of one scope. With no `classes`, each list stands in its place."""

    def __init__(self, document: Document, scope: Scope, classes: WordClasses | None = None) -> None:
        self.has_an_empty_value = False  # a class cannot stand for one
        self._document = document
        self._scope = scope
        self._classes = classes
        self._speller = Speller(scope)
        self._inline = Converter(document, scope) if classes else self

    def convert(self, item: parsed.Expression) -> Expansion:
        """The expansion of one item. No word reaches across the item's ends."""
        match item:
            case parsed.TextChunk():
                return _words(item.text)
            case parsed.Alternative():
                return one_of(map(self.convert, item.items))
            case parsed.Permutation():
                if len(item.items) > limits.PERMUTED_PARTS:
                    raise ValueError(
                        f"at most {limits.PERMUTED_PARTS} parts may come in any order, not {len(item.items)}"
                    )
                return self._in_any_order(tuple(map(self.convert, item.items)))
            case parsed.Group():
                return Series(tuple(map(self._run, self._speller.runs(item.items))))
            case parsed.RuleReference():
                return self._document.shared((self, item.rule_name), lambda: self.convert(self._scope.rule(item)))
        assert isinstance(item, parsed.ListReference)
        return self._slot(self._scope.slot(item))

    def _run(self, run: list[parsed.Expression]) -> Expansion:
        if len(run) == 1:
            return self.convert(run[0])
        return one_of(Series(tuple(map(self._word, form))) for form in self._speller.forms(run))

    def _word(self, word: Word) -> Expansion:
        match word:
            case (str(text),):
                return _words(text)
            case (Slot() as slot,):
                return self._slot(slot)
        return self._list(word, lambda: _any_spelt(self._speller.spelt(word)))

    def _in_any_order(self, items: tuple[Expansion, ...]) -> Expansion:
        def make() -> Expansion:
            rests = (self._in_any_order(items[:at] + items[at + 1 :]) for at in range(len(items)))
            return one_of(map(Series, zip(items, rests, strict=True)))

        return Series(items) if len(items) < 2 else self._document.shared(items, make)

    def _slot(self, slot: Slot) -> Expansion:
        if isinstance(slot.values, TextSlotList):
            return self._text_slot(slot.name, slot.values)
        if isinstance(slot.values, RangeSlotList):
            key = slot.name, repr(replace(slot.values, name=None))
            return self._list(key, partial(self._range, slot, slot.values))
        return NOTHING

    def _text_slot(self, slot: str, values: TextSlotList) -> Expansion:
        """One class for each context, so that all the sentences that take lights share the lights' names."""
        by_context = defaultdict[str, list[TextSlotValue]](list)
        for value in values.values:
            by_context[repr(value.context)].append(value)
        options = (
            (float(len(group)), self._list((id(values), slot, context), partial(self._inline._values, group, slot)))
            for context, group in by_context.items()
            if self._scope.allows(group[0])
        )
        return Choice(tuple(options))

    def _values(self, values: list[TextSlotValue], slot: str) -> Expansion:
        return one_of(
            _any_spelt(self._speller.spelt_value(value, slot))
            if value.value_out is None
            else Series((self.convert(value.text_in), Tag(f"{slot}={value.value_out}")))
            for value in values
        )

    def _range(self, slot: Slot, values: RangeSlotList) -> Expansion:
        numbers = ranges.numbers_of(values)
        if not (values.digits and self._scope.is_english) or max(map(abs, numbers)) > ranges.LARGEST:
            return _any_spelt(self._speller.spelt([slot]))
        return ranges.spoken_range(numbers, slot.name, Decimal(str(values.multiplier or 1)), self._document.shared)

    def _list(self, key: Hashable, make: Callable[[], Expansion]) -> Expansion:
        if not self._classes:
            return self._document.shared(key, make)
        word = self._classes.word(key, lambda: expansion_graph(make(), self._document))
        graph = self._classes.graphs[word]
        self.has_an_empty_value |= graph.may_be_empty
        return Token(word) if graph.words else NOTHING


def _any_spelt(spelt: Iterable[Spelt]) -> Expansion:
    return one_of(Series((_words(text), *map(Tag, tags))) for text, tags in dict.fromkeys(spelt))


def _words(text: str) -> Expansion:
    """What is not spoken, as in `Porch - Left`, goes with the word beside it: hassil needs it in the transcript."""
    if all(map(is_spoken, text.split())) or not spoken_tokens(text):
        return Words(text)
    groups: list[list[str]] = [[]]
    for token in text.split():
        if is_spoken(token) and any(map(is_spoken, groups[-1])):
            groups.append([])
        groups[-1].append(token)
    return Series(tuple(Token(JOINER.join(group)) for group in groups))
