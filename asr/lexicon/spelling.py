"""How people read aloud what they type: case, punctuation, accents, numbers, abbreviations and initials."""

import itertools
import re
import unicodedata
from collections.abc import Iterable

MOST_READINGS = 8
_QUOTES = str.maketrans("\u2019\u2018\u02bc`\u00b4", "'''''")
_UNACCENTED = str.maketrans({"ß": "ss", "æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "th", "þ": "th"})
_SYMBOLS = {"&": "and", "+": "plus", "%": "percent", "@": "at", "=": "equals", "°": "degrees", "#": "number"}
_CURRENCIES = {"$": "dollar", "€": "euro", "£": "pound"}
_ABBREVIATIONS = {
    "dr": ["doctor", "drive"], "st": ["saint", "street"], "mr": ["mister"], "mrs": ["missus"], "ms": ["miz"],
    "prof": ["professor"], "jr": ["junior"], "sr": ["senior"], "ave": ["avenue"], "rd": ["road"], "mt": ["mount"],
    "blvd": ["boulevard"], "dept": ["department"], "vs": ["versus"], "etc": ["et cetera"], "ltd": ["limited"],
    "ft": ["fort", "feet"], "km": ["kilometers"], "kg": ["kilograms"], "ok": ["okay"],
}  # fmt: skip
_PART = re.compile(
    r"[$€£]?\d+(?:,\d{3})*(?:[.:]\d+)?(?:(?i:st|nd|rd|th)\b)?"  # a number
    r"|[A-Z]+(?![a-z])(?:'[A-Za-z]+)?|[^\W\d_][^\W\d_A-Z]*(?:'[^\W\d_]+)*"  # capitals, or a word up to the next capital
    r"|[&+%@=°#]"
)


def fold(word: str) -> str:
    """The form under which a word is looked up."""
    return (word if word.isascii() else unicodedata.normalize("NFC", word).translate(_QUOTES)).lower()


def strip_punctuation(word: str) -> str:
    kept = [i for i, character in enumerate(word) if unicodedata.category(character)[0] in "LMN"]
    return word[kept[0] : kept[-1] + 1] if kept else ""


def label(word: str) -> str:
    """The form under which two typed words are the same word."""
    return fold(strip_punctuation(word) or word)


def labels(text: str) -> tuple[str, ...]:
    return tuple(label(word) for word in text.split() if is_spoken(word))


def is_plain(word: str) -> bool:
    """Whether a folded word can only be read as it stands."""
    return word.isalpha() and len(word) > 1 and word not in _ABBREVIATIONS


def has_symbol(token: str) -> bool:
    return not _SYMBOLS.keys().isdisjoint(token)


def is_spoken(token: str) -> bool:
    return token.isalnum() or has_symbol(token) or any(map(str.isalnum, token))


def strip_accents(word: str) -> str:
    letters = unicodedata.normalize("NFKD", word.translate(_QUOTES))
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).translate(_UNACCENTED)


def abbreviation(token: str) -> list[str]:
    return _ABBREVIATIONS.get(fold(strip_punctuation(token)), [])


def combinations(choices: Iterable[list[str]]) -> list[str]:
    """The first few ways to pick one of each, joined by spaces."""
    return [" ".join(picked) for picked in itertools.islice(itertools.product(*choices), MOST_READINGS)]


def english_readings(token: str) -> list[str]:
    """A token such as `R2-D2` as plain words. A letter that is said by name is written `r.`, as in CMUdict."""
    plain = strip_accents(token)
    parts = [_part_readings(part) for part in _PART.findall(plain)]
    sign = [["minus"]] if re.match(r"-\d", plain) else []
    return combinations(sign + parts) if parts else []


def _part_readings(part: str) -> list[str]:
    word = part.lower()
    if part in _SYMBOLS:
        return [_SYMBOLS[part]]
    if part[0] in _CURRENCIES:
        unit = _CURRENCIES[part[0]] + "s" * (part[1:] != "1")
        return [f"{amount} {unit}" for amount in _number_readings(word[1:])]
    if part[0].isdecimal():
        return _number_readings(word)
    if word in _ABBREVIATIONS:
        return _ABBREVIATIONS[word]
    if not (word.isascii() and word.isalpha()):
        return [word]
    spelt = " ".join(letter + "." for letter in word)
    if len(word) == 1 or not re.search("[aeiouy]", word):
        return [spelt]
    return [spelt, word] if part.isupper() and len(word) <= 5 else [word]


def _number_readings(number: str) -> list[str]:
    digits = number.rstrip("stndrh").replace(",", "")
    if ":" in digits:
        hour, minutes = digits.split(":")
        return combinations([_number_readings(hour), _pair_readings(minutes) or ["o'clock"]])
    if "." in digits:
        whole, fraction = digits.split(".")
        return combinations([_number_readings(whole), ["point"], _digit_readings(fraction)])
    if digits[0] == "0" or len(digits) > 12:
        return _digit_readings(digits) + ["double oh " + _digit_readings(digits[-1])[0]] * (digits[:-1] == "00")
    if not number[-1].isdecimal():
        return _in_words(int(digits), "ordinal")
    readings = _in_words(int(digits))
    if len(digits) in (3, 4) and "," not in number:
        readings += combinations([_in_words(int(digits[:-2])), _pair_readings(digits[-2:]) or ["hundred"]])
    return list(dict.fromkeys(readings + (_digit_readings(digits) if len(digits) > 2 else [])))


def _pair_readings(pair: str) -> list[str]:
    """The second half of a year or a time; nothing for 00."""
    return [] if not pair.strip("0") else _digit_readings(pair)[-1:] if pair[0] == "0" else _number_readings(pair)


def _digit_readings(digits: str) -> list[str]:
    said = " ".join(_in_words(int(digit))[0] for digit in digits)
    return list(dict.fromkeys([said, said.replace("zero", "oh")]))


def _in_words(number: int, form: str = "cardinal") -> list[str]:
    from num2words import num2words

    british = " ".join(re.findall("[a-z]+", num2words(number, to=form)))
    return list(dict.fromkeys([british.replace(" and ", " "), british]))
