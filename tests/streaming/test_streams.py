import tracemalloc

import clips
import numpy as np
import pytest
from clips import RATE
from sounds import SAID, heard, pcm, room, talk, tightly_cut
from tone_engine import play

EXPECTED = ["lights on", None, "stop"]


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


def test_the_list_can_change_between_utterances(tones):
    recognizer, audio = tones(["lights on", "stop"]), play("lights on", "banana", "stop", pause=1)
    stream = recognizer.stream()
    assert [result.text for result in stream.feed(audio)] == ["lights on", None, "stop"]
    stream.recognizer = recognizer.with_list(["banana"])
    assert [result.text for result in stream.feed(audio)] == [None, "banana", None]


@pytest.mark.parametrize("mode", [{}, {"spot": True}, {"wake": "computer"}], ids=["listening", "spotting", "waking"])
def test_the_list_can_change_in_every_mode(tones, mode):
    recognizer = tones(["stop"])
    stream = recognizer.stream(**mode)
    stream.feed(play("computer"))
    stream.recognizer = recognizer.with_list(["banana"])
    assert [result.text for result in heard(stream, play("stop", "banana"), 999) if result.accepted] == ["banana"]


def test_timeouts(lights):
    waited = lights.stream(no_input_timeout=2).feed(room(5))
    assert [(result.reason, result.end) for result in waited] == [("no_speech", 2), ("no_speech", 4)]
    babble = np.tile(clips.samples("open the door")[3200:-4000], 6)
    results = heard(lights.stream(max_speech=2), np.concatenate([room(1), babble, room(1), talk()]), 4000)
    assert [result.text for result in results] == [None, *EXPECTED]
    assert (results[0].reason, results[0].hypothesis) == ("not_in_list", None)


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
