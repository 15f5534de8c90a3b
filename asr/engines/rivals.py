"""A model's rival words, made ready for the search."""

from functools import cache

from asr.acoustic.model import Model
from asr.acoustic.phones import PhoneSet
from asr.lexicon.dictionary import english_dictionary
from asr.lexicon.lexicon import Lexicon
from asr.lexicon.rivals import VARIED_FILLED_PAUSES, common_english_words, ranked_words
from asr.search.rival_tree import RivalTree


def build_rival_tree(model: Model) -> RivalTree:
    phones = model.acoustics.phones
    if model.units == "english":
        return _english_tree(phones)
    lexicon, known = Lexicon(model.units, model.dictionary), phones.numbers.keys()
    # An enrolled word's phones are too rough for it to be a rival.
    words = [word for word in model.rivals or ranked_words((), model.dictionary) if word not in model.templates]
    said = {word: [sound for sound in lexicon.pronounce(word) if set(sound.split()) <= known] for word in words}
    return RivalTree(said, phones)


@cache
def _english_tree(phones: PhoneSet) -> RivalTree:
    """One pass over the dictionary is quicker than so many look-ups."""
    # The list ranks words mostly by how often they are written. In talk, the filled pauses come first.
    said = {word: list(VARIED_FILLED_PAUSES.get(word, ())) for word in (*VARIED_FILLED_PAUSES, *common_english_words())}
    for word, sound in english_dictionary():
        if word in said:
            said[word].append(sound)
    return RivalTree(said, phones)
