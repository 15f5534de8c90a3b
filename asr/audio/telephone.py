"""The two encodings of G.711, in which telephone systems send one byte for each sample."""

import io

import soundfile

from asr.arrays import Array
from asr.audio.interrupts import interruptible
from asr.config import unknown_name
from asr.errors import AudioError

TELEPHONE_RATE = 8000
ENCODINGS = {"mulaw": "ULAW", "alaw": "ALAW"}  # with libsndfile's names


def telephone_samples(encoding: str) -> Array:
    """The sample that each of the 256 bytes stands for."""
    if not isinstance(encoding, str) or encoding not in ENCODINGS:
        raise AudioError(unknown_name("encoding", str(encoding), tuple(ENCODINGS)))
    layout = {"format": "RAW", "subtype": ENCODINGS[encoding], "samplerate": TELEPHONE_RATE, "channels": 1}
    with interruptible():
        samples: Array = soundfile.read(io.BytesIO(bytes(range(256))), dtype="float32", **layout)[0]
    return samples
