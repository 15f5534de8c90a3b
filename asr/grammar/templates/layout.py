"""What a file of sentence templates may hold. hassil checks none of it, and fails late or not at all."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from hassil.errors import HassilError
from hassil.parse_expression import parse_sentence
from hassil.parser import ParseError

from asr.config import TRUTH
from asr.errors import GrammarError
from asr.notices import notice


class Text(str):
    """A key or value that a user wrote, with the place where it stands."""

    where: str

    def __new__(cls, text: str, where: str = "") -> "Text":
        located = super().__new__(cls, text)
        located.where = where
        return located


# Takes a value and the key that it stands under, and returns the value as hassil wants it.
_Check = Callable[[Any, Text], Any]


def checked_templates(content: Any, name: str) -> dict[str, Any]:
    """The content of the file of that name, without the keys that mean nothing."""
    if not isinstance(content, dict):
        raise GrammarError(f"{name}: sentence templates stand under the key `intents`")
    for key, value in content.items():
        if key not in ("intents", "responses") and isinstance(value, dict) and "data" in value:
            raise _fault(key, "looks like an intent; indent it under `intents`")
    checked: dict[str, Any] = _FILE(content, Text("the file", name))
    return checked


def _fault(key: Text, cause: str) -> GrammarError:
    return GrammarError(f"{key.where}: `{key}` {cause}")


def _anything(value: Any, key: Text) -> Any:
    return value


def _text(value: Any, key: Text) -> Text:
    if not isinstance(value, Text):
        raise _fault(key, "must hold text; put quotes around what begins with a bracket")
    return value


def _template(value: Any, key: Text) -> Text:
    template = _text(value, key)
    with suppress(HassilError, ParseError, AssertionError, IndexError, ValueError, RecursionError):
        parse_sentence(template)
        return template
    raise GrammarError(f"{template.where}: {template!r} is not valid as a template; check its brackets")


def _switch(value: Any, key: Text) -> bool:
    if not isinstance(value, Text) or value.lower() not in TRUTH:
        raise _fault(key, "must be true or false")
    return TRUTH[value.lower()]


def _number(kind: type, what: str) -> _Check:
    def check(value: Any, key: Text) -> Any:
        with suppress(ValueError, TypeError):
            return kind(value)
        raise _fault(key, f"must be {what}")

    return check


def _or_nothing(check: _Check) -> _Check:
    return lambda value, key: None if value is None else check(value, key)


def _list_of(item: _Check) -> _Check:
    def check(value: Any, key: Text) -> list[Any]:
        if not isinstance(value, list):
            raise _fault(key, "must be a list, with a dash before each item")
        return [item(one, key) for one in value]

    return check


def _named(item: _Check) -> _Check:
    """A mapping whose keys the user chooses."""

    def check(value: Any, key: Text) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise _fault(key, "must hold lines of the form `name: value`")
        return {name: item(one, name) for name, one in value.items()}

    return check


def _fields(known: dict[str, _Check], *required: str) -> _Check:
    def check(value: Any, key: Text) -> dict[str, Any]:
        given = _named(_anything)(value, key)
        for name in required:
            if name not in given:
                raise GrammarError(f"{next(iter(given), key).where}: the key {name!r} is missing in `{key}`")
        for name in given:
            if name not in known:
                notice(f"{name.where}: `{name}` means nothing here, and is left unused")
        return {name: known[name](one, name) for name, one in given.items() if name in known}

    return check


def _value(value: Any, key: Text) -> Any:
    return _VALUE(value, key) if isinstance(value, dict) else _template(value, key)


_WHOLE = _number(int, "a whole number")
_RANGE = {
    "from": _WHOLE,
    "to": _WHOLE,
    "step": _WHOLE,
    "multiplier": _or_nothing(_number(float, "a number")),
    "type": _text,
    "fractions": _or_nothing(_text),
    "digits": _switch,
    "words": _switch,
    "words_language": _anything,
}
_VALUE = _fields(
    {"in": _template, "out": _anything, "context": _or_nothing(_named(_anything)), "metadata": _anything}, "in"
)
_LISTS = _named(_fields({"values": _list_of(_value), "range": _fields(_RANGE, "from", "to"), "wildcard": _switch}))
_SETTINGS = _fields({"ignore_whitespace": _switch, "filter_with_regex": _switch})
_BLOCK = {
    "sentences": _list_of(_template),
    "slots": _named(_anything),
    "requires_context": _named(_anything),
    "excludes_context": _named(_anything),
    "required_keywords": _list_of(_text),
    "name_domains": _list_of(_text),
    "inferred_domain": _text,
    "lists": _LISTS,
    "expansion_rules": _named(_template),
    "settings": _SETTINGS,
    "response": _anything,
    "metadata": _anything,
}
_FILE = _fields(
    {
        "language": _text,
        "intents": _named(_fields({"data": _list_of(_fields(_BLOCK, "sentences"))}, "data")),
        "lists": _LISTS,
        "expansion_rules": _named(_template),
        "skip_words": _list_of(_text),
        "settings": _SETTINGS,
        "responses": _anything,
    }
)
