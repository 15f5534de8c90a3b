"""`tone_engine.py` and one line of the registry are all that a new engine takes."""

import pickle

import numpy as np
import pytest
from sounds import heard
from tone_engine import RATE, play

from asr.audio.samples import resample

ENTRIES = ["lights on", "lights off", "banana"]


def test_it_recognizes_and_rejects(tones):
    recognizer = tones(ENTRIES)
    said = ["lights off", "banana", "lights out", "lights on"]
    assert [recognizer.recognize(play(text), RATE).text for text in said] == ["lights off", "banana", None, "lights on"]
    assert recognizer.recognize(play(), RATE).reason == "no_speech"


def test_its_times_are_those_of_the_waveform(tones):
    result = tones(ENTRIES).recognize(play("lights on", pause=1), RATE, nbest=2, measures="all")
    phones = [phone for word in result.words for phone in word.phones]
    assert [phone.start for phone in phones] == pytest.approx(1 + np.arange(6) / 10, abs=0.021)
    assert [other.text for other in result.alternatives] == ["lights on", "lights off"]
    assert np.isfinite(list(result.measures.values())).all()


def test_it_searches_long_lists_and_grammars(tones, write):
    long_list = tones([*(f"channel {number}" for number in range(300)), *ENTRIES])
    assert long_list.recognize(play("channel forty two"), RATE).text == "channel 42"
    grammar = tones(grammar=write("g.jsgf", "#JSGF V1.0; grammar g; public <a> = (up {1} | down {0})+;"))
    assert grammar.recognize(play("up down", "down"), RATE).tags == ["1", "0", "0"]


@pytest.mark.parametrize("rate", [16000, 44100])
def test_it_streams(tones, rate):
    audio = resample(play("lights on", "open sesame", "open the big banana", "banana", pause=1), RATE, rate)
    results = heard(tones([*ENTRIES, "open the big banana"]).stream(rate), audio, 999)
    assert [result.text for result in results] == ["lights on", None, "open the big banana", "banana"]
    assert results[0].words[0].start == pytest.approx(1, abs=0.021)


def test_it_spots_and_wakes(tones):
    talk = play("put the banana by the lights", "hello computer lights off")
    (found,) = heard(tones(["banana"]).stream(spot=True), talk, 999)
    assert (found.text, found.start, found.end) == (
        "banana",
        pytest.approx(0.9, abs=0.05),
        pytest.approx(1.5, abs=0.08),
    )
    assert [result.text for result in heard(tones(ENTRIES).stream(wake="computer"), talk, 999)] == ["lights off"]


def test_it_can_be_sent_to_a_worker(tones):
    assert pickle.loads(pickle.dumps(tones(ENTRIES))).recognize(play("banana"), RATE).text == "banana"
