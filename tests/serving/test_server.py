"""`sayso serve`, with the real Wyoming client on loopback, and stand-ins for the services that it calls."""

import asyncio
import contextlib
import json
import socket
import socketserver
import sys
import threading

import clips
import numpy as np
import pytest
from clips import RATE
from scipy.signal import resample_poly
from service import Service, request
from sounds import pcm
from wyoming.asr import Transcript
from wyoming.audio import AudioStop
from wyoming.client import AsyncTcpClient
from wyoming.event import read_event, write_event
from wyoming.info import Describe, Info
from wyoming.wake import Detect

from asr import limits

TEMPLATES = "intents: {Lights: {data: [{sentences: ['lights (on|off)', 'stop']}]}}"


pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="signals differ")


@pytest.fixture(scope="module")
def service():
    with Service("--words", clips.WORDS, "--wake", "open the window", "--wake", "billing please") as running:
        yield running


def test_describe(service):
    info = Info.from_event(asyncio.run(service.ask([Describe()])))
    assert info.asr[0].models[0].languages == ["en"] and info.wake[0].models[0].phrase == "open the window"


def test_many_clients_at_once_get_their_own_answers_and_a_rejection_is_empty(service):
    said = ["lights on", "banana", "stop", "play music"] * 5

    async def all_at_once():
        return await asyncio.gather(*(service.ask(request(clips.samples(text))) for text in said))

    assert [event.data["text"] for event in asyncio.run(all_at_once())] == [t.replace("banana", "") for t in said]


def test_other_rates_widths_and_channels_and_no_audio(service):
    stereo = np.tile(resample_poly(clips.samples("stop"), 3, 1)[:, None], 2)
    assert asyncio.run(service.ask(request(stereo, rate=48000, width=4))).data["text"] == "stop"
    assert asyncio.run(service.ask(request(np.zeros(0)))).data["text"] == ""


def test_the_wake_phrase(service):
    talk = np.concatenate([clips.samples(text) for text in ("what time is it", "open the window", "banana")])
    found = asyncio.run(service.ask(request(talk, Detect())))
    end = (len(talk) - len(clips.samples("banana"))) / RATE - 0.25
    assert (found.type, found.data["name"]) == ("detection", "open the window")
    assert found.data["timestamp"] / 1000 == pytest.approx(end, abs=0.2)
    assert asyncio.run(service.ask(request(clips.samples("play music"), Detect()))).type == "not-detected"


def test_a_client_may_choose_among_the_wake_phrases(service):
    def woken_by(names):
        return asyncio.run(service.ask(request(clips.samples("billing please"), Detect(names)))).data.get("name")

    assert [woken_by(None), woken_by(["billing please"])] == ["billing please"] * 2
    assert woken_by(["open the window"]) is None


def chunk(size=2, **form):
    data = {"rate": 4000, "width": 1, "channels": 1} | form
    return json.dumps({"type": "audio-chunk", "data": data, "payload_length": size}).encode() + b"\n"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"GET / HTTP/1.1\r\n", "not a Wyoming event"),
        (b"[1]\n", "not a Wyoming event"),
        (b'{"type": "describe", "data": 3}\n', "not a Wyoming event"),
        (b"x" * (limits.HEADER_BYTES + 10), "first line"),
        (chunk(size=10**12), "larger than"),
        (chunk(rate="fast") + b"..", "whole numbers"),
        (chunk(rate=1) + b"..", "sample rate"),
        (chunk(size=250_000) + bytes(250_000), "longer than 60 s"),
        (b'{"type": "desc', "no whole event"),
    ],
    ids=range(9),
)
@pytest.mark.slow
def test_a_bad_client_is_refused_and_hurts_nobody(service, data, cause):
    assert cause in service.send(data)
    assert service.transcript("stop") == "stop"


def test_clients_that_vanish_never_read_or_are_too_many(service):
    with contextlib.ExitStack() as stack:
        raws = [stack.enter_context(socket.create_connection(("127.0.0.1", service.port))) for _ in range(2)]
        raws[0].sendall(b'{"type": "describe"}\n' * 3000)
        raws[1].sendall(chunk(size=100) + b"cut")
        raws[1].close()
        assert service.transcript("stop") == "stop"
        for _ in range(limits.CONNECTIONS):
            stack.enter_context(socket.create_connection(("127.0.0.1", service.port)))
        assert "more than 64 connections" in service.send(b"")


@pytest.mark.slow
def test_a_muted_satellite_keeps_its_connection(service):
    async def after_a_long_silence():
        first, *later = request(clips.samples("open the window"), Detect())
        async with AsyncTcpClient("127.0.0.1", service.port) as client:
            await client.write_event(first.event())
            assert "no whole event" in await asyncio.to_thread(service.send, b"")
            for event in later:
                await client.write_event(event.event())
            return await client.read_event()

    assert asyncio.run(after_a_long_silence()).type == "detection"


def test_describe_gives_the_language_of_the_file_at_once(tmp_path):
    (path := tmp_path / "sentences.yaml").write_text(f"language: en-GB\n{TEMPLATES}")
    with Service("--grammar", path) as service:
        assert Info.from_event(asyncio.run(service.ask([Describe()]))).asr[0].models[0].languages == ["en-GB"]


class Dictation(socketserver.StreamRequestHandler):
    """A Wyoming recognizer that keeps the audio of each request, and always gives the same transcript."""

    def handle(self):
        audio = b""
        while not AudioStop.is_type((event := read_event(self.rfile)).type):
            audio += event.payload or b""
        self.server.heard.append(audio)
        write_event(Transcript("a dictated text").event(), self.wfile)


def test_the_fallback_gets_exactly_what_is_rejected():
    with socketserver.TCPServer(("127.0.0.1", 0), Dictation) as other:
        other.heard = []
        threading.Thread(target=other.serve_forever, daemon=True).start()
        with Service("--words", clips.WORDS, "--fallback", f"tcp://127.0.0.1:{other.server_address[1]}") as service:
            transcripts = [service.transcript(text) for text in ("lights on", "banana", "stop")]
        other.shutdown()
    assert transcripts == ["lights on", "a dictated text", "stop"]
    assert other.heard == [pcm(clips.samples("banana"))]


@pytest.mark.slow
def test_a_fallback_may_reject_or_fail_and_changed_files_are_picked_up(tmp_path):
    (path := tmp_path / "sentences.yaml").write_text(TEMPLATES)
    elsewhere = "open the window"
    (tmp_path / "other.txt").write_text(elsewhere)
    with contextlib.ExitStack() as stack:
        other = stack.enter_context(Service("--words", tmp_path / "other.txt"))
        other.wait_for("ready")
        with Service("--grammar", path, "--fallback", f"tcp://127.0.0.1:{other.port}") as service:
            said = ("lights on", elsewhere, "play music")
            assert [service.transcript(text) for text in said] == ["lights on", elsewhere, ""]
            stack.close()
            assert service.transcript(elsewhere) == "" and "fallback" in service.wait_for("failed")
            with socket.create_server(("127.0.0.1", other.port)):  # it takes the connection, and never answers
                assert service.transcript(elsewhere) == "" and "no answer in 1 s" in service.wait_for("failed")

            path.write_text(TEMPLATES.replace("stop", "play music"))
            service.wait_for("ready")
            assert service.transcript("play music") == "play music"
            for broken in ("intents: [", TEMPLATES.replace("]}]", "],\n slots: }]")):
                path.write_text(broken)
                assert "sentences.yaml:2: " in service.wait_for("earlier sentences stay")
            assert service.transcript("play music") == "play music"
