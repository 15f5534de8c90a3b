"""The bundled head on the real encoder. The tests never download it."""

import os

import clips
import numpy as np
import pytest
from clips import RATE
from huggingface_hub import try_to_load_from_cache

from asr import Recognizer

HAS_ENCODER = os.environ.get("SAYSO_ENCODER") or try_to_load_from_cache("openai/whisper-base", "model.safetensors")
ENTRIES = clips.WORDS.read_text().splitlines()


@pytest.mark.skipif(not HAS_ENCODER, reason="needs the encoder, which `sayso recognize --engine large` downloads")
def test_it_hears_entries_in_quiet_and_in_noise_and_rejects_the_rest():
    large, rng = Recognizer(ENTRIES, engine="large"), np.random.default_rng(0)
    for text in ("lights on", "open the door", "play music", "stop"):
        speech = clips.samples(text)
        hiss = rng.normal(0, speech.std() / 10 ** (10 / 20), len(speech))
        assert large.recognize(speech, RATE).text == text
        assert large.recognize(speech + hiss, RATE).text == text
    assert not any(large.recognize(clips.path(text)).accepted for text in ("lights out", "play magic", "banana"))
