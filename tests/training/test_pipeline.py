import itertools
import json
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
import soundfile
import toy_language
from clips import DEMO, STORED
from toy_language import NEW_WORDS, RATE, TRAINING_WORDS, speak, train_command

from asr import ModelError, Recognizer
from asr.acoustic.storage import load_model
from asr.audio.samples import resample


@pytest.mark.slow
def test_training_without_a_network_and_with_mmi(sayso, toy_corpus, tmp_path):
    (tmp_path / "r.yaml").write_text(toy_language.RECIPE.replace("lda: 12", "lda: 12, mmi_passes: 2"))
    options = "--engine", "gmm", "--config", tmp_path / "r.yaml", "--jobs", 1
    assert "MMI" in sayso(*toy_language.train_command(toy_corpus, tmp_path / "m"), *options).stderr
    assert not list((tmp_path / "m").glob("network*"))
    assert "gmm_scale: 0.3" in (tmp_path / "m/model.yaml").read_text()
    words, rng = toy_language.NEW_WORDS, np.random.default_rng(0)
    recognizer = Recognizer(words, model=tmp_path / "m")
    assert np.mean([recognizer.recognize(toy_language.speak(word, rng), 16000).text == word for word in words]) >= 0.8
    with pytest.raises(ModelError, match="no network"):
        Recognizer(words, model=tmp_path / "m", engine="hybrid")


@pytest.mark.slow
def test_what_could_not_be_saved_is_refused_at_once(sayso, toy_corpus, tmp_path):
    assert (
        "--work" in sayso(*train_command(toy_corpus, tmp_path / "m"), "--work", tmp_path / "m/cache", status=2).stderr
    )
    (tmp_path / "model.yaml").write_text("format: 1\nlayers: 12")
    assert "not a model" in sayso(*train_command(toy_corpus, tmp_path), "--force", status=2).stderr


def arrays(model):
    return {path.name: np.load(path) for path in model.glob("*.npy")}


def share_right(recognizer, words, seed=1):
    rng = np.random.default_rng(seed)
    return np.mean([recognizer.recognize(speak(word, rng), RATE).text == word for word in words])


def share_accepted(recognizer, words):
    rng = np.random.default_rng(2)
    return np.mean([recognizer.recognize(speak(word, rng), RATE).accepted for word in words])


def start(*arguments, cwd=None):
    call = [sys.executable, "-m", "asr", *map(str, arguments)]
    return subprocess.Popen(call, stderr=subprocess.PIPE, text=True, cwd=cwd)


def wait_for(process, phrase):
    assert any(phrase in line for line in process.stderr)


def test_a_model_trained_from_nothing_recognizes_new_words_and_rejects_others(toy_run):
    recognizer = Recognizer(NEW_WORDS, model=toy_run[0])
    assert share_right(recognizer, NEW_WORDS) >= 0.85
    assert share_accepted(recognizer, TRAINING_WORDS[::3]) <= 0.15


def test_the_run_reports_what_it_chose_skipped_and_reached(toy_run):
    model, done = toy_run
    for phrase in (
        "Units: letters",
        "broken.wav: this is text",
        "mismatched.wav: the audio does not match",
        "right@5",
        "Next:",
    ):
        assert phrase in done.stderr
    likelihoods = [float(value) for value in re.findall(r"^monophones, .* (-[\d.]+)", done.stderr, re.M)]
    assert likelihoods[0] < likelihoods[1] < likelihoods[2] < likelihoods[-1]
    assert not model.with_suffix(".work").exists()


def test_a_model_that_is_not_english_stores_its_corpus_as_rivals(toy_run, toy_corpus):
    rivals, rng = (toy_run[0] / "rivals.txt").read_text(encoding="utf-8").split(), np.random.default_rng(0)
    rows = map(json.loads, (toy_corpus / "train.jsonl").read_text(encoding="utf-8").splitlines())
    counts = Counter(word for row in rows for word in row["text"].split())
    assert [counts[word] for word in rivals] == sorted(counts.values(), reverse=True)
    # Each is said to a list that has it only with another last letter.
    near = {word: word[:-1] + other for word in rivals for other in toy_language.SOUNDS if other not in word[-2:]}
    results = [Recognizer([near[word]], model=toy_run[0]).recognize(speak(word, rng), RATE) for word in rivals[:10]]
    assert [result.words[0].rival for result in results] == rivals[:10]
    assert not any(result.accepted for result in results)


@pytest.mark.slow
def test_a_model_of_an_earlier_format_can_be_calibrated_again(sayso, toy_corpus, tmp_path):
    stored = STORED / "format-2"
    sayso(*train_command(toy_corpus, tmp_path / "m"), "--calibrate", stored, "--jobs", 1)
    old, new = load_model(stored), load_model(tmp_path / "m")
    assert all(np.array_equal(array, arrays(stored)[name]) for name, array in arrays(tmp_path / "m").items())
    assert new.templates.keys() == old.templates.keys() and new.rivals and new.search.hesitation_penalty
    assert all("rival_lead" in new.calibrations[name].fusions["fusion"]["entry"].curves for name in old.calibrations)
    recognizer = Recognizer(NEW_WORDS, model=tmp_path / "m")
    assert share_right(recognizer, NEW_WORDS) >= 0.85
    assert share_accepted(recognizer, TRAINING_WORDS[::3]) <= 0.15


@pytest.mark.slow
def test_calibrating_again_needs_the_models_own_corpus_and_another_folder(sayso, toy_corpus, tmp_path):
    stored = STORED / "format-2"
    assert "never changed" in sayso(*train_command(toy_corpus, stored), "--calibrate", stored, status=2).stderr
    flags = "--calibrate", stored, "--output", tmp_path / "m", "--jobs", 1
    assert "other units" in sayso("train", DEMO / "dev.jsonl", DEMO / "test.jsonl", *flags, status=2).stderr
    assert not (tmp_path / "m").exists()


def test_a_model_is_never_overwritten_unasked(sayso, toy_run, toy_corpus):
    assert "--force" in sayso(*train_command(toy_corpus, toy_run[0]), status=2).stderr
    assert "not a model" in sayso(*train_command(toy_corpus, toy_corpus), "--force", status=2).stderr


def test_a_killed_run_resumes_to_the_same_model_and_a_change_is_noticed(sayso, toy_run, toy_corpus, tmp_path):
    command = *train_command(toy_corpus, tmp_path / "model"), "--work", tmp_path / "work", "--jobs", 2
    with start(*command) as process:
        wait_for(process, "network, 50%")
        process.kill()
    assert not (tmp_path / "model").exists()
    resumed = sayso(*command).stderr
    assert "monophones" not in resumed and "network, 50%" not in resumed
    assert (tmp_path / "model/model.yaml").read_bytes() == (toy_run[0] / "model.yaml").read_bytes()

    (tmp_path / "changed.yaml").write_text(toy_language.RECIPE.replace("epochs: 16", "epochs: 3"))
    changed = sayso(*command, "--config", tmp_path / "changed.yaml", "--force", "--jobs", 1).stderr
    assert "network, " in changed and "monophones" not in changed


def test_a_cluster_that_loses_a_worker_reaches_the_local_model(toy_run, toy_corpus, tmp_path):
    distributed = pytest.importorskip("distributed")
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster,
        # The corpus is named from a folder that is not the workers'.
        start(
            *train_command(Path(), tmp_path / "model"), "--scheduler", cluster.scheduler_address, cwd=toy_corpus
        ) as process,
    ):
        wait_for(process, "monophones, pass 2")
        assert cluster.scheduler.n_tasks > 0
        cluster.sync(cluster.workers[0].process.process.kill)
        assert "Next:" in process.stderr.read()
    local = arrays(toy_run[0])
    for name, array in arrays(tmp_path / "model").items():
        np.testing.assert_allclose(array, local[name], atol=1e-3, err_msg=name)


@pytest.mark.slow
def test_three_recordings_a_word_at_mixed_rates_give_a_whole_word_model(sayso, toy_corpus, tmp_path):
    rng, labels = (
        np.random.default_rng(0),
        dict(zip(["up", "down", "left", "right", "go"], NEW_WORDS[::4], strict=True)),
    )
    for label, word in labels.items():
        (tmp_path / "words" / label).mkdir(parents=True)
        for rate in (16000, 22050, 44100):
            soundfile.write(tmp_path / "words" / label / f"{rate}.wav", resample(speak(word, rng), RATE, rate), rate)
    (tmp_path / "r.yaml").write_text("network: {width: 24, layers: 2, epochs: 100}\ncalibration: {trials: 600}")
    done = sayso(
        "train", tmp_path / "words", "--output", tmp_path / "model", "--config", tmp_path / "r.yaml", "--jobs", 1
    )
    assert "whole-word" in done.stderr and "mixed sample rates" in done.stderr
    recognizer = Recognizer(list(labels), model=tmp_path / "model")
    assert [recognizer.recognize(speak(word, rng), RATE).hypothesis for word in labels.values()] == list(labels)
    shutil.rmtree(tmp_path / "words/up"), shutil.rmtree(tmp_path / "words/go")
    assert "3 more are needed" in sayso("train", tmp_path / "words", "--output", tmp_path / "other", status=2).stderr


@pytest.mark.slow
def test_a_network_can_start_from_the_bundled_one(sayso, toy_corpus, english, tmp_path):
    rng = np.random.default_rng(0)
    for word in NEW_WORDS[::4]:
        (tmp_path / "words" / word).mkdir(parents=True)
        for take in range(3):
            soundfile.write(tmp_path / "words" / word / f"{take}.wav", speak(word, rng), RATE)
    recipe = "network: {start: bundled, epochs: 2, learning_rate: 0.0001}\ncalibration: {trials: 100}\n"
    command = "train", tmp_path / "words", "--config", tmp_path / "r.yaml", "--jobs", 1, "--output"
    (tmp_path / "r.yaml").write_text(recipe)
    sayso(*command, tmp_path / "model")
    learnt = np.load(tmp_path / "model/network.widen.npy")
    assert np.corrcoef(learnt.ravel(), english.acoustics.network.pointwise_in.ravel())[0, 1] > 0.99
    (tmp_path / "r.yaml").write_text(recipe + "features: {bands: 30}")
    assert "needs features of 40 bands" in sayso(*command, tmp_path / "other", status=2).stderr


@pytest.mark.slow
def test_tonal_units_with_pitch_tied_mixtures_and_an_imperfect_lexicon(sayso, toy_corpus, tmp_path):
    units = dict(zip(toy_language.SOUNDS, ["a1", "i1", "o2", "e2", "s", "x"], strict=True))
    lines = [f"{word} {' '.join(map(units.get, word))}" for word in toy_language.ALL_WORDS if word != TRAINING_WORDS[0]]
    (tmp_path / "toy.dict").write_text("\n".join([*lines, "never q a4"]), encoding="utf-8")
    recipe = toy_language.RECIPE.replace("cepstra: 8", "cepstra: 8, kind: plp, pitch: true, sample_rate: 8000")
    recipe = recipe.replace("lda: 12", "lda: 0, tied_mixtures: true, method: baum-welch") + "units: {tonal: true}"
    (tmp_path / "r.yaml").write_text(recipe)
    options = "--lexicon", tmp_path / "toy.dict", "--config", tmp_path / "r.yaml", "--jobs", 1
    done = sayso(*train_command(toy_corpus, tmp_path / "model"), *options)
    assert f"no pronunciation for {TRAINING_WORDS[0]}" in done.stderr and "2 phones never occur" in done.stderr
    hmms = load_model(tmp_path / "model").acoustics.triphones
    assert dict(zip(hmms.phones.names, hmms.phones.states, strict=True)).items() >= {("s", 3), ("a1", 5)}
    assert len(np.unique(hmms.mixtures.means, axis=0)) <= len(hmms.phones) + 3 < len(hmms.mixtures)
    recognizer = Recognizer([*NEW_WORDS, "never"], model=tmp_path / "model")
    assert share_right(recognizer, NEW_WORDS) >= 0.7
    assert np.isfinite(
        list(
            recognizer.recognize(speak(NEW_WORDS[0], np.random.default_rng(0)), RATE, measures="all").measures.values()
        )
    ).all()


@pytest.mark.slow
def test_a_thin_corpus_keeps_its_clips_and_promises_little(sayso, tmp_path):
    rng, words, rows = np.random.default_rng(0), NEW_WORDS[:14:2], []
    for speaker, word in itertools.product("abc", words):
        soundfile.write(tmp_path / f"{speaker}{word}.wav", speak(word, rng), RATE)
        rows.append(json.dumps({"audio": f"{speaker}{word}.wav", "text": word, "speaker": speaker}))
    (tmp_path / "few.jsonl").write_text("\n".join(rows))
    (tmp_path / "few.dict").write_text("\n".join(f"{word} {' '.join(word)}" for word in words), encoding="utf-8")
    (tmp_path / "r.yaml").write_text("calibration: {trials: 200}")
    flags = "--lexicon", tmp_path / "few.dict", "--config", tmp_path / "r.yaml", "--engine", "gmm", "--jobs", 1
    printed = sayso("train", tmp_path / "few.jsonl", "--output", tmp_path / "model", *flags).stderr
    assert "does not match" not in printed and "Other speakers will do worse" in printed and "sayso enrol" in printed
    assert int(re.search(r"\((\d+)% to \d+%\) are right", printed)[1]) <= 51  # Wilson's bound for four of four
