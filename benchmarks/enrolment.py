"""Words learnt from a few takes, at the default threshold: Arabic commands, and English digits for one speaker."""

import subprocess
import tempfile
from pathlib import Path

import common

# isort: split
from scoring import figures

from asr import Recognizer

COLUMNS = ("accuracy", "right", "false accepts", "ECE")
OTHER_VOICES = 8
TAKES = 3


def answers(command, takes, entries, rows, base):
    """From the model that this command makes of the takes, or from the base model if there is no command."""
    with tempfile.TemporaryDirectory() as folder:
        manifest, model = common.write_manifest(Path(folder, "takes.jsonl"), takes), Path(folder, "model")
        if command:
            arguments = command, manifest, "--output", model, *(("--model", base) if base else ())
            subprocess.run(common.sayso(*arguments), check=True, capture_output=True)
        recognizer = Recognizer(entries, model=model if command else base)
    results = (recognizer.recognize(row["audio"]) for row in rows)
    return [(result.hypothesis, result.confidence, result.accepted) for result in results]


def report(name, command, entries, runs, base):
    """`runs` are pairs of takes and trials."""
    found = [answer for takes, rows in runs for answer in answers(command, takes, entries, rows, base)]
    scored = figures(entries, [row for _, rows in runs for row in rows], found)
    common.print_row(name, *(scored[column] for column in COLUMNS))


def by_speaker(rows):
    return [[row for row in rows if row["speaker"] == name] for name in sorted({row["speaker"] for row in rows})]


def first_takes(rows, entries, count):
    return [row for entry in entries for row in [row for row in rows if row["text"] == entry][:count]]


def arabic(given):
    """For choosing settings, the training speakers stand in. They have only two takes, so one is enrolled."""
    takes, voices = (by_speaker(common.trials(given.speech, "arabic", part)) for part in ("takes", "train"))
    entries = sorted({row["text"] for row in takes[0]})
    trials = by_speaker(common.trials(given.speech, "arabic"))
    if given.part == "dev":
        takes = [first_takes(rows, entries, 1) for rows in voices[OTHER_VOICES:]]
        trials = [
            [row for row in rows if row not in own] for rows, own in zip(voices[OTHER_VOICES:], takes, strict=True)
        ]
    report("`arabic`, the speaker's own takes", "enrol", entries, list(zip(takes, trials, strict=True)), given.model)
    others = [row for rows in voices[:OTHER_VOICES] for row in first_takes(rows, entries, 1)]
    everyone = [row for rows in trials for row in rows]
    report("`arabic`, one take each from eight others", "enrol", entries, [(others, everyone)], given.model)


def digits(given):
    entries, runs = common.entries(given.speech, "digits8k"), []
    for rows in by_speaker(common.trials(given.speech, "digits8k")):
        takes = first_takes(rows, entries, TAKES)
        runs.append((takes, [row for row in rows if row not in takes]))
    for command in (None, "adapt", "enrol"):
        name = f"`{command}` on three own takes" if command else "typed"
        report(f"`digits8k`, {name}", command, entries, runs, given.model)


def main():
    given = common.evaluation_parser(__doc__).parse_args()
    common.print_header("words", *COLUMNS)
    arabic(given)
    if given.part == "test":
        digits(given)


if __name__ == "__main__":
    main()
