import math

import numpy as np
import pytest

from asr.engines.registry import engine_class
from confidence import Evidence, Fusion, measure
from confidence.extraction import feature_names
from confidence.registry import SCORES, Direction, feature
from confidence.uses import NearMiss, Use


def test_features_on_a_worked_example():
    """Two words of one phone each, on frames 1-2 and 4-7. Fits are 0, -2, -4, 0, -1, -9, -1, -1, 0."""
    evidence = Evidence(
        [(1, 1, 3, 0), (2, 4, 8, 1)],
        frames=9,
        aligned_scores=[1, -1, -3, 1, 0, -8, 0, 0, 1],
        best_scores=np.ones(9),
        free_scores=np.zeros(9),
        speech_posteriors=[0.25, 1, 1, 0.5, 1, 1, 1, 1, 0],
        nbest_scores=[-10, -14, -30],
        word_margins=[4, 50],
    )
    whole = {"fit": -3, "worst_stretch": -6, "senone_gap": -9, "left_over": 0.75, "margin": 4}
    whole |= {"pace": math.log(3), "squeeze": (9 / 4 + 9 / 16) / 2, "longest_phone": math.log(4 / 3)}
    assert measure(evidence, whole) == pytest.approx(whole)
    second = {"fit": -3, "others_fit": -3 / 4, "senone_gap": -6, "left_over": 0.5, "margin": 30, "length": 0}
    assert measure(evidence, second, word=1) == pytest.approx(second)


def test_the_rivals_features_on_a_worked_example():
    """Three words of two frames each, of which the second has the closest rival."""
    evidence = Evidence(
        [(1, 0, 2, 0), (2, 2, 4, 1), (3, 4, 6, 2)],
        frames=6,
        aligned_scores=[0, 0, -4, -6, 0, 0],
        free_scores=np.zeros(6),
        word_rival_leads=[40, 2, 6],
        word_acoustic_leads=[30, -7, 1],
        word_absence_leads=[9, 45, 20],
        word_insertion_leads=[45, 45, 11],
        word_needed_absence_leads=[45, 45, 3],
        word_peer_leads=[45, 45, 45],
        list_size=10,
        levels=[0, 33, 33, 33, 33, 33],
    )
    whole = {"rival_lead": 2, "absence_lead": 9, "insertion_lead": 11, "odds_cap": 2 + 12 + 2 + 1.5 * 2}
    whole |= {"rival_gap": 0.45 * -10 + 7, "others_lead": (20 + 6 + 10) / 3}
    assert measure(evidence, whole) == pytest.approx(whole)
    last = {"rival_lead": 6, "absence_lead": 20, "rival_gap": -1, "others_lead": (20 + 2 + 10) / 3}
    assert measure(evidence, last, word=2) == pytest.approx(last)


@pytest.mark.parametrize(
    ("lead", "caps"),
    [("peer", (-4, -4, -4)), ("needed_absence", (-2, 13, 28)), ("rival", (10, 10, 25)), ("insertion", (2, 2, 17))],
)
def test_the_cap_allows_for_more_words_and_for_noise_but_noise_excuses_no_peer(lead, caps):
    leads = {f"word_{name}_leads": [45] * 3 for name in ("peer", "needed_absence", "rival", "insertion")}
    leads[f"word_{lead}_leads"] = [45, -4, 45]
    segments = [(1, 0, 2, 0), (2, 2, 4, 1), (3, 4, 6, 2)]
    for snr, cap in zip((45, 35, 25), caps, strict=True):
        evidence = Evidence(segments, frames=6, list_size=10, levels=[0, *[snr] * 5], **leads)
        assert measure(evidence, ["odds_cap"]) == {"odds_cap": cap}


def test_a_new_feature_is_one_function(monkeypatch):
    monkeypatch.setitem(SCORES, "vowels", None)  # so that it is removed again

    @feature("number of vowels", [Use.ENTRY], Direction.FALLING)
    def vowels(evidence, span, options):
        return float(np.isin(span.phones, [1, 2]).sum())

    assert measure(Evidence([(1, 0, 3, 0), (5, 3, 6, 0), (2, 6, 9, 0)], 9), "vowels") == {"vowels": 2}
    assert [use for use, names in feature_names({}).items() if "vowels" in names] == [Use.ENTRY, Use.LONE_WORD]
    rising = Fusion.fit([0, 0, 1, 1] * 20, {"vowels": [0, 1, 2, 3] * 20})
    assert rising({"vowels": 3}) <= rising({"vowels": 0})


@pytest.mark.parametrize("name", ["hybrid", "gmm"])
def test_training_would_weigh_what_the_bundled_model_weighs(english, name):
    stored = {use: set(fusion.curves) for use, fusion in english.calibrations[name].fusions["fusion"].items()}
    names = feature_names(engine_class(name).extra_features)
    expected = {use: set(names[use]) for use in Use}
    expected |= {near_miss.key(use): set(names[use]) - {"prior"} for use in Use for near_miss in NearMiss}
    for use in (Use.ENTRY, Use.LONE_WORD):
        expected[NearMiss.SWAPPED.key(use)].add("prior")
    assert stored == {key: expected[key] for key in stored}
    assert {near_miss.key(use) for use in (Use.ENTRY, Use.SENTENCE) for near_miss in NearMiss} <= stored.keys()
