"""The one place where bytes become text."""

import codecs
import re
import unicodedata

from asr.errors import SaysoError
from asr.notices import notice

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

_LETTER = "[A-Za-zÀ-ÖØ-öø-ÿŠšŽžŒœŸ]"
_ACCENTED = "[À-ÖØ-öø-ÿŠšŽžŒœŸ]"
_VOWEL = "[aeiouyáéíóúý]"
# What the text of another code page turns into when it is read as Windows-1252, and Western languages do not write.
_GARBLED = (
    r"[^\x00-\x7f]{4}",  # Cyrillic, Greek, Chinese
    rf"\b{_ACCENTED}{{2,}}\b",  # their short words
    "Ã[\x80-\xbf]",  # UTF-8 that is damaged elsewhere
    # Mac Roman
    "[a-z][À-ÖØ-ÞŠŽŒŸ]|Ÿ[a-z]",  # cafŽ, MŸller
    rf"[A-Z]Š[a-z]|\bŽ(?!{_VOWEL})",  # KŠse, Žcole
    rf"{_LETTER}[‚ƒ„†‡ˆ‰‹‘“”•˜™›¡-¬¯-³¶¸-¿÷]{_LETTER}",  # m‡s, h™tel
    rf"(?<!{_VOWEL})[šž](?!{_VOWEL})",  # schšn
    # Central European
    rf"{_LETTER}[‡¹¾¿ˆ]|{_LETTER}{{2}}(?<![cdkm]m)³",  # w¹¿, stó³
    rf"(?<!\w)[‡³¹¾ˆ]{_LETTER}|³¹",  # ³ódŸ, w³¹cz
    r"¿[^?¿\n]*+(?!\?)",  # ¿aba, which is no Spanish question
    r"\bœ(?![iu])|[aeiouê]æ",  # œpij, piêæ
    rf"ñ(?!{_VOWEL})|õ\b",  # koñ, esõ
    rf"[ìù]{_LETTER}|[Èè]{_VOWEL}",  # svìtlo, dùm, èaj
    rf"{_VOWEL}ø{_VOWEL}|\b[ptk]ø[íi]",  # dveøe, tøi
)


def decode(data: bytes, name: str, error: type[SaysoError] = SaysoError, declared: str | None = None) -> str:
    encoding = _marked_encoding(data) or declared
    try:
        text = data.decode(encoding) if encoding else _decode_unmarked(data, name)
    except LookupError:
        raise error(f"{name}: unknown encoding {encoding!r}") from None
    except UnicodeError:
        cause = f"not valid {encoding}" if encoding else "neither Unicode nor a Western Windows code page"
        raise error(f"{name}: {cause}; save it as UTF-8 text") from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise error(f"{name}:{line}: holds a NUL byte (0x00), so it is not a text file, or a damaged one")
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")
    return unicodedata.normalize("NFC", text)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows in the zero bytes beside its ASCII characters.
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if bool(even) != bool(odd) and len(data) % 2 == 0 and not _has_stray_zeros(data[:200]):
        return "utf-16-be" if even else "utf-16-le"
    return None


def _has_stray_zeros(start: bytes) -> bool:
    """Whether it is text without its zeros, and they are too few to be half of each character."""
    rest = start.replace(b"\0", b"")
    is_text = not re.search(rb"[\x01-\x08\x0e-\x1f]", rest) and "\ufffd" not in rest.decode(errors="replace")[:-1]
    return is_text and start.count(0) < 0.4 * len(start)


def _decode_unmarked(data: bytes, name: str) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeError:
        text = data.decode("cp1252")
        if any(re.search(pattern, text) for pattern in _GARBLED):
            raise
    # Some text is plausible in two code pages, so only the user can tell.
    if word := re.search(r"(?<!\S)[!-~]*+[^\x00-\x7f]\S*", text):
        line = text.count("\n", 0, word.start()) + 1
        notice(f"{name}:{line}: not UTF-8, so read as Windows-1252; if {word[0][:40]!r} is wrong, save it as UTF-8")
    return text
