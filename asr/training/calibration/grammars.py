"""Made-up grammars for held-out sentences: templates with slots, loops of words, and keywords amid garbage."""

from collections.abc import Iterator, Sequence
from enum import Enum, unique
from typing import NamedTuple

from asr.grammar import rules
from asr.grammar.automaton import expansion_graph
from asr.grammar.rules import Choice, Expansion, Garbage, Repeat, Series, Tag
from asr.training.augmentation.chance import Range, happens
from asr.training.calibration.lists import Task
from asr.training.calibration.pieces import Said, Words
from asr.training.calibration.words import WordPicker, with_word
from confidence.uses import NearMiss

_LOOP_SHARE = 0.17
_GARBAGE_SHARE = 0.13
_BY_TAGS_SHARE = 0.5  # of the templates
_COUNTED_SHARE = 0.15
_MOST_OTHER_WORDS = 4
_NEAR_MISS_SHARE = 0.6

_LOOP_WORDS = Range(3, 30)
_KEYWORDS = Range(1, 6)
_PART_WORDS = (1, 1, 2, 2, 3)
_CONTENT_PHONES = 4  # a part with a word this long is likely to be a slot
_CONTENT_SLOT_SHARE = 0.65
_OTHER_SLOT_SHARE = 0.05
_SLOT_VALUES = Range(2, 25)
_CARRIER_VALUES = Range(1, 4)
_OPTIONAL_SHARE = 0.25
_UNSAID_SHARE = 0.25  # of the gaps between parts, which get an optional slot that nobody says
_ONE_WORD_SHARE = 0.3  # of a part's other values, which differ from it in only its longest word
_SIMILAR_SHARE = 0.06  # of the parts and loops, in which a word has a rival one sound away


@unique
class _Stray(Enum):
    """How an OOV sentence differs from its template, and the share that do so."""

    VALUE = 0.55  # a slot lacks what is said
    EVERYTHING = 0.15
    MORE = 0.12  # more is said than the template has
    LESS = 0.08
    WORDING = 0.1  # any part lacks what is said


class _Part(NamedTuple):
    values: list[Words]  # what is said comes first
    is_slot: bool
    is_optional: bool = False


class GrammarMaker:
    """A maker of grammars."""

    def __init__(self, picker: WordPicker) -> None:
        self._picker = picker
        self._rng = picker.rng

    def tasks(self, pieces: Sequence[Said]) -> Iterator[Task]:
        """A grammar for each piece, of which about half accept it. Some get a second, which is one word off."""
        rng = self._rng
        for index, piece in enumerate(pieces):
            text, is_accepted, kind = piece.words or self._picker.phrase(5), happens(rng, 0.5), rng.random()
            if kind < _LOOP_SHARE:
                yield Task(expansion_graph(self._loop(text, is_accepted)), [index])
            elif kind < _LOOP_SHARE + _GARBAGE_SHARE:
                yield Task(expansion_graph(self._keywords(text, is_accepted)), [index])
            else:
                yield self._sentence_task(index, text, text, is_accepted)
            if piece.clear and happens(rng, _NEAR_MISS_SHARE):
                near_miss = list(NearMiss)[rng.integers(len(NearMiss))]
                yield self._sentence_task(index, text, self._picker.near_miss(text, piece.place(rng), near_miss), True)

    def _sentence_task(self, index: int, said: Words, text: Words, is_accepted: bool) -> Task:
        if is_accepted and happens(self._rng, _COUNTED_SHARE):
            return Task(expansion_graph(self._counted(said, text)), [index])
        by_tags = happens(self._rng, _BY_TAGS_SHARE)
        return Task(expansion_graph(self._template(text, is_accepted, by_tags)), [index], by_tags)

    def _counted(self, said: Words, text: Words) -> Expansion:
        """As many words as the text has, each from the same few, as in a number of seven digits."""
        words = [*text, *(said if len(said) != len(text) else ()), *self._scrambled(text[:_MOST_OTHER_WORDS])]
        return Repeat(_choice([(word,) for word in words]), len(text), len(text))

    def _loop(self, text: Words, is_accepted: bool) -> Expansion:
        picker = self._picker
        count = round(_LOOP_WORDS.draw_log(self._rng))
        words = [*text, *self._scrambled(tuple(picker.pick(text) for _ in range(count)))]
        words += (word for value in self._similar_values(text) for word in value)
        missing = None if is_accepted else picker.pick(text)
        return Repeat(_choice([(word,) for word in words if word != missing] or [picker.phrase(1)]), 1, None)

    def _keywords(self, text: Words, is_accepted: bool) -> Expansion:
        at = self._longest_word(text) if happens(self._rng, 0.4) else int(self._rng.integers(len(text)))
        keyword = text[at : at + 1 + happens(self._rng, 0.3)]
        others = [self._scrambled(keyword) for _ in range(round(_KEYWORDS.draw_log(self._rng)))]
        return Series((Garbage(), _choice([keyword, *others[1:]] if is_accepted else others), Garbage()))

    def _template(self, text: Words, is_accepted: bool, by_tags: bool) -> Expansion:
        parts = self._parts(text)
        if not is_accepted:
            parts = self._strayed(parts, by_tags)
        items: list[Expansion] = []
        for part in parts:
            items += self._unsaid(text)
            choice = _choice(part.values, part.is_slot)
            items.append(Repeat(choice, 0, 1) if part.is_optional else choice)
        return Series((*items, *self._unsaid(text)))

    def _parts(self, text: Words) -> list[_Part]:
        """A text in parts. The longest is a slot that must be said."""
        rng, chunks = self._rng, []
        while text:
            count = rng.choice(_PART_WORDS)
            chunks.append(text[:count])
            text = text[count:]
        lengths = [max(map(self._picker.length, chunk)) for chunk in chunks]
        parts = []
        for index, chunk in enumerate(chunks):
            is_main = index == lengths.index(max(lengths))
            slot_share = _CONTENT_SLOT_SHARE if lengths[index] >= _CONTENT_PHONES else _OTHER_SLOT_SHARE
            is_slot = is_main or happens(rng, slot_share)
            count = round((_SLOT_VALUES if is_slot else _CARRIER_VALUES).draw_log(rng))
            values = [chunk, *(self._other_value(chunk) for _ in range(count - 1)), *self._similar_values(chunk)]
            parts.append(_Part(values, is_slot, not is_main and happens(rng, _OPTIONAL_SHARE)))
        return parts

    def _strayed(self, parts: list[_Part], by_tags: bool) -> list[_Part]:
        """The parts, changed so that they no longer accept the text.

        Where tags are judged, only slots count: other wording has no clear answer.
        """
        rng = self._rng
        how = list(_Stray)[rng.choice(len(_Stray), p=[stray.value for stray in _Stray])]
        if how is _Stray.EVERYTHING:
            return [part._replace(values=[self._scrambled(value) for value in part.values]) for part in parts]
        eligible = [at for at, part in enumerate(parts) if part.is_slot or (how is not _Stray.VALUE and not by_tags)]
        at = int(rng.choice(eligible))
        part = parts[at]
        if how is _Stray.MORE and len(parts) > 1:
            changed = []
        elif how is _Stray.LESS:
            changed = [part, _Part([self._scrambled(value) for value in part.values], part.is_slot)]
        else:
            others = [value for value in part.values if value != part.values[0]]
            changed = [part._replace(values=others or [self._other_value(part.values[0])])]
        return [*parts[:at], *changed, *parts[at + 1 :]]

    def _unsaid(self, text: Words) -> list[Expansion]:
        if not happens(self._rng, _UNSAID_SHARE):
            return []
        picker, count = self._picker, round(_CARRIER_VALUES.draw_log(self._rng))
        values = [(picker.short_word(),) if happens(self._rng, 0.5) else picker.phrase(2) for _ in range(count)]
        return [Repeat(_choice(values, tagged=True), 0, 1)]

    def _other_value(self, value: Words) -> Words:
        rng, picker = self._rng, self._picker
        if happens(rng, _ONE_WORD_SHARE):
            at = self._longest_word(value)
            return with_word(value, at, picker.as_long_as(value[at]))
        return self._scrambled(value) if happens(rng, 0.6) else picker.phrase(2)

    def _similar_values(self, value: Words) -> list[Words]:
        """A value one sound away, or mostly none: whoever writes a grammar avoids these."""
        at = int(self._rng.integers(len(value)))
        return [with_word(value, at, self._picker.similar_to(value[at]))] * happens(self._rng, _SIMILAR_SHARE)

    def _longest_word(self, value: Words) -> int:
        return max(range(len(value)), key=lambda at: self._picker.length(value[at]))

    def _scrambled(self, value: Words) -> Words:
        return tuple(map(self._picker.as_long_as, value))


def _choice(values: list[Words], tagged: bool = False) -> Expansion:
    texts = dict.fromkeys(map(" ".join, values))
    return Choice(
        tuple((1.0, Series((rules.Words(text), Tag(text))) if tagged else rules.Words(text)) for text in texts)
    )
