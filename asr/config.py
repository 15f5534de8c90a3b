"""YAML files as typed, checked dataclasses."""

import dataclasses
import difflib
import json
import math
import types
import typing
from collections.abc import Iterable
from functools import cache
from typing import Annotated, Any, Literal, NamedTuple, TypeVar

import yaml

from asr.errors import SaysoError
from asr.files import PathLike
from asr.yaml_files import read_yaml

_Config = TypeVar("_Config")
TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_NOTHING = ("", "~", "null", "auto")


class Within(NamedTuple):
    """The inclusive range of a number, for use in `Annotated`."""

    low: float
    high: float


Share = Annotated[float, Within(0, 1)]


def load_config(kind: type[_Config], path: PathLike, error: type[SaysoError] = SaysoError) -> _Config:
    return build_config(kind, read_yaml(path, error), path, error)


def build_config(kind: type[_Config], data: Any, source: PathLike, error: type[SaysoError] = SaysoError) -> _Config:
    try:
        return typing.cast(_Config, _convert(kind, data, ""))
    except ValueError as cause:
        raise error(f"{source}: {cause}") from None


def dump_config(config: Any) -> str:
    return yaml.safe_dump(dataclasses.asdict(config), sort_keys=False, allow_unicode=True, default_flow_style=None)


def unknown_name(what: str, name: str, known: Iterable[str]) -> str:
    names = list(known)
    near = difflib.get_close_matches(name, names, 1)
    hint = f"did you mean {near[0]!r}?" if near else f"known: {', '.join(names) or 'none'}"
    return f"unknown {what} {name!r}; {hint}"


def _convert(kind: Any, value: Any, key: str) -> Any:
    if kind is float and isinstance(value, str):  # a calibration has thousands
        return _convert_scalar(kind, value, key)
    if kind is Any:
        return value
    if value is None or isinstance(value, bool):  # as JSON has them
        value = json.dumps(value)
    origin, arguments = _generic_parts(kind)
    if origin in (typing.Union, types.UnionType):
        return None if isinstance(value, str) and value.lower() in _NOTHING else _convert(arguments[0], value, key)
    if origin is Annotated:
        number, (low, high) = _convert(arguments[0], value, key), arguments[1]
        if not low <= number <= high:
            raise ValueError(f"{key} must be between {low} and {high}, not {value}")
        return number
    if origin is tuple:
        item_kind, _ = arguments
        return tuple([_convert(item_kind, item, key) for item in (value if isinstance(value, list) else [value])])
    if origin is dict:
        return {name: _convert(arguments[1], item, f"{key}.{name}") for name, item in _mapping(value, key).items()}
    if dataclasses.is_dataclass(kind):
        return _convert_record(kind, _mapping(value, key), f"{key}." if key else "")
    if not isinstance(value, str):
        raise ValueError(f"{key} must be a single value")
    if origin is Literal:
        if value.lower() not in arguments:
            raise ValueError(f"{key} must be one of {', '.join(arguments)}, not {value!r}")
        return value.lower()
    return _convert_scalar(kind, value, key)


def _mapping(value: Any, key: str) -> dict[str, Any]:
    if value != "" and not isinstance(value, dict):
        raise ValueError(f"{key or 'the file'} must hold `key: value` pairs")
    return value or {}


@cache
def _generic_parts(kind: Any) -> tuple[Any, tuple[Any, ...]]:
    return typing.get_origin(kind), typing.get_args(kind)


@cache
def _hints(kind: Any) -> dict[str, Any]:
    return typing.get_type_hints(kind, include_extras=True)


def _convert_record(kind: Any, values: dict[str, Any], prefix: str) -> Any:
    hints = _hints(kind)
    for name in values:
        if name not in hints:
            raise ValueError(unknown_name("key", prefix + name, (prefix + known for known in hints)))
    for field in dataclasses.fields(kind):
        if field.name not in values and field.default is field.default_factory is dataclasses.MISSING:
            raise ValueError(f"{prefix}{field.name} is missing")
    return kind(**{name: _convert(hints[name], value, prefix + name) for name, value in values.items()})


def _convert_scalar(kind: type, value: str, key: str) -> Any:
    try:
        result = TRUTH[value.lower()] if kind is bool else kind(value)
        if kind is not float or math.isfinite(result):
            return result
    except (KeyError, ValueError):
        pass
    wanted = {bool: "true or false", int: "a whole number", float: "a number"}[kind]
    raise ValueError(f"{key} must be {wanted}, not {value!r}")
