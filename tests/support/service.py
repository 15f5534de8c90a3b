"""`sayso serve` in a process of its own, on loopback, and requests by the real Wyoming client."""

import asyncio
import os
import queue
import re
import socket
import subprocess
import sys
import threading

import clips
from clips import RATE
from wyoming.asr import Transcribe, Transcript
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.client import AsyncTcpClient

SHORT_LIMITS = "from asr import cli, limits; limits.IDLE_SECONDS = 3; limits.FALLBACK_SECONDS = 1; cli.main()"
WYOMING, VOSK = (("serve", "--uri", f"{scheme}://127.0.0.1:0") for scheme in ("tcp", "ws"))


class Service:
    def __init__(self, *arguments, command=WYOMING, **environment):
        call = [sys.executable, "-c", SHORT_LIMITS, *command, *map(str, arguments)]
        self.process = subprocess.Popen(call, stderr=subprocess.PIPE, text=True, env=os.environ | environment)
        self.log, self._lines = [], queue.Queue()
        self._reader = threading.Thread(target=lambda: [self._lines.put(line) for line in self.process.stderr])
        self._reader.start()

    def __enter__(self):
        self.port = int(re.search(r":(\d+)$", self.wait_for("listening on"))[1])
        return self

    def __exit__(self, *error):
        self.process.terminate()
        assert self.process.wait(60) == 0
        self._reader.join()
        self.log += self._lines.queue
        assert not any("Traceback" in line for line in self.log), "".join(self.log)

    def wait_for(self, phrase):
        while True:
            self.log.append(self._lines.get(timeout=120))
            if phrase in self.log[-1]:
                return self.log[-1]

    async def ask(self, events):
        async with AsyncTcpClient("127.0.0.1", self.port) as client:
            for event in events:
                await client.write_event(event.event())
            return await asyncio.wait_for(client.read_event(), 120)

    def transcript(self, text):
        return Transcript.from_event(asyncio.run(self.ask(request(clips.samples(text))))).text

    def send(self, data):
        """What comes back before the connection ends."""
        with socket.create_connection(("127.0.0.1", self.port), 30) as raw, raw.makefile("rb") as answer:
            raw.sendall(data)
            return answer.read().decode(errors="replace")


def request(samples, first=None, rate=RATE, width=2):
    channels = samples.shape[1] if samples.ndim > 1 else 1
    data = (samples * (2 ** (8 * width - 1) - 1)).astype(f"<i{width}").tobytes()
    chunks = [AudioChunk(rate, width, channels, data[at : at + 2001]) for at in range(0, len(data), 2001)]
    return [first or Transcribe(language="en"), AudioStart(rate, width, channels), *chunks, AudioStop()]
