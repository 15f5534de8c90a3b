"""What the service listens for, kept up to date with its files and with Home Assistant."""

import asyncio
import logging
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hassil.expression import TextChunk
from hassil.intents import Intents, SlotList, TextSlotList, TextSlotValue
from home_assistant_intents import get_speech_to_phrase_intents

from asr import resources
from asr.audio.reading import read_audio
from asr.decoding.decoder import Decoder
from asr.decoding.opening import for_wake_phrase, open_decoder
from asr.errors import SaysoError
from asr.files import stamp
from asr.grammar.graph import WordGraph
from asr.grammar.kinds import is_templates
from asr.grammar.list_file import read_word_list
from asr.grammar.templates.compiling import templates_graph
from asr.grammar.templates.reading import read_templates
from asr.lexicon.context import spoken_tokens
from asr.notices import listening
from asr.recognizer import Recognizer, recognizer_of
from asr.serving.home_assistant import HomeAssistant, Name

_POLL_SECONDS = 0.5
_MOST_NOTICES = 20
_log = logging.getLogger("sayso")


@dataclass(frozen=True)
class Loaded:
    """What clients are served with until the sentences change."""

    commands: Decoder
    wake: Recognizer | None


class Sentences:
    """The service's list or grammar, and its wake phrase. `settings` are those of `open_decoder`."""

    def __init__(
        self,
        words: Path | None,
        grammar: Path | None,
        home: HomeAssistant | None,
        wake: str | None,
        settings: dict[str, Any],
    ) -> None:
        self.wake = wake
        self.language = "en"
        self._words = words
        self._grammar = grammar
        self._home = home
        self._settings = settings
        self._names: list[Name] = []
        self._loaded: Loaded | None = None
        self._ready = asyncio.Event()
        self._loading = asyncio.Lock()

    async def loaded(self) -> Loaded:
        await self._ready.wait()
        assert self._loaded
        return self._loaded

    async def follow_files(self) -> None:
        """A fault ends the service only at its start. Later, the old sentences stay."""
        loaded = self._stamps()
        await self._load()
        seen = loaded
        while True:
            await asyncio.sleep(_POLL_SECONDS)
            before, seen = seen, self._stamps()
            if seen == before != loaded:  # an editor has finished writing
                loaded = seen
                await self._reload()

    async def follow_home(self) -> None:
        if self._home:
            async for names in self._home.follow():
                await self._ready.wait()
                if names != self._names:
                    self._names = names
                    await self._reload()

    async def _reload(self) -> None:
        try:
            await self._load()
        except SaysoError as error:
            _log.warning("%s; the earlier sentences stay in use", error)

    async def _load(self) -> None:
        async with self._loading:
            self._loaded = await asyncio.to_thread(self._build)
        self._ready.set()
        named = f", with {len(self._names)} names from Home Assistant" * bool(self._home)
        _log.info("ready for sentences of %d different words%s", len(self._loaded.commands.space.words.words), named)

    def _build(self) -> Loaded:
        notices: list[str] = []
        with listening(notices.append):
            words = self._home_graph() if self._home else read_word_list(self._words) if self._words else None
            commands = open_decoder(words, grammar=None if self._home else self._grammar, **self._settings)
            if self._grammar and is_templates(self._grammar):
                self.language = read_templates(self._grammar).language
        wake = None if self.wake is None else recognizer_of(for_wake_phrase(commands, self.wake))
        notices += (*commands.notices, *_rehearse(commands, wake))
        for message in notices[:_MOST_NOTICES]:
            _log.info("%s", message)
        return Loaded(commands, wake)

    def _home_graph(self) -> WordGraph:
        sources = {"the built-in sentences": Intents.from_dict(get_speech_to_phrase_intents("en") or {})}
        if self._grammar:
            sources[str(self._grammar)] = read_templates(self._grammar)
        return templates_graph(sources, _slot_lists(self._pronounceable()), self._grammar or "the built-in sentences")

    def _pronounceable(self) -> list[Name]:
        """The names that can be pronounced. One name in another script must not cost all the others."""
        if not self._loaded:
            return []
        pronounce, kept = self._loaded.commands.lexicon().pronounce, []
        for name in self._names:
            if (tokens := spoken_tokens(name.said)) and all(map(pronounce, tokens)):
                kept.append(name)
            else:
                _log.warning("%r cannot be pronounced, and is left out; give it an alias", name.said)
        return kept

    def _stamps(self) -> list[object]:
        """The stamps of the files in use. A grammar may import the files beside it."""
        beside = sorted(self._grammar.parent.glob(f"*{self._grammar.suffix}")) if self._grammar else []
        return [stamp(path) for path in (self._words, self._grammar, self._settings["lexicon"], *beside) if path]


def _slot_lists(names: Sequence[Name]) -> dict[str, SlotList]:
    """Home Assistant's names as lists of slot values. A name is plain text, whatever brackets it holds."""
    lists = {kind: TextSlotList(kind, []) for kind in ("name", "area", "floor")}
    for name in names:
        context = {"domain": name.domain, "device_class": name.device_class} if name.domain else None
        lists[name.list].values.append(TextSlotValue(TextChunk(name.said), name.meant, context))
    return dict(lists)


def _rehearse(commands: Decoder, wake: Recognizer | None) -> tuple[str, ...]:
    """Compile whatever must be compiled, before a client waits for it. Returns the notices about the wake phrase."""
    samples = read_audio(resources.REHEARSAL, commands.sample_rate)
    hypothesis = commands.forced_hypothesis(samples)  # a model of another language may hear no speech in it
    commands.result(hypothesis, 1.0)
    if not wake:
        return ()
    stream = wake.stream(commands.sample_rate, spot=True)
    stream.feed(samples)
    return stream.notices
