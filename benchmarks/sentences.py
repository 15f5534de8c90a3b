"""Calibration as sentences grow: clips of `commands` joined, against a loop of its words.

Half of the sentences hold one unlisted word.
"""

import random
import tempfile
from functools import cache
from pathlib import Path

import common

# isort: split
import numpy as np
from scoring import figures

from asr import Recognizer
from asr.audio.reading import read_audio

SENTENCES = 1000
COLUMNS = ("accuracy", "right", "let in", "ECE")


def main():
    parser = common.parser(__doc__)
    parser.add_argument("--part", default="test", choices=("dev", "test"))
    given, rng = parser.parse_args(), random.Random(0)
    entries, by_speaker = common.entries(given.speech, "commands"), {}
    for row in common.trials(given.speech, "commands", given.part):
        if row["text"]:
            by_speaker.setdefault(row["speaker"], ([], []))[row["text"] in entries].append(row)
    speakers = [kinds for kinds in by_speaker.values() if all(kinds)]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "loop.gram")).write_text(f"#JSGF V1.0; grammar g; public <a> = ({' | '.join(entries)})+;")
        recognizer = Recognizer(grammar=path)
    read = cache(lambda path: read_audio(path, 16000))
    common.print_header("words", *COLUMNS)
    for length in (1, 2, 4, 8):
        rows, answers = [], []
        for number in range(SENTENCES):
            unlisted, listed = rng.choice(speakers)
            said = rng.choices(listed, k=length)
            if number % 2:
                said[rng.randrange(length)] = rng.choice(unlisted)
            result = recognizer.recognize(np.concatenate([read(row["audio"]) for row in said]), 16000)
            rows.append({"text": " ".join(row["text"] for row in said)})
            answers.append((result.hypothesis, result.confidence, result.accepted))
        allowed = [row["text"] for row in rows[::2]]
        found = figures(allowed, rows, answers)
        common.print_row(length, *(found[name] for name in COLUMNS))


if __name__ == "__main__":
    main()
