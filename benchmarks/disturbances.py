"""Right answers at the default threshold, with sounds beside the words: clicks, chimes, hiss and hesitations."""

import common

# isort: split
import numpy as np
import orders
import scenes
from scenes import RATE, as_file, as_stream, percent, streamed
from synthetic import VOICES, speak

from asr.jobs.executors import map_shared

QUIET_PEAK = 10 ** (-25 / 20)
LEAD_SECONDS = 0.5
CLICK_SECONDS = 0.005
CHIME_HERTZ = 880
CHIME_SECONDS = 0.3
BURST_SECONDS = 0.2
OVERDRIVE = 8
WHITE_NOISE_DB = 5
NUMBERS = 6


def quiet(samples, rng):
    lead = rng.normal(0, scenes.ROOM_TONE, round(LEAD_SECONDS * RATE))
    return np.append(lead, QUIET_PEAK * samples / np.abs(samples).max())


def after(sound, samples, rng):
    """The quiet word, with a sound that ends with the lead before it."""
    mixed, end = quiet(samples, rng), round(LEAD_SECONDS * RATE)
    mixed[end - len(sound) : end] += sound
    return mixed


def after_a_click(samples, rng):
    return after(rng.uniform(-0.9, 0.9, round(CLICK_SECONDS * RATE)), samples, rng)


def after_a_chime(samples, rng):
    time = np.arange(round(CHIME_SECONDS * RATE)) / RATE
    return after(0.7 * np.sin(2 * np.pi * CHIME_HERTZ * time) * np.exp(-3 * time / CHIME_SECONDS), samples, rng)


def after_a_burst(samples, rng):
    return after(rng.normal(0, 0.2, round(BURST_SECONDS * RATE)), samples, rng)


def clipped(samples, rng):
    return np.clip(OVERDRIVE * samples / np.abs(samples).max(), -1, 1)


def in_white_noise(samples, rng):
    """By the protocol of the orders, which compares the loudest blocks. The noise begins before the word."""
    samples = quiet(samples, rng)
    noise = rng.standard_normal(len(samples))
    return samples + noise * np.sqrt(
        orders.peak_power(samples) / orders.peak_power(noise) / 10 ** (WHITE_NOISE_DB / 10)
    )


SOUNDS = {
    "a word that peaks at -25 dBFS": quiet,
    "the same after a click": after_a_click,
    "the same after a loud chime": after_a_chime,
    "the same after a loud burst": after_a_burst,
    "clipped at 8 times full scale": clipped,
    "white noise at 5 dB": in_white_noise,
}


def print_row(scene, name, speech, trials):
    """Each trial is a recognizer, the right text and the samples."""

    def heard(trial):
        recognizer, text, samples = trial
        from_file, from_stream = as_file(recognizer, samples), as_stream(recognizer, samples)
        return from_file == [text], from_stream == [text], bool(set(from_file + from_stream) - {text})

    common.print_row(name, speech, len(trials), *map(percent, zip(*map_shared(heard, trials, scene.jobs), strict=True)))


def print_unheard(scene, trials):
    def unheard(trial):
        recognizer, _, samples = trial
        return recognizer.recognize(samples, RATE).reason == "no_speech", not streamed(recognizer, samples)

    common.print_header("taken for no speech", "as files", "in streams")
    common.print_row("white noise at 5 dB", *map(percent, zip(*map_shared(unheard, trials, scene.jobs), strict=True)))


def synthetic_trials(recognizer, words, patterns):
    texts = [(word, pattern.format(word)) for word in words for pattern in patterns]
    return [(recognizer, word, speak(text, voice)) for word, text in texts for voice in VOICES]


def hesitations(scene, recognizer, entries, recorded):
    """Triples of a row's name, its kind of speech, and its trials."""
    answers = ["yes", "no"]
    for name, patterns in (("yes or no", ["{0}"]), ('"um" before it', ["um, {0}", "um {0}"])):
        yield name, "synthetic", synthetic_trials(scene.listing(answers), answers, patterns)
    for name, patterns in (
        ("one of ten commands", ["{0}"]),
        ('"um" before it', ["um, {0}", "um {0}"]),
        ("other filled pauses, before or after it", ["uh, {0}", "er, {0}", "{0}, um"]),
        ("the word twice", ["{0}, {0}", "{0} {0}"]),
    ):
        yield name, "synthetic", synthetic_trials(recognizer, scene.own_half(entries), patterns)

    trials = []
    for index, (text, samples) in enumerate(recorded):
        um = speak("um", VOICES[index % len(VOICES)])
        trials.append((recognizer, text, np.append(um * np.abs(samples).max() / np.abs(um).max(), samples)))
    yield 'a synthetic "um" before a real word', "joined", trials

    rng = np.random.default_rng(scene.part == "test")
    numbers = [rng.choice(scenes.DIGITS, 7).tolist() for _ in range(NUMBERS)]
    for name, pause in (("seven digits", ","), ('the same with "um" inside', ", um,")):
        texts = [(" ".join(digits), f"{' '.join(digits[:3])}{pause} {' '.join(digits[3:])}") for digits in numbers]
        yield (
            name,
            "synthetic",
            [(scene.digits(7), said, speak(text, voice)) for said, text in texts for voice in VOICES],
        )


def main():
    scene = scenes.Scenes(scenes.parser(__doc__).parse_args())
    entries, recorded = scene.commands()
    recognizer, rng = scene.listing(entries), np.random.default_rng(0)
    common.print_header("what is heard", "speech", "trials", "right, as files", "in streams", "wrong, in either")
    for name, disturb in SOUNDS.items():
        print_row(scene, name, "real", [(recognizer, text, disturb(samples, rng)) for text, samples in recorded])
    for row in hesitations(scene, recognizer, entries, recorded):
        print_row(scene, *row)
    print_unheard(scene, [(recognizer, text, in_white_noise(samples, rng)) for text, samples in recorded])


if __name__ == "__main__":
    main()
