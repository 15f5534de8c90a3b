"""sayso: hears which entry of a word list or grammar was spoken, or says that none was."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from asr.errors import AudioError, GrammarError, ModelError, SaysoError
from asr.results import Alternative, Event, Phone, Result, Word

if TYPE_CHECKING:
    from asr.recognizer import Recognizer, Stream

__all__ = [
    "Alternative",
    "AudioError",
    "Event",
    "GrammarError",
    "ModelError",
    "Phone",
    "Recognizer",
    "Result",
    "SaysoError",
    "Stream",
    "Word",
]
_HEAVY = ("Recognizer", "Stream")


def __getattr__(name: str) -> Any:
    """The engine loads on first use, so that `sayso --help` is quick and the command can limit BLAS's threads."""
    if name not in _HEAVY:
        raise AttributeError(f"module 'asr' has no attribute {name!r}")
    return getattr(import_module("asr.recognizer"), name)
