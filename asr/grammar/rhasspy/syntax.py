"""The sections, rules and sentences of the file, and the syntax tree of each."""

import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Tree, UnexpectedInput

from asr.errors import GrammarError
from asr.grammar.marks import INI_COMMENT_MARKS, INI_SECTION

_RULE = re.compile(r"([\w-]+)\s*=(.*)")
_COMMENT_AT_THE_END = re.compile(r"\s[#;]\s+\w.*")

# A colon that touches the item before it replaces that item's value. One that stands apart adds a value.
_SYNTAX = r"""
    choice: series ("|" series)*
    series: item*
    ?item: "(" choice ")"
         | "[" choice "]" -> optional
         | WORD -> word
         | RANGE -> range
         | RULE -> rule
         | SLOT -> slot
         | ADDED -> added
         | item INSTEAD -> substituted
         | item CONVERTER -> converted
         | item TAG -> tagged
    WORD: /([^\s|()\[\]{}<>$:!]|!(?!\w))+/
    RANGE.2: /-?\d+\.\.-?\d+(,\d+)?(?![^\s|)\]{:!])/
    RULE: /<[^<>\s]+>/
    SLOT: /\$[^\s|()\[\]{}<>$:!]+/
    ADDED: /(?<![^\s(\[|]):(\([^()]*\)|[^\s|()\[\]{}<>!]*)/
    INSTEAD: /(?<=[^\s(\[|]):(\([^()]*\)|[^\s|()\[\]{}<>!]*)/
    CONVERTER: /!\w[^\s|()\[\]{}<>!]*/
    TAG: /\{[^{}:!\s][^{}]*\}/
    %ignore /\s+/
"""


@dataclass(frozen=True)
class Template:
    """A sentence, a rule's body, or a slot's value."""

    tree: Tree[Any]
    where: str


@dataclass
class Intent:
    """One section of the file."""

    sentences: list[Template] = field(default_factory=list)
    rules: dict[str, Template] = field(default_factory=dict)


def parse_intents(text: str, path: Path) -> dict[str, Intent]:
    """The sections by name. Those of one name become one."""
    intents: dict[str, Intent] = {}
    intent = Intent()
    for number, line in logical_lines(text):
        where = f"{path}:{number}"
        if section := INI_SECTION.fullmatch(line):
            intent = intents.setdefault(section[1], Intent())
        elif rule := _RULE.fullmatch(line):
            name, body = rule.groups()
            if name in intent.rules:
                raise GrammarError(f"{where}: rule {name} is already defined at {intent.rules[name].where}")
            intent.rules[name] = parse_template(body, where)
        else:
            intent.sentences.append(parse_template(line, where))
    return intents


def logical_lines(text: str) -> list[tuple[int, str]]:
    """Numbered lines without comments. As in any INI file, a rule goes on in the lines that are indented below it."""
    lines: list[tuple[int, str]] = []
    rule_indent = None
    for number, written in enumerate(text.split("\n"), 1):
        line = written.strip()
        if not line or line.startswith(INI_COMMENT_MARKS):
            continue
        line = _COMMENT_AT_THE_END.sub("", line)
        indent = len(written) - len(written.lstrip())
        if rule_indent is not None and indent > rule_indent:
            first, start = lines.pop()
            lines.append((first, f"{start} {line}"))
        else:
            lines.append((number, line))
            rule_indent = indent if _RULE.fullmatch(line) else None
    return lines


def parse_template(text: str, where: str) -> Template:
    """A backslash at the start keeps an optional word from looking like a section."""
    try:
        return Template(_parser().parse(text.removeprefix("\\")), where)
    except UnexpectedInput:
        raise GrammarError(f"{where}: {text.strip()[:80]!r} is not valid as a template; check its brackets") from None


@cache
def _parser() -> Lark:
    return Lark(_SYNTAX, parser="lalr", start="choice")
