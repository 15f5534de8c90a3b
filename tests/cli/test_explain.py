import clips
import numpy as np
import pytest
import soundfile
from clips import RATE


@pytest.mark.slow
def test_explain_draws_speech_and_silence(sayso, tmp_path):
    soundfile.write(tmp_path / "quiet.wav", np.zeros(RATE), RATE)
    for audio, expected in ((clips.path("open the window"), "nearest entry"), (tmp_path / "quiet.wav", "no_speech")):
        sayso("explain", audio, "--words", clips.WORDS, "--output", tmp_path / "why.svg")
        assert expected in (tmp_path / "why.svg").read_text(encoding="utf-8")
