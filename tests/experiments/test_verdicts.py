import numpy as np
import pytest

from asr.experiments.analysis import Part, TaskResult
from asr.experiments.config import Claim
from asr.experiments.verdicts import judge_claim
from confidence import Options
from confidence.trials import Outcome, Trial


def made_up_result(name, rows, speakers=30, words=100, dev_rows=None):
    """Even trials are right. Each row has one score for each trial, or a grid of them."""
    count = np.shape(next(iter(rows.values())))[-1]
    trials = [
        Trial(
            Outcome.OOV if i % 2 else Outcome.CORRECT,
            speaker=str(i * speakers // count),
            reference=f"w{i // 2 % words}",
        )
        for i in range(count)
    ]
    dev, test = (
        Part(trials, [], {row: np.atleast_2d(s) for row, s in own.items()}) for own in (dev_rows or rows, rows)
    )
    return TaskResult(name, 1, dev, test, {row: [Options()] * len(grid) for row, grid in dev.scores.items()}, 0)


def made_up_scores(rng, gap, count=600):
    return rng.normal(gap * (np.arange(count) % 2 == 0))


def test_tuning_uses_dev_alone():
    good, poor = (made_up_scores(np.random.default_rng(0), gap) for gap in (3, 0.5))
    result = made_up_result("t", {"poor": poor, "tuned": [poor, good]}, dev_rows={"poor": poor, "tuned": [good, poor]})
    assert result.estimate("tuned", "eer") == result.estimate("poor", "eer")


def test_verdicts_follow_the_intervals_and_a_tie_is_no_gain():
    rng = np.random.default_rng(0)
    good, poor = (made_up_scores(rng, gap) for gap in (2, 0.5))
    twin = good.reshape(-1, 2)[rng.permutation(300)].ravel()
    results = [made_up_result("t", {"good": good, "same": 2 * good, "twin": twin, "poor": poor})]
    claims = (["good"], ["poor"]), (["poor"], ["good"]), (["good"], ["same"]), (["good"], ["twin", "poor"])
    verdicts = [judge_claim(Claim("", *claim), results) for claim in claims]
    assert [verdict.outcome for verdict in verdicts] == ["holds", "does not hold", "no gain", "too close to call"]
    assert [verdict.needed is not None and verdict.needed > 600 for verdict in verdicts] == [False, False, False, True]


def test_many_small_wins_are_pooled_into_one_that_holds():
    rng, results = np.random.default_rng(1), []
    for name in "abc":
        rows = {f"{side}{n}": made_up_scores(rng, gap) for n in range(5) for side, gap in (("new", 1.7), ("old", 1.45))}
        results.append(made_up_result(name, rows))
    new, old = ([f"{side}{n}" for n in range(5)] for side in ("new", "old"))
    verdict = judge_claim(Claim("", new, old, pairwise=True), results)
    assert (verdict.outcome, verdict.trials, len(verdict.comparisons)) == ("holds", 1800, 15)
    assert sum(one.advantage.low > 0 for one in verdict.comparisons) < 8


@pytest.mark.parametrize(("speakers", "shared_by"), [(40, "speaker"), (40, "word"), (1, "word"), (40, "nothing")])
def test_the_standard_error_is_the_spread_of_repeated_experiments(speakers, shared_by):
    rng, trial = np.random.default_rng(2), np.arange(800)
    group = {"speaker": trial // 20, "word": trial // 2 % 40, "nothing": trial}[shared_by]
    runs = {str(n): made_up_scores(rng, 1.5 + 1.5 * rng.normal(size=800)[group], 800) for n in range(60)}
    result = made_up_result("t", runs, speakers, words=40)
    values, errors = np.transpose([result.estimate(row, "eer")[:2] for row in runs])
    assert errors.mean() == pytest.approx(values.std(), rel=0.3)


@pytest.mark.parametrize("gap", [2.5, 30])
def test_the_interval_of_a_rate_near_its_bound_stays_within_0_and_100_and_is_never_empty(gap):
    result = made_up_result("t", {"good": made_up_scores(np.random.default_rng(0), gap, 24)}, speakers=3, words=12)
    for metric in ("eer", "right_at_30"):
        value, _, low, high = result.estimate("good", metric)
        assert 0 <= low <= value + 1e-9 and value - 1e-9 <= high <= 100 and high - low > 10
