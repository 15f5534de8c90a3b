"""One client's requests, in the order in which they come."""

import asyncio
import logging
from dataclasses import dataclass
from importlib.metadata import version

from wyoming.asr import Transcribe, Transcript
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.event import Event
from wyoming.info import AsrModel, AsrProgram, Attribution, Describe, Info, WakeModel, WakeProgram
from wyoming.ping import Ping, Pong
from wyoming.wake import Detect, Detection, NotDetected

from asr.audio.samples import convert
from asr.recognizer import Stream
from asr.results import Result
from asr.serving.addresses import Address
from asr.serving.sentences import Sentences
from asr.serving.sharing import Refusal, Seat
from asr.serving.wyoming.audio import Recording
from asr.serving.wyoming.fallback import ask_fallback
from asr.serving.wyoming.protocol import Connection

_NAME = "sayso"
_VERSION = version(_NAME)
_log = logging.getLogger("sayso")


class Client:
    """One connection's state. Audio is transcribed, unless `detect` has asked for the wake phrase."""

    def __init__(self, connection: Connection, seat: Seat, sentences: Sentences, fallback: Address | None) -> None:
        self._connection = connection
        self._seat = seat
        self._sentences = sentences
        self._fallback = fallback
        self._request: Event | None = None
        self._recording = Recording()
        self._spotting: _Spotting | None = None

    async def serve(self) -> None:
        """Answer events until the client leaves. Events of other kinds are dropped, as the protocol asks."""
        while event := await self._next_event():
            if Describe.is_type(event.type):
                await self._connection.write(describe(self._sentences).event())
            elif Ping.is_type(event.type):
                await self._connection.write(Pong(event.data.get("text")).event())
            elif Transcribe.is_type(event.type) or Detect.is_type(event.type):
                self._request = event
                self._start()
            elif AudioStart.is_type(event.type):
                self._start()
            elif AudioChunk.is_type(event.type):
                await self._hear(event)
            elif AudioStop.is_type(event.type):
                await (self._stop_detecting() if self._detects else self._transcribe())
                self._start()
            await asyncio.sleep(0)  # a client whose events are all waiting must not starve the others

    async def _next_event(self) -> Event | None:
        async with self._seat.waiting():
            return await self._connection.read()

    @property
    def _detects(self) -> bool:
        return self._request is not None and Detect.is_type(self._request.type)

    def _start(self) -> None:
        if self._detects and not self._sentences.wake:
            raise Refusal("this service has no wake phrase; start it with --wake PHRASE")
        self._recording = Recording()
        self._spotting = None
        self._seat.end_request()
        self._seat.may_idle = self._detects  # a muted satellite sends nothing

    async def _hear(self, chunk: Event) -> None:
        earlier = self._recording.seconds
        self._recording.add(chunk)
        seconds = self._recording.seconds
        self._seat.received(seconds - earlier)
        await self._seat.hold(seconds, len(self._recording.data))
        if self._detects:
            if not self._spotting:
                wake = (await self._sentences.loaded()).wake
                assert wake and self._recording.format
                stream, timestamp = wake.stream(self._recording.format.rate, spot=True), chunk.data.get("timestamp")
                self._spotting = _Spotting(stream, timestamp if type(timestamp) is int else 0)
            feed = self._spotting.stream.feed
            results = await self._seat.compute(seconds, lambda: feed(self._recording.take()))
            self._seat.end_request()
            await self._tell(self._spotting, results)

    async def _stop_detecting(self) -> None:
        if self._spotting:
            await self._tell(self._spotting, await self._seat.compute(0.0, self._spotting.stream.finish))
        if not (self._spotting and self._spotting.has_detected):
            await self._connection.write(NotDetected().event())

    async def _tell(self, spotting: "_Spotting", results: list[Result]) -> None:
        asked = self._request.data.get("names") if self._request else None
        wanted = [phrase for phrase in self._sentences.wake if isinstance(asked, list) and phrase in asked]
        for result in results:
            if wanted and result.text not in wanted:
                continue
            spotting.has_detected = True
            _log.info("woken (%.2f)", result.confidence)
            await self._connection.write(Detection(result.text, spotting.timestamp(result)).event())

    async def _transcribe(self) -> None:
        form, audio, text = self._recording.format, self._recording.data, ""
        if form:
            decoder = (await self._sentences.loaded()).commands
            result = await self._seat.compute(
                self._recording.seconds,
                lambda: decoder.recognize(convert(form.floats(audio), form.rate, decoder.sample_rate)),
            )
            verdict = "accepted" if result.accepted else f"rejected as {result.reason}"
            _log.info("%s: %r (%.2f)", verdict, result.hypothesis or "", result.confidence)
            text = result.text or ""
            if not result.accepted and self._fallback:
                text = await ask_fallback(self._fallback, self._request, form, audio)
        await self._connection.write(Transcript(text).event())


@dataclass
class _Spotting:
    stream: Stream
    first_timestamp: int
    has_detected: bool = False

    def timestamp(self, result: Result) -> int:
        """The time of the phrase's end, in the client's milliseconds."""
        return self.first_timestamp + round(1000 * result.end)


def describe(sentences: Sentences) -> Info:
    credit, languages = Attribution(_NAME, ""), [sentences.language]
    model = AsrModel(_NAME, credit, True, "The listed sentences", _VERSION, languages)
    info = Info(asr=[AsrProgram(_NAME, credit, True, "Says which sentence was spoken, if any", _VERSION, [model])])
    if wakes := [WakeModel(phrase, credit, True, phrase, _VERSION, languages, phrase) for phrase in sentences.wake]:
        info.wake.append(WakeProgram(_NAME, credit, True, "A wake phrase from plain text", _VERSION, wakes))
    return info
