"""Typed words: their case, accents and punctuation, and the signs among them that are spoken."""

import re
import unicodedata

CURRENCIES = {  # one, several, a hundredth, and several of those
    "$": ("dollar", "dollars", "cent", "cents"),
    "€": ("euro", "euros", "cent", "cents"),
    "£": ("pound", "pounds", "penny", "pence"),
    "¥": ("yen", "yen", "sen", "sen"),
    "₹": ("rupee", "rupees", "paisa", "paise"),
}
SIGNS = {
    "&": ("and",),
    "+": ("plus",),
    "−": ("minus",),
    "±": ("plus or minus", "plus minus"),
    "×": ("times", "by"),
    "÷": ("divided by",),
    "=": ("equals",),
    "%": ("percent",),
    "@": ("at",),
    "°": ("degrees", "degree"),
    "#": ("pound", "hash", "number", "pound sign"),
    "*": ("star", "asterisk"),
    "/": ("slash",),
    "№": ("number",),
    "§": ("section",),
    "¢": ("cents", "cent"),
    "♯": ("sharp",),
    "♭": ("flat",),
} | {sign: (names[1], names[0], f"{names[0]} sign") for sign, names in CURRENCIES.items()}
DASHES = "-–—"
JOINER = "\u00a0"  # between the words of an enrolled phrase; no typed word holds it, since it is white space

_QUOTES = str.maketrans("\u2019\u2018\u02bc`\u00b4", "'''''")
_UNACCENTED = str.maketrans({"ß": "ss", "æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "th", "þ": "th"})
_NUMBER_START = re.compile(r"(?<![\w.])(?:[-–]\.?|\.)(?=[\d$€£])")
_PLAIN_TEXT = re.compile(r"[\w\s.,;:!?'\"()-]*")
_SILENT_MARKS = "`´\u200c\u200d"  # quotation marks by another name, and the joiners that some scripts need
_MARKUP = "[]{}\\"


def fold(word: str) -> str:
    """The form under which a word is looked up."""
    return (word if word.isascii() else unicodedata.normalize("NFC", word).translate(_QUOTES)).lower()


def strip_punctuation(word: str) -> str:
    """The token without the punctuation around it. Signs stay, and so does the minus or point that begins a number."""
    if word.isalnum():
        return word
    kept = [i for i, character in enumerate(word) if character in SIGNS or unicodedata.category(character)[0] in "LMN"]
    if not kept:
        return ""
    number = _NUMBER_START.search(word)
    return word[number.start() if number and number.end() == kept[0] else kept[0] : kept[-1] + 1]


def label(word: str) -> str:
    """The form under which two typed words are spelt alike."""
    return fold(strip_punctuation(word) or word)


def labels(text: str) -> tuple[str, ...]:
    return tuple(label(word) for word in text.split() if is_spoken(word))


def is_spoken(token: str) -> bool:
    return bool(strip_punctuation(token))


def unspoken_signs(text: str) -> str:
    """The characters that are neither read aloud nor ordinary punctuation."""
    if _PLAIN_TEXT.fullmatch(text):
        return ""
    odd = (c for c in text if c in _MARKUP or (unicodedata.category(c)[0] in "SC" and not c.isspace()))
    return "".join(dict.fromkeys(c for c in odd if c not in SIGNS and c not in _SILENT_MARKS))


def strip_accents(word: str) -> str:
    """The text without accents. Fractions and raised digits keep their form, which says how they are read."""
    parts = (c if unicodedata.category(c) in ("No", "So") else unicodedata.normalize("NFKD", c) for c in word)
    letters = "".join(parts).translate(_QUOTES)
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).translate(_UNACCENTED)
