"""A range of numbers as English words, in which every number shares its parts with the others."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from hassil.intents import RangeSlotList

from asr.grammar.graph import addend_tag, sum_tag
from asr.grammar.rules import Choice, Expansion, Repeat, Series, Tag, Token
from asr.lexicon import context
from asr.lexicon.numbers import count
from asr.lexicon.readings import phrases

LARGEST = 999_999
_MOST_NUMBERS = 200_000
_AND_PROBABILITY = 0.3

Share = Callable[[Hashable, Callable[[], Expansion]], Expansion]  # makes a rule of an expansion, once for each key


class _Part(NamedTuple):
    words: str
    value: Decimal


_Parts = tuple[_Part, ...]
_AND = _Part("and", Decimal(0))


def numbers_of(values: RangeSlotList) -> list[Decimal]:
    numbers = list(itertools.islice(values.get_numbers(), _MOST_NUMBERS + 1))
    if len(numbers) > _MOST_NUMBERS:
        raise ValueError(f"the range from {values.start} to {values.stop} has over {_MOST_NUMBERS:,} numbers")
    return [Decimal(str(round(number, 1))) for number in numbers]


def spoken_range(numbers: Iterable[Decimal], slot: str, multiplier: Decimal, share: Share) -> Expansion:
    """The expansion of a range of numbers.

    Each part has a tag with its value, and the slot's tag is their sum. All numbers are equally likely.
    """

    def rest_of(endings: frozenset[_Parts], is_first: bool = False) -> Expansion:
        def make() -> Expansion:
            by_first = defaultdict[_Part, set[_Parts]](set)
            for ending in filter(None, endings):
                by_first[ending[0]].add(ending[1:])
            options = [
                (float(len(rests)), Series((said(part, is_first), rest_of(frozenset(rests)))))
                for part, rests in sorted(by_first.items())
            ]
            return Choice((*options, *[(1.0, Series(()))] * (() in endings)))

        return share((endings, is_first), make)

    def said(part: _Part, is_first: bool) -> Expansion:
        first, *others = part.words.split()
        opening = context.ARTICLE if first == "one" and others else context.NUMBER
        marks = [opening if is_first else context.NUMBER_GOES_ON, *[context.NUMBER_GOES_ON] * len(others)]
        tokens = tuple(Token(f"{word} {mark}") for word, mark in zip((first, *others), marks, strict=True))
        return (
            Repeat(tokens[0], 0, 1, _AND_PROBABILITY)
            if part == _AND
            else Series((*tokens, Tag(addend_tag(part.value))))
        )

    return Series((rest_of(frozenset(map(_parts, numbers)), is_first=True), Tag(sum_tag(slot, multiplier))))


def in_words(number: Decimal) -> str:
    return " ".join(part.words for part in _parts(number) if part != _AND)


def _parts(number: Decimal) -> _Parts:
    sign, whole = -1 if number < 0 else 1, int(abs(number))
    thousands, hundreds, below = whole // 1000 * 1000, whole % 1000 // 100 * 100, whole % 100
    small = [below] if below < 20 else [below // 10 * 10, below % 10]
    parts = [_Part("minus", Decimal(0))] * (sign < 0)
    parts += (_Part(_name(value), Decimal(sign * value)) for value in (thousands, hundreds) if value)
    parts += [_AND] * (whole > below > 0)
    parts += (_Part(_name(value), Decimal(sign * value)) for value in small if value or not whole)
    if fraction := abs(number) - whole:
        parts.append(_Part(f"point {_name(int(10 * fraction))}", sign * fraction))
    return tuple(parts)


@cache
def _name(number: int) -> str:
    return next(phrases(count(number)))
