"""The value of a built-in grammar, from the pieces that a sentence's tags name.

A piece is a number, which is added; `x100` or the like, which multiplies; or the name of a field, to which the number
so far is appended. So "nineteen sixty" is `19 x100 60 year`, and "double five" is `5 digits 5 digits`.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping

_Fields = Mapping[str, str]  # "" for one that was not said
_CURRENCIES = ("USD", "EUR", "GBP")
_DAY_MINUTES = 24 * 60
_LAST_NIGHT_HOUR = 5  # "five at night" is early, and "six at night" late


def value_of(kind: str, pieces: Iterable[str]) -> str:
    return VALUES[kind](_fields(pieces))


def _fields(pieces: Iterable[str]) -> _Fields:
    fields = defaultdict[str, str](str)
    thousands = rest = 0
    for piece in pieces:
        if piece.isdecimal():
            rest += int(piece)
        elif piece == "x100":
            rest *= 100
        elif piece.startswith("x"):
            thousands, rest = thousands + rest * int(piece[1:]), 0
        else:
            fields[piece] += str(thousands + rest)
            thousands = rest = 0
    return fields


def _boolean(fields: _Fields) -> str:
    return "true" if fields["true"] else "false"


def _digits(fields: _Fields) -> str:
    return fields["digits"]


def _phone(fields: _Fields) -> str:
    return fields["digits"] + (f"x{fields['extension']}" if fields["extension"] else "")


def _number(fields: _Fields) -> str:
    sign = "-" if fields["minus"] else "+" if fields["plus"] else ""
    return sign + (fields["whole"] or "0") + (f".{fields['digits']}" if fields["digits"] else "")


def _currency(fields: _Fields) -> str:
    code = next((code for code in _CURRENCIES if fields[code]), "USD" if fields["cent"] else "")
    return f"{code}{fields['whole'] or 0}.{fields['hundredths']:0>2}"


def _date(fields: _Fields) -> str:
    year = fields["year"] or (f"??{fields['short-year']:0>2}" if fields["short-year"] else "????")
    return year + "".join(f"{fields[name]:0>2}" if fields[name] else "??" for name in ("month", "day"))


def _time(fields: _Fields) -> str:
    hour = int(fields["hour"])
    minutes = int(fields["minutes"] or 0) - int(fields["minutes-to"] or 0)
    if fields["clock-24"] or not 1 <= hour <= 12:
        return f"{hour:02}{minutes:02}h"
    is_late = bool(fields["pm"] or (fields["night"] and hour % 12 > _LAST_NIGHT_HOUR))
    hour, minute = divmod((60 * (hour % 12 + 12 * is_late) + minutes) % _DAY_MINUTES, 60)
    half = "?" if not (fields["am"] or fields["pm"] or fields["night"]) else "p" if hour >= 12 else "a"
    return f"{hour % 12 or 12:02}{minute:02}{half}"


VALUES: dict[str, Callable[[_Fields], str]] = {
    "boolean": _boolean,
    "digits": _digits,
    "number": _number,
    "currency": _currency,
    "date": _date,
    "time": _time,
    "phone": _phone,
}
