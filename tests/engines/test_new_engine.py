"""`tone_engine.py` and one line of the registry are all that a new engine takes."""

import pickle

import numpy as np
import pytest
from sounds import heard
from tone_engine import RATE, play
from toy_language import NEW_WORDS, QUIET, TRAINING_WORDS, speak

from asr import Recognizer
from asr.acoustic.storage import save_model
from asr.audio.samples import resample
from asr.config import load_config
from asr.corpora.reading import read_corpora
from asr.engines.gmm import GmmEngine
from asr.engines.registry import ENGINES
from asr.features.frames import Frames, RawFrames
from asr.jobs.workspace import open_workspace
from asr.training.pipeline import train
from asr.training.recipe import Recipe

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


class EchoEngine(GmmEngine):
    """The GMMs, on spectra that it makes from the waveform alone."""

    name = "echo"
    reads_waveform = True

    def score(self, frames):
        samples = np.pad(frames.waveform.ravel(), (0, 240))  # the last frame's window
        return super().score(Frames.of(self.front_end, RawFrames.of(samples, self.front_end.config), frames.first))


@pytest.mark.slow
def test_training_calibrates_a_new_engine_and_its_model_keeps_that(monkeypatch, toy_corpus, tmp_path):
    monkeypatch.setitem(ENGINES, "echo", f"{__name__}:EchoEngine")
    recipe = load_config(Recipe, toy_corpus / "recipe.yaml")
    with open_workspace(tmp_path / "work", QUIET, jobs=1) as work:
        save_model(train(work, read_corpora([toy_corpus / "train.jsonl"]), None, recipe, "echo").model, tmp_path / "m")
    assert sorted(path.name for path in (tmp_path / "m").glob("calibration.*")) == [
        "calibration.echo.json",
        "calibration.gmm.json",
    ]
    recognizer, rng = Recognizer(NEW_WORDS, model=tmp_path / "m", engine="echo"), np.random.default_rng(0)
    assert np.mean([recognizer.recognize(speak(word, rng), RATE).text == word for word in NEW_WORDS]) >= 0.8
    assert np.mean([recognizer.recognize(speak(word, rng), RATE).accepted for word in TRAINING_WORDS[::3]]) <= 0.2
