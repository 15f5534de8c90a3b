import numpy as np
from clips import RATE
from sounds import talk

from asr.decoding.scores import Scores
from asr.features.front_end import analyse
from asr.streaming.running import RunningScores


def test_the_running_network_gives_what_one_pass_over_its_spectra_gives(english):
    acoustics = english.acoustics
    analysis, running = analyse(talk()[: 3 * RATE], acoustics.front_end.config), RunningScores(acoustics)
    parts = [running.push(piece) for piece in np.split(analysis, [40, 41, 50, 123, 125, 200])]
    joined = Scores.joined([*filter(None, parts), running.tail()])
    whole = Scores(acoustics, joined.spectra)
    assert joined.frames == len(analysis)
    np.testing.assert_allclose(joined.embedding, whole.embedding, atol=1e-3)
    np.testing.assert_allclose(joined.features, whole.features, atol=1e-3)
