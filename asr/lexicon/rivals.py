"""The words that people may say instead of what a list or grammar allows, and what they say while they think."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cache

from asr import resources
from asr.lexicon.dictionary import Dictionary
from asr.lexicon.lexicon import Units
from asr.lexicon.spelling import label

MOST_RIVALS = 20_000
# The classes of English words that are treated apart.
ARTICLES = frozenset(("a", "an", "the"))
NUMBERS = frozenset(
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen "  # noqa: SIM905
    "seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety".split()
)
_FUNCTION_WORDS = 30
_FILLED_PAUSES = ["AH M", "AH", "ER", "M"]  # um, uh, er, hmm
_LIKE_A_FILLED_PAUSE = re.compile(r"(HH )?(AH|AA|AE|AO|EH|ER)( M| N| N D)?|(HH )?M")


@cache
def common_english_words() -> tuple[str, ...]:
    """The commonest first."""
    return tuple(resources.COMMON_WORDS.read_text(encoding="utf-8").split())


def ranked_words(transcribed: Iterable[str], dictionary: Dictionary | None) -> tuple[str, ...]:
    """The rivals of a model that is not English: a corpus's words by their count, then its lexicon's shortest."""
    counted = [word for word, _ in Counter(map(label, transcribed)).most_common()]
    others = sorted((word for word, _ in dictionary), key=len) if dictionary else []
    return tuple(dict.fromkeys(counted + others))[:MOST_RIVALS]


def filled_pauses(units: Units) -> list[str]:
    """Their pronunciations. Only those of English are known."""
    return _FILLED_PAUSES if units == "english" else []


def is_like_a_filled_pause(sound: str) -> bool:
    """Read speech teaches a model no "um", so it often hears "and" or "ah" for one."""
    return bool(_LIKE_A_FILLED_PAUSE.fullmatch(sound))


def is_function_word(word: str) -> bool:
    """Whether it is so common that people often swallow it."""
    return word in common_english_words()[:_FUNCTION_WORDS]


def is_number(word: str) -> bool:
    return word in NUMBERS or word.isdecimal()
