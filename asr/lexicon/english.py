"""How people read a typed token aloud in English. A letter that is said by name is written `r.`, as in CMUdict."""

import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction

from asr.lexicon import context, numbers
from asr.lexicon.abbreviations import (
    BEFORE_A_NUMBER,
    SCALES,
    SHORT_MONTHS,
    SLASHED,
    TITLES,
    UNITS,
    UNITS_AFTER_A_NUMBER,
)
from asr.lexicon.readings import Reading, either, maybe, then
from asr.lexicon.spelling import CURRENCIES, SIGNS, label, strip_accents, strip_punctuation

_CURRENCY = f"[{''.join(CURRENCIES)}]"
_DIGITS = r"(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)"
_ROMAN = re.compile(r"(?=.)(XL|L?X{0,3})(IX|IV|V?I{0,3})")
_ALL_UNITS = UNITS_AFTER_A_NUMBER | UNITS
_UNIT = "|".join(sorted(map(re.escape, _ALL_UNITS), key=len, reverse=True))
_PLURAL_INITIALS = r"([A-Z]{2,})'?s(?![a-z])"
_LONGEST_INITIALS = 5
_LONGEST_INITIALS_IN_A_DICTIONARY = 3


def has_other_readings(token: str) -> bool:
    """Whether a token that a dictionary has may still be read in a way that it lacks."""
    word = label(token)
    is_short = len(word) <= _LONGEST_INITIALS_IN_A_DICTIONARY
    may_be_initials = token.isupper() and (is_short or bool(_ROMAN.fullmatch(word.upper())))
    return word in TITLES or word in UNITS or may_be_initials or bool(re.fullmatch(_PLURAL_INITIALS, token))


def reading_of(marked: str) -> Reading:
    """The ways in which a token is read aloud. Empty if there is nothing to say."""
    token, _, mark = marked.partition(" ")
    word = label(token)
    plain = _by_parts(strip_punctuation(strip_accents(token)))
    match mark:
        case context.DAY | context.DAY_FIRST:
            day = numbers.day_of_month(int(word.rstrip("stndrh")))
            return day if mark == context.DAY else then(day, maybe("of"))
        case context.MONTH:
            return either(SHORT_MONTHS[word], plain)
        case context.UNIT:
            return either(*UNITS_AFTER_A_NUMBER[word], plain)
        case context.NUMBERED:
            return either(*BEFORE_A_NUMBER[word], plain)
        case context.NUMERAL:
            return either(numbers.roman(token), plain)
        case context.ARTICLE:
            return "a"
        case context.SIGN:
            return either("minus", "dash", "to")
    return plain


def _by_parts(token: str) -> Reading:
    parts, at = [], 0
    while at < len(token):
        found, read = next((found, read) for pattern, read in _PARTS if (found := pattern.match(token, at)))
        parts.append(read(*found.groups("")))
        at = found.end()
    return then(*parts)


def _word(written: str) -> Reading:
    word = written.lower()
    if word in TITLES:
        return either(*TITLES[word])
    if not (word.isascii() and word.isalpha()):
        return word
    spelt = " ".join(letter + "." for letter in word)
    if written != "I" and _ROMAN.fullmatch(written):
        return either(numbers.roman(written), spelt)
    if len(word) == 1 or not re.search("[aeiouy]", word):
        return spelt
    return either(spelt, word) if written.isupper() and len(word) <= _LONGEST_INITIALS else word


def _plural_initials(initials: str) -> Reading:
    """`LEDs`, `TV's`. Some are said as a word: `NASA's`."""
    spelt = " ".join(letter + "." for letter in initials.lower()) + "'s"
    as_word = initials.lower() + "s"
    if not re.search("[AEIOUY]", initials):
        return spelt
    return either(spelt, as_word) if len(initials) <= _LONGEST_INITIALS else as_word


def _numbered(written: str) -> Reading:
    return either(*BEFORE_A_NUMBER[written.lower()], _word(written))


def _unit(written: str) -> Reading:
    names = _ALL_UNITS[written.lower()]
    return either(*names, _word(written)) if written.isascii() and written.isalpha() else either(*names)


def _slashed(first: str, second: str, year: str) -> Reading:
    """Whether the month or the day comes first cannot be known, so both are heard."""
    one, other = int(first), int(second)
    as_dates = [*numbers.dates(year, one, other), *numbers.dates(year, other, one)]
    rest = then(maybe("slash"), numbers.whole(year)) if year else ""
    plain = then(numbers.whole(first), maybe("slash", *["over", "out of"] * (not year)), numbers.whole(second), rest)
    return either(*(numbers.fractions(one, other) if not year else []), *as_dates, plain)


def _iso_date(year: str, month: str, day: str) -> Reading:
    return either(*numbers.dates(year, int(month), int(day)), numbers.telephone([year, month, day]))


def _dotted(written: str) -> Reading:
    """A version, an address or a telephone number."""
    first, *others = (either(numbers.whole(group), numbers.one_by_one(group)) for group in written.split("."))
    return then(first, *(then(either("point", "dot", ""), other) for other in others))


def _vulgar_fraction(sign: str) -> Reading:
    value = Fraction(unicodedata.numeric(sign)).limit_denominator(10)
    return either(*numbers.fractions(value.numerator, value.denominator))


def _money(sign: str, units: str, hundredths: str, scale: str = "") -> Reading:
    return numbers.money(sign, units, hundredths, SCALES.get(scale.lower(), ""))


# The first pattern that matches reads the next part of a token. Its groups are the function's arguments.
_RULES: list[tuple[str, Callable[..., Reading]]] = [
    (rf"^[-–−](?=[\d.]|{_CURRENCY})", lambda: either("minus", "negative")),
    (rf"({_CURRENCY})(?=\.?\d)({_DIGITS}?)(?:\.(\d+))?(?:((?i:bn|[kmb]))\b)?", _money),
    (rf"({_DIGITS})(?:[.,](\d\d))?({_CURRENCY})", lambda units, hundredths, sign: _money(sign, units, hundredths)),
    (r"(\d{4})-(\d\d)-(\d\d)(?!\d)", _iso_date),
    (r"(\d\d?)/(\d\d?)(?:/(\d{4}|\d\d))?(?!\d)", _slashed),
    (r"(\d\d?)[.-](\d\d?)[.-](\d{4})(?!\d)", _slashed),
    (r"([01]?\d|2[0-4]):([0-5]\d)(?!\d)", lambda hour, minutes: numbers.time_of_day(int(hour), minutes)),
    (r"(\d+(?:[-–]\d+)+)(?![\d:]|[.,]\d)", lambda written: numbers.telephone(re.split("[-–]", written))),
    (r"(\d+(?:\.\d+){2,})", _dotted),
    (r"([1-9]0|[12]\d\d0)'?s\b", numbers.decade),
    (r"(\d{1,12})(?i:st|nd|rd|th)\b", lambda digits: numbers.ordinal(int(digits))),
    (rf"({_DIGITS}|(?<!\w))\.(\d+)", numbers.decimal),
    (f"({_DIGITS})", numbers.whole),
    (r"(?<=\d)[-–](?=\d)", lambda: maybe("to", "dash")),
    (r"(?<=\d):(?=\d)", lambda: maybe("to", "by")),
    (r"(?<=\d),(?=\d)", lambda: maybe("point", "comma")),
    (r"(?<=\d)(?=[¼-¾⅐-⅞])(.)", lambda sign: then(maybe("and"), _vulgar_fraction(sign))),
    (r"([¼-¾⅐-⅞])", _vulgar_fraction),
    ("²", lambda: either("squared", "two")),
    ("³", lambda: either("cubed", "three")),
    (rf"(?<=\d)((?i:{_UNIT}))(?![^\W\d])", _unit),
    (rf"^((?i:{'|'.join(map(re.escape, UNITS))}))$", _unit),
    (rf"^((?i:{'|'.join(BEFORE_A_NUMBER)}))\.?(?=\d)", _numbered),
    (rf"^((?i:{'|'.join(SLASHED)}))$", lambda written: either(*SLASHED[written.lower()])),
    (r"^w/(?=\w\w)", lambda: "with"),
    (r"(?<![^\W\d_])([A-Ga-g])#", lambda note: f"{note.lower()}. sharp"),
    (r"#(?=\d)", lambda: either("number", "pound", "hash")),
    (r"#(?=\w)", lambda: either("hashtag", "hash")),
    (r"(?<=\w)/(?=\w)", lambda: maybe("slash")),
    (r"(?<=\w\w)\.(?=\w\w)", lambda: maybe("dot")),
    (r"(?<=\w)_(?=\w)", lambda: maybe("underscore")),
    (f"([{re.escape(''.join(SIGNS))}])", lambda sign: either(*SIGNS[sign])),
    (_PLURAL_INITIALS, _plural_initials),
    # Capitals, or a word up to the next capital.
    (r"([A-Z]+(?![a-z])(?:'[A-Za-z]+)?|[^\W\d_][^\W\d_A-Z²³]*(?:'[^\W\d_]+)*)", _word),
    (r"(?s:.)", lambda: ""),
]
_PARTS = [(re.compile(pattern), read) for pattern, read in _RULES]
