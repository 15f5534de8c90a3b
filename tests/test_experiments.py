import csv
import json
import shutil
from pathlib import Path

import clips
import numpy as np
import pytest

from asr import SaysoError, resources
from asr.config import load_config
from asr.corpora.utterance import Utterance
from asr.experiments.analysis import Part, TaskResult
from asr.experiments.config import Claim, Experiment, load_experiment
from asr.experiments.trials import Trial
from confidence import Options, equal_error_rate

TINY = resources.config_path(Path("tiny"))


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


def test_all_mistakes_are_reported_before_any_work(tmp_path):
    (tmp_path / "e.yaml").write_text(TINY.read_text().replace("acm2: {}", "acm3: {}").replace("alpha: [", "alfa: ["))
    with pytest.raises(SaysoError, match=r"(?s)measure 'acm3'.*'alfa'.*row 'acm2'.*words.txt is missing"):
        load_experiment(tmp_path / "e.yaml", tmp_path)


@pytest.mark.parametrize("path", sorted(TINY.parent.glob("*.yaml")), ids=lambda path: path.stem)
def test_the_bundled_experiments_lack_only_their_data(path, tmp_path):
    assert load_config(Experiment, path).claims
    with pytest.raises(SaysoError) as refusal:
        load_experiment(path, tmp_path)
    assert all(line.endswith("is missing") for line in str(refusal.value).splitlines()[1:-1])


def test_tuning_uses_dev_alone_and_verdicts_follow_the_intervals():
    rng, right = np.random.default_rng(0), np.arange(600) % 2 == 0
    trials = [
        Trial(Utterance(None, "a" if r else "b", str(i // 20)), "right" if r else "unlisted", "a", False)
        for i, r in enumerate(right)
    ]
    good, twin, poor = (rng.normal(gap * right) for gap in (3, 3, 0.5))
    fixed = {"good": good[None], "twin": twin[None], "poor": poor[None]}
    dev, test = (Part(trials, fixed | {"tuned": np.array(grid)}) for grid in ([good, poor], [poor, good]))
    grids = {name: [Options()] * len(scores) for name, scores in dev.scores.items()}
    result = TaskResult("task", 1, dev, test, grids, 0)
    assert result.estimate("tuned", "eer") == result.estimate("poor", "eer")
    claims = (("good", "poor"), ("poor", "good"), ("good", "twin"))
    outcomes = [result.verdict(Claim("", (better,), (than,))).outcome for better, than in claims]
    assert outcomes == ["holds", "does not hold", "too close to call"]
