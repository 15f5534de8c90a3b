"""What the HMMs stand for: phones from a dictionary, letters, or parts of whole words."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from asr.acoustic.phones import SILENCE_NAME, PhoneSet
from asr.corpora.utterance import Utterance
from asr.errors import SaysoError
from asr.lexicon.dictionary import Dictionary, english_dictionary
from asr.lexicon.lexicon import Lexicon, Units, in_phone_set
from asr.lexicon.rivals import filled_pauses
from asr.lexicon.spelling import label
from asr.training.recipe import UnitsRecipe

_MOST_WHOLE_WORDS = 150
_ENGLISH_SHARE = 0.85
_FRAMES_PER_PART = 12
_SILENCE_STATES = 3
_MOST_VARIANTS = 24

DESCRIPTIONS = {
    "english": "English phones from CMUdict, since the transcripts are English",
    "lexicon": "the phones of your lexicon",
    "letters": "letters, since there is no lexicon and the transcripts are not English",
    "words": "whole-word models, since a few labels recur and they need not spell the sounds",
}


@dataclass(frozen=True)
class Vocabulary:
    """The corpus's words, spelt in the model's units."""

    units: Units
    dictionary: Dictionary | None
    phones: PhoneSet
    pronunciations: dict[str, list[str]]  # for each word of the transcripts that has any
    guessed: dict[str, str]

    @property
    def fillers(self) -> list[list[int]]:
        """The phones of each filled pause."""
        return [[self.phones.numbers[name] for name in said.split()] for said in filled_pauses(self.units)]


def choose_units(utterances: Sequence[Utterance], dictionary: Dictionary | None) -> Units:
    if dictionary:
        return "lexicon"
    texts = Counter(tuple(map(label, utterance.words)) for utterance in utterances if utterance.words)
    words = Counter(word for text, count in texts.items() for word in text * count)
    if len(words) <= _MOST_WHOLE_WORDS and texts.total() >= 2 * len(texts) and words.total() <= 2.5 * texts.total():
        return "words"
    english = english_dictionary()
    known = sum(count for word, count in words.items() if english.lookup(word))
    return "english" if known >= _ENGLISH_SHARE * words.total() else "letters"


def whole_word_dictionary(lengths: Mapping[str, list[float]]) -> Dictionary:
    """The dictionary of a whole-word model.

    Each word is a chain of parts of its own, as many as its usual length in frames calls for.
    """
    counts = {word: min(max(round(np.median(frames) / _FRAMES_PER_PART), 2), 10) for word, frames in lengths.items()}
    return Dictionary.of((word, " ".join(f"{word}/{part}" for part in "abcdefghij"[:n])) for word, n in counts.items())


def build_vocabulary(words: set[str], units: Units, dictionary: Dictionary | None, recipe: UnitsRecipe) -> Vocabulary:
    if units == "lexicon" and not dictionary:
        raise SaysoError("the recipe asks for the units of a lexicon; give one with --lexicon FILE")
    english = english_dictionary().phones()
    if dictionary and not recipe.tonal and {phone.rstrip("012") for phone in dictionary.phones()} <= english:
        dictionary = in_phone_set(dictionary, english)  # CMUdict's stress marks would only thin the data
    lexicon = Lexicon(units, dictionary)
    pronunciations = {word: said[:_MOST_VARIANTS] for word in sorted(words) if (said := lexicon.pronounce(word))}
    names = {phone for said in pronunciations.values() for variant in said for phone in variant.split()}
    names |= (english if units == "english" else set()) | (dictionary.phones() if dictionary else set())
    ordered = sorted(names - {SILENCE_NAME})
    states = (recipe.final_states if recipe.tonal and name[-1].isdigit() else recipe.states for name in ordered)
    phones = PhoneSet((SILENCE_NAME, *ordered), (_SILENCE_STATES, *states))
    return Vocabulary(units, dictionary, phones, pronunciations, lexicon.guessed)
