"""Tokens that their neighbours make one read in another way: the `2` of `May 2`, the `g` of `20 g`.

Such a token is looked up with a mark after a space, which no typed token holds.
"""

import re
from collections.abc import Iterable, Sequence

from asr.lexicon.abbreviations import BEFORE_A_NUMBER, SHORT_MONTHS, UNITS_AFTER_A_NUMBER
from asr.lexicon.numbers import MONTHS
from asr.lexicon.spelling import DASHES, is_spoken, label

DAY = "day"
DAY_FIRST = "day-first"
MONTH = "month"
UNIT = "unit"
NUMBERED = "numbered"
NUMERAL = "numeral"
SIGN = "sign"
# Of the words of a number from a range: the first, the first if it may be `a`, and the others.
NUMBER = "number"
ARTICLE = "article"
NUMBER_GOES_ON = "further"
_MAY_NEED_CONTEXT = re.compile(rf"[\d{re.escape(DASHES)}]| I\b")
_DAY = re.compile(r"(0?[1-9]|[12]\d|3[01])(st|nd|rd|th)?")
_MONTHS = {*MONTHS, *SHORT_MONTHS}


def spoken_tokens(text: str) -> list[str]:
    """The tokens of an entry or transcript that are read aloud, marked where their neighbours matter."""
    tokens = text.split()
    if not _MAY_NEED_CONTEXT.search(text):
        return list(filter(is_spoken, tokens))
    marked = (in_context(token, tokens[:at][-1:], tokens[at + 1 :][:1]) for at, token in enumerate(tokens))
    return list(filter(is_spoken, marked))


def may_need_context(token: str) -> bool:
    word = label(token)
    is_abbreviation = word in SHORT_MONTHS or word in UNITS_AFTER_A_NUMBER or _may_name_a_number(token)
    return is_abbreviation or bool(_DAY.fullmatch(word)) or token == "I"


def in_context(token: str, before: Sequence[str], after: Sequence[str]) -> str:
    """The token, marked for its context. `before` and `after` are the tokens that may stand beside it."""
    word = label(token)
    if _DAY.fullmatch(word) and _any_month([*before, *after]):
        return f"{token} {DAY if _any_month(before) else DAY_FIRST}"
    if word in SHORT_MONTHS and _any_number([*before, *after]):
        return f"{token} {MONTH}"
    if word in UNITS_AFTER_A_NUMBER and _any_number(before):
        return f"{token} {UNIT}"
    if _may_name_a_number(token) and any(other[0].isdecimal() for other in after):
        return f"{token} {NUMBERED}"
    if token == "I" and not after and any(name.istitle() for name in before):
        return f"{token} {NUMERAL}"
    if token in DASHES and before and (not after or (_any_number(before) and _any_number(after))):
        return f"{token} {SIGN}"
    return token


def as_typed(marked: str) -> str:
    return marked.partition(" ")[0]


def _may_name_a_number(token: str) -> bool:
    """As `No.` does in `No. 2`. A plain `no` is the word."""
    return token.removesuffix(".").lower() in BEFORE_A_NUMBER and token != "no"


def _any_month(tokens: Iterable[str]) -> bool:
    return any(label(token) in _MONTHS for token in tokens)


def _any_number(tokens: Iterable[str]) -> bool:
    return any(label(token).rstrip("stndrh")[-1:].isnumeric() for token in tokens)
