"""Vosk's protocol, used as its own example, Asterisk's module and FreeSWITCH's use it."""

import json
import sys
from contextlib import suppress

import clips
import numpy as np
import pytest
from scipy.signal import resample_poly
from service import VOSK, Service
from sounds import pcm, run_together
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from asr import GrammarError, Recognizer, Result, Word, limits
from asr.serving.vosk.config import Config
from asr.serving.vosk.replies import as_message, final_reply

EOF, RESET = '{"eof" : 1}', '{"reset" : 1}'
ALLOWED = "https://kiosk.example"

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="signals differ")


@pytest.fixture(scope="module")
def service():
    with Service("--words", clips.WORDS, "--allow-origin", ALLOWED, command=VOSK) as running:
        yield running


def call(service, **options):
    return connect(f"ws://127.0.0.1:{service.port}", proxy=None, **options)


def narrow(*parts):
    return pcm(resample_poly(run_together(0.3, *parts)[0], 1, 2))


def replies(socket, audio, size=3200, last=EOF):
    """Exactly one for each message."""
    found = []
    for message in (*(audio[at : at + size] for at in range(0, len(audio), size)), last):
        socket.send(message)
        found.append(json.loads(socket.recv(120)))
    return found


def finals(service, audio, size=3200, **config):
    with call(service) as socket:
        socket.send(json.dumps({"config": config}))
        found = replies(socket, audio, size)
        with pytest.raises(ConnectionClosed):
            socket.recv(30)
    return [reply for reply in found if "partial" not in reply and reply.get("reason") != "no_speech"]


def test_asterisk_gets_no_guess_and_an_empty_text_for_a_rejection(service):
    with call(service, subprotocols=["ws"]) as socket:
        assert socket.subprotocol == "ws"
        found = replies(socket, narrow("what time is it", 1, "lights on"))
    assert {json.dumps(reply) for reply in found if "text" not in reply} == {'{"partial": ""}'}
    rejected, accepted, end = (reply for reply in found if "text" in reply)
    assert (rejected["text"], rejected["reason"], "result" in rejected, end["text"]) == ("", "not_in_list", False, "")
    assert accepted["text"] == "lights on" and [word["word"] for word in accepted["result"]] == ["lights", "on"]
    assert accepted["result"][0].keys() >= {"conf", "start", "end"} and accepted["result"][0]["start"] > 2


def test_freeswitch_finds_no_empty_text_in_an_accepted_result():
    word = Word('"hi"', 0, 1, 0.9, [], rival="")
    result = Result('say "hi"', 'say "hi"', True, 0.9, words=[word], tags=["a\\"])
    message = as_message(final_reply([result], Config()))
    assert '""' not in message and (json.loads(message)["text"], json.loads(message)["tags"]) == ('say "hi"', ["a\\"])


def test_the_config_of_vosk(service):
    audio = pcm(run_together(0.3, "lights on")[0])
    (reply,) = finals(service, audio, sample_rate=16000.0, words=0, max_alternatives=2, model="/no/such/model")
    assert [(one["text"], "result" in one) for one in reply["alternatives"]] == [
        ("lights on", False),
        ("lights off", False),
    ]


def test_a_reset_gives_a_result_and_the_call_goes_on(service):
    with call(service) as socket:
        assert replies(socket, narrow("stop")[:-14000], last=RESET)[-1]["text"] == "stop"
        assert replies(socket, narrow("lights off")[:-14000])[-1]["text"] == "lights off"


def test_one_message_with_two_utterances_loses_neither(service):
    assert [reply["text"] for reply in finals(service, narrow("stop", 1, "lights on"), 10**6)] == ["stop lights on"]


def test_a_phrase_list_is_a_vocabulary_to_loop_over(service):
    audio = narrow("stop", "lights on", 1.5, "what time is it", 1.5, "open the window", "stop", 1)
    texts = [reply["text"] for reply in finals(service, audio, phrase_list=["on lights 日本", "stop", "[unk]"])]
    assert list(filter(None, texts)) == ["stop lights on", "[unk] stop"]


def test_our_own_config(service):
    number = pcm(np.pad(clips.take("four one two six eight five three", "john"), 4000))
    assert finals(service, number, sample_rate=16000, grammar="builtin:phone")[0]["tags"] == ["4126853"]
    (reply,) = finals(service, narrow("what time is it"), list=["what time is it"], threshold=1)
    assert (reply["text"], reply["nearest"]["text"]) == ("", "what time is it")


def jsgf(rule):
    return f"#JSGF V1.0; grammar g; {rule}"


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        ("hello", "must be JSON"),
        ({"config": []}, "must be an object"),
        ({"config": {"sample_rate": "fast"}}, "sample_rate"),
        ({"config": {"sample_rate": 5}}, "sample rate"),
        ({"config": {"phrase_list": "yes"}}, "list of texts"),
        ({"config": {"list": ["word"] * 20_000}}, "longer than 50,000"),
        ({"config": {"grammar": str(clips.WORDS)}}, "a grammar begins with"),
        ({"config": {"grammar": jsgf("import <menu.a>; public <b> = <a>;")}}, "cannot use menu"),
        ({"config": {"grammar": "intents: {}"}}, "JSGF, SRGS or a built-in"),
        ({"config": {"grammar": "#ABNF 1.0;\nlanguage en; public $a = (go<900>)<900>;"}}, "over 100,000 steps"),
    ],
    ids=range(10),
)
def test_a_bad_message_is_named_and_ends_only_its_call(service, message, cause):
    with call(service) as socket:
        socket.send(message if isinstance(message, str) else json.dumps(message))
        with suppress(ConnectionClosed):  # some faults end the call before its first audio
            socket.send(bytes(2))
        assert cause in json.loads(socket.recv(60))["error"]


@pytest.mark.parametrize("given", [{"list": ["stop"]}, {"phrase_list": ["stop"]}, {"grammar": "builtin:boolean"}])
def test_only_a_clients_words_have_a_time_to_compile_in(monkeypatch, given):
    monkeypatch.setattr(limits, "CLIENT_COMPILE_SECONDS", -1)
    servers = Recognizer(["go"])
    with pytest.raises(GrammarError, match="compiling takes over"):
        Config().updated(given).decoder(servers._decoder)
    assert servers.with_list(["stop"]).recognize(clips.path("stop")).accepted


def test_a_silent_client_and_a_huge_message_lose_their_places(service):
    with call(service) as silent, call(service) as huge:
        with pytest.raises(ConnectionClosed):
            huge.send(bytes(limits.EVENT_BYTES + 1))
            huge.recv(30)
        assert "no whole event" in json.loads(silent.recv(60))["error"]


def test_only_our_own_page_and_allowed_ones_may_connect(service):
    for origin in (f"http://127.0.0.1:{service.port}", ALLOWED):
        with call(service, origin=origin) as socket:
            assert replies(socket, b"")[0]["text"] == ""
    for origin in ("https://other.example", "http://127.0.0.1:1", "null"):
        with pytest.raises(InvalidStatus, match="403"), call(service, origin=origin):
            pass
    rebound = f"other.example:{service.port}"
    upgrade = f"GET / HTTP/1.1\r\nHost: {rebound}\r\nOrigin: http://{rebound}\r\nUpgrade: websocket\r\n\r\n"
    assert " 403 " in service.send(upgrade.encode())


def test_only_the_files_of_the_page_are_served(service):
    assert "<title>sayso</title>" in service.send(b"GET /?a=b HTTP/1.1\r\n\r\n")
    assert " 200 " in service.send(b"GET /clips/stop.wav HTTP/1.1\r\n\r\n")
    for path in ("/../site.py", "/clips/../words.txt", "/clips/words.txt"):
        assert " 404 " in service.send(f"GET {path} HTTP/1.1\r\n\r\n".encode())


def test_a_server_with_no_list_needs_the_clients():
    with Service(command=VOSK) as bare:
        assert [reply["text"] for reply in finals(bare, narrow("stop"), phrase_list=["stop"])] == ["stop"]
        with call(bare) as socket:
            socket.send(bytes(2))
            assert "no list or grammar of its own" in socket.recv(60)
