"""Pronunciations for whatever a user types, from their lexicon, the model's dictionary, or rules."""

import unicodedata
from collections.abc import Collection
from itertools import zip_longest
from typing import Literal

from asr.errors import GrammarError
from asr.lexicon import spelling
from asr.lexicon.dictionary import Dictionary, english_dictionary

Units = Literal["english", "lexicon", "letters", "words"]


class Lexicon:
    """`guessed` collects the words that were pronounced by rule, with the result."""

    def __init__(self, units: Units, dictionary: Dictionary | None, overrides: Dictionary | None = None) -> None:
        self._units = units
        self._dictionary = english_dictionary() if units == "english" else dictionary or Dictionary([])
        self._overrides = [own for own in (overrides, dictionary if units == "english" else None) if own]
        self.guessed: dict[str, str] = {}

    def pronounce(self, token: str) -> list[str]:
        """Each way to say `token`, as phones with spaces between. Empty if there is none."""
        word = spelling.fold(token)
        if self._overrides and (own := self._overridden(word) or self._overridden(_bare(word))):
            return own
        if self._units == "english":
            return self._pronounce_english(token, word)
        found = self._dictionary.lookup(word) or self._dictionary.lookup(_bare(word))
        if found or self._units == "words":
            return found
        if self._units == "letters":
            letters = [letter for letter in word if unicodedata.category(letter)[0] in "LMN"]
            return [" ".join(letters)] if letters else []
        return self._guess(_bare(word))

    def _pronounce_english(self, token: str, word: str) -> list[str]:
        lookup = self._dictionary.lookup
        if (token.islower() or len(word) > 3) and spelling.is_plain(word) and (found := lookup(word)):
            return found
        bare = word if spelling.has_symbol(word) else spelling.strip_accents(_bare(word))
        found = lookup(word) + lookup(bare) + (lookup(bare + ".") if len(bare) == 1 else [])
        initials = token.isupper() and len(bare) <= 3
        readings = spelling.abbreviation(token) or (spelling.english_readings(token) if initials or not found else [])
        variants = [spelling.combinations(map(self._plain_word, reading.split())) for reading in readings]
        # Each reading gets its first variant in before any gets its second.
        found += (phones for row in zip_longest(*variants) for phones in row if phones)
        return list(dict.fromkeys(found))[: spelling.MOST_READINGS]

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


def _bare(word: str) -> str:
    return word if word.isalnum() else spelling.strip_punctuation(word)


def in_phone_set(dictionary: Dictionary, phones: Collection[str]) -> Dictionary:
    """The same dictionary in the model's spelling of its phones, which may differ in case and in stress marks."""
    names = {phone.lower(): phone for phone in phones}

    def respell(phone: str) -> str:
        return phone if phone in phones else names.get(phone.lower()) or names.get(phone.lower().rstrip("012"), phone)

    return Dictionary.of((word, " ".join(map(respell, said.split()))) for word, said in dictionary)


def unpronounceable(words: Collection[str], cause: str = "no pronunciation for") -> GrammarError:
    return GrammarError(f"{cause}: {', '.join(words)}; give lines of `word PHONE PHONE ...` with --lexicon FILE")
