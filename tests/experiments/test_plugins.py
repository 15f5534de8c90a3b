"""A user's own measure, and the arrays that measures see."""

import csv
import json
import shutil

import clips
import numpy as np
import pytest

import confidence
from asr import Recognizer, SaysoError
from asr.plugins import Plugin, load_plugins
from confidence import Evidence, measure

ENTRIES = clips.WORDS.read_text().splitlines()
PLUGIN = """import confidence

@confidence.register("mine")
def mine(evidence, span, options):
    return BODY
"""
TWICE_PCM = '2 * confidence.measure(evidence, "pcm")["pcm"] + 5'
EXPERIMENT = """
title: t
plugins: [mine.py]
tasks: {noisy: {noise_snr: 5}}
measures: {all: {}, both: {fuse: [mine, acm1]}}
claims: [{says: s, better: both, than: all}]
"""


def plugin(folder, body=TWICE_PCM):
    (folder / "mine.py").write_text(PLUGIN.replace("BODY", body))
    return folder / "mine.py"


def test_a_registered_measure_is_among_all_and_may_decide(lights, tmp_path):
    load_plugins((Plugin.read(plugin(tmp_path)),))
    values = lights.recognize(clips.path("stop"), measures="all").measures
    assert list(values) == [*confidence.MEASURES, "mine"] and values["mine"] == pytest.approx(2 * values["pcm"] + 5)
    deciding = Recognizer(ENTRIES, decide_by="mine")
    assert "the confidence is no true probability" in deciding.notices[0]
    assert deciding.recognize(clips.path("stop")).confidence == pytest.approx(1 / (1 + np.exp(-values["mine"])), 1e-4)


@pytest.mark.parametrize("name", ["pcm", "margin", "fusion", "all", "My Measure", "a,b", print])
def test_a_name_must_be_free_and_fit_for_a_command_line(name):
    with pytest.raises(ValueError, match="is taken|needs a name"):
        confidence.register(name)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("1 +", r"mine\.py:5: SyntaxError"),
        ("0\nimport no_such_library", r"mine\.py:6: ModuleNotFoundError"),
        ("0\nraise SystemExit(0)", r"mine\.py:6: SystemExit"),
        ("1 / 0", r"mine\.py:5: ZeroDivisionError"),
        ('evidence["posterior"]', r"mine\.py:5: .*posterior"),
        ("None", r"mine\.py:3: .*one finite number, not None"),
        ('float("nan")', r"mine\.py:3: .*one finite number"),
        ('evidence["levels"]', r"mine\.py:3: .*one finite number"),
    ],
)
def test_an_error_in_a_plugin_names_its_file_and_line(lights, tmp_path, body, message):
    with pytest.raises(SaysoError, match=message):
        load_plugins((Plugin.read(plugin(tmp_path, body)),))
        lights.recognize(clips.path("stop"), measures="mine")


def test_a_plugin_must_register_something_that_no_other_does(tmp_path):
    with pytest.raises(SaysoError, match="a.py: registers no measure"):
        load_plugins((Plugin("a.py", "x = 1"),))
    with pytest.raises(SaysoError, match="b.py: the measure 'mine' is registered by a.py too"):
        load_plugins((Plugin("a.py", PLUGIN), Plugin("b.py", PLUGIN)))


def column(output, row):
    trials = map(json.loads, (output / "trials.jsonl").read_text().splitlines())
    return np.array([trial["scores"][row] for trial in trials if trial["scores"]])


@pytest.mark.slow
def test_an_experiment_runs_it_in_workers_and_an_edit_computes_only_its_scores_again(sayso, tmp_path):
    (tmp_path / "e.yaml").write_text(EXPERIMENT)
    command, output = ("experiment", tmp_path / "e.yaml", "--data", clips.DEMO), tmp_path / "out"
    plugin(tmp_path)
    sayso(*command, "--output", output, "--jobs", 2)
    assert column(output, "mine") == pytest.approx(2 * column(output, "pcm") + 5)
    assert np.corrcoef(column(output, "both"), column(output, "mine"))[0, 1] > 0.7
    compared = list(csv.DictReader((output / "tables/comparisons.csv").read_text().splitlines()))
    assert len(compared) == len(confidence.MEASURES) + 1

    before = {path.name for path in (output / "cache").iterdir()}
    plugin(tmp_path, "len(span.frames)")
    sayso(*command, "--output", output, "--jobs", 1)
    assert [path.name[:6] for path in (output / "cache").iterdir() if path.name not in before] == ["scores"] * 2
    assert (column(output, "mine") % 1 == 0).all()
    plugin(tmp_path, "1 / 0")
    assert "mine.py:5: ZeroDivisionError" in sayso(*command, "--output", output, "--jobs", 2, status=2).stderr


@pytest.mark.slow
def test_a_clusters_workers_need_no_copy_of_it(sayso, tmp_path):
    distributed = pytest.importorskip("distributed")
    (tmp_path / "e.yaml").write_text(EXPERIMENT.replace("all: {}", "mine: {}, pcm: {}, acm1: {}"))
    plugin(tmp_path)
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **settings) as own:
        flags = "--data", clips.DEMO, "--scheduler", own.scheduler_address
        sayso("experiment", tmp_path / "e.yaml", *flags, "--output", tmp_path / "out")
    assert column(tmp_path / "out", "mine") == pytest.approx(2 * column(tmp_path / "out", "pcm") + 5)


@pytest.mark.slow
def test_tune_calibrates_it_and_the_model_still_opens_without_it(sayso, tmp_path):
    flags = "--words", clips.WORDS, "--plugin", plugin(tmp_path, TWICE_PCM + " - 100"), "--decide-by", "mine"
    sayso("tune", clips.DEMO / "dev.jsonl", *flags, "--false-accepts", 0.25, "--output", tmp_path / "m")
    done = sayso("recognize", *flags, "--model", tmp_path / "m", "--json", *map(clips.path, ["stop", "banana"]))
    assert [json.loads(line)["text"] for line in done.stdout.splitlines()] == ["stop", None]
    assert "no true probability" not in done.stderr
    assert Recognizer(ENTRIES, model=tmp_path / "m").recognize(clips.path("stop")).text == "stop"


def test_the_evidence_of_a_clip_is_what_its_measures_saw(lights):
    result = lights.recognize(clips.path("lights on"), measures="all", options=confidence.Options())
    evidence = lights.evidence(clips.path("lights on"))
    assert measure(Evidence(**evidence.arrays())) == pytest.approx(result.measures, abs=1e-4)
    assert (evidence.segments[0, 1] + evidence["first_frame"]) / 100 == pytest.approx(result.words[0].start, abs=0.011)
    assert lights.evidence(np.zeros(8000), 16000) is None


@pytest.mark.slow
def test_recognize_saves_arrays_under_names_that_do_not_collide(sayso, tmp_path):
    inputs = clips.path("stop"), shutil.copy(clips.path("lights on"), tmp_path / "Stop.wav"), clips.path("hiss")
    flags = "--words", clips.WORDS, "--measures", "acm2", "--json", "--jobs", 2, "--arrays", tmp_path / "out"
    *spoken, noise = map(json.loads, sayso("recognize", *flags, *inputs).stdout.splitlines())
    phones = (tmp_path / "out/phones.txt").read_text().split()
    for line in spoken:
        evidence = Evidence(**np.load(line["arrays"]))
        assert measure(evidence, "acm2") == pytest.approx(line["measures"], abs=1e-4)
        assert [phones[one] for one in evidence.segments[:, 0]] == [
            p["text"] for w in line["words"] for p in w["phones"]
        ]
    assert noise["arrays"] is None and len(list((tmp_path / "out").glob("*.npz"))) == 2
