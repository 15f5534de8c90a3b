import clips
import numpy as np
import pytest
from clips import RATE
from scipy import signal
from sounds import tightly_cut
from tone_engine import play

from asr.decoding.reporting import times_within
from asr.lexicon.dictionary import english_dictionary

TIME = np.arange(2 * RATE) / RATE
HISS = np.random.default_rng(0).normal(0, 0.05, len(TIME))
# A known fault of the bundled model. Once it is mended, its tests fail until the mark is removed.
REJECTS_RIGHT_WORDS = pytest.mark.xfail(strict=True, reason="a right word that fits its phones poorly is rejected")


def music():
    notes = [
        signal.sawtooth(2 * np.pi * hertz * TIME[:5000]) * np.exp(-6 * TIME[:5000]) for hertz in (262, 330, 392, 523)
    ]
    return 0.3 * np.concatenate(notes)


def bark():
    rough = signal.sawtooth(2 * np.pi * np.cumsum(np.linspace(650, 380, 2500)) / RATE) + 15 * HISS[:2500]
    yap = signal.lfilter(*signal.iirpeak(1100, 2, RATE), rough) * signal.windows.tukey(2500, 0.4)
    return 0.3 * np.tile(np.pad(yap, 2500), 2)


@pytest.mark.parametrize("entry", ["stop", "up", "lights on"])
def test_having_no_runner_up_is_no_evidence(lights, entry):
    recognizer = lights.with_list([entry])
    for sound in (clips.samples("banana"), clips.samples("two"), music(), bark()):
        result = recognizer.recognize(sound, RATE)
        assert (result.accepted, result.text) == (False, None)


@pytest.mark.parametrize(
    "sound",
    [
        np.zeros(RATE),
        HISS,
        np.sin(2 * np.pi * 50 * TIME),
        1.0 * (TIME == 1),
        clips.samples("stop")[6000:6800],
        np.zeros(0),
    ],
    ids=["silence", "hiss", "hum", "click", "50 ms", "nothing"],
)
def test_no_speech(lights, sound):
    result = lights.recognize(sound, RATE, measures="all", nbest=3)
    assert (result.reason, result.hypothesis, result.confidence) == ("no_speech", None, 0)


@pytest.mark.parametrize("text", ["stop", "open the door", "play music"])
def test_a_tightly_cut_clip_is_accepted_with_its_phones_inside_it(lights, text):
    result = lights.recognize(tightly_cut(text, 20), RATE)
    assert result.text == text
    phones = [phone for word in result.words for phone in word.phones]
    times = [0, *(time for phone in phones for time in (phone.start, phone.end)), result.end]
    assert times == sorted(times) and all(phone.start < phone.end for phone in phones)


def test_phones_in_the_padding_keep_a_frame_each():
    frames = np.array([[-7, -4], [-4, 5], [8, 21], [21, 24]])
    assert times_within(frames, 0.205) == [[0, 0.01], [0.01, 0.05], [0.08, 0.19], [0.19, 0.2]]


@pytest.mark.parametrize(
    ("entry", "other"),
    [("stop", "shop"), ("play music", "play magic"), pytest.param("cheek", "teeth", marks=REJECTS_RIGHT_WORDS)],
)
def test_a_near_miss_shows_doubt(lights, entry, other):
    recognizer = lights.with_list([entry])
    near, right = (recognizer.recognize(clips.path(said)) for said in (other, entry))
    assert (near.accepted, right.accepted) == (False, True)


def test_a_near_miss_is_less_likely_than_not(lights):
    assert lights.with_list(["cheek"]).recognize(clips.path("teeth")).confidence < 0.5


LEFT_OVER = [("alpha", "spell alpha"), ("lights on now", "lights on"), ("play", "play music")]


@pytest.mark.parametrize(("entry", "said"), LEFT_OVER)
def test_speech_left_over_or_missing_counts(tones, entry, said):
    partial, whole = (tones([listed]).recognize(play(said), RATE) for listed in (entry, said))
    assert (partial.hypothesis, partial.reason, whole.accepted) == (entry, "not_in_list", True)


@pytest.mark.parametrize(("entry", "said"), LEFT_OVER)
def test_speech_left_over_or_missing_counts_with_the_bundled_model(lights, entry, said):
    partial, whole = (lights.with_list([listed]).recognize(clips.path(said)) for listed in (entry, said))
    assert partial.reason == "not_in_list"
    assert partial.confidence < whole.confidence / 1.5


@pytest.mark.parametrize(
    "said",
    [
        "lights on",
        "play music",
        *(pytest.param(text, marks=REJECTS_RIGHT_WORDS) for text in ("teeth", "cheek", "spell alpha")),
    ],
)
def test_the_only_entry_is_accepted_when_it_is_said(lights, said):
    assert lights.with_list([said]).recognize(clips.path(said)).text == said


WITH_SHORT_WORDS = ["banana", "banana off", "banana up", "banana on"]


def test_a_word_needs_sound_of_its_own(tones, lights):
    assert tones(WITH_SHORT_WORDS).recognize(play("banana"), RATE).text == "banana"
    assert not tones(WITH_SHORT_WORDS[1:]).recognize(play("banana"), RATE).accepted
    assert lights.with_list(WITH_SHORT_WORDS).recognize(clips.path("banana")).hypothesis == "banana"


@REJECTS_RIGHT_WORDS
def test_a_word_needs_sound_of_its_own_and_the_bundled_model_is_sure_of_it(lights):
    assert lights.with_list(WITH_SHORT_WORDS).recognize(clips.path("banana")).text == "banana"


def test_a_hypothesis_is_never_made_of_two_entries(lights):
    result = lights.with_list(["how are you", "fine thanks"]).recognize(clips.path("how fine"))
    assert result.hypothesis in ("how are you", "fine thanks")
    assert not result.accepted


@pytest.mark.parametrize("size", [0, 12000])
@pytest.mark.parametrize("said", [["stop"], ["open the window", "play music"]], ids=["one syllable", "eight syllables"])
def test_one_threshold_serves_every_length_and_list(lights, size, said):
    words = [word for word, _ in english_dictionary() if word.isalpha() and len(word) > 7]
    recognizer = lights.with_list([" ".join(said), *words[::5][:size]])
    assert recognizer.recognize(np.concatenate([clips.samples(part) for part in said]), RATE).text == " ".join(said)
    assert not recognizer.recognize(clips.path("what time is it")).accepted


def test_n_best_is_distinct_and_leaves_the_best_alone(lights):
    plain, listed = (lights.recognize(clips.path("lights on"), nbest=count) for count in (0, 5))
    assert len({other.text for other in listed.alternatives}) == 5
    assert (listed.alternatives[0].text, listed.alternatives[0].confidence) == (plain.text, plain.confidence)
    assert (listed.words, listed.confidence) == (plain.words, plain.confidence)


def test_entries_that_cannot_be_told_apart_are_ambiguous(tones):
    between = (play("lights on") + play("nights on")) / 2
    assert tones(["lights on", "nights on"]).recognize(between, RATE).reason == "ambiguous"
    assert tones(["lights on", "stop"]).recognize(between, RATE).text == "lights on"


@pytest.mark.parametrize("loudness", [14, 20, 30, 60, 80])
def test_speech_in_noise_is_heard_until_it_drowns_and_is_then_poor_audio(lights, loudness):
    speech = clips.samples("open the door")
    result = lights.recognize(speech + loudness * speech.std() * HISS[: len(speech)], RATE)
    assert (result.text, result.reason) == (("open the door", None) if loudness <= 30 else (None, "poor_audio"))
