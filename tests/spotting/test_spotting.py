"""Entries inside running speech, and commands after a wake phrase. The speech is synthetic."""

import tracemalloc

import clips
import numpy as np
import pytest
import toy_language
from clips import RATE
from sounds import PHRASE, TALK, heard, pcm, run_together
from tone_engine import play

from asr import GrammarError, ModelError, Recognizer, SaysoError


@pytest.mark.parametrize("engine", ["hybrid", "gmm"])
def test_each_occurrence_gives_one_result_with_its_times(engine):
    audio, ends = run_together(*TALK)
    results = heard(Recognizer([PHRASE, "lights on"], engine=engine).stream(spot=True), audio, 4000)
    assert [result.text for result in results] == [PHRASE, PHRASE]
    assert [result.start for result in results] == pytest.approx(ends[[0, 4]], abs=0.15)
    assert [result.words[-1].end for result in results] == pytest.approx(ends[[1, 5]], abs=0.15)


def test_results_come_within_half_a_second_whatever_the_chunks(lights):
    recognizer, (audio, _) = lights.with_list([PHRASE]), run_together(*TALK)
    stream, data = recognizer.stream(spot=True), pcm(audio)
    arrivals = [(at / 2 / RATE, one) for at in range(320, len(data), 320) for one in stream.feed(data[at - 320 : at])]
    assert len(arrivals) == 2 and all(0 < now - result.end <= 0.5 for now, result in arrivals)
    for size in (333, 10**7):
        assert heard(recognizer.stream(spot=True), data, size) == [result for _, result in arrivals]


@pytest.mark.parametrize("voice", clips.VOICES)
def test_a_phrase_is_found_in_hiss_that_leaves_it_little_lead_over_the_loop(lights, voice):
    audio = np.pad(clips.take("computer", voice), RATE // 2)
    audio += np.random.default_rng(0).normal(0, 0.08, len(audio))
    assert [one.text for one in heard(lights.with_list(["computer"]).stream(spot=True), audio, 4000)] == ["computer"]


def test_a_part_of_a_word_is_no_occurrence(lights):
    audio, _ = run_together(0.5, "stop", "shop", PHRASE, "banana")
    assert heard(lights.with_list(["top", "win", "pen"]).stream(spot=True), audio, 4000) == []


def test_talk_does_not_grow_the_memory(lights):
    stream, (audio, _) = lights.with_list([PHRASE]).stream(spot=True), run_together(*TALK)
    tracemalloc.start()
    held = [(stream.feed(audio), tracemalloc.get_traced_memory()[0])[1] for _ in range(8)]
    tracemalloc.stop()
    assert held[-1] < held[1] + audio.nbytes / 4


def test_phrases_that_cannot_be_spotted_well_get_a_notice(lights):
    short, common = lights.with_list(["up", "something", PHRASE]).stream(spot=True).notices
    assert "'up' is too short" in short and "'something' is too common" in common


@pytest.mark.parametrize(("gap", "expected"), [(0, ["lights on"]), (2, ["lights on"]), (10, [])])
def test_a_command_counts_only_just_after_the_wake_phrase(lights, gap, expected):
    audio, ends = run_together(0.5, "stop", 1, PHRASE, gap, "lights on", 1, "play music")
    results = [result for result in heard(lights.stream(wake=PHRASE), audio, 1000) if result.accepted]
    assert [result.text for result in results] == expected
    assert [result.words[0].start for result in results] == pytest.approx([ends[4]] * len(expected), abs=0.15)


def test_what_cannot_be_spotted_says_why(lights, tmp_path):
    with pytest.raises(ModelError, match="format 1"):
        Recognizer(toy_language.NEW_WORDS, model=clips.STORED / "format-1").stream(spot=True)
    (tmp_path / "g.jsgf").write_text("#JSGF V1.0; grammar g; public <a> = yes | no;")
    with pytest.raises(GrammarError, match="list of phrases"):
        lights.with_list(grammar=tmp_path / "g.jsgf").stream(spot=True)
    with pytest.raises(SaysoError, match="choose one"):
        lights.stream(spot=True, wake=PHRASE)


def test_a_users_own_model_spots(toy_run):
    rng, wanted = np.random.default_rng(0), " ".join(toy_language.NEW_WORDS[3:5])
    talk = [toy_language.speak(text, rng) for text in (" ".join(toy_language.TRAINING_WORDS[::30]), wanted)]
    results = heard(Recognizer([wanted], model=toy_run[0]).stream(spot=True), np.concatenate(talk * 2), 4000)
    assert [result.text for result in results] == [wanted] * 2


@pytest.mark.parametrize(
    ("said", "expected"),
    [
        (["smart mirror"], ["smart mirror"]),
        (["smart", *[""] * 7, "mirror"], ["smart", "mirror"]),
        (["smart", "stop"], ["smart", "stop"]),
        (["smart"], ["smart"]),
    ],
)
def test_a_phrase_inside_a_longer_one_is_given_only_where_it_stands_alone(tones, said, expected):
    stream = tones(["smart", "mirror", "smart mirror", "stop"]).stream(spot=True)
    assert [result.text for result in stream.feed(play(*said, pause=0.6)) + stream.finish()] == expected
