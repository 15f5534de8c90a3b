"""What makes a report fair, and fit for a paper."""

import csv
import hashlib
import json
import shutil
from pathlib import Path

import clips
import numpy as np
import pytest
import yaml

from asr import resources
from asr.config import load_config
from asr.corpora.utterance import Utterance
from asr.experiments import config
from asr.experiments.grids import full_grid
from asr.experiments.leaks import leaks
from asr.experiments.provenance import file_hashes
from asr.experiments.resampling import Estimate
from asr.experiments.tables import as_latex
from asr.experiments.tasks import Material
from confidence import MEASURES, det_points
from confidence.registry import SCORES

ROOT = Path(__file__).parents[2]
ON_ONE_FOLDER = """
title: t
systems: {toy: {train: train.jsonl, engine: gmm, recipe: {gmm: {senones: 30, monophone_passes: 4, triphone_passes: 2}}}}
tasks: {same: {words: null, test: train.jsonl, dev: null, lists: 1, hold_out: 0.4}}
measures: {acm2: {}}
figures: [{title: f, kind: det, rows: acm2}]
"""


@pytest.fixture(scope="module")
def report(sayso, toy_corpus, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    shutil.copytree(toy_corpus, folder, ignore=shutil.ignore_patterns("model*"), dirs_exist_ok=True)
    (folder / "train.jsonl").write_text("".join((toy_corpus / "train.jsonl").read_text().splitlines(True)[:80]))
    (folder / "e.yaml").write_text(ON_ONE_FOLDER)
    return folder / "out", sayso("experiment", folder / "e.yaml", "--output", folder / "out", "--jobs", 1)


@pytest.mark.slow
def test_testing_on_the_training_speech_gets_a_warning_at_the_top(report):
    output, done = report
    top = (output / "report.html").read_text(encoding="utf-8").partition("<h2>")[0]
    for text in (top, done.stderr):
        assert "80 of its recordings also trained its system" in text and ".wav" in text
        assert "10 of its speakers also trained its system: s0, s1" in text


@pytest.mark.slow
def test_a_figure_is_also_a_vector_file_and_the_points_of_its_curves(report):
    output, _ = report
    assert (output / "figures/figure-1.pdf").read_bytes().startswith(b"%PDF")
    assert "<image" not in (output / "figures/figure-1.svg").read_text()
    trials = [json.loads(line) for line in (output / "trials.jsonl").read_text().splitlines()]
    test = [trial for trial in trials if trial["part"] == "test"]
    expected = det_points([one["right"] for one in test], [one["scores"].get("acm2", -np.inf) for one in test])[:2]
    header, *points = csv.reader((output / "figures/figure-1.csv").read_text().splitlines())
    assert header == ["task", "curve", "false accepts (%)", "false rejects (%)"]
    np.testing.assert_allclose(np.array(points)[:, 2:].astype(float).T, 100 * np.array(expected))


@pytest.mark.slow
def test_it_names_the_code_the_libraries_and_the_hash_of_every_file(report):
    output, _ = report
    listed = dict(line.split("  ")[::-1] for line in (output / "data.sha256").read_text().splitlines())
    assert len(listed) == 81
    assert all(hashlib.sha256((output.parent / name).read_bytes()).hexdigest() == own for name, own in listed.items())
    origin = json.loads((output / "provenance.json").read_text())
    assert origin["numpy"] == np.__version__
    assert not (ROOT / ".git").exists() or int(origin["commit"][:40], 16)
    assert r"acm2 & equal error rate &  & $" in (output / "tables/table-1.tex").read_text()


def test_a_copy_under_another_name_is_a_leak_and_another_stretch_of_one_file_is_none(tmp_path):
    stop, copy = clips.path("stop"), Path(shutil.copy(clips.path("stop"), tmp_path / "x.wav"))
    hashes, training = file_hashes([stop, copy]), [Utterance(stop, "a", "unknown", end=1.0)]
    apart, across = (Material([], [], [Utterance(copy, "a", "unknown", start)]) for start in (1.0, 0.5))
    assert list(leaks("t", apart, training, hashes)) == []
    assert ["x.wav at 0.5 s" in warning for warning in leaks("t", across, training, hashes)] == [True]


def test_a_test_recording_in_the_dev_part_is_a_leak_unless_it_is_the_other_channel():
    stop = clips.path("stop")
    left, right = (Utterance(stop, "a", channel=channel) for channel in (0, 1))
    assert list(leaks("t", Material([], [left], [right]), [], file_hashes([stop]))) == []
    (warning,) = leaks("t", Material([], [left], [left]), [], file_hashes([stop]))
    assert "also in its dev part" in warning


def test_text_stays_text_in_latex():
    table = as_latex(["a_b", "50%"], [[r"[x] \input{y} & $#^~", Estimate(-1.0, 1.0, -3.0, 1.0)]])
    assert r"a\_b & 50\% \\" in table
    assert r"{[}x] \textbackslash{}input\{y\} \& \$\#\textasciicircum{}\textasciitilde{} & $-1.0$ {" in table


def bundled(name):
    experiment = load_config(config.Experiment, resources.config_path(Path(name)))
    return experiment, config._spelt_out(experiment.measures)


def test_all_measures_tunes_every_measure_and_sets_the_fusion_against_each():
    experiment, rows = bundled("all-measures")
    assert all(set(SCORES[name].chosen) <= full_grid(name).keys() == rows[name].options.keys() for name in MEASURES)
    assert config._others(experiment.claims[0], rows) == MEASURES


def test_each_step_of_the_state_ratios_may_choose_what_its_baseline_may():
    experiment, rows = bundled("state-llr")
    for claim in experiment.claims:
        assert rows[claim.than[0]].options.items() <= rows[claim.better[0]].options.items()


def test_the_two_entropies_meet_with_each_at_its_best():
    experiment, rows = bundled("entropy")
    (claim,) = (claim for claim in experiment.claims if "N-best" in claim.says)
    for row in (*claim.better, *claim.than):
        assert {point.scale for point in rows[row].grid()} == {"duration", "none"}


def test_the_verdicts_on_the_non_target_region_have_the_papers_null_model():
    _, rows = bundled("non-target")
    assert {point.null_model for name in MEASURES if "nontarget" in name for point in rows[name].grid()} == {"hmm"}


def test_the_citation_is_of_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    assert f'version = "{citation["version"]}"' in (ROOT / "pyproject.toml").read_text()
    assert citation["authors"][0]["name"] in (ROOT / "LICENSE").read_text()
