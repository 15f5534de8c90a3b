"""What the benchmarks share: one thread, the corpora, and tables."""

import argparse
import json
import os
import sys
from pathlib import Path

# This must come before NumPy loads, so every benchmark imports this module first.
for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode

TRAINING = ("read.jsonl", "words.jsonl", "accents.jsonl", "learners.jsonl", "noise")


def parser(description):
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("speech", type=speech_folder, help="the folder that holds train/ and eval/")
    return arguments


def evaluation_parser(description):
    arguments = parser(description)
    arguments.add_argument("--part", default="test", choices=("dev", "test"))
    arguments.add_argument("--model")
    arguments.add_argument("--no-peer", dest="peer", action="store_false", help="leave PocketSphinx out")
    arguments.add_argument("--jobs", type=int, default=2)
    return arguments


def speech_folder(text):
    if not (Path(text) / "eval").is_dir():
        raise argparse.ArgumentTypeError(f"{text} has no eval/ folder; `sayso prepare` makes it; see docs/corpora.md")
    return Path(text).resolve()


def entries(speech, task):
    return (speech / "eval" / task / "words.txt").read_text(encoding="utf-8").splitlines()


def trials(speech, task, part="test"):
    manifest = speech / "eval" / task / f"{part}.jsonl"
    rows = map(json.loads, manifest.read_text(encoding="utf-8").splitlines())
    return [row | {"audio": str((manifest.parent / row["audio"]).resolve())} for row in rows]


def talk(speech, part, count=None):
    """Recordings of ten minutes, at 16 kHz."""
    import soundfile

    return [soundfile.read(row["audio"], dtype="float32")[0] for row in trials(speech, "talk", part)[:count]]


def write_manifest(path, rows):
    path.write_text("".join(json.dumps(row) + "\n" for row in rows))
    return path


def sayso(*arguments):
    return [sys.executable, "-m", "asr", *map(str, arguments)]


def model_flags(given):
    chosen = {"--model": given.model, "--engine": vars(given).get("engine")}
    return tuple(part for flag, value in chosen.items() if value for part in (flag, value))


def print_row(*cells):
    print(
        "| " + " | ".join(f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in cells) + " |", flush=True
    )


def print_header(*names):
    print()
    print_row(*names)
    print("|" + "---|" * len(names))
