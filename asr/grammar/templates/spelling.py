"""Where a template's words begin and end.

A template is text with spaces in it, so an optional part or a list may lie inside a word, as in `timer[s]`. Only such
words are spelt out. All else keeps its structure.
"""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple, TypeVar

from hassil import expression as parsed
from hassil.intents import RangeSlotList, TextSlotList, TextSlotValue

from asr.grammar.graph import Tags, number_text
from asr.grammar.templates import ranges
from asr.grammar.templates.scope import Scope, Slot

_MOST_FORMS = 20_000
_SIGNS_AFTER_A_NUMBER = {"%": "percent", "°": "degrees"}
# What an expression may have at one of its ends.
_SPACE, _LETTER, _EMPTY = "space", "letter", "empty"
_FIRST, _LAST = 0, -1

_Item = TypeVar("_Item")
Piece = str | Slot
Word = tuple[Piece, ...]  # text and lists with no space between them
Form = tuple[Word, ...]


class Spelt(NamedTuple):
    """A text, with the tags of the lists' values in it."""

    text: str
    tags: Tags = ()


class Speller:
    """Spells out the templates of one scope."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._edges: dict[tuple[str, int], set[str]] = {}

    def runs(self, items: Sequence[parsed.Expression]) -> Iterator[list[parsed.Expression]]:
        """The items, in groups that may be parts of one word."""
        pieces = [piece for item in items for piece in _split_at_spaces(item)]
        run: list[parsed.Expression] = []
        for index, piece in enumerate(pieces):
            if run and _LETTER not in self._edge_of(pieces[:index], _LAST) & self._edge_of(pieces[index:], _FIRST):
                yield run
                run = []
            run.append(piece)
        yield run

    def forms(self, run: list[parsed.Expression]) -> list[Form]:
        """Each way to write a run. `5-minute` and `50%` are left out where `5 minute` and `50 percent` are there."""
        written = dict.fromkeys(map(_words, self._pieces(parsed.Sequence(items=run))))
        return [form for form in written if _as_said(form) == form or _as_said(form) not in written]

    def spelt(self, pieces: Iterable[Piece]) -> list[Spelt]:
        """Each text of those pieces, with the values of their lists filled in."""
        picks = itertools.product(*(self._texts(piece) for piece in pieces))
        return _limited(Spelt("".join(p.text for p in parts), sum((p.tags for p in parts), ())) for parts in picks)

    def spelt_value(self, value: TextSlotValue, slot: str) -> list[Spelt]:
        """With no `out`, a list's value is what was said."""
        texts = (one.text for pieces in self._pieces(value.text_in) for one in self.spelt(pieces))
        return [
            Spelt(text, (f"{slot}={' '.join(text.split()) if value.value_out is None else value.value_out}",))
            for text in texts
        ]

    def _texts(self, piece: Piece) -> list[Spelt]:
        if isinstance(piece, str):
            return [Spelt(piece)]
        if isinstance(piece.values, TextSlotList):
            allowed = filter(self._scope.allows, piece.values.values)
            return [one for value in allowed for one in self.spelt_value(value, piece.name)]
        if piece.values is None:
            return []
        multiplier = Decimal(str(piece.values.multiplier or 1))
        written = number_text if piece.values.digits else ranges.in_words
        return [
            Spelt(written(number), (f"{piece.name}={number_text(number * multiplier)}",))
            for number in ranges.numbers_of(piece.values)
        ]

    def _pieces(self, item: parsed.Expression) -> list[tuple[Piece, ...]]:
        match item:
            case parsed.TextChunk():
                return [(item.text,)]
            case parsed.Alternative():
                return [one for option in item.items for one in self._pieces(option)]
            case parsed.Permutation():
                orders = (parsed.Sequence(items=list(order)) for order in itertools.permutations(item.items))
                return _limited(one for order in orders for one in self._pieces(order))
            case parsed.Group():
                return _limited(sum(parts, ()) for parts in itertools.product(*map(self._pieces, item.items)))
            case parsed.RuleReference():
                return self._pieces(self._scope.rule(item))
        assert isinstance(item, parsed.ListReference)
        return [(self._scope.slot(item),)]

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
                    self._edges[item.rule_name, side] = self._edge(self._scope.rule(item), side)
                return self._edges[item.rule_name, side]
        return {_LETTER}


def _split_at_spaces(item: parsed.Expression) -> list[parsed.Expression]:
    if not isinstance(item, parsed.TextChunk):
        return [item]
    return [parsed.TextChunk(text) for text in re.findall(r"\s+|\S+", item.text)]


def _words(pieces: Iterable[Piece]) -> Form:
    words: list[list[Piece]] = [[]]
    for is_text, group in itertools.groupby(pieces, lambda piece: isinstance(piece, str)):
        if not is_text:
            words[-1] += group
            continue
        first, *later = re.split(r"\s+", "".join(map(str, group)))
        words[-1].append(first)
        words += ([text] for text in later)
    return tuple(word for word in (tuple(filter(None, word)) for word in words) if word)


def _as_said(form: Form) -> Form:
    """The form with each number as a word of its own, and what follows it in letters."""
    said: list[Piece] = []
    is_after_a_number = False
    for word in form:
        for piece in word:
            if is_after_a_number and isinstance(piece, str):
                piece = _SIGNS_AFTER_A_NUMBER.get(piece, piece).removeprefix("-")
            is_after_a_number = isinstance(piece, Slot) and isinstance(piece.values, RangeSlotList)
            said += (piece, " ") if is_after_a_number else (piece,)
        said.append(" ")
    return _words(said)


def _limited(forms: Iterable[_Item]) -> list[_Item]:
    found = list(itertools.islice(forms, _MOST_FORMS + 1))
    if len(found) > _MOST_FORMS:
        raise ValueError(f"a word has over {_MOST_FORMS:,} forms; put spaces in it")
    return found
