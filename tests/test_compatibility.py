"""The two promises: programs keep working, and stored files keep opening. Add to these; never edit them."""

import dataclasses
import inspect
import io
import json
import shutil
import subprocess
import zipfile
from pathlib import Path

import clips
import pytest

import asr
import confidence
from asr.cli import sayso as commands
from asr.config import load_config
from asr.experiments.config import load_experiment
from asr.training.recipe import Recipe

STORED = Path(__file__).parent / "stored"
LIST_FLAGS = "--words --grammar --model --lexicon"
FLAGS = {
    "demo": "",
    "recognize": f"{LIST_FLAGS} --threshold --nbest --measures --config --jobs --json",
    "listen": f"{LIST_FLAGS} --threshold --rate --pause --json",
    "grammar": "--accepts",
    "explain": f"{LIST_FLAGS} --threshold --output",
    "tune": f"{LIST_FLAGS} --output --false-accepts --force",
    "train": "--output --lexicon --config --jobs --scheduler --work --force",
    "adapt": "--output --model --lexicon --force",
    "align": "--text --output --model --lexicon --force",
    "experiment": "--output --data --work --jobs",
}
SIGNATURES = {
    asr.Recognizer: "words grammar model lexicon threshold",
    asr.Recognizer.recognize: "self audio sample_rate nbest measures options",
    asr.Recognizer.with_list: "self words grammar",
    asr.Recognizer.stream: "self sample_rate pause no_input_timeout max_speech",
    asr.Stream.feed: "self chunk",
    asr.Stream.finish: "self",
    confidence.Evidence: "segments frames arrays",
    confidence.measure: "evidence names options word",
    confidence.Sigmoid.fit: "labels scores",
    confidence.bootstrap_interval: "metric labels scores speakers level rounds seed",
    confidence.calibration_error: "labels confidences weights",
    confidence.det_points: "labels scores normal_deviates",
    confidence.equal_error_rate: "labels scores",
    confidence.error_against_rejection: "labels scores",
    confidence.error_rates: "labels scores threshold",
    confidence.normalized_cross_entropy: "labels confidences",
    confidence.roc_points: "labels scores",
}


def test_public_names():
    engine = "Alternative AudioError GrammarError ModelError Phone Recognizer Result SaysoError Stream Word"
    assert all(name in asr.__all__ and getattr(asr, name) for name in engine.split())
    assert {"MEASURES", "Evidence", "EvidenceError", "Options", "Sigmoid", "measure"} <= set(confidence.__all__)
    for function, names in SIGNATURES.items():
        assert list(inspect.signature(function).parameters)[: len(names.split())] == names.split()


@pytest.mark.parametrize("name", FLAGS)
def test_commands_keep_their_flags_and_show_an_example(name):
    command = commands.commands[name]
    assert set(FLAGS[name].split()) <= {flag for parameter in command.params for flag in parameter.opts}
    assert f"sayso {name}" in command.help.partition("Example:")[2]


def test_json_fields(sayso):
    line = json.loads(sayso("recognize", "--words", clips.WORDS, "--json", "--nbest", 2, clips.path("stop")).stdout)
    fields = "audio text hypothesis accepted confidence reason start end words tags alternatives measures"
    assert line.keys() >= set(fields.split())
    assert line["words"][0].keys() >= {"text", "start", "end", "confidence", "phones", "measures"}
    assert line["words"][0]["phones"][0].keys() >= {"text", "start", "end", "confidence"}
    assert line["alternatives"][1].keys() >= {"text", "confidence"}


def test_a_stored_model_gives_the_results_it_gave():
    """Trained, adapted and tuned models share one format. This one is of the tests' made-up language."""
    stored = json.loads((STORED / "format-1.json").read_text(encoding="utf-8"))
    recognizer = asr.Recognizer(stored["words"], model=STORED / "format-1")
    for name, expected in stored["results"].items():
        result = recognizer.recognize(STORED / name, measures="all")
        assert (result.text, result.hypothesis) == (expected["text"], expected["hypothesis"])
        assert result.confidence == pytest.approx(expected["confidence"], abs=1e-3)
        assert {name: result.measures[name] for name in expected["measures"]} == pytest.approx(
            expected["measures"], abs=0.01
        )


def test_stored_configs_open_whole():
    recipe = load_config(Recipe, STORED / "recipe.yaml")
    assert (recipe.features.kind, recipe.gmm.senones, recipe.augment.high_voice) == ("plp", 77, 0.2)
    assert dataclasses.asdict(load_config(confidence.Options, STORED / "options.yaml"))["limit"] == 2.5
    experiment = load_experiment(STORED / "experiment.yaml", clips.DEMO)
    assert len(experiment.measures["state_posterior_h1"].grid()) == 5
    assert experiment.tasks["noisy"].noise_snr == 5


DECIDING = "--engine --decide-by --judge"
ADDED_FLAGS = {
    "recognize": DECIDING,
    "listen": f"{DECIDING} --device --spot --wake",
    "explain": DECIDING,
    "tune": f"{DECIDING} --spot --false-alarms",
    "train": "--engine",
    "align": "--engine --decide-by",
    "readings": "--words --grammar --model --lexicon",
    "enrol": "--output --model --force",
    "serve": f"{LIST_FLAGS} {DECIDING} --threshold --wake --uri --fallback --home-assistant --token-file",
}
ADDED_SIGNATURES = {
    asr.Recognizer: "words grammar model lexicon threshold engine decide_by judge",
    asr.Recognizer.stream: "self sample_rate pause no_input_timeout max_speech spot wake",
    confidence.Fusion.fit: "labels values weights",
}


def test_what_came_with_format_2_stays():
    for name, flags in ADDED_FLAGS.items():
        assert set(flags.split()) <= {flag for parameter in commands.commands[name].params for flag in parameter.opts}
    for function, names in ADDED_SIGNATURES.items():
        assert list(inspect.signature(function).parameters)[: len(names.split())] == names.split()
    recipe = load_config(Recipe, STORED / "recipe-2.yaml")
    assert (recipe.gmm.mmi_passes, recipe.gmm.mmi_boost, recipe.network.sequence) == (3, 0.2, 0.5)
    assert (recipe.augment.lowest_snr, recipe.search.word_penalty) == (-5, 2)
    assert (recipe.network.teams, recipe.search.shortlist) == (4, 30)


def test_stored_configs_of_format_2_open_whole():
    options = load_config(confidence.Options, STORED / "options-2.yaml")
    assert (options.acoustic_scale, options.silence_threshold, options.state_threshold) == (0.1, -90, -100)
    assert (options.bic_threshold, options.filler_weight) == (200, "once")
    experiment = load_experiment(STORED / "experiment-2.yaml", clips.DEMO)
    cut = experiment.tasks["cut"]
    assert (cut.lists, cut.speakers, cut.every, cut.pieces, cut.clean_unlisted) == (2, 0.5, 3, True, True)
    assert experiment.tasks["joined"].beside
    assert (experiment.systems["plain"].engine, experiment.claims[0].worth) == ("gmm", 2.5)
    assert experiment.tables[0].metrics == ("eer_unlisted", "eer_misheard", "eer_cause")


def test_a_stored_model_of_format_2_gives_the_results_it_gave():
    """It is of the made-up language, with one word enrolled."""
    for stored in json.loads((STORED / "format-2.json").read_text(encoding="utf-8")):
        recognizer = asr.Recognizer(model=STORED / "format-2", **stored["settings"])
        result = recognizer.recognize(STORED / stored["audio"])
        assert (result.hypothesis, result.accepted) == (stored["hypothesis"], stored["accepted"])
        assert result.confidence == pytest.approx(stored["confidence"], abs=1e-3)


def test_what_came_with_format_3_stays():
    assert "--calibrate" in {flag for parameter in commands.commands["train"].params for flag in parameter.opts}
    assert "rival" in {field.name for field in dataclasses.fields(asr.Word)}


RESEARCH_FLAGS = {
    "prepare": "--from --output",
    "recognize": "--arrays --plugin",
    "experiment": "--scheduler",
}
RESEARCH_SIGNATURES = {
    asr.Recognizer.evidence: "self audio sample_rate",
    confidence.register: "name",
    confidence.from_ctc: "log_probs tokens blank",
}


def test_what_came_for_researchers_stays():
    for name, flags in RESEARCH_FLAGS.items():
        assert set(flags.split()) <= {flag for parameter in commands.commands[name].params for flag in parameter.opts}
    for function, names in RESEARCH_SIGNATURES.items():
        assert list(inspect.signature(function).parameters)[: len(names.split())] == names.split()


def test_the_english_model_of_format_1_gives_the_results_it_gave(tmp_path):
    call = ["git", "archive", "--format", "zip", "d69ef18:models/english"]
    archive = shutil.which("git") and subprocess.run(call, cwd=STORED.parents[1], capture_output=True).stdout
    if not archive:
        pytest.skip("this copy lacks the history that holds the model")
    zipfile.ZipFile(io.BytesIO(archive)).extractall(tmp_path)
    recognizer = asr.Recognizer(clips.WORDS.read_text().splitlines(), model=tmp_path)
    for said, (hypothesis, reason, expected) in json.loads((STORED / "english-1.json").read_text()).items():
        result = recognizer.recognize(clips.path(said))
        assert (result.hypothesis, result.reason) == (hypothesis, reason)
        assert result.confidence == pytest.approx(expected, abs=1e-3)
