"""The XML form of the W3C Speech Recognition Grammar Specification."""

import io
from dataclasses import dataclass, field
from typing import Any
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler, feature_namespaces

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

from asr import limits
from asr.config import unknown_name
from asr.grammar.rules import SPECIAL_RULES, Choice, Document, Expansion, Series, Tag, Words
from asr.notices import notice_first

_NAMESPACE = "http://www.w3.org/2001/06/grammar"
_XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"
_SCHEMA_NAMESPACE = "http://www.w3.org/2001/XMLSchema-instance"
_FOR_PEOPLE = ("example", "metadata")
_ATTRIBUTES = {
    "grammar": ("version", "mode", "root", "tag-format", "lang", "base"),
    "lexicon": ("uri", "type"),
    "meta": ("name", "http-equiv", "content"),
    "rule": ("id", "scope"),
    "item": ("repeat", "repeat-prob", "weight", "lang"),
    "one-of": ("lang",),
    "ruleref": ("uri", "special", "type", "lang"),
    "token": ("lang",),
    "tag": (),
}
_EXTENSION = ""  # the name of any element from another namespace


@dataclass
class _Element:
    name: str
    attributes: dict[str, str]
    line: int
    children: list["_Element | str"] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(child for child in self.children if isinstance(child, str)).strip()


class _TreeBuilder(ContentHandler):
    """A builder of XML elements that keeps their line numbers, which ElementTree would lose."""

    def __init__(self, document: Document, parser: Any) -> None:
        super().__init__()
        self.document = document
        self.parser = parser
        self.open = [_Element("document", {}, 0)]
        self.extensions: list[str] = []  # a notice for each

    def startPrefixMapping(self, prefix: str | None, uri: str | None) -> None:
        """The SAX reader splits names at spaces, so none may stand in a namespace."""
        if any(map(str.isspace, uri or "")):
            raise self.document.error(self.parser.getLineNumber(), f"the namespace {uri!r} has a space in it")

    def startElementNS(self, name: tuple[str | None, str], qname: str | None, attrs: Any) -> None:
        namespace, local = name
        element = _Element(local if namespace == _NAMESPACE else _EXTENSION, {}, self.parser.getLineNumber())
        if len(self.open) > limits.NESTING:
            raise self.document.error(element.line, f"nested more than {limits.NESTING} deep")
        if not any(above.name in (_EXTENSION, *_FOR_PEOPLE) for above in self.open):
            if element.name == _EXTENSION:
                self._pass_over(f"<{local}>", element.line)
            elif element.name in _ATTRIBUTES:
                self._read_attributes(element, attrs)
        self.open[-1].children.append(element)
        self.open.append(element)

    def _read_attributes(self, element: _Element, attrs: Any) -> None:
        known = _ATTRIBUTES[element.name]
        for (namespace, name), value in attrs.items():
            if name in known and namespace in (None, _XML_NAMESPACE):
                element.attributes[name] = value
            elif namespace is None:
                raise self.document.error(
                    element.line, f"<{element.name}> has an {unknown_name('attribute', name, known)}"
                )
            elif namespace != _SCHEMA_NAMESPACE:
                self._pass_over(f"the attribute {name}", element.line)

    def _pass_over(self, what: str, line: int) -> None:
        self.extensions.append(f"{self.document.path}:{line}: {what} is no part of SRGS, and is left unused")

    def endElementNS(self, name: tuple[str | None, str], qname: str | None) -> None:
        self.open.pop()

    def characters(self, content: str) -> None:
        self.open[-1].children.append(content)


def read_xml(document: Document, text: str) -> Document:
    # The usual DOCTYPE names a DTD on the web. It is never fetched, so it need not be refused.
    parser = create_parser(forbid_external=False)
    builder = _TreeBuilder(document, parser)
    parser.setFeature(feature_namespaces, True)
    parser.setContentHandler(builder)
    try:
        parser.parse(io.StringIO(text))
    except SAXParseException as fault:
        raise document.error(fault.getLineNumber() or 1, f"not well-formed XML: {fault.getMessage()}") from None
    except DefusedXmlException:
        raise document.error(text.count("\n", 0, text.find("<!ENTITY")) + 1, "XML entities are not supported") from None
    _read_grammar(document, _elements(builder.open[0])[0])
    notice_first(builder.extensions)
    return document


def _elements(parent: _Element) -> list[_Element]:
    return [child for child in parent.children if isinstance(child, _Element)]


def _read_grammar(document: Document, grammar: _Element) -> None:
    settings = grammar.attributes
    if grammar.name != "grammar" or settings.get("version") != "1.0":
        raise document.error(grammar.line, f'expected <grammar version="1.0" xmlns="{_NAMESPACE}">')
    document.check_mode(settings.get("mode", "voice"), grammar.line)
    if "lang" not in settings:
        raise document.error(grammar.line, 'a voice grammar needs an attribute such as xml:lang="en-US"')
    if grammar.text:
        raise document.error(grammar.line, f"the text {grammar.text[:40]!r} stands outside any rule")
    document.root = settings.get("root")
    for element in _elements(grammar):
        if element.name == "meta" and element.attributes.get("name") == "base":
            document.base = element.attributes.get("content", "")
        elif element.name == "rule":
            _read_rule(document, element)
        elif element.name == "lexicon":
            document.pass_over_lexicon(element.line)
        elif element.name not in (_EXTENSION, "meta", "tag", *_FOR_PEOPLE):
            raise document.error(element.line, f"<{element.name}> does not belong outside a rule")
    document.base = settings.get("base", document.base)


def _read_rule(document: Document, rule: _Element) -> None:
    content = _content(document, rule)
    if "id" not in rule.attributes or not content.items:
        raise document.error(rule.line, "a rule needs an id and some content")
    scope = rule.attributes.get("scope", "private")
    if scope not in ("public", "private"):
        raise document.error(rule.line, f"a rule's scope is public or private, not {scope!r}")
    document.define(rule.attributes["id"], content, scope == "public", rule.line)


def _content(document: Document, parent: _Element) -> Series:
    items, text = list[Expansion](), ""
    for child in [*parent.children, None]:
        if isinstance(child, str):
            text += child
            continue
        if text.strip():
            items.append(Words(text.replace('"', " ")))
        text = ""
        if child and "weight" in child.attributes:
            document.notice(child.line, "a weight counts only inside <one-of>, and is left unused")
        if child and child.name not in _FOR_PEOPLE:
            items.append(_expansion(document, child))
    return Series(tuple(items))


def _expansion(document: Document, element: _Element) -> Expansion:
    attributes, line = element.attributes, element.line
    match element.name:
        case "token" | "tag" | "ruleref" if _elements(element):
            raise document.error(line, f"<{element.name}> holds no other elements")
        case "ruleref" if element.text:
            raise document.error(line, "<ruleref> holds no text; end it with />")
        case "ruleref" if {"uri", "special"} <= attributes.keys():
            raise document.error(line, "<ruleref> has either a uri or special, not both")
        case "token":
            return Words(element.text)
        case "tag":
            return Tag(element.text)
        case "item" if "repeat" in attributes:
            return document.repeat(
                _content(document, element), attributes["repeat"], attributes.get("repeat-prob"), line
            )
        case "item":
            if "repeat-prob" in attributes:
                document.notice(line, "repeat-prob counts only beside repeat, and is left unused")
            return _content(document, element)
        case "one-of":
            items = _elements(element)
            if element.text or not items or any(item.name != "item" for item in items):
                raise document.error(line, "<one-of> holds one or more <item> elements and nothing else")
            weights = (document.number(item.attributes.get("weight", "1"), item.line) for item in items)
            return Choice(tuple(zip(weights, (_expansion(document, item) for item in items), strict=True)))
        case "ruleref" if attributes.get("special") in SPECIAL_RULES:
            return SPECIAL_RULES[attributes["special"]]
        case "ruleref" if "uri" in attributes:
            return document.refer_to_uri(attributes["uri"], line, attributes.get("type"))
        case "ruleref":
            raise document.error(line, "<ruleref> needs a uri, or special set to NULL, VOID or GARBAGE")
    if element.name != _EXTENSION:
        raise document.error(line, f"unknown element <{element.name}>")
    return Series(())
