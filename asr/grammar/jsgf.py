"""The JSpeech Grammar Format."""

from typing import Any

from asr.grammar.rules import Expansion, Reference, Repeat, Series, Tag
from asr.grammar.text_syntax import Reader, unescape


class JsgfReader(Reader):
    """The parser of JSGF."""

    syntax = r"""
        start: HEADER stray* name (imported | rule | stray)*
        !stray: ";"
        name: "grammar" WORD ";"
        imported: "import" RULE_NAME ";"
        rule: [PUBLIC] RULE_NAME "=" choice ";"
        ?item: word | quoted | reference | group | optional | item REPEAT -> repeat | item TAG -> tagged
        reference: RULE_NAME
        HEADER: /#JSGF[ \t]+[Vv]?1\.0[^;\n]*;/
        PUBLIC: "public"
        RULE_NAME: /<[^<>\s]+>/
        REPEAT: "*" | "+"
        TAG: /\{(\\.|[^}\\])*\}/s
        WORD: /[^\s;=|*+<>()\[\]{}"\/]+/
    """

    def name(self, parts: list[Any]) -> None:
        self.document.name = str(parts[0])

    def stray(self, parts: list[Any]) -> None:
        self.document.notice(parts[0].line, "a stray ; is passed over")

    def imported(self, parts: list[Any]) -> None:
        grammar, _, rule = parts[0][1:-1].rpartition(".")
        if not grammar:
            raise self.document.error(parts[0].line, "an import reads <grammar.rule> or <grammar.*>")
        self.document.imports.append(Reference(rule, parts[0].line, grammar))

    def rule(self, parts: list[Any]) -> None:
        public, name, expansion = parts
        self.document.define(name[1:-1], expansion, public is not None, name.line)

    def reference(self, parts: list[Any]) -> Expansion:
        grammar, _, rule = parts[0][1:-1].rpartition(".")
        return self.document.refer(Reference(rule, parts[0].line, grammar or None))

    def repeat(self, parts: list[Any]) -> Expansion:
        return Repeat(parts[0], int(parts[1] == "+"), None)

    def tagged(self, parts: list[Any]) -> Expansion:
        return Series((parts[0], Tag(unescape(parts[1][1:-1]).strip())))
