"""The large engine, on a tiny encoder with random weights. With no share for its head, it must be the hybrid engine."""

import pickle
from dataclasses import replace

import clips
import numpy as np
import pytest
import tiny_encoder
import toy_language
from clips import RATE
from sounds import PHRASE, SAID, TALK, heard, room, run_together, talk

from asr import ModelError, Recognizer
from asr.acoustic.encoder.whisper import WhisperEncoder
from asr.acoustic.storage import load_model, save_model
from asr.corpora.utterance import Utterance
from asr.training.enrolment.enrolling import enrol

ENTRIES = clips.WORDS.read_text().splitlines()


@pytest.fixture(scope="module")
def models(english, encoder_folder, tmp_path_factory):
    folder = tmp_path_factory.mktemp("large")
    save_model(tiny_encoder.with_head(english, encoder_folder, share=0), folder / "idle")
    save_model(tiny_encoder.with_head(english, encoder_folder, share=0.9, deaf=True), folder / "deaf")
    return folder


@pytest.fixture(scope="module")
def idle(models):
    return Recognizer(ENTRIES, model=models / "idle", engine="large")


@pytest.fixture(scope="module")
def deaf(models):
    return Recognizer(ENTRIES, model=models / "deaf", engine="large")


@pytest.fixture
def encoded(monkeypatch):
    """The seconds of each stretch that the encoder gets."""
    seconds, outputs = [], WhisperEncoder.outputs

    def counting(encoder, log_mel):
        seconds.append(len(log_mel) / 100)
        return outputs(encoder, log_mel)

    monkeypatch.setattr(WhisperEncoder, "outputs", counting)
    return seconds


def decisions(results):
    return [(result.text, result.hypothesis, pytest.approx(result.confidence, abs=1e-3)) for result in results]


@pytest.mark.parametrize("text", ["open the door", "banana"])
def test_a_clip_is_encoded_once_for_its_search_rivals_and_measures(idle, lights, encoded, text):
    large, hybrid = (one.recognize(clips.path(text), nbest=3, measures="all") for one in (idle, lights))
    assert decisions([large]) == decisions([hybrid]) and len(encoded) == 1
    assert large.measures == pytest.approx(hybrid.measures, rel=1e-2, abs=1e-3)
    assert [word.rival for word in large.words] == [word.rival for word in hybrid.words]


def test_the_head_decides_in_files_streams_and_spotting_but_not_for_the_other_engines(deaf, models):
    assert not deaf.recognize(clips.path("stop")).accepted
    assert [result.accepted for result in heard(deaf.stream(), talk(), 4000)] == [False] * len(SAID)
    assert heard(deaf.with_list([PHRASE]).stream(spot=True), run_together(*TALK)[0], 4000) == []
    assert Recognizer(ENTRIES, model=models / "deaf").recognize(clips.path("stop")).text == "stop"


def test_a_stream_encodes_each_utterance_once_and_nothing_else(idle, lights, encoded):
    noise = room(6)
    noise[RATE : 2 * RATE] *= 20
    audio = np.concatenate([noise, talk(), room(6)])
    assert decisions(heard(idle.stream(), audio, 999)) == decisions(heard(lights.stream(), audio, 999))
    assert len(encoded) == len(SAID) and max(encoded) < 3


def test_spotting_encodes_only_what_may_be_the_phrase(idle, lights, encoded):
    audio, _ = run_together(*TALK)
    large, hybrid = (heard(one.with_list([PHRASE]).stream(spot=True), audio, 999) for one in (idle, lights))
    assert len(large) == 2 and decisions(large) == decisions(hybrid)
    encoded.clear()
    heard(idle.stream(wake="smart mirror"), audio, 999)
    assert encoded == []


def test_audio_may_last_longer_than_the_encoders_thirty_seconds(idle, write):
    grammar = write("g.jsgf", "#JSGF V1.0; grammar g; public <a> = (stop | play music)+;")
    audio, _ = run_together(*["stop", 0.4, "play music", 0.4] * 16)
    assert len(audio) > 32 * RATE
    assert idle.with_list(grammar=grammar).recognize(audio, RATE).hypothesis == " ".join(["stop play music"] * 16)


def test_enrolled_words_serve_both_engines(models, tmp_path):
    takes = [Utterance(clips.DEMO / f"takes/banana-{part}.ogg", "xqzt") for part in ("dev", "test")]
    save_model(enrol(load_model(models / "idle"), takes)[0], tmp_path / "m")
    for engine in ("large", "hybrid"):
        recognizer = Recognizer(["xqzt", "stop"], model=tmp_path / "m", engine=engine)
        assert recognizer.recognize(takes[0].audio).text == "xqzt"


def test_it_can_be_sent_to_a_worker_without_the_encoder(idle):
    assert b"WhisperEncoder" not in (sent := pickle.dumps(idle))
    assert pickle.loads(sent).recognize(clips.path("stop")).text == "stop"


def test_a_model_with_no_head_says_how_to_get_one():
    with pytest.raises(ModelError, match="no head for the large engine; `sayso train --engine large`"):
        Recognizer(toy_language.NEW_WORDS, model=clips.STORED / "format-2", engine="large")


def test_a_head_leaves_no_files_behind_and_must_fit_its_layers(english, encoder_folder, tmp_path):
    model, folder = tiny_encoder.with_head(english, encoder_folder, share=0.5), tmp_path / "m"
    save_model(model, folder)
    description = folder / "model.yaml"
    description.write_text(description.read_text().replace("layers: [2]", "layers: [1, 2]"))
    with pytest.raises(ModelError, match=r"does not fit the layers \[1, 2\]"):
        Recognizer(ENTRIES, model=folder, engine="large")
    save_model(replace(model, acoustics=replace(model.acoustics, head=None)), folder, overwrite=True)
    assert [*folder.glob("head.*"), *folder.glob("encoder.*")] == []


@pytest.mark.slow
def test_tune_keeps_the_head_and_sets_the_large_engines_threshold_alone(sayso, models, tmp_path):
    flags = "--words", clips.WORDS, "--model", models / "idle", "--engine", "large", "--false-accepts", 0.25
    sayso("tune", clips.DEMO / "dev.jsonl", *flags, "--output", tmp_path / "tuned")
    large, hybrid = (Recognizer(ENTRIES, model=tmp_path / "tuned", engine=name) for name in ("large", "hybrid"))
    assert large.threshold != hybrid.threshold == 0.7


@pytest.mark.slow
def test_training_makes_a_head_that_hears_by_itself_and_teaches_the_network(sayso, toy_corpus, encoder_folder, write):
    head = f"head: {{encoder: '{encoder_folder}', encoder_layers: [1, 2], width: 24, layers: 1, copies: 2, epochs: 16}}"
    recipe = (
        toy_language.RECIPE.replace("epochs: 16", "epochs: 16, teacher_share: 1").replace("trials: 600", "trials: 100")
        + head
        + "\nsearch: {head_share: 1}"
    )
    output = write("recipe.yaml", recipe).parent / "model"
    command = "train", toy_corpus / "train.jsonl", "--config", output.parent / "recipe.yaml"
    sayso(*command, "--engine", "large", "--output", output)
    rng = np.random.default_rng(0)
    for engine in ("large", "hybrid", "gmm"):
        recognizer = Recognizer(toy_language.NEW_WORDS, model=output, engine=engine)
        found = [
            recognizer.recognize(toy_language.speak(word, rng), RATE).hypothesis for word in toy_language.NEW_WORDS
        ]
        assert np.mean(np.array(found) == toy_language.NEW_WORDS) >= 0.8, engine

    sayso(*command, "--calibrate", output, "--output", output.parent / "again")
    assert load_model(output.parent / "again").calibrations.keys() == {"large", "hybrid", "gmm"}
