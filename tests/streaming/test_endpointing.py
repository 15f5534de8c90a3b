"""Each endpoint rule, on tones, whose silences and words are known exactly."""

import numpy as np
import pytest
from tone_engine import RATE, play

from asr import SaysoError
from asr.streaming.endpointing import trailing_silence
from asr.streaming.vad import EnergyVad, block_levels

BLOCK = RATE // 50
GRAMMAR = "#JSGF V1.0; grammar g; public <a> = stop | lights on [please] | open the big window;"


def arrivals(stream, audio):
    """Each result with the time at which it came."""
    ends = range(BLOCK, len(audio), BLOCK)
    return [(end / RATE, result) for end in ends for result in stream.feed(audio[end - BLOCK : end])]


def waited(stream, text):
    """The silence after the text that ended it."""
    audio = play(text, pause=2.5)
    ((when, _),) = arrivals(stream, audio)
    return when - (len(audio) / RATE - 2.5)


@pytest.mark.parametrize(
    ("said", "seconds"),
    [("stop", 0.35), ("lights on please", 0.35), ("fresh cheese", 0.35), ("lights on", 0.8), ("open the big", 1.6)],
    ids=["final", "final after an option", "no match", "may continue", "incomplete"],
)
def test_the_silence_that_ends_an_utterance_depends_on_how_far_it_has_come(tones, write, said, seconds):
    recognizer = tones(grammar=write("g.jsgf", GRAMMAR))
    assert waited(recognizer.stream(), said) == pytest.approx(seconds, abs=0.05)
    assert waited(recognizer.stream(pause=0.6), said) == pytest.approx(0.6, abs=0.05)


@pytest.mark.parametrize(("pause", "expected"), [(1.4, ["open the big window"]), (1.8, [None, None])])
def test_a_good_beginning_is_waited_for_but_not_for_ever(tones, write, pause, expected):
    stream = tones(grammar=write("g.jsgf", GRAMMAR)).stream()
    results = stream.feed(play("open the big", "window", pause=pause))
    assert [result.text for result in results] == expected


def test_what_follows_a_false_start_stands_alone(tones, write):
    results = tones(grammar=write("g.jsgf", GRAMMAR)).stream().feed(play("open the big", "stop", "", pause=1))
    assert [result.text for result in results] == [None, "stop"]


def test_the_tail_of_a_rejected_utterance_is_never_accepted(tones, write):
    recognizer = tones(grammar=write("n.jsgf", f"#JSGF V1.0; grammar g; public <a> = {'(one | two | six) ' * 3};"))
    results = recognizer.stream().feed(play("one two", "six two one", "", pause=1))
    assert [result.text for result in results] == [None]


def test_a_filled_pause_is_waited_out(tones):
    assert [result.text for result in tones(["stop"]).stream().feed(play("um", "stop", "", pause=1))] == ["stop"]


def test_the_wait_for_input_starts_again_after_speech_and_after_each_timeout(tones):
    found = arrivals(tones(["stop"]).stream(no_input_timeout=2), play("stop", "", "", "", "", pause=1))
    (spoken, first), *timeouts = found
    assert first.text == "stop"
    assert [(result.reason, when - spoken) for when, result in timeouts] == [
        ("no_speech", pytest.approx(2)),
        ("no_speech", pytest.approx(4)),
    ]


def test_speech_that_is_too_long_is_rejected_once_and_then_skipped(tones):
    audio = np.concatenate([play(pause=2), play(*["banana"] * 8, "stop", pause=0.1), play("stop", pause=1)])
    (when, too_long), (_, after) = arrivals(tones(["stop"]).stream(max_speech=1.8), audio)
    assert (too_long.reason, too_long.hypothesis, after.text) == ("not_in_list", None, "stop")
    assert when == pytest.approx(2.1 + 1.8, abs=0.1)


@pytest.mark.parametrize(("gap", "expected"), [(4.8, ["stop"]), (5.2, [])])
def test_a_command_must_begin_within_the_wake_window(tones, gap, expected):
    results = tones(["stop"]).stream(wake="computer").feed(play("computer", "stop", pause=gap))
    assert [result.text for result in results] == expected


@pytest.mark.parametrize("setting", [{"pause": 0}, {"pause": 11}, {"no_input_timeout": "2"}, {"max_speech": 101}])
def test_a_setting_out_of_range_is_named(lights, setting):
    with pytest.raises(SaysoError, match=f"{next(iter(setting))} must be from"):
        lights.stream(**setting)


@pytest.mark.parametrize(
    ("steps", "stride", "seconds"),
    [("111100", 3, 0.06), ("1110010000", 3, 0.21), ("11100001", 3, 0), ("0000", 3, 0.12), ("111110011100", 2, 0.14)],
    ids=["plain", "a blip", "speech begins", "no speech yet", "a blip of shorter steps"],
)
def test_trailing_silence(steps, stride, seconds):
    assert trailing_silence(np.array(list(steps), float), stride) == pytest.approx(seconds)


def test_the_vad_opens_on_two_loud_blocks_and_tells_quiet_from_subdued():
    vad, opened = EnergyVad(), []
    vad.close(1)
    for level in (0, 0, 30, 0, 30, 30):
        vad.step(level)
        opened.append(vad.is_sounding)
    assert opened == [False] * 5 + [True]
    for level in (30, 15, 15, 2, 2, 2):
        vad.step(level)
    assert (vad.subdued, vad.quiet) == (5, 3)


def test_a_word_is_not_quiet_beside_a_click():
    vad = EnergyVad()
    vad.close(1)
    for level in (0, 0, 70, 70, 0, 0, 25, 25, 25):
        vad.step(level)
    assert (vad.subdued, vad.quiet) == (0, 0)


def test_levels_ignore_hum_and_offset():
    time = np.arange(BLOCK) / RATE
    tone, hum = 0.01 * np.sin(2 * np.pi * 1000 * time), 0.5 + 0.1 * np.sin(2 * np.pi * 50 * time)
    plain, humming, louder = block_levels(np.array([tone, tone + hum, 10 * tone])[..., None], RATE)
    assert (humming - plain, louder - plain) == pytest.approx((0, 20), abs=0.1)
