"""A made-up language of six synthetic sounds, spelt in Greek letters, to train on from nothing."""

import itertools
import json
from types import SimpleNamespace

import numpy as np
import soundfile
from scipy import signal

RATE = 16000
# Two resonances in hertz, and whether the sound is voiced.
SOUNDS = {
    "α": (750, 1200, True),
    "ι": (300, 2300, True),
    "ο": (400, 750, True),
    "ε": (550, 1800, True),
    "σ": (3200, 5500, False),
    "χ": (1300, 2200, False),
}
ALL_WORDS = ["".join(letters) for letters in itertools.permutations(SOUNDS, 3)]
TRAINING_WORDS, NEW_WORDS = [w for i, w in enumerate(ALL_WORDS) if i % 7], ALL_WORDS[::7]
QUIET = SimpleNamespace(say=lambda *_: None, advance=lambda *_: None)  # a run's progress
RECIPE = """
features: {bands: 24, cepstra: 8}
gmm: {senones: 30, gaussians: 2, monophone_passes: 6, triphone_passes: 4, lda: 12}
network: {width: 24, layers: 2, epochs: 16}
calibration: {trials: 600, longest_list: 30, speakers: 0.2}
"""


def speak(text, rng):
    pitch, tract, parts = rng.uniform(100, 200), rng.uniform(0.93, 1.07), [np.zeros(3000)]
    for letter in text + " ":
        length = int(RATE * rng.uniform(0.08, 0.15))
        if letter == " ":
            parts.append(np.zeros(length))
            continue
        *resonances, voiced = SOUNDS[letter]
        source = 1.0 * (np.arange(length) % int(RATE / pitch) == 0) if voiced else rng.standard_normal(length)
        sound = sum(signal.lfilter(*signal.iirpeak(hertz * tract, 8, RATE), source) for hertz in resonances)
        parts.append(0.1 * sound / sound.std() * signal.windows.tukey(length, 0.2))
    clip = np.concatenate([*parts, np.zeros(1500)])
    return clip + rng.normal(0, 0.001, len(clip))


def write_corpus(folder):
    """Eighty good recordings, and one each that is broken and that says something else."""
    rng, rows = np.random.default_rng(0), []
    for number in range(81):
        text = " ".join(rng.choice(TRAINING_WORDS, 3))
        soundfile.write(folder / f"{number}.wav", speak(text, rng), RATE)
        rows.append({"audio": f"{number}.wav", "text": text, "speaker": f"s{number % 10}"})
    (folder / "80.wav").rename(folder / "mismatched.wav")
    rows[-1] |= {"audio": "mismatched.wav", "text": "σχσ"}
    (folder / "broken.wav").write_text("not audio")
    rows.append({"audio": "broken.wav", "text": TRAINING_WORDS[0], "speaker": "s0"})
    (folder / "train.jsonl").write_text("".join(json.dumps(row) + "\n" for row in rows))
    (folder / "recipe.yaml").write_text(RECIPE)
    return folder


def train_command(corpus, output):
    return "train", corpus / "train.jsonl", "--config", corpus / "recipe.yaml", "--output", output
