import itertools
import math
import subprocess
import sys

import clips
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from naive_measures import all_measures

from asr import SaysoError
from confidence import MEASURES, Evidence, EvidenceError, Options, measure

LAYOUTS = {
    "two words with silence": ([(1, 24, 30, 0), (3, 30, 34, 0), (2, 36, 43, 1)], 66),
    "no silence": ([(2, 0, 5, 0), (1, 5, 8, 0)], 8),
    "one phone": ([(3, 1, 4, 0)], 6),
}


OPTIONS = st.builds(
    Options,
    alpha=st.sampled_from([0.3, 0.5]),
    domain=st.sampled_from(["log", "linear"]),
    mean=st.sampled_from(["geometric", "arithmetic"]),
    max_approximation=st.booleans(),
    segment=st.sampled_from(["frame", "state", "phone", "word"]),
    scale=st.sampled_from(["duration", "none"]),
    posteriors=st.sampled_from(["network", "gmm"]),
    anti=st.sampled_from(["mean", "best"]),
    silence_quantile=st.sampled_from([0.0, 0.5]),
    state_quantile=st.sampled_from([0.25, 1.0]),
    short_state=st.sampled_from([2, 99]),
    limit=st.sampled_from([None, -0.5]),
    acoustic_scale=st.sampled_from([1.0, 0.3]),
    silence_threshold=st.sampled_from([None, -6.0]),
    state_threshold=st.sampled_from([None, -4.0]),
    bic_threshold=st.sampled_from([0.0, 25.0]),
    filler_weight=st.sampled_from(["frame", "once"]),
    null_model=st.sampled_from(["mixture", "hmm"]),
)


def random_arrays(segments, frames, seed=0):
    rng, states = np.random.default_rng(seed), np.zeros(frames, int)
    for _, start, end, _ in segments:
        states[start:end] = np.arange(end - start) * 3 // (end - start)
    features = rng.normal(1, 1, (frames, 2)) + 6 * (np.arange(frames) % 54 > 12)[:, None] * (seed % 2 == 0)
    return {
        **{
            name: rng.normal(-5, 2, frames)
            for name in ("loop_scores", "filler_scores", "speech_scores", "noise_scores")
        },
        **{
            name: rng.normal(-20, 6, (len(segments), 4))
            for name in ("triphone_segment_scores", "monophone_segment_scores")
        },
        **{name: rng.uniform(0.1, 0.9, 4) for name in ("phone_priors", "mean_posteriors", "mean_gmm_posteriors")},
        "states": states,
        "senones": states + 2,
        "senone_scores": rng.normal(-5, 2, (frames, 6)),
        "monophone_scores": rng.normal(-5, 2, (frames, 4, 3)),
        "posteriors": rng.dirichlet(np.ones(4), frames),
        "features": features,
        **({"levels": rng.normal(0, 9, frames)} if seed % 5 else {}),
        "nbest_scores": rng.normal(-30, 9, 1 + seed % 3),
    }


@settings(max_examples=120)
@given(st.sampled_from(list(LAYOUTS.values())), st.integers(0, 1000), OPTIONS)
def test_every_measure_equals_its_equation(layout, seed, options):
    arrays = random_arrays(*layout, seed)
    expected = all_measures(*layout, arrays, options)
    assert measure(Evidence(*layout, **arrays), "all", options) == pytest.approx(expected, abs=1e-6)


def test_a_case_worked_by_hand():
    posteriors = [[0.5, 0.25, 0.25], [0.25, 0.25, 0.5], [0.125, 0.125, 0.75]]
    evidence = Evidence([(0, 0, 2, 0), (2, 2, 3, 1)], 3, posteriors=posteriors, mean_posteriors=[0.25, 0.5, 0.75])
    assert measure(evidence, "pcm,pcm_pn,ppcm,rpcm") == pytest.approx(
        {
            "pcm": math.log(0.5 * 0.25 * 0.75) / 3,
            "pcm_pn": (math.log(0.5 * 0.25) / 2 + math.log(0.75)) / 2,
            "ppcm": math.log(2) / 3,
            "rpcm": math.log(0.5) / 3,
        }
    )
    assert measure(evidence, "pcm", word=1) == pytest.approx({"pcm": math.log(0.75)})


@given(st.sampled_from(list(LAYOUTS.values())), st.integers(0, 1000), st.sampled_from([0, 1, 1e4]))
def test_values_stay_finite_and_within_bounds_for_extreme_scores(layout, seed, scale):
    arrays = {
        name: value * scale if name.endswith("_scores") else value
        for name, value in random_arrays(*layout, seed).items()
    }
    arrays["posteriors"] = np.eye(4)[arrays["states"]]
    for word in (None, 0):
        values = measure(Evidence(*layout, **arrays), word=word)
        assert all(map(math.isfinite, values.values()))
        assert all(
            values[name] <= 1e-9 for name in ("state_posterior", "phone_h2", "pcm", "rpcm", "rppcm_pn", "ecm", "acm2")
        )
        assert all(0 <= values[name] <= 1 for name in ("wllr", "sllr", "sllr_frames", "sllr_frames_states"))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"posteriors": np.ones((5, 4)) / 4}, r"`posteriors` has shape \(5, 4\)"),
        ({"posteriors": np.log(np.ones((6, 4)) / 4)}, "not logarithms"),
        ({"filler_scores": np.full(6, np.nan)}, "not finite"),
        ({"senones": np.full(6, 9)}, "uses senones 9"),
        ({"senones": np.full(6, 0.5)}, "whole numbers"),
        ({"phone_priors": [0.5, 0.5]}, "shape"),
        ({"posterior": []}, "unknown arrays"),
    ],
)
def test_malformed_evidence_is_named(change, message):
    layout = LAYOUTS["one phone"]
    with pytest.raises(EvidenceError, match=message):
        Evidence(*layout, **random_arrays(*layout) | change)


@pytest.mark.parametrize("segments", [[], [(1, 0, 9, 0)], [(1, 2, 2, 0)], [(1, 0, 3, 0), (1, 2, 4, 0)], [(1, 0, 3, 1)]])
def test_impossible_segments_are_refused(segments):
    with pytest.raises(EvidenceError, match="segments"):
        Evidence(segments, 6)


def test_a_missing_array_is_named():
    with pytest.raises(EvidenceError, match="needs `monophone_scores`"):
        measure(Evidence([(1, 0, 3, 0)], 6), "acm1")


def test_confidence_does_not_import_the_engine():
    subprocess.run([sys.executable, "-c", "import confidence, sys; assert 'asr' not in sys.modules"], check=True)


def test_no_measure_is_another_under_a_second_name(lights):
    """The non-target measures differ only where silence has absorbed speech, so some clips go on after an entry."""
    said = ("lights on", "banana", "open the window", "spell alpha", "play magic")
    audio = [clips.samples(text) for text in said]
    longer = [np.concatenate([clips.samples("play"), 0.3 * samples]) for samples in audio]
    audio += [samples + np.random.default_rng(0).normal(0, 0.001, len(samples)) for samples in longer]
    recognizer = lights.with_list(["lights on", "play", "alpha"])
    results = [recognizer.recognize(samples, clips.RATE, measures="all") for samples in audio]
    assert all(list(word.measures) == list(MEASURES) for result in results for word in result.words)
    columns = {name: [result.measures[name] for result in results] for name in MEASURES}
    assert not [
        (a, b) for a, b in itertools.combinations(MEASURES, 2) if np.allclose(columns[a], columns[b], atol=1e-7)
    ]


def test_an_unknown_name_gets_the_known_ones(lights):
    with pytest.raises(SaysoError, match=r"unknown measure acm3; known: all, .*acm2"):
        lights.recognize(clips.path("stop"), measures="acm3")


def test_half_precision_gives_finite_values_and_nearly_the_same():
    layout = next(iter(LAYOUTS.values()))
    arrays = random_arrays(*layout, 1) | {"posteriors": np.eye(4)[np.arange(layout[1]) % 4]}
    halved = {name: own.astype(np.float16) if own.dtype.kind == "f" else own for name, own in arrays.items()}
    assert measure(Evidence(*layout, **halved)) == pytest.approx(measure(Evidence(*layout, **arrays)), abs=0.05)


@pytest.mark.parametrize("row", [[1, 1, 1], [0.2, 0.2, 0.2], [0, 0, 0]])
def test_posteriors_must_sum_to_1(row):
    with pytest.raises(EvidenceError, match="must sum to 1, but row 1 gives"):
        Evidence([(0, 0, 2, 0)], 2, posteriors=[[0.5, 0.25, 0.25], row])
