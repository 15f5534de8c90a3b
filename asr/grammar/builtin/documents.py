"""A built-in grammar's URI as a document. The wordings are in `data/builtin.jsgf`; lengths are counted here."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from asr import limits, resources
from asr.config import unknown_name
from asr.errors import GrammarError
from asr.grammar.builtin.values import VALUES
from asr.grammar.graph import piece_tag, value_tag
from asr.grammar.jsgf import JsgfReader
from asr.grammar.rules import Choice, Document, Expansion, Reference, Series, Tag

ROOT = "value"
_LENGTHS = ("length", "minlength", "maxlength")
_PARAMETERS = {"digits": _LENGTHS, "boolean": ("y", "n")}  # the last two name keys, which are not heard
# The weight of each length of a telephone number.
_PHONE_LENGTHS = dict.fromkeys(range(3, 16), 1.0) | {7: 40.0, 10: 40.0, 11: 20.0}
# The rules that say several digits at once, each with how many, and its weight.
_DIGIT_GROUPS = {"digit": (1, 1.0), "double": (2, 0.03), "triple": (3, 0.01)}
_PHONE_GROUPS = _DIGIT_GROUPS | {"pair": (2, 0.03), "hundreds": (3, 0.02), "thousands": (4, 0.005)}


class _Reader(JsgfReader):
    def tagged(self, parts: list[Any]) -> Expansion:
        return Series((parts[0], *(Tag(piece_tag(piece)) for piece in parts[1][1:-1].split())))


def builtin_document(uri: str) -> Document:
    """`uri` reads `builtin:TYPE` or `builtin:grammar/TYPE`, and perhaps `?NAME=VALUE;NAME=VALUE`."""
    kind, _, query = uri.removeprefix("builtin:").removeprefix("grammar/").partition("?")
    if kind.startswith("dtmf/"):
        raise GrammarError(f"{uri}: DTMF grammars are not supported")
    if kind not in VALUES:
        raise GrammarError(f"{uri}: {unknown_name('built-in grammar', kind, tuple(VALUES))}")
    parameters = _parameters(uri, query, _PARAMETERS.get(kind, ()))
    document = _Reader(Document(Path(uri), "jsgf")).read(resources.BUILTIN_GRAMMARS.read_text(encoding="utf-8"))
    lengths, groups = (_PHONE_LENGTHS, _PHONE_GROUPS) if kind == "phone" else (_lengths(uri, parameters), _DIGIT_GROUPS)
    document.define("counted_digits", _counted(document, lengths, groups, 0), public=False, line=1)
    document.define(ROOT, Series((Reference(kind, 1), Series((Tag(value_tag(kind)),)))), public=True, line=1)
    document.root = ROOT
    return document


def _parameters(uri: str, query: str, known: tuple[str, ...]) -> dict[str, int]:
    parameters = {}
    for name, _, value in (part.strip().partition("=") for part in query.split(";") if part.strip()):
        if name not in known:
            raise GrammarError(f"{uri}: {name!r} is no parameter of it; it has {', '.join(known) or 'none'}")
        if name in parameters or not (value.isascii() and value.isdecimal() and len(value) < 9):
            raise GrammarError(f"{uri}: {name} must be given once, as a whole number; join parameters with `;`")
        parameters[name] = int(value)
    return parameters


def _lengths(uri: str, parameters: Mapping[str, int]) -> dict[int, float]:
    exact = parameters.get("length")
    least = max(parameters.get("minlength", 1), exact or 1)
    most = min(parameters.get("maxlength", limits.DIGITS), limits.DIGITS if exact is None else exact)
    if max(parameters.get(name, 0) for name in _LENGTHS) > limits.DIGITS:
        raise GrammarError(f"{uri}: a length may be {limits.DIGITS} at most")
    if least > most:
        raise GrammarError(f"{uri}: no number of digits has those lengths")
    return dict.fromkeys(range(least, most + 1), 1.0)


def _counted(
    document: Document, lengths: Mapping[int, float], groups: Mapping[str, tuple[int, float]], said: int
) -> Expansion:
    """What may follow that many digits, so that each length has its weight."""

    def make() -> Expansion:
        options = [(lengths.get(said, 0.0), Series(()))]
        for rule, (count, weight) in groups.items():
            if longer := sum(share for length, share in lengths.items() if length >= said + count):
                rest = _counted(document, lengths, groups, said + count)
                options.append((weight * longer, Series((Reference(rule, 1), rest))))
        return Choice(tuple(options))

    return document.shared(said, make)
