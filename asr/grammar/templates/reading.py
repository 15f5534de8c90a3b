"""A file of templates, parsed by hassil."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from hassil.errors import HassilError
from hassil.intents import Intents
from hassil.parser import ParseError

from asr.config import TRUTH, read_yaml
from asr.errors import GrammarError
from asr.files import PathLike

_SWITCHES = ("wildcard", "digits", "words", "ignore_whitespace")


def read_templates(path: PathLike) -> Intents:
    """The intents of a template file. Every value is read as text, so `on` and `off` stay words."""
    content = read_yaml(path, GrammarError)
    if not isinstance(content, dict) or "intents" not in content:
        raise GrammarError(f"{path}: sentence templates stand under the key `intents`")
    with explaining(path):
        return Intents.from_dict({"language": "en"} | _with_switches(content))


@contextmanager
def explaining(path: PathLike) -> Iterator[None]:
    """Turn whatever is raised into a `GrammarError`.

    hassil checks little, so a mistake in a file can raise almost anything.
    """
    try:
        yield
    except KeyError as cause:
        raise GrammarError(f"{path}: the key {cause} is missing") from None
    except RecursionError:
        raise GrammarError(f"{path}: a rule refers to itself, or groups are nested too deep") from None
    except (HassilError, ParseError, AssertionError, AttributeError, TypeError, ValueError, IndexError) as cause:
        raise GrammarError(f"{path}: not valid sentence templates: {cause}") from None


def _with_switches(content: Any) -> Any:
    if isinstance(content, list):
        return list(map(_with_switches, content))
    if not isinstance(content, dict):
        return content
    return {
        key: TRUTH.get(value.lower(), value) if key in _SWITCHES and isinstance(value, str) else _with_switches(value)
        for key, value in content.items()
    }
