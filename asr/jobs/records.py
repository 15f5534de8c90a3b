"""Cached values on disk: a JSON outline followed by raw arrays. Reading one never runs code that it names.

A value is made of arrays, paths, plain Python data, and sayso's own dataclasses, named tuples and enums.
"""

import dataclasses
import json
import struct
import sys
import zlib
from enum import Enum
from pathlib import Path
from typing import Any

import numpy as np

from asr.arrays import Array
from asr.atomic import replacing
from asr.errors import SaysoError

_MARK = b"sayso cache\n"
_HEADER = struct.Struct(f"<{len(_MARK)}sQQI")  # the mark, the sizes of the outline and of the file, and a CRC-32
_OWN_PACKAGES = ("asr", "confidence")


def store(path: Path, value: Any) -> None:
    arrays: list[Array] = []
    outline = json.dumps(_outline(value, arrays)).encode()
    body = b"".join([outline, *(array.tobytes() for array in arrays)])
    with replacing(path) as scratch, open(scratch, "wb") as file:
        file.write(_HEADER.pack(_MARK, len(outline), _HEADER.size + len(body), zlib.crc32(body)))
        file.write(body)


def is_stored(path: Path) -> bool:
    """Whether the record is there and whole. If not, its stage is redone."""
    return _read(path) is not None


def fetch(path: Path) -> Any:
    if parts := _read(path):
        try:
            return _Reader(parts[1]).value(json.loads(parts[0]))
        except (ValueError, TypeError, KeyError):
            pass
    raise SaysoError(f"{path}: this part of the cache is missing or damaged; delete it and run the command again")


def _read(path: Path) -> tuple[bytes, memoryview] | None:
    """The outline and the arrays' bytes."""
    try:
        data = memoryview(path.read_bytes())
        mark, outline_size, size, checksum = _HEADER.unpack_from(data)
    except (OSError, struct.error):
        return None
    body = data[_HEADER.size :]
    if mark != _MARK or size != len(data) or checksum != zlib.crc32(body):
        return None
    return bytes(body[:outline_size]), body[outline_size:]


def _outline(value: Any, arrays: list[Array]) -> Any:
    """A value as JSON, with its arrays set aside.

    Scalars stand for themselves. Anything else becomes a list that begins with its kind.
    """

    def outlines(parts: Any) -> list[Any]:
        return [_outline(part, arrays) for part in parts]

    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Enum):
        return ["record", type(value).__module__, type(value).__name__, value.value]
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, np.ndarray):
        arrays.append(value)
        return ["array", value.dtype.str, value.shape]
    if isinstance(value, bytes):
        return ["bytes", _outline(np.frombuffer(value, np.uint8), arrays)]
    if isinstance(value, Path):
        return ["path", str(value)]
    if isinstance(value, dict):
        return ["dict", *outlines(value.items())]
    if type(value) in (list, tuple, frozenset):
        return [type(value).__name__, *outlines(value)]
    parts = value if isinstance(value, tuple) else [getattr(value, field.name) for field in dataclasses.fields(value)]
    return ["record", type(value).__module__, type(value).__name__, *outlines(parts)]


class _Reader:
    def __init__(self, data: memoryview) -> None:
        self._data = data
        self._offset = 0

    def value(self, outline: Any) -> Any:
        match outline:
            case ["array", dtype, shape]:
                array = np.frombuffer(self._data, dtype, int(np.prod(shape)), self._offset)
                self._offset += array.nbytes
                return array.reshape(shape).copy()
            case ["bytes", array]:
                return np.asarray(self.value(array)).tobytes()
            case ["path", text]:
                return Path(text)
            case ["dict", *items]:
                return dict(map(self.value, items))
            case ["list", *items]:
                return list(map(self.value, items))
            case ["tuple", *items]:
                return tuple(map(self.value, items))
            case ["frozenset", *items]:
                return frozenset(map(self.value, items))
            case ["record", str(module), str(name), *parts]:
                return _record_type(module, name)(*map(self.value, parts))
        return outline


def _record_type(module: str, name: str) -> Any:
    kind = vars(sys.modules[module])[name]
    is_record = isinstance(kind, type) and (dataclasses.is_dataclass(kind) or issubclass(kind, tuple | Enum))
    if not is_record or kind.__module__.partition(".")[0] not in _OWN_PACKAGES:
        raise TypeError(f"{name} is not one of sayso's records")
    return kind
