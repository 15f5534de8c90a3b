"""The words that people may say instead of what a list or grammar allows, and what they say while they think."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import islice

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
_OPPOSITES = (("on", "off"), ("in", "out"), ("up", "down"), ("open", "close"), ("start", "stop"), ("more", "less"))
_OPPOSING_PREFIXES = ("un", "dis", "de", "en", "in")  # unlock, disarm, deactivate; enable and disable, and so on
_SHORTEST_STEM = 3
_FUNCTION_WORDS = 30
_FILLED_PAUSES = ["AH M", "AH", "ER", "M"]  # um, uh, er, hmm
# As people vary them, or a model mishears them.
VARIED_FILLED_PAUSES = {"um": ["AA M", "AE M", "AO M", "AH N", "AE N"], "uh": ["AA"]}
_LIKE_A_FILLED_PAUSE = re.compile(r"(HH )?(AH|AA|AE|AO|EH|ER)( M| N| N D)?|(HH )?M")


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
    """A model often hears "and" or "ah" for one."""
    return bool(_LIKE_A_FILLED_PAUSE.fullmatch(sound))


def is_function_word(word: str) -> bool:
    """Whether it is so common that people often swallow it."""
    return word in _function_words()


@cache
def _function_words() -> frozenset[str]:
    with resources.COMMON_WORDS.open(encoding="utf-8") as lines:
        return frozenset(map(str.strip, islice(lines, _FUNCTION_WORDS)))


def opposites(word: str) -> set[str]:
    """The spellings that its opposite may have. Most are no words."""
    stems = {word, *(word.removeprefix(prefix) for prefix in _OPPOSING_PREFIXES)}
    prefixed = {prefix + stem for stem in stems if len(stem) >= _SHORTEST_STEM for prefix in ("", *_OPPOSING_PREFIXES)}
    return prefixed.union(*(pair for pair in _OPPOSITES if word in pair)) - {word}


def is_number(word: str) -> bool:
    return word in NUMBERS or word.isdecimal()
