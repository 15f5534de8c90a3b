"""Verdicts on made evidence, under a calibration whose log odds can be worked out by hand."""

import numpy as np
import pytest
from scipy.special import expit

from confidence import Evidence
from confidence.decision import Calibration, Judge, RunnerUp, Tuning, nbest_confidences
from confidence.fusion import Curve, Fusion
from confidence.rules import BY_FUSION
from confidence.uses import NearMiss, Use

FUSION = Fusion(4.0, {"fit": Curve((-10.0, 0.0), (-10.0, 0.0))})  # the log odds are 4 plus the fit
JUDGE = Judge(Calibration(1.0, {"fusion": {"entry": FUSION}}), BY_FUSION, Tuning(threshold=0.7))


def made(fit=0.0, margin=30.0, snr=40.0, is_clear=True, **arrays):
    return Evidence(
        [(1, 2, 8, 0)],
        frames=10,
        aligned_scores=np.full(10, fit),
        best_scores=np.zeros(10),
        nbest_scores=[0, -margin],
        posteriors=np.tile([0, 1, 0, 0] if is_clear else [0.25] * 4, (10, 1)),
        levels=[0, 0, *[snr] * 6, 0, 0],
        **arrays,
    )


def verdict(judge=JUDGE, **case):
    return judge.verdict(made(**case), Use.ENTRY)


def test_the_confidence_is_the_fusions_but_no_more_than_the_margin_allows():
    assert verdict(fit=-1).confidence == pytest.approx(expit(3), rel=1e-5)
    assert verdict(fit=-1, margin=2).confidence == pytest.approx(expit(2), rel=1e-5)


def test_the_odds_against_each_near_miss_add_up_and_a_peer_caps_them():
    by_rival = {"rival_lead": Curve((-10.0, 10.0), (-10.0, 10.0))}
    fusions = {"entry": Fusion(3.0, by_rival), NearMiss.SWAPPED.key(Use.ENTRY): Fusion(1.0, by_rival)}
    judge = Judge(Calibration(1.0, {"fusion": fusions}), BY_FUSION, Tuning(threshold=0.7))
    leads = {"word_rival_leads": [1], "word_needed_absence_leads": [45], "word_insertion_leads": [45], "list_size": 10}
    clear, close = (verdict(judge=judge, word_peer_leads=[lead], **leads) for lead in (45, -1))
    assert clear.confidence == pytest.approx(1 / (1 + np.exp(-4) + np.exp(-2)), rel=1e-5)
    assert close.confidence == pytest.approx(expit(-1), rel=1e-5)
    assert verdict(judge=judge, word_peer_leads=[-41], **leads).log_odds == pytest.approx(-2 - np.log(40))
    assert judge.terms(made(word_peer_leads=[-1], **leads), Use.ENTRY)["another reading fits better"] == -3


@pytest.mark.parametrize(
    ("case", "reason"),
    [
        ({}, None),
        ({"margin": 0.5}, "ambiguous"),
        ({"margin": 0.5, "fit": -6}, "not_in_list"),
        ({"fit": -6}, "not_in_list"),
        ({"fit": -6, "snr": 5, "is_clear": False}, "poor_audio"),
        ({"fit": -6, "snr": 5}, "not_in_list"),
        ({"fit": -6, "is_clear": False}, "not_in_list"),
        ({"snr": 5, "is_clear": False}, None),
    ],
)
def test_the_reason_for_a_rejection(case, reason):
    assert verdict(**case).reason == reason


def test_an_n_best_list_shares_what_the_best_leaves_and_never_rises():
    others = [RunnerUp(0.95, True), RunnerUp(0.6, False), RunnerUp(0.05, False), RunnerUp(0.15, False)]
    assert nbest_confidences(0.8, others) == [0.8, 0.8, 0.2, 0.05, 0.05]
