"""Calibrations fitted on made trials, whose true probabilities are known."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import expit

from confidence import MEASURES, calibration_error
from confidence.decision import Judge, Tuning
from confidence.extraction import Features
from confidence.fitting import cross_validated, fit_calibration
from confidence.measures import option_grid
from confidence.rules import BY_FUSION
from confidence.trials import Outcome, Trial, scores_of
from confidence.uses import NearMiss, Use

NAMES = dict.fromkeys(Use, ("fit",))


def trial(fit, is_correct, use=Use.ENTRY, **fields):
    values = {"fit": fit, "margin": 30.0, "entropy": -fit}
    outcome = Outcome.CORRECT if is_correct else Outcome.OOV
    return Trial(outcome, use, Features(values, [values], [True]), correct_words=[is_correct], **fields)


def made_trials(correct=1500, oov=1500, use=Use.ENTRY, seed=0, **fields):
    """The fit is normal around 1 or -1. So at even odds, the true log odds are twice the fit."""
    rng = np.random.default_rng(seed)
    labels = rng.permutation([True] * correct + [False] * oov).tolist()
    return [trial(rng.normal(1 if label else -1), label, use, **fields) for label in labels]


def log_odds(calibration, use, fit):
    return calibration.fusions["fusion"][use].log_odds({"fit": fit})


def test_entries_are_calibrated_for_even_odds_however_many_trials_are_oov():
    calibration = fit_calibration(made_trials(correct=4000, oov=1000), NAMES, threshold=0.7)
    assert [expit(log_odds(calibration, Use.ENTRY, fit)) for fit in (-1, 0, 1)] == pytest.approx(
        expit([-2, 0, 2]), abs=0.06
    )
    assert calibration.fusions.keys() == {"fusion"} and calibration.fusions["fusion"].keys() == {"word", "entry"}


def test_each_use_learns_from_its_own_trials_under_its_own_prior():
    trials = [one for use in (Use.ENTRY, Use.SENTENCE, Use.KEYWORD, Use.ENROLLED) for one in made_trials(use=use)]
    calibration = fit_calibration(trials, NAMES, threshold=0.7, caution=0.4)
    found = [log_odds(calibration, use, 0) for use in (Use.ENROLLED, Use.ENTRY, Use.SENTENCE, Use.KEYWORD)]
    assert np.array(found[1:]) - found[0] == pytest.approx([-0.4, np.log(10), -np.log(10)], abs=0.1)


def test_a_near_miss_gets_its_own_fusion_at_a_rate_that_does_not_depend_on_how_many_were_simulated():
    def fitted(count):
        """The fit of a near miss is normal around 0, so its log odds rise half as fast as those of other errors."""
        fits = np.random.default_rng(1).normal(0, 1, count)
        near = [trial(fit, False, near_miss=NearMiss.UNSAID) for fit in fits]
        return fit_calibration(made_trials(4000, 4000) + near, NAMES, threshold=0.7)

    key, few, many = NearMiss.UNSAID.key(Use.ENTRY), fitted(1000), fitted(4000)
    assert log_odds(many, key, 1) - log_odds(many, key, 0) == pytest.approx(1, abs=0.2)
    assert log_odds(many, Use.ENTRY, 1) - log_odds(many, Use.ENTRY, 0) == pytest.approx(2, abs=0.3)
    assert log_odds(few, key, 0.5) == pytest.approx(log_odds(many, key, 0.5), abs=0.15)
    assert key not in fitted(50).fusions["fusion"]


def test_a_swap_in_a_long_list_is_an_ordinary_error():
    def fitted(size):
        swaps = [trial(fit, False, near_miss=NearMiss.SWAPPED, list_size=size) for fit in np.linspace(-1, 1, 200)]
        return fit_calibration(made_trials(300, 300) + swaps, NAMES, threshold=0.7).fusions["fusion"]

    key = NearMiss.SWAPPED.key(Use.ENTRY)
    assert key not in fitted(101)
    short, long = (fitted(100)[key]({"fit": -1, "prior": -np.log(size)}) for size in (100, 101))
    assert short < 0.8 and long == pytest.approx(1)


def test_lone_words_get_a_fusion_of_their_own_if_there_are_enough_and_phrases_too():
    def as_phrase(one):
        """Its fit says the opposite of a lone word's."""
        values = {**one.features.whole, "fit": -one.features.whole["fit"]}
        return replace(one, features=Features(values, [values] * 2, [True] * 2), correct_words=[one.is_correct] * 2)

    phrases = list(map(as_phrase, made_trials(1000, 1000)))
    many, few = (fit_calibration(made_trials(count, count) + phrases, NAMES, 0.7) for count in (3000, 2000))
    assert few.fusions["fusion"].keys() == {"word", "entry"}
    judge, lone = Judge(many, BY_FUSION, Tuning(0.7)), trial(1, True)
    assert judge.confidence(lone.features, Use.ENTRY) == pytest.approx(expit(2), abs=0.03)
    assert judge.confidence(as_phrase(trial(-1, True)).features, Use.ENTRY) < expit(1.2)


def test_trials_with_no_hypothesis_teach_no_curve():
    trials = made_trials(300, 300)
    with_silence = [*trials, *[Trial(Outcome.NON_SPEECH)] * 200]
    assert fit_calibration(with_silence, NAMES, 0.7) == fit_calibration(trials, NAMES, 0.7)


def test_the_threshold_gives_spotting_its_usual_rate_and_short_phrases_are_named():
    long = made_trials(500, 500, Use.SPOT, phone_count=8)
    short = [trial(3.0, False, Use.SPOT, phone_count=4)] * 6 + [trial(3.0, False, Use.SPOT, phone_count=5)] * 4
    calibration = fit_calibration(made_trials(200, 200) + long + short, NAMES, 0.7, {8: 100, 4: 10, 5: 10})
    alarms = [log_odds(calibration, Use.SPOT, one.features.whole["fit"]) for one in long if not one.is_correct]
    assert (expit(alarms) >= 0.7).sum() == pytest.approx(0.3 * 100, abs=1)
    assert calibration.fewest_spotted_phones == 5
    assert not fit_calibration(made_trials(200, 200) + long[:20], NAMES, 0.7, {8: 100}).covers(Use.SPOT)


def test_each_measure_gets_the_options_that_tell_right_from_wrong():
    rng = np.random.default_rng(1)

    def measured(one):
        """Only the last point of each grid is of any use."""
        grids = {name: [*rng.normal(size=len(option_grid(name)) - 1), one.features.whole["fit"]] for name in MEASURES}
        return replace(one, measures=grids)

    calibration = fit_calibration(list(map(measured, made_trials(150, 150))), NAMES, 0.7)
    assert calibration.options == {name: option_grid(name)[-1] for name in MEASURES if len(option_grid(name)) > 1}
    curve = calibration.fusions["wllr"]["entry"]
    assert curve({"wllr": -1}) < 0.25 and curve({"wllr": 1}) > 0.75


def test_no_trial_is_scored_by_a_fusion_that_saw_it():
    trials = made_trials()
    assert calibration_error([one.is_correct for one in trials], scores_of(cross_validated(trials, NAMES))) < 0.03
    # If the second half is far surer than the first, each is scored as the other would be.
    sure = [trial(one.features.whole["fit"], one.features.whole["fit"] > 0) for one in trials]
    scores = scores_of(cross_validated(trials + sure, NAMES))
    assert np.abs(scores[: len(trials)] - 0.5).mean() > np.abs(scores[len(trials) :] - 0.5).mean() + 0.05
