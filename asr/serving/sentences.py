"""What the service listens for, kept up to date with its files and with Home Assistant."""

import asyncio
import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from asr import resources
from asr.audio.reading import read_audio
from asr.decoding.decoder import Decoder
from asr.decoding.opening import for_wake_phrases, open_decoder, open_engine, open_lexicon
from asr.engines.registry import GMM
from asr.errors import SaysoError
from asr.files import stamp
from asr.grammar.kinds import is_templates, template_files
from asr.grammar.list_file import read_word_list
from asr.grammar.templates.reading import language_of, read_templates
from asr.lexicon.lexicon import Lexicon
from asr.notices import listening
from asr.recognizer import Recognizer, recognizer_of
from asr.serving.home.connection import HomeAssistant
from asr.serving.home.decoys import with_decoys
from asr.serving.home.grammar import home_grammar
from asr.serving.home.names import Home

_POLL_SECONDS = 0.5
_MOST_NOTICES = 50
_STAND_IN = "builtin:boolean"  # to have a decoder that clients can change
_log = logging.getLogger("sayso")


@dataclass(frozen=True)
class Sources:
    """Where the sentences come from."""

    words: Path | None
    grammar: tuple[Path, ...]
    home: HomeAssistant | None
    has_stock_sentences: bool = True

    @property
    def templates(self) -> list[Path]:
        return template_files(list(filter(is_templates, self.grammar)))

    def files(self) -> list[Path]:
        """The files in use. A grammar may import those beside it, and Rhasspy's has a folder of slots."""
        rules = [path for path in self.grammar if not is_templates(path)]
        beside = [file for path in rules for file in sorted(path.parent.glob(f"*{path.suffix}"))]
        slots = [file for path in rules if path.suffix == ".ini" for file in sorted(path.parent.glob("slots/**/*"))]
        return [*filter(None, [self.words]), *self.templates, *rules, *beside, *slots]


@dataclass(frozen=True)
class Loaded:
    """What clients are served with until the sentences change."""

    commands: Decoder
    wake: Recognizer | None


class Sentences:
    """The service's list or grammar, and its wake phrase. `settings` are those of `open_decoder`."""

    def __init__(self, sources: Sources, wake: tuple[str, ...], settings: dict[str, Any]) -> None:
        self.wake = wake
        self.has_own = bool(sources.words or sources.grammar or sources.home)  # or else each client brings its list
        self.language = language_of(read_templates(sources.templates))
        self._sources = sources
        self._settings = settings
        self._home: Home | None = None
        self._loaded: Loaded | None = None
        self._home_was_asked = asyncio.Event()
        self._ready = asyncio.Event()
        self._loading = asyncio.Lock()

    async def loaded(self) -> Loaded:
        await self._ready.wait()
        assert self._loaded
        return self._loaded

    async def follow(self) -> None:
        await asyncio.gather(self._follow_files(), self._follow_home())

    async def _follow_files(self) -> None:
        """A fault ends the service only at its start. Later, the old sentences stay."""
        await self._home_was_asked.wait()
        loaded = self._stamps()
        await self._load()
        seen = loaded
        while True:
            await asyncio.sleep(_POLL_SECONDS)
            before, seen = seen, self._stamps()
            if seen == before != loaded:  # an editor has finished writing
                loaded = seen
                await self._reload()

    async def _follow_home(self) -> None:
        if self._sources.home:
            async for home in self._sources.home.follow():
                if not self._home_was_asked.is_set():
                    self._home = home
                    self._home_was_asked.set()
                elif home and home != self._home:
                    await self._ready.wait()
                    self._home = home
                    await self._reload()
        self._home_was_asked.set()

    async def _reload(self) -> None:
        try:
            await self._load()
        except Exception as error:  # whatever a half-typed file leads to, it must not end the service
            _log.warning(
                "%s; the earlier sentences stay in use", error if isinstance(error, SaysoError) else repr(error)
            )

    async def _load(self) -> None:
        async with self._loading:
            self._loaded, summary = await asyncio.to_thread(self._build)
        self._ready.set()
        own = f"sentences of {len(self._loaded.commands.space.words.words)} different words{summary}"
        _log.info("ready for %s", own if self.has_own else "clients that bring their own list or grammar")

    def _build(self) -> tuple[Loaded, str]:
        notices: list[str] = []
        with listening(notices.append):
            commands, summary = self._open_for_the_home() if self._sources.home else (self._open(), "")
        wake = recognizer_of(for_wake_phrases(commands, self.wake)) if self.wake else None
        notices += (*commands.notices, *_rehearse(commands, wake))
        for message in list(dict.fromkeys(notices))[:_MOST_NOTICES]:
            _log.info("%s", message)
        self.language = language_of(read_templates(self._sources.templates))
        return Loaded(commands, wake), summary

    def _open(self) -> Decoder:
        if not self.has_own:
            return open_decoder(grammar=_STAND_IN, **self._settings)
        words, grammar = self._sources.words, self._sources.grammar
        return open_decoder(read_word_list(words) if words else None, grammar=grammar or None, **self._settings)

    def _open_for_the_home(self) -> tuple[Decoder, str]:
        model = open_engine(self._settings["model"], GMM).model  # the quickest to load
        lexicon = Lexicon(model.units, model.dictionary, open_lexicon(self._settings["lexicon"], model))
        own = read_templates(self._sources.templates)
        graph, names, triggers = home_grammar(self._home, own, self._sources.has_stock_sentences, lexicon.pronounce)
        if self._sources.has_stock_sentences:
            graph = with_decoys(graph)
        summary = f", with {names} names and {triggers} sentence triggers from Home Assistant"
        return open_decoder(graph, **self._settings), summary if self._home else ", until Home Assistant answers"

    def _stamps(self) -> list[object]:
        return [(path, stamp(path)) for path in (*self._sources.files(), self._settings.get("lexicon")) if path]


def _rehearse(commands: Decoder, wake: Recognizer | None) -> tuple[str, ...]:
    """Compile whatever must be compiled, before a client waits for it. Returns the notices about the wake phrase."""
    samples = read_audio(resources.REHEARSAL, commands.sample_rate)
    hypothesis = commands.forced_hypothesis(samples)  # a model of another language may hear no speech in it
    commands.result(hypothesis, 1.0)
    recognizer_of(commands).stream(commands.sample_rate).feed(np.pad(samples, commands.sample_rate))
    if not wake:
        return ()
    stream = wake.stream(commands.sample_rate, spot=True)
    stream.feed(samples)
    return stream.notices
