"""The one YAML loader. Every value stays text, and whoever uses it decides whether `no` or `007` is a word."""

from collections.abc import Callable
from typing import Any

import yaml

from asr import limits
from asr.errors import SaysoError
from asr.files import PathLike, read_text

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_MERGE_KEY = "<<"
_STANDARD_TAGS = "tag:yaml.org,2002:"

Scalar = Callable[[yaml.ScalarNode], Any]


def _as_text(node: yaml.ScalarNode) -> Any:
    return node.value


def read_yaml(path: PathLike, error: type[SaysoError] = SaysoError) -> Any:
    return parse_yaml(read_text(path, limits.CONFIG_BYTES, error), str(path), error)


def parse_yaml(text: str, name: str, error: type[SaysoError], key: Scalar = _as_text, value: Scalar = _as_text) -> Any:
    """A YAML text as mappings, lists and what `key` and `value` make of its texts. Each alias becomes a copy."""
    try:
        if _is_too_deep(text):
            raise error(f"{name}: nested more than {limits.NESTING} deep")
        root = yaml.compose(text, _LOADER)
        return (root and _Builder(key, value).build(root, 0)) or {}
    except yaml.YAMLError as cause:
        mark = getattr(cause, "problem_mark", None)
        line = f":{mark.line + 1}" if mark else ""
        raise error(f"{name}{line}: not valid YAML: {getattr(cause, 'problem', None) or 'odd characters'}") from None


def _is_too_deep(text: str) -> bool:
    """The composer would overflow its stack on such a text."""
    depth = 0
    for event in yaml.parse(text, _LOADER):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > limits.NESTING:
            return True
    return False


class _Builder:
    def __init__(self, key: Scalar, value: Scalar) -> None:
        self._key = key
        self._value = value
        self._seen: set[int] = set()
        self._copied = 0

    def build(self, node: yaml.Node, depth: int) -> Any:
        self._copied += id(node) in self._seen
        self._seen.add(id(node))
        if self._copied > limits.ALIASED_VALUES or depth > limits.NESTING:
            raise _fault(node, f"its aliases hold themselves, or stand for over {limits.ALIASED_VALUES:,} values")
        if not node.tag.startswith(_STANDARD_TAGS):
            raise _fault(
                node, f"the tag {node.tag} is not supported; write the value itself, in quotes if it begins so"
            )
        if isinstance(node, yaml.ScalarNode):
            return self._value(node)
        if isinstance(node, yaml.SequenceNode):
            return [self.build(item, depth + 1) for item in node.value]
        return self._mapping(node, depth + 1)

    def _mapping(self, node: yaml.Node, depth: int) -> dict[Any, Any]:
        own: dict[Any, Any] = {}
        inherited: dict[Any, Any] = {}
        lines: dict[str, int] = {}
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise _fault(key, "a key must be text; put quotes around a value that begins with a bracket")
            built = self.build(value, depth)
            if key.value in lines:
                raise _fault(
                    key, f"the key {key.value!r} stands on line {lines[key.value]} too; keep one, or join them"
                )
            if key.value != _MERGE_KEY:
                lines[key.value] = key.start_mark.line + 1
                own[self._key(key)] = built
                continue
            for other in built if isinstance(built, list) else [built]:
                if not isinstance(other, dict):
                    raise _fault(key, f"{_MERGE_KEY} takes a mapping")
                inherited = other | inherited
        return inherited | own


def _fault(node: yaml.Node, cause: str) -> yaml.YAMLError:
    return yaml.MarkedYAMLError(problem=cause, problem_mark=node.start_mark)
