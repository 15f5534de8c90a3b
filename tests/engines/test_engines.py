import shutil

import clips
import numpy as np
import pytest

from asr import ModelError, Recognizer, resources
from asr.acoustic.gmm import Mixtures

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
