"""The share of words pronounced wrongly by rules that were learnt from the other nine tenths of CMUdict."""

import random

from asr.lexicon.dictionary import english_dictionary
from asr.lexicon.letter_to_sound import LetterToSound

dictionary = english_dictionary()
words = sorted({word for word, _ in dictionary if word.replace("'", "").isalpha()})
held_out = set(random.Random(1).sample(words, len(words) // 10))
rules = LetterToSound(entry for entry in dictionary if entry[0] not in held_out)
wrong = sum(rules.pronounce(word) not in dictionary.lookup(word) for word in held_out)
print(f"{wrong / len(held_out):.1%} of {len(held_out):,} held-out words are wrong")
