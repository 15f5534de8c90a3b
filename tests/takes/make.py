"""Make the tests' own takes of synthetic speech, in two of Piper's public-domain voices."""

import sys
from pathlib import Path

import soundfile

HERE = Path(__file__).parent
VOICES = ("ljspeech", "john")
TEXTS = (
    "turn on the lamp in the study",
    "turn off the lamp in the study",
    "lock the front door",
    "unlock the front door",
    "alexa",
    "hey alexa",
    "computer",
    "computer off",
    "enter sixty",
    "enter sixteen",
    "four one two, six eight five",
    "four one two, six eight five three",
    "four one two, um, six eight five three",
    "nine seven three, four one two, six eight five three",
    "cancel timer",
    "cancel all timers",
    "set a timer for one hour",
    "set a timer for one hour and one minute",
    "two five nine nine",
    "smart mirror",
    "yes",
    "no",
    "um",
    "um, yes",
    "um, no",
    "no, no",
    "yes, um",
    "do not unlock the front door",
    "lock the front door in five minutes",
)


def main():
    sys.path.insert(0, str(HERE.parents[1] / "benchmarks"))
    from synthetic import RATE, speak

    for voice in VOICES:
        for text in TEXTS:
            name = text.replace(",", "").replace(" ", "-")
            soundfile.write(HERE / f"{name}-{voice}.ogg", speak(text, voice), RATE, "OPUS")


if __name__ == "__main__":
    main()
