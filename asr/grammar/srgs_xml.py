"""The XML form of the W3C Speech Recognition Grammar Specification."""

import io
from dataclasses import dataclass, field
from typing import Any
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler, feature_namespaces

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

from asr import limits
from asr.grammar.rules import SPECIAL_RULES, Choice, Document, Expansion, Series, Tag, Words

_NAMESPACE = "http://www.w3.org/2001/06/grammar"
_SKIPPED = ("example", "metadata", "lexicon")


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
        self.document, self.parser, self.open = document, parser, [_Element("", {}, 0)]

    def startElementNS(self, name: tuple[str | None, str], qname: str | None, attrs: Any) -> None:
        attributes = {local: value for (space, local), value in attrs.items() if not space or "/XML/1998" in space}
        element = _Element(name[1] if name[0] == _NAMESPACE else "", attributes, self.parser.getLineNumber())
        if len(self.open) > limits.NESTING:
            raise self.document.error(element.line, f"nested more than {limits.NESTING} deep")
        self.open[-1].children.append(element)
        self.open.append(element)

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
    document.root = settings.get("root")
    for element in _elements(grammar):
        if element.name == "meta" and element.attributes.get("name") == "base":
            document.base = element.attributes.get("content", "")
        elif element.name == "rule":
            content = _content(document, element)
            if "id" not in element.attributes or not content.items:
                raise document.error(element.line, "a rule needs an id and some content")
            document.define(
                element.attributes["id"], content, element.attributes.get("scope") == "public", element.line
            )
        elif element.name not in ("", "meta", "tag", *_SKIPPED):
            raise document.error(element.line, f"<{element.name}> does not belong outside a rule")
    document.base = settings.get("base", document.base)


def _content(document: Document, parent: _Element) -> Series:
    items, text = list[Expansion](), ""
    for child in [*parent.children, None]:
        if isinstance(child, str):
            text += child
            continue
        if text.strip():
            items.append(Words(text.replace('"', " ")))
        text = ""
        if child and child.name not in _SKIPPED:
            items.append(_expansion(document, child))
    return Series(tuple(items))


def _expansion(document: Document, element: _Element) -> Expansion:
    attributes, line = element.attributes, element.line
    match element.name:
        case "token":
            return Words(element.text)
        case "tag":
            return Tag(element.text)
        case "item" if "repeat" in attributes:
            return document.repeat(
                _content(document, element), attributes["repeat"], attributes.get("repeat-prob"), line
            )
        case "item":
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
        case "":  # an extension from another namespace
            return Series(())
    raise document.error(line, f"unknown element <{element.name}>")
