"""The ABNF form of the W3C Speech Recognition Grammar Specification."""

import re
from typing import Any

from asr.grammar.rules import Document, Expansion, Reference, Tag
from asr.grammar.text_syntax import Reader

_HEADER = re.compile(r"\s*#ABNF 1\.0( [^;\s]+)?;[ \t]*\n")


class AbnfReader(Reader):
    """The parser of SRGS in its ABNF form."""

    syntax = r"""
        start: HEADER (setting | meta | lexicon | _tag)* rule*
        !setting: ("language" | "mode") WORD ";" | "root" RULE_NAME ";" | ("base" | "tag-format") URI ";"
        meta: ("meta" | "http-equiv") STRING "is" STRING ";"
        lexicon: "lexicon" URI ["~" URI] ";"
        _tag: TAG ";"
        rule: [SCOPE] RULE_NAME "=" choice ";"
        ?item: word | quoted | reference | external | tag | group | optional
             | item REPEAT -> repeat | item LANGUAGE -> in_language
        reference: RULE_NAME
        external: EXTERNAL ["~" URI]
        tag: TAG
        SCOPE: "public" | "private"
        RULE_NAME: /\$[^\s;=|*+?<>()\[\]{}"\/$!~]+/
        EXTERNAL: /\$<[^<>]*>/
        URI: /<[^<>]*>/
        REPEAT: /<[^<>]*>/
        LANGUAGE: /![\w-]+/
        STRING: /"[^"]*"|'[^']*'/
        TAG: /\{!\{.*?\}!\}|\{[^}]*\}/s
        WORD: /[^\s;=|*+?<>()\[\]{}"\/$!~]+/
        HEADER: /#ABNF[^\n]*/
    """

    def read(self, text: str) -> Document:
        if not _HEADER.match(text):
            raise self.document.error(1, "the first line is `#ABNF 1.0;` or `#ABNF 1.0 ENCODING;`, and nothing else")
        return super().read(text)

    def start(self, parts: list[Any]) -> None:
        settings: dict[str, Any] = {}
        for name, value in (part for part in parts if isinstance(part, tuple)):
            if settings.setdefault(name, value) is not value:
                raise self.document.error(value.line, f"{name} is declared twice")
        if mode := settings.get("mode"):
            self.document.check_mode(str(mode), mode.line)
        if "language" not in settings:
            raise self.document.error(1, "a voice grammar needs a line such as `language en-US;`")
        self.document.root = settings["root"][1:] if "root" in settings else None
        self.document.base = settings["base"][1:-1] if "base" in settings else self.document.base

    def setting(self, parts: list[Any]) -> tuple[str, Any]:
        return str(parts[0]), parts[1]

    def meta(self, parts: list[Any]) -> None:
        if parts[0][1:-1] == "base":
            self.document.base = parts[1][1:-1]

    def lexicon(self, parts: list[Any]) -> None:
        self.document.pass_over_lexicon(parts[0].line)

    def rule(self, parts: list[Any]) -> None:
        scope, name, expansion = parts
        self.document.define(name[1:], expansion, scope == "public", name.line)

    def reference(self, parts: list[Any]) -> Expansion:
        return self.document.refer(Reference(parts[0][1:], parts[0].line))

    def external(self, parts: list[Any]) -> Expansion:
        return self.document.refer_to_uri(parts[0][2:-1], parts[0].line, parts[1] and parts[1][1:-1])

    def tag(self, parts: list[Any]) -> Expansion:
        return Tag((parts[0][3:-3] if parts[0].startswith("{!{") else parts[0][1:-1]).strip())

    def repeat(self, parts: list[Any]) -> Expansion:
        counts, _, probability = parts[1][1:-1].partition("/")
        return self.document.repeat(parts[0], counts, probability.strip().rstrip("/"), parts[1].line)

    def in_language(self, parts: list[Any]) -> Any:
        return parts[0]
