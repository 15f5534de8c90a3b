import json
import signal
import subprocess
import sys
import tracemalloc
import types

import clips
import numpy as np
import pytest
import soundfile
from click.testing import CliRunner
from clips import RATE
from test_rejection import tightly_cut

from asr import AudioError
from asr.audio.live import microphone
from asr.cli import sayso as command
from asr.decoding.scores import Scores
from asr.features.front_end import analyse
from asr.streaming.running import RunningScores

SAID = ["lights on", "banana", "stop"]
EXPECTED = ["lights on", None, "stop"]


def room(seconds, level=0.002):
    return np.random.default_rng(0).normal(0, level, int(seconds * RATE)).astype(np.float32)


def talk():
    speech = np.concatenate([np.pad(clips.samples(text), RATE // 2) for text in SAID])
    return speech + room(20)[: len(speech)]


def pcm(samples):
    return (samples * 32767).astype("<i2").tobytes()


def heard(stream, audio, size):
    return [
        result for at in range(0, len(audio), size) for result in stream.feed(audio[at : at + size])
    ] + stream.finish()


def test_results_do_not_depend_on_the_chunk_size(lights):
    whole = heard(lights.stream(), pcm(talk()), 10**7)
    assert [result.text for result in whole] == EXPECTED
    assert heard(lights.stream(), pcm(talk()), 333) == whole == heard(lights.stream(), pcm(talk()), 8192)


def test_results_come_soon_and_carry_their_times_in_the_stream(lights):
    stream, audio = lights.stream(), talk()
    arrivals = [
        (at / RATE, result) for at in range(160, len(audio), 160) for result in stream.feed(audio[at - 160 : at])
    ]
    offset = sum(len(clips.samples(text)) + RATE for text in SAID[:2]) / RATE + 0.5
    assert arrivals[2][1].words[0].start == pytest.approx(
        offset + lights.recognize(clips.path("stop")).words[0].start, abs=0.06
    )
    assert all(0 < now - result.words[-1].end <= 0.5 for now, result in arrivals)


def test_the_noise_floor_is_followed(lights):
    audio = np.concatenate([room(2, 0.0002), talk() + room(20, 0.008)[: len(talk())]])
    assert [result.text for result in heard(lights.stream(), audio, 4000)] == EXPECTED


def test_a_stream_that_ends_in_mid_word_is_still_judged(lights):
    stream = lights.stream()
    assert stream.feed(np.concatenate([room(1), clips.samples("open the door")[:-6000]])) == []
    assert stream.finish()[0].hypothesis == "open the door"


def test_nobody_speaking_gives_no_result_and_no_growth(lights):
    stream, quiet = lights.stream(), room(10)
    stream.feed(quiet)
    tracemalloc.start()
    results = [result for _ in range(20) for result in stream.feed(quiet)]
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert results + stream.finish() == []
    assert held < quiet.nbytes / 2


def test_the_list_can_change_between_utterances(lights):
    stream = lights.stream()
    assert [result.text for result in stream.feed(talk())] == EXPECTED
    stream.recognizer = lights.with_list(["stop"])
    assert [result.text for result in stream.feed(talk())] == [None, None, "stop"]


def test_timeouts(lights):
    waited = lights.stream(no_input_timeout=2).feed(room(5))
    assert [(result.reason, result.end) for result in waited] == [("no_speech", 2), ("no_speech", 4)]
    babble = np.tile(clips.samples("open the door")[3200:-4000], 6)
    results = heard(lights.stream(max_speech=2), np.concatenate([room(1), babble, room(1), talk()]), 4000)
    assert [result.text for result in results] == [None, *EXPECTED]
    assert (results[0].reason, results[0].hypothesis) == ("not_in_list", None)


def test_listen_takes_a_recording_or_raw_samples(sayso, tmp_path):
    soundfile.write(tmp_path / "long.flac", np.column_stack([talk(), -talk()]), RATE)
    for source, given in (([tmp_path / "long.flac"], None), (["-", "--rate", RATE], pcm(talk()))):
        lines = sayso("listen", "--words", clips.WORDS, "--json", *source, input=given).stdout.splitlines()
        assert [json.loads(line)["text"] for line in lines] == EXPECTED


@pytest.mark.skipif(sys.platform == "win32", reason="signals and pipes differ")
@pytest.mark.parametrize("ending", ["interrupt", "closed pipe"])
def test_listen_prints_at_once_and_ends_cleanly(ending):
    call = [sys.executable, "-m", "asr", "listen", "--words", clips.WORDS, "-", "--rate", str(RATE)]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    # A shell's background job ignores Ctrl-C, and so would its children.
    with subprocess.Popen(
        call, **pipes, bufsize=0, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        process.stdin.write(first := pcm(talk()[: 5 * RATE // 2]))
        assert b"lights on" in process.stdout.readline()
        if ending == "interrupt":
            process.send_signal(signal.SIGINT)
        else:
            process.stdout.close()
            process.stdin.write(first[: 2 * 2 * RATE])
            process.stdin.close()
        assert b"Error" not in process.stderr.read()
        assert process.wait() == 0


def fake_sounddevice(audio):
    class InputStream:
        samplerate, at = RATE, 0
        active = property(lambda self: self.at < len(audio))

        def __init__(self, device=None, **settings):
            if device not in (None, "USB"):
                raise ValueError(f"No input device matching {device!r}")
            if audio is None:
                raise OSError("Error querying device -1")

        def __enter__(self):
            return self

        def __exit__(self, *error):
            pass

        def read(self, frames):
            self.at += frames
            return audio[self.at - frames : self.at, None], self.at == RATE

    return types.SimpleNamespace(InputStream=InputStream, PortAudioError=OSError)


def test_the_microphone(monkeypatch):
    monkeypatch.setitem(sys.modules, "sounddevice", fake_sounddevice(talk()))
    done = CliRunner().invoke(command, ["listen", "--words", str(clips.WORDS), "--device", "USB"])
    assert "lights on" in done.stdout and done.stderr.count("overflowed at 1.0 s") == 1
    with pytest.raises(AudioError, match="matching 'Array'"), microphone(None, "Array"):
        pass
    for module, message in ((fake_sounddevice(None), "no microphone"), (None, r"sounddevice.*\.\[mic\]")):
        monkeypatch.setitem(sys.modules, "sounddevice", module)
        with pytest.raises(AudioError, match=message), microphone(None):
            pass


def test_a_word_that_starts_at_the_first_sample_is_heard(lights):
    audio = np.concatenate([tightly_cut("open the door", 20), room(1)])
    assert [result.text for result in heard(lights.stream(), audio, 320)] == ["open the door"]


@pytest.mark.parametrize(
    ("rule", "pause", "expected"),
    [
        ("open the door play music", None, ["open the door play music"]),
        ("open the door play music", 0.3, [None, None]),
        ("open the door | play music", None, ["open the door", "play music"]),
        ("open the door please | play music", None, [None, "play music"]),
    ],
    ids=["it must go on", "an explicit pause", "it cannot go on", "a false start"],
)
def test_the_grammar_says_how_long_a_pause_may_be(lights, tmp_path, rule, pause, expected):
    (tmp_path / "g.jsgf").write_text(f"#JSGF V1.0; grammar g; public <a> = {rule};")
    speech = np.concatenate([np.pad(tightly_cut(text, 40), RATE // 2) for text in ("open the door", "play music")])
    stream = lights.with_list(grammar=tmp_path / "g.jsgf").stream(pause=pause)
    assert [result.text for result in stream.feed(speech + room(9)[: len(speech)])] == expected


@pytest.mark.parametrize("rule", ["open the door [play music]", "open the door | open the door play music"])
def test_a_whole_sentence_that_may_go_on_gets_time_however_the_grammar_says_so(lights, tmp_path, rule):
    (tmp_path / "g.jsgf").write_text(f"#JSGF V1.0; grammar g; public <a> = {rule};")
    speech = np.concatenate([np.pad(tightly_cut(text, 40), RATE // 4) for text in ("open the door", "play music")])
    stream = lights.with_list(grammar=tmp_path / "g.jsgf").stream()
    assert [result.text for result in heard(stream, speech + room(9)[: len(speech)], 800)] == [
        "open the door play music"
    ]


def test_the_running_network_gives_what_one_pass_over_its_spectra_gives(english):
    acoustics = english.acoustics
    analysis, running = analyse(talk()[: 3 * RATE], acoustics.front_end.config), RunningScores(acoustics)
    parts = [running.push(piece) for piece in np.split(analysis, [40, 41, 50, 123, 125, 200])]
    joined = Scores.joined([*filter(None, parts), running.tail()])
    whole = Scores(acoustics, joined.spectra)
    assert joined.frames == len(analysis)
    np.testing.assert_allclose(joined.embedding, whole.embedding, atol=1e-3)
    np.testing.assert_allclose(joined.features, whole.features, atol=1e-3)
