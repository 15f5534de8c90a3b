"""Signs, numbers, money, dates and units, as people say them."""

import itertools

import clips
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asr.decoding.opening import open_decoder
from asr.grammar.word_list import list_graph
from asr.lexicon import readings
from asr.lexicon.english import reading_of


@pytest.fixture(scope="module")
def is_heard_as():
    """Whether the search graph of an entry has a path for those plain words."""
    decoder = open_decoder(["yes"], engine="hybrid")

    def check(entry, said):
        return decoder.with_words(list_graph([entry])).reference_matcher().is_in_vocabulary(said.split())

    return check


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        (".5", "point five"),
        ("−5", "minus five"),
        ("-0.25", "negative zero point two five"),
        ("press *", "press star"),
        ("press #", "press pound"),
        ("volume -", "volume minus"),
        ("655-8740", "six five five eight seven four zero"),
        ("1-800-555-0199", "one eight hundred five five five oh one nine nine"),
        ("4070609080", "four oh seven zero six oh nine zero eight oh"),
        ("May 2, 1965", "may second nineteen sixty five"),
        ("2 Sept 2005", "the second of september two thousand and five"),
        ("12/25/2024", "december twenty fifth twenty twenty four"),
        ("2026-03-01", "march first twenty twenty six"),
        ("$1.50", "a dollar fifty"),
        ("$5.99", "five ninety nine"),
        ("$5.99", "five dollars and ninety nine cents"),
        ("£0.20", "twenty pence"),
        ("$2.5m", "two point five million dollars"),
        ("20 mg", "twenty milligrams"),
        ("5 g", "five grams"),
        ("90km/h", "ninety kilometers an hour"),
        ("21°C", "twenty one degrees celsius"),
        ("80s", "eighties"),
        ("1990s", "nineteen nineties"),
        ("C#", "see sharp"),
        ("7:00", "seven o'clock"),
        ("7:00", "seven"),
        ("6:45am", "quarter to seven a.m."),
        ("Rocky II", "rocky two"),
        ("Henry VIII", "henry the eighth"),
        ("Elizabeth I", "elizabeth the first"),
        ("¾ cup", "three quarters cup"),
        ("Shelf LEDs", "shelf l. e. dee's"),
        ("ACs", "a. seas"),
        ("two TVs", "two tee v.'s"),
        ("IDs", "eye dee's"),
        ("the PC's fan", "the pea seas fan"),
        ("Heater No. 2", "heater number two"),
        ("Heater No.2", "heater number two"),
        ("Chanel No 5", "chanel number five"),
        ("No. 2", "no two"),
        ("№ 7", "number seven"),
        ("Apt 4B", "apartment four bee"),
        ("Vol. 3", "volume three"),
        ("tea w/ milk", "tea with milk"),
        ("tea w/milk", "tea with milk"),
        ("tea W/O milk", "tea without milk"),
        ("W/D", "w. dee"),
        ("channel 5", "Channel five."),
        ("channel five", "channel 5"),
    ],
)
def test_the_usual_reading_is_in_the_graph(is_heard_as, entry, said):
    assert is_heard_as(entry, said)


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        (".5", "five"),
        ("−5", "five"),
        ("press *", "press"),
        ("$5", "five"),
        ("channel 2", "channel second"),
        ("g", "grams"),
        ("no 2", "number two"),
        ("No. Stop", "number stop"),
        ("ACs", "a. see ess"),
        ("tea w/ milk", "tea w. slash milk"),
    ],
)
def test_no_sign_vanishes_and_no_context_is_imagined(is_heard_as, entry, said):
    assert not is_heard_as(entry, said)


def test_a_reading_is_found_in_audio_and_comes_back_as_typed(lights):
    result = lights.with_list(["volume .3", "volume III", "volume $3"]).recognize(clips.path("volume three"))
    assert [word.text for word in result.words] == ["volume", "III"]
    assert not lights.with_list(["−2", ".2"]).recognize(clips.path("two")).accepted


def test_a_sign_that_is_not_spoken_gets_a_notice(lights):
    assert "'★' in 'top ★' is not spoken" in lights.with_list(["top ★", "it's (so) good!"]).notices[0]
    assert lights.with_list(["it's (so) good!", "$5"]).notices == ()


def paths(arcs, node=readings.START):
    if node == readings.END:
        return {()}
    return {(word, *rest) for source, target, word in arcs if source == node for rest in paths(arcs, target)}


@settings(max_examples=150)
@given(st.text("0123456789$.,:/-%°smkgIVX#a½", max_size=6))
def test_the_lattice_holds_exactly_the_phrases(token):
    reading = reading_of(token)
    spelt_out = list(itertools.islice(readings.phrases(reading), 3000))
    if len(spelt_out) < 3000:
        assert paths(readings.lattice(reading)) == {tuple(phrase.split()) for phrase in spelt_out if phrase}


def test_the_readings_command(sayso):
    shown = sayso("readings", "May 2", "80s", "stop").stdout
    assert "2: ([the] second | two)" in shown and "80s: eighties" in shown and "/S T AA P/" in shown
