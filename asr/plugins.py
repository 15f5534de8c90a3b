"""A user's Python file that registers measures."""

import hashlib
import inspect
import sys
import traceback
import types
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path

from asr import limits
from asr.errors import SaysoError
from asr.files import read_text
from confidence import Evidence, Options
from confidence.evidence import Span
from confidence.registry import SCORES, ScoreFunction


@dataclass(frozen=True)
class Plugin:
    """The file with its text, so that a worker anywhere runs the same code."""

    path: str
    source: str

    @classmethod
    def read(cls, path: Path) -> "Plugin":
        return cls(str(path), read_text(path, limits.CONFIG_BYTES))

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.source.encode()).hexdigest()


@lru_cache(1)
def load_plugins(plugins: tuple[Plugin, ...]) -> dict[str, Plugin]:
    """Run the files, once in a process. Returns the file of each measure that they register."""
    owners: dict[str, Plugin] = {}
    for plugin in dict.fromkeys(plugins):
        for name in _run(plugin):
            if owners.setdefault(name, plugin) != plugin:
                raise SaysoError(f"{plugin.path}: the measure {name!r} is registered by {owners[name].path} too")
    return owners


def _run(plugin: Plugin) -> Iterable[str]:
    module, before = types.ModuleType(f"sayso_plugin_{plugin.sha256}"), dict(SCORES)
    module.__file__ = plugin.path
    sys.modules[module.__name__] = module  # dataclasses and pickle look for it there
    try:
        exec(compile(plugin.source, plugin.path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise _located(plugin, error) from None
    names = [name for name, score in SCORES.items() if before.get(name) is not score]
    if not names:
        raise SaysoError(f"{plugin.path}: registers no measure; put @confidence.register(NAME) above a function")
    for name in names:
        SCORES[name] = SCORES[name]._replace(function=partial(_reporting, plugin, SCORES[name].function))
    return names


def _reporting(plugin: Plugin, function: ScoreFunction, evidence: Evidence, span: Span, options: Options) -> float:
    try:
        return function(evidence, span, options)
    except (Exception, SystemExit) as error:
        code = getattr(inspect.unwrap(function), "__code__", None)
        raise _located(plugin, error, code.co_firstlineno if code else None) from None


def _located(plugin: Plugin, error: BaseException, line: int | None = None) -> SaysoError:
    """The error, at the last line of the file that it passed through; or else at `line`."""
    passed = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == plugin.path]
    cause = str(error)
    if isinstance(error, SyntaxError) and error.filename == plugin.path:
        line, cause = error.lineno, error.msg
    line = passed[-1] if passed else line
    return SaysoError(f"{plugin.path}{f':{line}' if line else ''}: {type(error).__name__}: {cause}")
