"""The ways to read a token aloud, as a small expression of plain words, and that as a lattice."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

START, END = 0, 1  # a lattice's nodes


@dataclass(frozen=True)
class _Either:
    options: tuple["Reading", ...]


@dataclass(frozen=True)
class _Then:
    parts: tuple["Reading", ...]


Reading = str | _Either | _Then  # text is words with spaces between, or nothing


def either(*options: Reading) -> Reading:
    """A choice of readings. The most usual comes first."""
    flat = (one for option in options for one in (option.options if isinstance(option, _Either) else [option]))
    distinct = tuple(dict.fromkeys(flat))
    return distinct[0] if len(distinct) == 1 else _Either(distinct)


def then(*parts: Reading) -> Reading:
    said = tuple(part for part in parts if part != "")
    if all(isinstance(part, str) for part in said):
        return " ".join(map(str, said))
    return said[0] if len(said) == 1 else _Then(said)


def maybe(*options: Reading) -> Reading:
    return either("", *options)


def written_out(reading: Reading) -> str:
    """A reading written out in the manner of a grammar: `(one | a) dollar [and] fifty`."""
    match reading:
        case _Then(parts):
            return " ".join(map(written_out, parts))
        case _Either(options):
            text = " | ".join(written_out(option) for option in options if option != "")
            return f"[{text}]" if "" in options else f"({text})"
    return reading


def phrases(reading: Reading) -> Iterator[str]:
    """Every phrase of a reading, the most usual first. There may be very many."""
    match reading:
        case _Then(parts):
            half = len(parts) // 2
            for head in phrases(then(*parts[:half])):
                yield from (f"{head} {rest}".strip() for rest in phrases(then(*parts[half:])))
        case _Either(options):
            yield from itertools.chain.from_iterable(map(phrases, options))
        case _:
            yield reading


def lattice(reading: Reading) -> list[tuple[int, int, str]]:
    """Arcs of (source, target, word), from START to END, with no empty ones."""
    arcs: list[tuple[int, int, str]] = []
    nodes = itertools.count(END + 1)

    def build(part: Reading, targets: list[int]) -> list[int]:
        """From the nodes that may follow the part, to those at which it may begin. Built from the end backward."""
        match part:
            case _Then(parts):
                for one in reversed(parts):
                    targets = build(one, targets)
            case _Either(options):
                targets = list(dict.fromkeys(node for option in options for node in build(option, targets)))
            case _:
                for word in reversed(part.split()):
                    source = next(nodes)
                    arcs.extend((source, target, word) for target in targets)
                    targets = [source]
        return targets

    openers = set(build(reading, [END]))
    reached = {target for _, target, _ in arcs}
    first = [(START, target, word) for source, target, word in arcs if source in openers]
    return list(dict.fromkeys(first + [arc for arc in arcs if arc[0] in reached]))
