import io
import sys
from contextlib import contextmanager

import clips
import numpy as np
import pytest
import soundfile
from clips import RATE

from asr.audio.reading import read_audio
from asr.audio.telephone import telephone_samples
from asr.training.augmentation.damage import damaged

SPEECH = clips.samples("open the door").astype(np.float32)
SEED_OF_A_CODEC = 0


def encoded(kind):
    file = io.BytesIO()
    soundfile.write(file, SPEECH, RATE, format=kind)
    return file.getvalue()


FLAC, MP3 = encoded("FLAC"), encoded("MP3")
WORK = {
    "reading": lambda: read_audio(FLAC, RATE),
    "seeking": lambda: read_audio(FLAC, RATE, start=0.5),
    "skipping": lambda: read_audio(MP3, RATE, start=0.5, end=0.6),
    "codec": lambda: damaged(SPEECH[:2000], RATE, np.random.default_rng(SEED_OF_A_CODEC)),
    "telephone": lambda: telephone_samples("mulaw"),
}


@contextmanager
def signal_in_callback(number, exception):
    """Raise as a signal's handler would, when libsndfile calls Python for that time."""
    calls = []

    def watch(frame, event, _):
        if event == "call" and frame.f_code.co_name.startswith("vio_"):
            calls.append(frame.f_code.co_name)
            if len(calls) == number:
                raise exception

    sys.setprofile(watch)
    try:
        yield calls
    finally:
        sys.setprofile(None)


@pytest.mark.parametrize("name", WORK)
@pytest.mark.parametrize("exception", [KeyboardInterrupt, RuntimeError])
def test_what_a_signal_raises_is_never_lost_in_libsndfile(name, exception):
    hook = sys.unraisablehook
    with signal_in_callback(None, exception) as calls:
        WORK[name]()
    assert calls
    for number in range(1, len(calls) + 1):
        with pytest.raises(exception), signal_in_callback(number, exception):
            WORK[name]()
    assert sys.unraisablehook is hook
