import numpy as np
import pytest
from clips import RATE
from sounds import talk

from asr.engines.excerpts import joined
from asr.engines.registry import engine_class
from asr.features.frames import Frames
from asr.streaming.frames import FrameFeed
from asr.streaming.running import RunningScores


@pytest.mark.parametrize("name", ["hybrid", "gmm"])
def test_a_stream_scores_as_one_pass_over_its_spectra_does_and_keeps_its_waveform(english, name, monkeypatch):
    monkeypatch.setattr(engine_class(name), "reads_waveform", True)
    engine, audio = engine_class(name)(english), talk()[: 3 * RATE]
    feed, running, parts = FrameFeed(engine, RATE), RunningScores(engine), []
    for piece in np.split(audio, [6700, 6800, 8200, 19900, 20200, 32300]):
        feed.add(piece[:, None])
        parts.append(running.push(feed.take()))
        running.tail()  # asking must change nothing
    streamed = joined([*filter(None, parts), running.tail()])
    whole = engine.score(Frames(engine.front_end, streamed.frames.spectra))
    assert len(streamed.frames) == feed.frames == 298
    np.testing.assert_allclose(streamed.state_scores, whole.state_scores, atol=1e-3)
    np.testing.assert_allclose(streamed.best_scores, whole.best_scores, atol=1e-3)
    np.testing.assert_allclose(streamed.frames.features, whole.frames.features, atol=1e-3)
    np.testing.assert_array_equal(streamed.frames.waveform.ravel(), audio[: 298 * 160])
