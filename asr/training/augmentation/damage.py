"""What only the waveform can show: overdriven microphones and telephone codecs. The timing stays as it was."""

import io

import numpy as np
import soundfile

from asr.arrays import Array
from asr.audio.interrupts import interruptible
from asr.audio.samples import resample

_CLIPPED_SHARE = 0.6
_OVERDRIVE = (2.0, 20.0)  # the peak, in multiples of full scale
_TELEPHONE_RATE = 8000
_CODECS = ("GSM610", "G721_32", "IMA_ADPCM", "ULAW")
_CODEC_PEAK_DB = (-30.0, -3.0)


def damaged(samples: Array, rate: int, rng: np.random.Generator) -> Array:
    unit = samples / (np.abs(samples).max(initial=0) + np.float32(1e-9))
    if rng.random() < _CLIPPED_SHARE:
        gain = np.float32(np.exp(rng.uniform(*np.log(_OVERDRIVE))))
        return np.asarray(np.clip(gain * unit, -1, 1))
    peak = np.float32(10 ** (rng.uniform(*_CODEC_PEAK_DB) / 20))
    heard = _through_codec(resample(peak * unit, rate, _TELEPHONE_RATE), _CODECS[rng.integers(len(_CODECS))])
    # A codec pads its last block, and resampling may lose a sample.
    return np.resize(resample(heard, _TELEPHONE_RATE, rate), len(samples))


def _through_codec(samples: Array, codec: str) -> Array:
    file = io.BytesIO()
    with interruptible():
        soundfile.write(file, samples, _TELEPHONE_RATE, codec, format="WAV")
        file.seek(0)
        with soundfile.SoundFile(file) as sound:
            return np.asarray(sound.read(len(samples), "float32"))
