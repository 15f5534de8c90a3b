"""How numbers are read in English: counts, digits, money, times, dates and decades."""

import calendar
import itertools
import re

from asr.lexicon.readings import Reading, either, maybe, then
from asr.lexicon.spelling import CURRENCIES

MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_LONGEST_COUNT = 12  # digits
_LEAP_YEAR = 2000
_REPEATS = {2: "double", 3: "triple"}
_FRACTIONS = {2: [("half", "halves")], 4: [("quarter", "quarters"), ("fourth", "fourths")]}
_LARGEST_DENOMINATOR = 16
_ROMAN_VALUES = {"I": 1, "V": 5, "X": 10, "L": 50}


def count(number: int) -> Reading:
    return _in_words(number, "cardinal")


def ordinal(number: int) -> Reading:
    return _in_words(number, "ordinal")


def one_by_one(digits: str) -> Reading:
    runs = []
    for digit, run in itertools.groupby(digits):
        name, length = either("zero", "oh") if digit == "0" else count(int(digit)), len(list(run))
        each = then(*[name] * length)
        runs.append(either(each, then(_REPEATS[length], name)) if length in _REPEATS else each)
    return then(*runs)


def whole(written: str) -> Reading:
    """The readings of a whole number.

    A run of digits may be a count, a year, a room or a part of a telephone number. With commas it is a count.
    """
    digits = written.replace(",", "")
    if len(digits) > _LONGEST_COUNT or (digits[0] == "0" and len(digits) > 2):
        return either(one_by_one(digits), *_in_pairs(digits))
    if digits[0] == "0":
        return either(one_by_one(digits), *[count(int(digits))] * (digits != "00"))
    if "," in written:
        return either(count(int(digits)), *_in_pairs(digits) * digits.endswith("00"))
    if len(digits) <= 2:
        return count(int(digits))
    return either(count(int(digits)), *_in_pairs(digits), one_by_one(digits))


def telephone(groups: list[str]) -> Reading:
    """The readings of groups of digits. Two short groups may also be a range or a score."""
    read = [either(one_by_one(group), whole(group)) for group in groups]
    if len(groups) > 2:
        return then(*read)
    return then(read[0], maybe("to", "dash"), read[1])


def decimal(before: str, after: str) -> Reading:
    units = maybe("zero", "oh") if not before.strip("0") else count_or_digits(before)
    trimmed = after.rstrip("0") or "0"
    fraction = either(one_by_one(after), one_by_one(trimmed), *[_pair(after)] * (len(after) == 2 and after != "00"))
    said = then(units, "point", fraction)
    return either(said, then(units, "and a half")) if trimmed == "5" and before.strip("0") else said


def count_or_digits(written: str) -> Reading:
    digits = written.replace(",", "")
    if len(digits) > _LONGEST_COUNT:
        return one_by_one(digits)
    return either(count(int(digits)), *_in_pairs(digits.lstrip("0")))


def money(sign: str, units: str, hundredths: str, scale: str) -> Reading:
    one, several, coin, coins = CURRENCIES[sign]
    amount, is_one = count_or_digits(units or "0"), units == "1"
    if scale or len(hundredths) > 2:
        return then(decimal(units, hundredths) if hundredths else amount, scale, several)
    named = then(either("one", "a"), one) if is_one else then(amount, several)
    cents = hundredths.ljust(2, "0")
    if cents == "00":
        return named
    change = then(count(int(cents)), coin if cents == "01" else coins)
    if not units.strip("0"):
        return change
    plain = then(decimal(units, hundredths), several)
    return either(then(named, maybe("and"), change), then(either(named, amount), _pair(cents)), plain)


def time_of_day(hour: int, minutes: str) -> Reading:
    on_the_dial, coming = count(hour % 12 or 12), count((hour + 1) % 12 or 12)
    hours = either(count(hour), on_the_dial)
    if minutes == "00":
        named = {0: ["midnight"], 12: ["noon"], 24: ["midnight"]}.get(hour, [])
        return either(then(hours, either("o'clock", "")), then(maybe("oh", "zero"), count(hour), "hundred"), *named)
    quarter = then(maybe("a"), "quarter")
    idioms = {
        "15": [then(quarter, either("past", "after"), on_the_dial)],
        "30": [then("half past", on_the_dial)],
        "45": [then(quarter, "to", coming)],
    }
    return either(then(hours, _pair(minutes)), *idioms.get(minutes, []))


def day_of_month(day: int) -> Reading:
    return either(then(maybe("the"), ordinal(day)), count(day))


def dates(year: str, month: int, day: int) -> list[Reading]:
    """The readings of a date. None if there is no such day."""
    if not (1 <= month <= len(MONTHS) and 1 <= day <= calendar.monthrange(_LEAP_YEAR, month)[1]):
        return []
    name, when = MONTHS[month - 1], day_of_month(day)
    return [then(either(then(name, when), then(when, maybe("of"), name)), whole(year) if year else "")]


def fractions(above: int, below: int) -> list[Reading]:
    """The readings of a fraction. None unless it is a common fraction."""
    if not 0 < above < below <= _LARGEST_DENOMINATOR:
        return []
    names = _FRACTIONS.get(below) or [(str(ordinal(below)), f"{ordinal(below)}s")]
    if above > 1:
        return [then(count(above), several) for _, several in names]
    return [then(either("one", "a", *[""] * (below == 2)), one) for one, _ in names]


def decade(digits: str) -> Reading:
    """The readings of a decade or century, such as `80s`, `1990s` or `1900s`."""
    number = int(digits)
    if number % 1000 == 0:
        return then(count(number // 1000), "thousands")
    century, tens = divmod(number, 100)
    plural = re.sub("y$", "ie", str(count(tens))) + "s" if tens else "hundreds"
    return then(count(century) if century else "", plural)


def roman(numeral: str) -> Reading:
    values = [_ROMAN_VALUES[letter] for letter in numeral]
    number = sum(-value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True))
    return either(count(number), then(maybe("the"), ordinal(number)))


def _in_pairs(digits: str) -> list[Reading]:
    """The digits in pairs, as years and rooms are read: nineteen sixty five, six oh five, twelve hundred."""
    if len(digits) not in (3, 4) or digits.endswith("000") or not digits[:-2].strip("0"):
        return []
    return [then(_pair(digits[:-2]), "hundred" if digits.endswith("00") else _pair(digits[-2:]))]


def _pair(digits: str) -> Reading:
    return one_by_one(digits) if digits[0] == "0" else count(int(digits))


def _in_words(number: int, form: str) -> Reading:
    from num2words import num2words

    words = re.findall("[a-z]+", num2words(number, to=form))
    parts: list[Reading] = [maybe("and") if word == "and" else word for word in words]
    if words[0] == "one" and len(words) > 1:
        parts[0] = either("one", "a")
    return then(*parts)
