"""Pronunciations for whatever a user types, from their lexicon, the model's dictionary, or rules."""

import itertools
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Literal

from asr import limits
from asr.errors import GrammarError
from asr.lexicon import readings, spelling
from asr.lexicon.abbreviations import TITLES, UNITS
from asr.lexicon.context import as_typed
from asr.lexicon.dictionary import Dictionary, english_dictionary
from asr.lexicon.readings import END, START, Reading

Units = Literal["english", "lexicon", "letters", "words"]
_MOST_SPELT_OUT = 48


class Variants(list[str]):
    """A token that is read as several words. The search follows `arcs`, (source, target, pronunciations) from START
    to END, which hold every reading. The list itself spells out the commonest, for uses that need no more."""

    arcs: list[tuple[int, int, list[str]]]


class Lexicon:
    """The source of every word's pronunciations.

    `guessed` collects the words that were pronounced by rule, with the result.
    """

    def __init__(self, units: Units, dictionary: Dictionary | None, overrides: Dictionary | None = None) -> None:
        self._units = units
        self._dictionary = english_dictionary() if units == "english" else dictionary or Dictionary()
        self._overrides = [own for own in (overrides, dictionary if units == "english" else None) if own]
        self.guessed: dict[str, str] = {}

    def pronounce(self, token: str) -> list[str]:
        """Each way to say `token`, as phones with spaces between. Empty if there is none."""
        limits.check_compile_time()
        if len(token) > limits.ENTRY_CHARACTERS:
            return []
        found, reading = self._explain(token)
        return self._with_reading(found, reading) if reading else found

    def describe(self, token: str) -> str:
        """How a token is said, for people: phones between slashes, and the words that it is read as."""
        found, reading = self._explain(token)
        if isinstance(reading, str) and " " not in reading and reading == spelling.label(token) and not found:
            found, reading = self._guess(reading), ""
        ways = [*(f"/{phones}/" for phones in found), *([readings.written_out(reading)] if reading else [])]
        return " or ".join(ways) + ", by rule" * (spelling.label(token) in self.guessed) or "no pronunciation"

    def _explain(self, token: str) -> tuple[list[str], Reading]:
        """The pronunciations of the token as it stands, and how else it is read."""
        word = spelling.fold(as_typed(token))
        bare = spelling.strip_punctuation(word)
        if self._overrides and (own := self._overridden(word) or self._overridden(bare)):
            return own, ""
        if self._units == "english":
            return self._explain_english(token, word, bare)
        found = self._dictionary.lookup(word) or self._dictionary.lookup(bare)
        if found or self._units == "words":
            return found, ""
        if self._units == "letters":
            letters = [letter for letter in word if unicodedata.category(letter)[0] in "LMN"]
            return [" ".join(letters)] if letters else [], ""
        return self._guess(bare), ""

    def _explain_english(self, token: str, word: str, bare: str) -> tuple[list[str], Reading]:
        lookup = self._dictionary.lookup
        is_plain = token.isalpha() and len(word) > 1 and word not in TITLES and word not in UNITS
        may_be_initials = token[1:2].isupper()
        if is_plain and not may_be_initials and (found := lookup(word)):
            return found, ""

        from asr.lexicon import english  # most lists are plain words, and need none of its patterns

        bare = spelling.strip_accents(bare)
        found = list(dict.fromkeys(lookup(word) + lookup(bare) + (lookup(bare + ".") if len(bare) == 1 else [])))
        is_settled = found and token == as_typed(token) and not english.has_other_readings(token)
        return found, "" if is_settled else english.reading_of(token)

    def _with_reading(self, found: list[str], reading: Reading) -> list[str]:
        arcs = [(source, target, self._plain_word(word)) for source, target, word in readings.lattice(reading)]
        spelt_out = itertools.chain(found, self._spell_out(reading))
        variants = Variants(dict.fromkeys(itertools.islice(spelt_out, _MOST_SPELT_OUT)))
        if all((source, target) == (START, END) for source, target, _ in arcs) or not variants:
            return list(variants)
        variants.arcs = [arc for arc in [(START, END, found), *arcs] if arc[-1]]
        return variants

    def _spell_out(self, reading: Reading) -> Iterator[str]:
        """The pronunciations of a reading. Each phrase gets its first variant in before any gets its second."""
        phrases = itertools.islice(filter(None, readings.phrases(reading)), _MOST_SPELT_OUT)
        ways = [itertools.product(*map(self._plain_word, phrase.split())) for phrase in phrases]
        return (" ".join(phones) for row in itertools.zip_longest(*ways) for phones in row if phones)

    def _plain_word(self, word: str) -> list[str]:
        return self._overridden(word) or self._dictionary.lookup(word) or self._guess(word)

    def _overridden(self, word: str) -> list[str]:
        return next((found for own in self._overrides if (found := own.lookup(word))), [])

    def _guess(self, word: str) -> list[str]:
        rules = self._dictionary.rules
        phones = self.guessed.get(word) or (rules.pronounce(word) if rules and word else None)
        if not phones:
            return []
        self.guessed[word] = phones
        return [phones]


def in_phone_set(dictionary: Dictionary, phones: Collection[str]) -> Dictionary:
    """The same dictionary in the model's spelling of its phones, which may differ in case and in stress marks."""
    names = {phone.lower(): phone for phone in phones}

    def respell(phone: str) -> str:
        return phone if phone in phones else names.get(phone.lower()) or names.get(phone.lower().rstrip("012"), phone)

    respelt = Dictionary.of((word, " ".join(map(respell, said.split()))) for word, said in dictionary)
    return replace(dictionary, lines=respelt.lines)


def unpronounceable(words: Collection[str], cause: str = "no pronunciation for") -> GrammarError:
    named = ", ".join(word[: limits.ENTRY_CHARACTERS] for word in words)
    return GrammarError(f"{cause}: {named}; give lines of `word PHONE PHONE ...` with --lexicon FILE")
