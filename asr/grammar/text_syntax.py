"""What the parsers of JSGF and SRGS ABNF share: alternatives, sequences, groups, and error messages."""

import re
from functools import cache
from typing import Any

from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken
from lark.exceptions import VisitError
from lark.visitors import Transformer_NonRecursive

from asr.grammar.rules import Choice, Document, Expansion, Repeat, Series, Words

_SHARED = r"""
    choice: option ("|" option)*
    option: [WEIGHT] item+
    group: "(" [choice] ")"
    optional: "[" choice "]"
    word: WORD
    quoted: QUOTED
    WEIGHT: /\/[^\/*\n][^\/\n]*\//
    QUOTED: /"(\\.|[^"\\])*"/s
    %ignore /\s+/
    %ignore /\/\/[^\n]*/
    %ignore /\/\*.*?\*\//s
"""


class Reader(Transformer_NonRecursive[Token, Any]):
    """The base of the parsers of text grammars. Each method receives the parts of the syntax rule of its name."""

    syntax: str

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document

    def read(self, text: str) -> Document:
        try:
            self.transform(_parser(self.syntax).parse(text))
        except UnexpectedCharacters as fault:
            raise self.document.error(fault.line, f"unexpected {fault.char!r}") from None
        except UnexpectedToken as fault:
            found = "end of file" if fault.token.type == "$END" else repr(fault.token.value[:40])
            hints = [hint for kind, hint in _HINTS.items() if kind in fault.accepts]
            hint = f"; is {hints[0]} missing?" if hints else ""
            raise self.document.error(fault.line, f"unexpected {found}{hint}") from None
        except VisitError as fault:
            raise fault.orig_exc from None
        return self.document

    def choice(self, options: list[tuple[float, Expansion]]) -> Expansion:
        return options[0][1] if len(options) == 1 and options[0][0] else Choice(tuple(options))

    def option(self, parts: list[Any]) -> tuple[float, Expansion]:
        weight, *items = parts
        expansion = items[0] if len(items) == 1 else Series(tuple(items))
        return 1.0 if weight is None else self.document.number(weight[1:-1], weight.line), expansion

    def group(self, parts: list[Any]) -> Expansion:
        return parts[0] or Series(())

    def optional(self, parts: list[Any]) -> Expansion:
        return Repeat(parts[0], 0, 1)

    def word(self, parts: list[Any]) -> Expansion:
        return Words(str(parts[0]))

    def quoted(self, parts: list[Any]) -> Expansion:
        return Words(unescape(parts[0][1:-1]))


_HINTS = {"RPAR": "a )", "RSQB": "a ]", "SEMICOLON": "a ;", "EQUAL": "an =", "QUOTED": "a word"}


def unescape(text: str) -> str:
    return re.sub(r'\\([\\"{}])', r"\1", text)


@cache
def _parser(syntax: str) -> Lark:
    return Lark(syntax + _SHARED, parser="lalr")
