"""What every kind of grammar is parsed into."""

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from asr import limits
from asr.errors import GrammarError
from asr.notices import notice


@dataclass(frozen=True)
class Words:
    """Text that is to be spoken."""

    text: str


@dataclass(frozen=True)
class Token:
    """One word that is split and marked already."""

    marked: str  # one word, with a mark of its context


@dataclass(frozen=True)
class Tag:
    """A semantic tag, which is not spoken."""

    text: str


@dataclass(frozen=True)
class Series:
    """A sequence of expansions."""

    items: tuple["Expansion", ...]


@dataclass(frozen=True)
class Choice:
    """A set of weighted alternatives."""

    options: tuple[tuple[float, "Expansion"], ...]  # each with its weight


@dataclass(frozen=True)
class Repeat:
    """An expansion said from `least` to `most` times."""

    item: "Expansion"
    least: int
    most: int | None
    probability: float = 0.5  # of going round once more


@dataclass(frozen=True)
class Reference:
    """A use of another rule."""

    rule: str | None  # None is the root rule
    line: int
    location: str | None = None  # another grammar: a URI in SRGS, a grammar's name in JSGF
    media_type: str | None = None


@dataclass(frozen=True)
class Garbage:
    """Any speech, which is skipped."""


Expansion = Words | Token | Tag | Series | Choice | Repeat | Reference | Garbage
SPECIAL_RULES: dict[str, Expansion] = {"NULL": Series(()), "VOID": Choice(()), "GARBAGE": Garbage()}
_SILENCES = ("sil", "s", "/s")  # as Sphinx writes them


def one_of(options: Iterable[Expansion]) -> Expansion:
    return Choice(tuple((1.0, option) for option in options))


@dataclass(frozen=True)
class Rule:
    """A rule's definition."""

    expansion: Expansion
    public: bool
    line: int


@dataclass(eq=False)
class Document:
    """One grammar file. Its methods check what all three syntaxes have in common."""

    path: Path
    form: str  # jsgf, abnf or xml; or another name, if it is made in code
    name: str = ""
    root: str | None = None
    base: str = ""
    rules: dict[str, Rule] = field(default_factory=dict)
    imports: list[Reference] = field(default_factory=list)
    references: list[Reference] = field(default_factory=list)
    _shared: dict[Hashable, Reference] = field(default_factory=dict)

    @property
    def _special_rules(self) -> tuple[str, ...]:
        return ("NULL", "VOID") if self.form == "jsgf" else tuple(SPECIAL_RULES)

    def built_in(self, reference: Reference) -> Expansion | None:
        """The expansion of a built-in rule.

        JSGF reserves no more names than NULL and VOID, so these mean something only where no rule has them.
        """
        if self.form != "jsgf" or reference.location or reference.rule in self.rules:
            return None
        return Garbage() if reference.rule == "GARBAGE" else Series(()) if reference.rule in _SILENCES else None

    def error(self, line: int, cause: str) -> GrammarError:
        return GrammarError(f"{self.path}:{line}: {cause}")

    def notice(self, line: int, message: str) -> None:
        notice(f"{self.path}:{line}: {message}")

    def pass_over_lexicon(self, line: int) -> None:
        self.notice(line, "the lexicon that this line names is not read; give pronunciations with --lexicon")

    def define(self, name: str, expansion: Expansion, public: bool, line: int) -> None:
        if name in self._special_rules:
            raise self.error(line, f"{name} is a special rule and cannot be defined")
        if name in self.rules:
            raise self.error(line, f"rule {name} is already defined on line {self.rules[name].line}")
        self.rules[name] = Rule(expansion, public, line)

    def shared(self, key: Hashable, make: Callable[[], Expansion]) -> Reference:
        """A rule with no name of its own, made once for each key."""
        if key not in self._shared:
            expansion, name = make(), f"#{len(self.rules)}"
            self.define(name, expansion, public=False, line=1)
            self._shared[key] = Reference(name, 1)
        return self._shared[key]

    def refer(self, reference: Reference) -> Expansion:
        if reference.location is None and reference.rule in self._special_rules:
            return SPECIAL_RULES[str(reference.rule)]
        self.references.append(reference)
        return reference

    def refer_to_uri(self, uri: str, line: int, media_type: str | None) -> Expansion:
        location, _, rule = uri.strip().partition("#")
        return self.refer(Reference(rule or None, line, location or None, media_type))

    def number(self, text: str, line: int, what: str = "weight", most: float = 1e30) -> float:
        try:
            value = float(text.strip().rstrip("fF"))
        except ValueError:
            value = math.nan
        if not 0 <= value <= most:
            raise self.error(line, f"{text.strip()!r} is not a valid {what}")
        return value

    def repeat(self, item: Expansion, counts: str, probability: str | None, line: int) -> Repeat:
        """A checked repeat. `counts` reads `n`, `m-n` or `m-`."""
        low, dash, high = (part.strip() for part in counts.partition("-"))
        if not low.isdecimal() or (high and not high.isdecimal()):
            raise self.error(line, f"{counts!r} is not a repeat count such as 3, 1-4 or 2-")
        if max(float(low), float(high or 0)) > limits.REPEATS:
            raise self.error(line, f"a repeat count may be {limits.REPEATS} at most; leave the upper end open")
        least, most = int(low), int(high) if high else None if dash else int(low)
        if most is not None and most < least:
            raise self.error(line, f"the repeat {counts} ends below where it starts")
        return Repeat(item, least, most, self.number(probability or "0.5", line, "repeat probability", 1))

    def check_mode(self, mode: str, line: int) -> None:
        if mode != "voice":
            raise self.error(line, "DTMF grammars are not supported" if mode == "dtmf" else f"unknown mode {mode!r}")
