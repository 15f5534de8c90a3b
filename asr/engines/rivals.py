"""A model's rival words, made ready for the search."""

from functools import cache
from pathlib import Path

from asr import resources
from asr.acoustic.model import Model
from asr.acoustic.phones import PhoneSet
from asr.array_cache import cached_arrays
from asr.lexicon.dictionary import english_dictionary
from asr.lexicon.lexicon import Lexicon
from asr.lexicon.rivals import VARIED_FILLED_PAUSES, common_english_words, ranked_words
from asr.search import rival_tree
from asr.search.rival_tree import RivalTree, rival_arrays


def build_rival_tree(model: Model) -> RivalTree:
    phones = model.acoustics.phones
    if model.units == "english":
        return _english_tree(phones)
    lexicon, known = Lexicon(model.units, model.dictionary), phones.numbers.keys()
    # An enrolled word's phones are too rough for it to be a rival.
    words = [word for word in model.rivals or ranked_words((), model.dictionary) if word not in model.templates]
    said = {word: [sound for sound in lexicon.pronounce(word) if set(sound.split()) <= known] for word in words}
    return RivalTree(rival_arrays(said, phones), phones)


@cache
def _english_tree(phones: PhoneSet) -> RivalTree:
    """Building it would be a fifth of a short run."""
    code = Path(__file__), Path(rival_tree.__file__)
    sources, settings = (resources.DICTIONARY, resources.COMMON_WORDS, *code), (phones.names, VARIED_FILLED_PAUSES)
    arrays = cached_arrays("rivals", sources, lambda: rival_arrays(_english_sounds(), phones), settings)
    return RivalTree(arrays, phones)


def _english_sounds() -> dict[str, list[str]]:
    """One pass over the dictionary is quicker than so many look-ups."""
    # The list ranks words mostly by how often they are written. In talk, the filled pauses come first.
    said = {word: list(VARIED_FILLED_PAUSES.get(word, ())) for word in (*VARIED_FILLED_PAUSES, *common_english_words())}
    for word, sound in english_dictionary():
        if word in said:
            said[word].append(sound)
    return said
