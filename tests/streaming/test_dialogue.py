"""Events and turns."""

import io
import json

import clips
import numpy as np
import pytest
import soundfile
from clips import RATE
from scipy.signal import resample_poly
from sounds import heard, room, run_together, talk

from asr import SaysoError

WAKE = "open the window"
CHUNK = 800


def fed(stream, audio):
    return [result for at in range(0, len(audio), CHUNK) for result in stream.feed(audio[at : at + CHUNK])]


def kinds(events):
    return [event.kind for event in events if event.kind != "partial"]


def test_speech_is_told_early_and_asking_changes_no_result(lights):
    audio, told, position = talk(), [], 0
    stream = lights.stream(on_event=lambda event: told.append((event, position / RATE)))
    results = []
    for position in range(160, len(audio), 160):
        results += stream.feed(audio[position - 160 : position])
    assert results == heard(lights.stream(), audio, CHUNK)
    speech = [(event.time, when) for event, when in told if event.kind == "speech"]
    assert [time for time, _ in speech] == pytest.approx([result.words[0].start for result in results], abs=0.15)
    assert all(0 < when - time < 0.45 for time, when in speech)
    assert "lights" in [event.text for event, when in told if when < results[0].words[-1].end]


def test_a_sound_that_is_no_speech_gives_no_event(lights):
    told = []
    heard(lights.stream(on_event=told.append), np.concatenate([room(1), clips.samples("hiss"), room(1)]), CHUNK)
    assert told == []


def test_any_of_several_phrases_wakes_it_until_a_command_or_the_time_is_up(lights):
    audio, ends = run_together(1, WAKE, "stop", 1, "what time is it", 6, "stop")
    told = []
    results = heard(lights.stream(wake=[WAKE, "what time is it"], on_event=told.append), audio, CHUNK)
    assert [result.text for result in results] == ["stop"]
    assert kinds(told) == ["wake", "speech", "sleep", "wake", "sleep"]
    wakes = [event for event in told if event.kind == "wake"]
    assert [event.text for event in wakes] == [WAKE, "what time is it"]
    assert [event.time for event in wakes] == pytest.approx([ends[1], ends[4]], abs=0.2)
    assert told[-1].time == pytest.approx(wakes[1].time + 5, abs=0.05)


@pytest.mark.parametrize("size", [CHUNK, 4 * RATE])
def test_a_follow_up_is_heard_with_its_own_list_however_the_audio_is_cut(lights, size):
    audio, _ = run_together(0.5, WAKE, "stop", 0.6, "what time is it", 2)
    stream, texts = lights.stream(wake=WAKE), []
    for at in range(0, len(audio), size):
        for result in stream.feed(audio[at : at + size]):
            texts.append(result.text)
            stream.wake_up()
            stream.recognizer = lights.with_list(["what time is it"])
    assert texts == ["stop", "what time is it"]


def test_waking_up_hears_nothing_from_before_and_lasts_as_long_as_asked(lights):
    stream, (stop, _) = lights.stream(wake=WAKE), run_together(0.3, "stop")
    assert stream.feed(stop) == []
    stream.wake_up(seconds=1)
    assert fed(stream, np.concatenate([room(1.5), stop])) == []
    stream.wake_up(seconds=8)
    assert [result.text for result in fed(stream, np.concatenate([room(6), stop]))] == ["stop"]


def test_an_event_may_be_answered_at_once(lights):
    def on_event(event):
        if event.kind == "wake":
            stream.recognizer = lights.with_list(["what time is it"])

    stream = lights.stream(wake=WAKE, on_event=on_event)
    assert [result.text for result in stream.feed(run_together(0.5, WAKE, "what time is it")[0])] == ["what time is it"]


def test_a_reset_drops_what_was_heard_and_the_clock_runs_on(lights):
    stream, cut = lights.stream(no_input_timeout=2), run_together(1, "lights on")[0][:-RATE]
    assert fed(stream, cut) == []
    stream.reset()
    (timeout,) = fed(stream, room(2.5))
    assert (timeout.reason, timeout.start) == ("no_speech", pytest.approx(len(cut) / RATE, abs=0.06))


def test_a_reset_ends_a_waking(lights):
    told = []
    stream = lights.stream(wake=WAKE, on_event=told.append)
    fed(stream, run_together(0.5, WAKE)[0])
    stream.reset()
    assert kinds(told) == ["wake", "sleep"] and fed(stream, run_together("stop")[0]) == []


def test_each_question_has_its_own_pause_timeout_and_threshold(lights):
    stream, (stop, ends) = lights.stream(), run_together(0.5, "stop", 1)
    assert fed(stream, room(3)) == []
    stream.pause, stream.no_input_timeout = 1.2, 3
    stream.recognizer = lights.with_list(["stop"], threshold=1.0)
    (result,) = fed(stream, stop)
    assert (result.hypothesis, result.accepted, lights.threshold < 1) == ("stop", False, True)
    assert result.end == pytest.approx(3 + ends[1] + 1.2, abs=0.2)
    assert [result.reason for result in fed(stream, room(3))] == ["no_speech"]
    with pytest.raises(SaysoError, match="pause must be"):
        stream.pause = -1


def test_a_stream_gives_alternatives(lights):
    first, *_ = heard(lights.stream(nbest=2), talk(), CHUNK)
    assert [other.text for other in first.alternatives] == ["lights on", "lights off"]


@pytest.mark.parametrize(("encoding", "subtype"), [("mulaw", "ULAW"), ("alaw", "ALAW")])
def test_telephone_bytes_give_what_their_samples_give(lights, encoding, subtype):
    file = io.BytesIO()
    soundfile.write(file, resample_poly(talk(), 1, 2), 8000, subtype, format="AU")
    samples, _ = soundfile.read(io.BytesIO(file.getvalue()), dtype="float32")
    results = heard(lights.stream(encoding=encoding), file.getvalue()[-len(samples) :], 161)
    assert results == heard(lights.stream(8000), samples, 160) and results[0].text == "lights on"


def test_the_command_prints_events(sayso, tmp_path):
    soundfile.write(path := tmp_path / "talk.wav", run_together(1, WAKE, "stop")[0], RATE)
    flags = "--wake", WAKE, "--wake", "what time is it", "--events", "--nbest", 2, "--json"
    lines = list(map(json.loads, sayso("listen", "--words", clips.WORDS, *flags, path).stdout.splitlines()))
    assert [line["kind"] for line in lines if line.get("kind", "partial") != "partial"] == ["wake", "speech", "sleep"]
    assert [line["alternatives"][0] for line in lines if "accepted" in line][0].keys() == {"text", "confidence", "tags"}


def test_the_command_takes_telephone_bytes_and_a_timeout(sayso, tmp_path):
    audio = resample_poly(run_together(2.5, "stop")[0], 1, 2)
    soundfile.write(path := tmp_path / "call", audio, 8000, "ULAW", format="RAW")
    printed = sayso("listen", "--words", clips.WORDS, "--encoding", "mulaw", "--no-input-timeout", 2, path).stdout
    assert ["no_speech" in printed.splitlines()[0], "  stop  (" in printed.splitlines()[1]] == [True, True]
