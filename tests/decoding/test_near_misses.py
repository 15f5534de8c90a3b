"""The bundled model on speech that is one word off, and with sounds beside the words. The speech is synthetic."""

import clips
import numpy as np
import pytest
from clips import RATE, take

from asr import Recognizer

pytestmark = pytest.mark.parametrize("voice", clips.VOICES)

DIGIT = "(zero | oh | one | two | three | four | five | six | seven | eight | nine) "
SEVEN = "four one two six eight five three"
HOME = """
language: en
skip_words: [please, i want]
lists:
  name: {values: [lamp, fan]}
  area: {values: [study, hall]}
  door: {values: [front door, gate]}
  n: {range: {from: 1, to: 20}}
intents:
  TurnOn: {data: [{sentences: ["turn on the {name} in the {area}"]}]}
  Lock: {data: [{sentences: ["lock the {door}"]}]}
  Enter: {data: [{sentences: ["enter {n}"]}]}
  Start: {data: [{sentences: ["set a timer for {n} hour"]}]}
  Cancel: {data: [{sentences: ["cancel timer"]}]}
"""


@pytest.fixture(scope="module", params=["words", "tags"])
def home(request, write):
    return Recognizer(grammar=write("home.yaml", HOME), judge=request.param)


@pytest.fixture(scope="module")
def digits(lights, write):
    return lights.with_list(grammar=write("digits.jsgf", f"#JSGF V1.0; grammar g; public <a> = {DIGIT * 7};"))


@pytest.fixture(scope="module")
def answers(lights):
    return lights.with_list(["yes", "no", "stop"])


def in_a_stream(recognizer, samples, **settings):
    """The accepted texts."""
    stream, room = recognizer.stream(**settings), np.random.default_rng(0).normal(0, 3e-4, 2 * RATE)
    return [result.text for result in stream.feed(np.append(samples, room)) + stream.finish() if result.accepted]


def both_ways(recognizer, samples):
    return recognizer.recognize(samples, RATE).text, in_a_stream(recognizer, samples)


@pytest.mark.parametrize(
    ("allowed", "near"),
    [
        ("turn on the lamp in the study", "turn off the lamp in the study"),
        ("lock the front door", "unlock the front door"),
        ("enter sixteen", "enter sixty"),
        ("cancel timer", "cancel all timers"),
        ("set a timer for one hour", "set a timer for one hour and one minute"),
    ],
)
def test_a_sentence_that_is_one_word_off_is_rejected(home, allowed, near, voice):
    assert [home.recognize(take(said, voice), RATE).accepted for said in (allowed, near)] == [True, False]


@pytest.mark.parametrize(
    ("said", "word", "rival"), [("turn off the lamp in the study", "on", "off"), ("enter sixty", "sixteen", "sixty")]
)
def test_it_says_what_the_word_sounded_like(home, said, word, rival, voice):
    assert {one.text: one.rival for one in home.recognize(take(said, voice), RATE).words}[word] == rival


def test_a_wake_phrase_needs_its_first_word(lights, voice):
    recognizer = lights.with_list(["hey alexa"])
    found = [in_a_stream(recognizer, take(said, voice), spot=True) for said in ("hey alexa", "alexa")]
    assert found == [["hey alexa"], []]


def test_an_entry_needs_its_last_word(lights, voice):
    recognizer = lights.with_list(["computer on", "computer off", "computer up"])
    texts = [recognizer.recognize(take(said, voice), RATE).text for said in ("computer off", "computer")]
    assert texts == ["computer off", None]


def test_a_number_needs_all_of_its_digits_and_no_more(digits, voice):
    assert both_ways(digits, take(SEVEN, voice)) == (SEVEN, [SEVEN])
    assert both_ways(digits, take("four one two six eight five", voice)) == (None, [])
    assert both_ways(digits, take(f"nine seven three {SEVEN}", voice)) == (None, [])


@pytest.mark.parametrize("gain", [1, 0.3])
def test_two_entries_are_not_one(answers, gain, voice):
    assert not answers.recognize(np.append(take("yes", voice), gain * take("no", voice)), RATE).accepted


def test_a_keyword_is_not_found_in_other_words(lights, write, voice):
    grammar = write("k.jsgf", "#JSGF V1.0; grammar g; public <a> = [<GARBAGE>] (yes | no) [<GARBAGE>];")
    recognizer = lights.with_list(grammar=grammar)
    assert [recognizer.recognize(take(said, voice), RATE).text for said in ("no", "two five nine nine")] == ["no", None]


def test_the_longer_of_two_phrases_is_spotted(lights, voice):
    recognizer = lights.with_list(["smart", "smart mirror"])
    assert in_a_stream(recognizer, take("smart mirror", voice), spot=True) == ["smart mirror"]


@pytest.mark.parametrize(("said", "word"), [("um yes", "yes"), ("um no", "no"), ("no no", "no"), ("yes um", "yes")])
def test_people_may_hesitate(answers, said, word, voice):
    assert both_ways(answers, take(said, voice)) == (word, [word])


def test_a_filled_pause_inside_a_number_is_no_digit(digits, voice):
    assert both_ways(digits, take("four one two um six eight five three", voice)) == (SEVEN, [SEVEN])


def test_a_filled_pause_alone_is_no_answer(answers, voice):
    assert both_ways(answers, take("um", voice)) == (None, [])


def test_a_filled_pause_alone_is_not_the_command_that_sounds_most_like_it(answers, voice):
    assert both_ways(answers.with_list(["on", "up", "down", "stop"]), take("um", voice)) == (None, [])


TIME = np.arange(RATE // 4) / RATE
NOISE = np.random.default_rng(0).standard_normal(3 * RATE)
LOUD_SOUNDS = {
    "click": np.sign(NOISE[:80]) * 0.9,
    "chime": 0.7 * np.sin(2 * np.pi * 880 * TIME) * np.exp(-10 * TIME),
    "beep": 0.7 * np.sin(2 * np.pi * 440 * TIME),
    "bell": (0.5 * np.sin(2 * np.pi * 330 * TIME) + 0.25 * np.sin(2 * np.pi * 790 * TIME)) * np.exp(-10 * TIME),
    "burst": 0.2 * NOISE[: len(TIME)],
}


@pytest.mark.parametrize("sound", LOUD_SOUNDS)
def test_a_loud_sound_before_a_quiet_word_changes_nothing(answers, sound, voice):
    word = 0.1 * take("yes", voice)
    lead = 3e-5 * NOISE[: RATE // 2]
    lead[-len(LOUD_SOUNDS[sound]) :] += LOUD_SOUNDS[sound]
    assert both_ways(answers, np.append(lead, word)) == ("yes", ["yes"])
    alone, after = (answers.recognize(np.append(first, word), RATE) for first in (3e-5 * NOISE[: RATE // 2], lead))
    assert after.confidence == pytest.approx(alone.confidence, abs=0.05)


@pytest.mark.parametrize("sound", LOUD_SOUNDS)
@pytest.mark.parametrize("gap", [0.1, 0.2, 0.3, 0.5])
def test_a_stream_hears_a_quiet_word_once_however_soon_it_follows_a_loud_sound(answers, sound, gap, voice):
    """The sound's own utterance may end before the word, or just as it begins."""
    word = np.append(np.zeros(round(gap * RATE)), 0.05 * take("yes", voice))
    audio = np.concatenate([np.zeros(RATE // 4), LOUD_SOUNDS[sound], word])
    assert in_a_stream(answers, audio + 3e-5 * NOISE[: len(audio)]) == ["yes"]


def test_a_click_does_not_hide_a_quiet_wake_phrase(lights, voice):
    audio = np.concatenate([3e-5 * NOISE[:RATE], LOUD_SOUNDS["click"], 0.1 * take("hey alexa", voice)])
    assert in_a_stream(lights.with_list(["hey alexa"]), audio, spot=True) == ["hey alexa"]


def test_clipped_speech_is_heard(answers, voice):
    assert both_ways(answers, np.clip(16 * take("yes", voice), -1, 1)) == ("yes", ["yes"])


def test_speech_in_white_noise_is_speech(answers, voice):
    word = take("no", voice)
    audio = np.pad(word, RATE // 2)
    audio = audio + NOISE[: len(audio)] * word[np.abs(word) > 0.01].std() * 10 ** (-5 / 20)
    stream = answers.stream()
    for result in (answers.recognize(audio, RATE), *(stream.feed(audio) + stream.finish() or [None])):
        assert result.text == "no" or result.reason == "poor_audio"
