import math
import shutil

import clips
import numpy as np
import pytest
import tiny_encoder
from sounds import tightly_cut
from tone_engine import ToneEngine

from asr import ModelError, Recognizer, resources
from asr.acoustic.gemm import PackedMatrix
from asr.acoustic.gmm import Mixtures
from asr.decoding.speech import score_clip
from asr.engines.excerpts import excerpt, joined
from asr.engines.registry import ENGINES, engine_class

ENTRIES = clips.WORDS.read_text().splitlines()


def test_the_gmm_engine_never_opens_the_network(tmp_path):
    model = shutil.copytree(resources.ENGLISH_MODEL, tmp_path / "m", ignore=shutil.ignore_patterns("network.*"))
    long_list = [*ENTRIES, *(f"channel {number}" for number in range(200))]
    for entries in (ENTRIES, long_list):
        recognizer = Recognizer(entries, model=model, engine="gmm")
        results = [recognizer.recognize(clips.path(text), measures="all") for text in ("open the door", "banana")]
        assert [result.text for result in results] == ["open the door", None]
    assert [one.text for one in recognizer.stream().feed(np.pad(clips.samples("play music"), 16000))] == ["play music"]
    with pytest.raises(ModelError, match="missing"):
        Recognizer(ENTRIES, model=model)


def test_each_likelihood_is_computed_at_most_once_and_only_when_asked_for(lights, english, monkeypatch):
    scored, original = [], Mixtures.log_likelihoods

    def counting(*arguments):
        scored.append((scores := original(*arguments)).shape[1])
        return scores

    monkeypatch.setattr(Mixtures, "log_likelihoods", counting)
    lights.recognize(clips.path("stop"), measures="pcm")
    assert sum(scored) < len(english.acoustics.triphones.mixtures) / 3
    scored.clear()
    lights.recognize(clips.path("stop"), measures="all")
    assert sum(scored) == len(english.acoustics.triphones.mixtures) + len(english.acoustics.monophones.mixtures) + 3


@pytest.fixture(scope="module")
def model(english, encoder_folder):
    return tiny_encoder.with_head(english, encoder_folder, share=0.2)


@pytest.mark.parametrize("name", ENGINES)
def test_an_engines_arrays_agree_with_each_other(model, name):
    scores = score_clip(engine_class(name)(model), clips.samples("stop"))
    alignment = np.random.default_rng(0).integers(len(model.acoustics.triphones.stay), size=len(scores.frames))
    senones, columns = np.unique(alignment, return_inverse=True)
    by_senone = scores.senone_scores(senones)
    np.testing.assert_array_equal(scores.aligned_scores(alignment), by_senone[np.arange(len(alignment)), columns])
    assert len(scores.step_posteriors) == math.ceil(len(scores.frames) / scores.engine.stride)
    np.testing.assert_allclose(scores.phone_posteriors.sum(axis=1), 1, atol=1e-4)
    assert scores.speech_posteriors[:5].max() < 0.5 < scores.speech_posteriors.max()


@pytest.mark.parametrize("name", ENGINES)
def test_cutting_and_joining_scores_computes_nothing_again(model, name, monkeypatch):
    def arrays(scores):
        return scores.for_search(np.arange(50)), scores.state_scores, scores.best_scores, scores.frames.waveform

    monkeypatch.setattr(engine_class(name), "reads_waveform", True)
    whole = score_clip(engine_class(name)(model), clips.samples("open the door"))
    expected = arrays(whole)
    monkeypatch.delattr(PackedMatrix, "__rmatmul__")
    middle = joined([excerpt(whole, 12, 30), excerpt(whole, 30, 61)])
    assert middle.frames.first == whole.frames.first + 12
    for found, of_whole in zip(arrays(middle), expected, strict=True):
        np.testing.assert_array_equal(found, of_whole[12:61])


def test_the_waveform_lies_under_its_frames_and_is_silent_in_the_padding(english):
    samples = tightly_cut("stop", 20)
    frames = score_clip(ToneEngine(english), samples).frames
    lead = -160 * frames.first
    assert lead > 0 and len(frames.waveform) == len(frames.spectra)
    np.testing.assert_array_equal(frames.waveform.ravel()[: lead + 3200], np.pad(samples, (lead, 0))[: lead + 3200])
