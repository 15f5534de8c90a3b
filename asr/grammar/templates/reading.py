"""Files of sentence templates, merged with each other and with the stock ones as Home Assistant merges them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import yaml
from hassil.errors import HassilError
from hassil.intents import Intents
from hassil.parser import ParseError
from hassil.util import merge_dict
from home_assistant_intents import get_intents, get_languages

from asr import limits
from asr.errors import GrammarError
from asr.files import PathLike, read_text
from asr.grammar.templates.layout import Text, checked_templates
from asr.yaml_files import parse_yaml

ENGLISH = "en"
_NULLS = ("", "~", "null", "Null", "NULL")
_SHARED_PARTS = ("lists", "expansion_rules")

Content = dict[str, Any]


def read_templates(paths: Sequence[Path]) -> Content:
    """What those files hold, as one file. Every value is text, so `on` and `off` stay words."""
    merged: Content = {}
    for path in paths:
        content = parse_templates(read_text(path, limits.GRAMMAR_BYTES, GrammarError), str(path))
        content.pop("responses", None)
        earlier, own = merged.get("language"), content.get("language")
        if earlier and own and _base_language(earlier) != _base_language(own):
            raise GrammarError(f"{own.where}: the language is {own}, but at {earlier.where} it is {earlier}")
        with explaining(path):
            merge_dict(merged, content)
    return merged


def parse_templates(text: str, name: str) -> Content:
    def located(node: yaml.ScalarNode) -> Text:
        return Text(node.value, f"{name}:{node.start_mark.line + 1}")

    def value(node: yaml.ScalarNode) -> Text | None:
        return None if node.value in _NULLS and not node.style else located(node)

    return checked_templates(parse_yaml(text, name, GrammarError, located, value), name)


def language_of(content: Content) -> str:
    return str(content.get("language", ENGLISH))


def on_their_own(content: Content, name: str) -> Intents:
    """A user's templates as a grammar. The stock rules and lists serve where they define none of that name."""
    if not content.get("intents"):
        raise GrammarError(f"{name}: sentence templates stand under the key `intents`")
    stock = _stock_templates(language_of(content))
    parts = {part: stock.get(part, {}) | content.get(part, {}) for part in _SHARED_PARTS}
    with explaining(name):
        return bare(content | parts)


def bare(content: Content) -> Intents:
    return Intents.from_dict({"language": ENGLISH} | content)


def as_assist_has_them(contents: Sequence[Content], name: str, has_stock_sentences: bool = True) -> Intents:
    """The stock templates and a user's. A list of the same name as a stock one adds to it."""
    merged = get_intents(ENGLISH) or {}
    if not has_stock_sentences:
        merged["intents"] = {}
    with explaining(name):
        for content in contents:
            merge_dict(merged, content)
        return Intents.from_dict(merged)


@contextmanager
def explaining(where: PathLike) -> Iterator[None]:
    """Turn what hassil raises about a template into a `GrammarError`."""
    try:
        yield
    except RecursionError:
        raise GrammarError(f"{where}: a rule refers to itself, or groups are nested too deep") from None
    except (HassilError, ParseError, AssertionError, TypeError, ValueError, IndexError, ArithmeticError) as cause:
        raise GrammarError(f"{where}: not valid sentence templates: {cause}") from None


def _stock_templates(language: str) -> Content:
    """The library takes any text for a file's name, so it is asked only for a language that it has."""
    base = _base_language(language)
    return (get_intents(base) or {}) if base in get_languages() else {}


def _base_language(language: str) -> str:
    return language.replace("_", "-").partition("-")[0].lower()
