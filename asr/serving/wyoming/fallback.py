"""Handing rejected audio on to another Wyoming recognizer."""

import asyncio
import logging

from wyoming.asr import Transcribe, Transcript
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.error import Error
from wyoming.event import Event

from asr import limits
from asr.serving.addresses import Address
from asr.serving.sharing import Refusal
from asr.serving.wyoming.audio import Format
from asr.serving.wyoming.protocol import Connection

_CHUNK_FRAMES = 1024
_log = logging.getLogger("sayso")


async def ask_fallback(address: Address, request: Event | None, form: Format, audio: bytearray) -> str:
    """The fallback's transcript, or nothing if it is down or slow."""
    try:
        async with asyncio.timeout(limits.FALLBACK_SECONDS):
            return await _transcript(address, request, form, audio)
    except TimeoutError:
        cause = f"no answer in {limits.FALLBACK_SECONDS} s"
    except (OSError, Refusal) as error:
        cause = str(error)
    _log.warning("the fallback at %s failed, so the transcript is empty: %s", address, cause)
    return ""


async def _transcript(address: Address, request: Event | None, form: Format, audio: bytearray) -> str:
    connection = Connection(*await asyncio.open_connection(address.host, address.port, limit=limits.HEADER_BYTES))
    try:
        # The name is that of our own model, which the other recognizer does not have.
        asked = {key: value for key, value in (request.data if request else {}).items() if key != "name"}
        await connection.write(Event(Transcribe().event().type, asked))
        await connection.write(AudioStart(*form).event())
        size = _CHUNK_FRAMES * form.frame_bytes
        for first in range(0, len(audio), size):
            await connection.write(AudioChunk(*form, bytes(audio[first : first + size])).event())
        await connection.write(AudioStop().event())
        while event := await connection.read():
            if Transcript.is_type(event.type) and isinstance(text := event.data.get("text"), str):
                return text
            if Error.is_type(event.type):
                raise Refusal(f"it says {event.data.get('text')!r}")
        raise Refusal("it closed the connection with no transcript")
    finally:
        connection.close()
