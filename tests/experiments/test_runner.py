import csv
import json
import re
import shutil
from pathlib import Path

import clips
import numpy as np
import pytest
import toy_language

from asr import SaysoError, resources
from asr.config import load_config
from asr.datasets.catalogue import DATASETS
from asr.experiments.config import Experiment, load_experiment
from asr.experiments.systems import fetch_engine
from asr.experiments.trials import in_white_noise
from confidence import equal_error_rate

TINY = resources.config_path(Path("tiny"))


TOY_EXPERIMENT = """
title: t
systems:
  toy:
    train: train.jsonl
    engine: gmm
    recipe: {gmm: {tied_mixtures: true, senones: 30, monophone_passes: 6, triphone_passes: 4, lda: 0}}
tasks:
  pieces: {test: train.jsonl, dev: null, speakers: 0.4, pieces: true, lists: 2, hold_out: 0.4}
  joined: {test: train.jsonl, dev: null, speakers: 0.4, pieces: true, lists: 1, beside: true}
measures: {acm2: {}, chance: {}}
claims: [{says: s, better: acm2, than: chance}]
"""


@pytest.mark.slow
def test_the_tiny_experiment_reports_what_its_trials_say_and_caches_its_stages(sayso, tmp_path):
    sayso("experiment", "tiny", "--output", tmp_path, "--jobs", 1)
    trials = [json.loads(line) for line in (tmp_path / "trials.jsonl").read_text().splitlines()]
    noisy = [trial for trial in trials if (trial["task"], trial["part"]) == ("noisy", "test")]
    rate = equal_error_rate([t["right"] for t in noisy], [t["scores"].get("acm2", -np.inf) for t in noisy])
    rows = {row["measure"]: row for row in csv.DictReader((tmp_path / "tables/table-1.csv").read_text().splitlines())}
    assert float(rows["acm2"]["noisy"]) == pytest.approx(100 * rate, abs=0.06)
    assert (tmp_path / "report.html").read_text(encoding="utf-8").count("data:image/png;base64") == 2

    before = {path.name: path.stat().st_mtime_ns for path in (tmp_path / "cache").iterdir()}
    changed = (
        TINY.read_text().replace("acm1: {}", 'acm1: {}\n  "=<b>$x^": {measure: pcm}').replace("[acm1,", '["=<b>$x^",')
    )
    (tmp_path / "changed.yaml").write_text(changed)
    sayso("experiment", tmp_path / "changed.yaml", "--data", clips.DEMO, "--output", tmp_path, "--jobs", 1)
    written = [path.name for path in (tmp_path / "cache").iterdir() if before.get(path.name) != path.stat().st_mtime_ns]
    assert [name.partition("-")[0] for name in written] == ["scores"] * 4
    assert "=&lt;b&gt;$x^" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "\n'=<b>$x^," in (tmp_path / "tables/table-1.csv").read_text()


@pytest.mark.slow
def test_conditions_make_sets_that_are_half_right(sayso, tmp_path):
    (tmp_path / "e.yaml").write_text(
        "title: t\nmeasures: {rppcm_pn: {}}\n"
        "tasks: {second: {second_best: true, balance: true}, fewer: {hold_out: 0.4, dev: null}}\n"
        "figures: ["
        + ", ".join(
            f"{{title: f, kind: {kind}, rows: rppcm_pn}}"
            for kind in ("det", "accuracy", "rejection", "histogram", "sigmoid")
        )
        + "]"
    )
    data = shutil.copytree(clips.DEMO, tmp_path / "data")
    (data / "words.txt").write_text(
        "\n".join(json.loads(line)["text"] for line in (data / "test.jsonl").read_text().splitlines())
    )
    sayso("experiment", tmp_path / "e.yaml", "--data", data, "--output", tmp_path / "out", "--jobs", 1)
    trials = [json.loads(line) for line in (tmp_path / "out/trials.jsonl").read_text().splitlines()]
    second, fewer = ([trial for trial in trials if trial["task"] == name] for name in ("second", "fewer"))
    assert all(trial["right"] != trial["altered"] for trial in second)
    assert 2 * sum(trial["right"] for trial in second) == len(second) > 0
    assert (len({trial["audio"] for trial in fewer}), sum(not trial["listed"] for trial in fewer)) == (22, 9)


def test_a_systems_engine_is_checked_whatever_its_case(write):
    config = "title: t\ntasks: {}\nmeasures: {}\nsystems: {s: {engine: ENGINE}}"
    assert load_config(Experiment, write("e.yaml", config.replace("ENGINE", "GMM"))).systems["s"].engine == "gmm"
    with pytest.raises(SaysoError, match="e.yaml: unknown engine 'gnm'"):
        load_config(Experiment, write("e.yaml", config.replace("ENGINE", "gnm")))


def test_all_mistakes_are_reported_before_any_work(tmp_path):
    (tmp_path / "e.yaml").write_text(TINY.read_text().replace("acm2: {}", "acm3: {}").replace("alpha: [", "alfa: ["))
    with pytest.raises(SaysoError, match=r"(?s)measure 'acm3'.*'alfa'.*row 'acm2'.*words.txt is missing"):
        load_experiment(tmp_path / "e.yaml", tmp_path)


@pytest.mark.parametrize("path", sorted(TINY.parent.glob("*.yaml")), ids=lambda path: path.stem)
def test_the_bundled_experiments_lack_only_their_data(path, tmp_path):
    assert load_config(Experiment, path).claims
    with pytest.raises(SaysoError) as refusal:
        load_experiment(path, tmp_path)
    lines = str(refusal.value).splitlines()[1:]
    assert all(re.search("is missing$|with --data DIR$|make them there: sayso prepare", line) for line in lines)
    named = [line.split("sayso prepare ")[1].split()[0] for line in lines if "sayso prepare" in line]
    for missing in (line.split()[0] for line in lines if line.endswith("is missing") and path != TINY):
        assert any(Path(missing).is_relative_to(tmp_path / made) for name in named for made in DATASETS[name].makes)


def test_the_noise_is_measured_against_the_speech_and_not_the_silence_around_it():
    tone = np.sin(np.arange(8000), dtype=np.float32)
    for silence in (0, 80000):
        clip = np.pad(tone, silence)
        noise = in_white_noise(clip, 16000, 13, np.random.default_rng(0)) - clip
        assert 20 * np.log10(tone.std() / noise.std()) == pytest.approx(13, abs=0.5)


@pytest.mark.slow
def test_pieces_lists_and_joined_speech_from_speakers_who_train_nothing(sayso, toy_corpus, tmp_path):
    sentences = [json.loads(line) for line in (toy_corpus / "train.jsonl").read_text(encoding="utf-8").splitlines()]
    (tmp_path / "e.yaml").write_text(TOY_EXPERIMENT)
    data = shutil.copytree(toy_corpus, tmp_path / "data", ignore=shutil.ignore_patterns("model*"))
    (data / "train.jsonl").write_text("".join(json.dumps(sentence) + "\n" for sentence in sentences[:80]))
    (data / "words.txt").write_text(toy_language.NEW_WORDS[0], encoding="utf-8")
    sayso("experiment", tmp_path / "e.yaml", "--data", data, "--output", tmp_path, "--jobs", 1)
    trials = [json.loads(line) for line in (tmp_path / "trials.jsonl").read_text().splitlines()]
    pieces, joined = ([t for t in trials if (t["task"], t["part"]) == (name, "test")] for name in ("pieces", "joined"))
    texts = {Path(sentence["audio"]).name: sentence["text"] for sentence in sentences}
    assert all(trial["text"] in texts[Path(trial["audio"]).name] for trial in pieces)
    assert np.mean([trial["right"] for trial in pieces if trial["listed"]]) > 0.8
    listed = [{t["text"] for t in pieces if t["listed"] and t["list"] == number} for number in (0, 1)]
    assert listed[0] and listed[0] != listed[1]
    assert np.mean([t["altered"] for t in joined]) == 0.5 and not any(t["altered"] and t["right"] for t in joined)
    assert "constructed" in (tmp_path / "tables/tasks.csv").read_text()

    # Monophones share the Gaussians of their triphones.
    acoustics = fetch_engine(next((tmp_path / "cache").glob("model-*"))).acoustics
    senones = acoustics.triphones.senones(acoustics.phones.lone_contexts())
    np.testing.assert_array_equal(acoustics.monophones.mixtures.means, acoustics.triphones.mixtures.means[senones])

    (tmp_path / "e.yaml").write_text(TOY_EXPERIMENT.replace("speakers: 0.4", "speakers: 1"))
    refused = sayso("experiment", tmp_path / "e.yaml", "--data", data, "--output", tmp_path, status=2)
    assert "none to train on" in refused.stderr


@pytest.mark.slow
def test_the_an4_experiment_trains_with_its_lexicon_and_reports_its_plugin(sayso, toy_corpus, tmp_path):
    task = shutil.copytree(toy_corpus, tmp_path / "eval/an4", ignore=shutil.ignore_patterns("model*"))
    rows = (task / "train.jsonl").read_text().splitlines(True)
    (task / "train.jsonl").write_text("".join(rows[:60]))
    (task / "test.jsonl").write_text("".join(rows[60:80]))
    entries = [f"{word} {' '.join(word)}\n" for word in toy_language.ALL_WORDS]
    (task / "lexicon.dict").write_text("".join(entries), encoding="utf-8")
    sayso("experiment", "an4", "--data", tmp_path, "--output", tmp_path / "out", "--jobs", 1)
    trials = [json.loads(line) for line in (tmp_path / "out/trials.jsonl").read_text().splitlines()]
    listed = [trial for trial in trials if trial["listed"] and trial["task"] == "sentences"]
    assert np.mean([trial["right"] for trial in listed]) > 0.8
    assert all("weakest_phone" in trial["scores"] for trial in listed)
