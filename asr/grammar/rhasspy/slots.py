"""The values of a `$slot`: a file in the folder `slots`, or one of those that Rhasspy brings."""

import os
import re
from pathlib import Path

from asr import limits
from asr.errors import GrammarError
from asr.files import read_text
from asr.grammar.rhasspy.syntax import Template, logical_lines, parse_template
from asr.lexicon.numbers import MONTHS

_NUMBERS = re.compile(r"rhasspy/number,(-?\d+),(-?\d+)(,\d+)?")
_BUILT_IN = {
    "rhasspy/days": ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"),
    "rhasspy/months": tuple(map(str.title, MONTHS)),
}


def slot_values(name: str, folder: Path | None, where: str) -> list[Template]:
    """`folder` holds the sentences' file. With none, no file is read."""
    if folder and os.path.isfile(path := folder / "slots" / name):
        lines = logical_lines(read_text(path, limits.GRAMMAR_BYTES, GrammarError))
        return [parse_template(line, f"{path}:{number}") for number, line in lines]
    if name in _BUILT_IN:
        return [parse_template(value, where) for value in _BUILT_IN[name]]
    if numbers := _NUMBERS.fullmatch(name):
        first, last, step = numbers.groups("")
        return [parse_template(f"{first}..{last}{step}", where)]
    if not folder:
        raise GrammarError(f"{where}: a grammar that is given as text cannot use the slot file ${name}")
    raise GrammarError(f"{where}: ${name} needs the file {folder / 'slots' / name}; slot programs are never run")
