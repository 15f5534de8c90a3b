"""A whole engine in one file, for a made-up speech in which each phone is a pure tone.

It reads the waveform, has a frame rate and a calibration of its own, and scores exactly what was played. So it also
serves tests that are about logic, and not about a model.
"""

from dataclasses import replace

import numpy as np

from asr.acoustic.phones import SILENCE
from asr.engines.neural import NeuralEngine
from asr.lexicon.dictionary import english_dictionary
from confidence.decision import Calibration
from confidence.fusion import Curve, Fusion

RATE = 16000
PHONES = ["<sil>", *sorted(english_dictionary().phones())]  # as the bundled model numbers them
HERTZ = 200 + 100 * np.arange(len(PHONES))
AMPLITUDE = 0.1
SHARPNESS = 10  # the log odds of a phone whose tone is played, against any other
FUSION = Fusion(5.0, {"worst_fit": Curve((-5.0, -1.0), (-10.0, 0.0)), "left_over": Curve((4.0, 14.0), (0.0, -10.0))})


class ToneEngine(NeuralEngine):
    name = "tones"
    reads_waveform = True
    stride = 2
    calibration = Calibration(poor_entropy=1.0, fusions={"fusion": {"entry": FUSION, "spot": FUSION}})

    def __init__(self, model):
        super().__init__(replace(model, search=replace(model.search, gmm_weight=0)))  # the GMMs know no tones

    def embed(self, frames):
        """How loud each phone's tone is in each step, up to 1. Silence has what the others leave."""
        steps = np.pad(frames.waveform, ((0, len(frames) % self.stride), (0, 0))).reshape(-1, RATE // 50)
        amplitudes = 2 * np.abs(np.fft.rfft(steps, norm="forward"))[:, HERTZ // 50]
        loudness = np.minimum(amplitudes / AMPLITUDE, 1).astype(np.float32)
        loudness[:, SILENCE] = 0
        loudness[:, SILENCE] = np.maximum(1 - loudness.sum(axis=1), 0)
        return loudness

    def senone_logits(self, embedding):
        phone_of_senone = self.acoustics.triphones.tree.reachable(self.acoustics.phones).argmax(axis=0)
        return SHARPNESS * embedding[:, phone_of_senone] + self.acoustics.statistics.senone_priors

    def state_logits(self, embedding):
        phone_of_state = self.acoustics.phones.phone_of_state
        return SHARPNESS * embedding[:, phone_of_state] + self.acoustics.statistics.state_priors


def play(*texts, pause=0.4):
    """Each text in tones of a tenth of a second, with pauses around. A phone's tone starts on a whole step."""
    time, silence = np.arange(RATE // 10) / RATE, np.zeros(round(pause * RATE))
    parts = [silence]
    for text in texts:
        for phone in " ".join(english_dictionary().lookup(word)[0] for word in text.split()).split():
            parts.append(AMPLITUDE * np.sin(2 * np.pi * HERTZ[PHONES.index(phone.rstrip("012"))] * time))
        parts.append(silence)
    samples = np.concatenate(parts)
    return (samples + np.random.default_rng(0).normal(0, 1e-4, len(samples))).astype(np.float32)
