"""A client's `config` message, and the decoder that it asks for."""

import logging
from dataclasses import dataclass, replace
from typing import Any

from asr import limits
from asr.decoding.decoder import Decoder
from asr.decoding.opening import with_other_words
from asr.grammar.kinds import BUILTIN, GrammarText
from asr.grammar.marks import is_ini_text, is_templates_text
from asr.grammar.word_list import loop_graph
from asr.lexicon.context import spoken_tokens
from asr.serving.sharing import Refusal

_UNKNOWN = "[unk]"
_SENTENCE_KEYS = ("phrase_list", "list", "grammar")
_log = logging.getLogger("sayso")


@dataclass(frozen=True)
class Config:
    """The first four keys are Vosk's, and the others our own. Any other, such as `model`, is left unused."""

    sample_rate: int = 8000
    words: bool = True
    max_alternatives: int = 0
    phrase_list: tuple[str, ...] = ()
    list: tuple[str, ...] = ()
    grammar: str = ""
    judge: str | None = None
    threshold: float | None = None
    guesses: bool = False

    def updated(self, given: Any) -> "Config":
        if not isinstance(given, dict):
            raise Refusal("config must be an object")
        changes: dict[str, Any] = {}
        if not given.keys().isdisjoint(_SENTENCE_KEYS):
            changes = {"phrase_list": (), "list": (), "grammar": "", "judge": None}
        for key, value in given.items():
            try:
                if key in _READERS and value is not None:
                    changes[key] = _READERS[key](value)
            except (TypeError, ValueError, OverflowError) as cause:
                raise Refusal(f"config: {key}: {cause}") from None
        return replace(self, **changes)

    @property
    def has_sentences(self) -> bool:
        return bool(self.phrase_list or self.list or self.grammar)

    def decoder(self, servers: Decoder) -> Decoder:
        """The server's decoder, with what the client has changed."""
        with limits.for_a_client():
            if self.grammar:
                return with_other_words(servers, None, _grammar(self.grammar), self.judge, self.threshold)
            if self.list:
                return with_other_words(servers, self.list, None, self.judge, self.threshold)
            if self.phrase_list:
                unknown = _UNKNOWN if any(_UNKNOWN in phrase for phrase in self.phrase_list) else ""
                loop = loop_graph(_known_phrases(self.phrase_list, servers), unknown)
                return with_other_words(servers, loop, None, "words", self.threshold)
        return servers if self.threshold is None else replace(servers, threshold=self.threshold)


def _grammar(text: str) -> str | GrammarText:
    if text.strip().startswith(BUILTIN):
        return text.strip()
    if is_templates_text(text) or is_ini_text(text):
        raise Refusal("a client's grammar must be JSGF, SRGS or a built-in one")
    return GrammarText(text)


def _known_phrases(phrases: tuple[str, ...], decoder: Decoder) -> list[list[str]]:
    """As in Vosk, a word that the model cannot say is left out."""
    pronounce, known = decoder.lexicon().pronounce, []
    for phrase in phrases:
        words = spoken_tokens(phrase.replace(_UNKNOWN, " "))
        known.append(list(filter(pronounce, words)))
        if len(known[-1]) < len(words):
            _log.warning("a part of %r cannot be pronounced, and is left out", phrase[:80])
    return known


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise TypeError("it must be text")
    if len(value) > limits.CLIENT_CHARACTERS:
        raise ValueError(f"it is longer than {limits.CLIENT_CHARACTERS:,} characters")
    if max(map(len, value.split()), default=0) > limits.ENTRY_CHARACTERS:
        raise ValueError(f"a word is longer than {limits.ENTRY_CHARACTERS} characters")
    return value


def _texts(value: Any) -> tuple[str, ...]:
    if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
        raise TypeError("it must be a list of texts")
    _text(" ".join(value))
    return tuple(value)


def _probability(value: Any) -> float:
    if not 0 <= float(value) <= 1:
        raise ValueError("it must be from 0 to 1")
    return float(value)


_READERS: dict[str, Any] = {
    "sample_rate": lambda value: round(float(value)),
    "words": bool,
    "max_alternatives": lambda value: min(max(int(value), 0), limits.CLIENT_ALTERNATIVES),
    "phrase_list": _texts,
    "list": _texts,
    "grammar": _text,
    "judge": _text,
    "threshold": _probability,
    "guesses": bool,
}
