"""Accuracy and rejection on every task, with PocketSphinx run on the same clips."""

import tempfile

import common

# isort: split
import peer
from scoring import figures

from asr import Recognizer
from asr.audio.reading import read_audio
from asr.engines.registry import ENGINES
from asr.jobs.executors import map_shared

TASKS = ("commands", "neighbours", "thousand", "unseen", "digits8k", "names", "learners", "dictionary", "sounds")
COLUMNS = ("accuracy", "right@5", "EER", "right", "false accepts", "noise in", "ECE")


def ours(entries, model, engine):
    recognizer = Recognizer(entries, model=model, engine=engine)

    def answer(path):
        result = recognizer.recognize(path)
        return result.hypothesis, result.confidence, result.accepted

    return answer


def theirs(entries):
    with tempfile.TemporaryDirectory() as folder:
        decoder = peer.Careful(peer.prepare(entries, folder))
    return lambda path: decoder.recognize(read_audio(path, 16000))


def main():
    parser = common.evaluation_parser(__doc__)
    parser.add_argument("--tasks", nargs="+", default=TASKS, choices=TASKS)
    parser.add_argument("--engines", nargs="*", default=list(ENGINES), choices=list(ENGINES))
    given = parser.parse_args()
    common.print_header("task", "engine", *COLUMNS)
    for task in (task for task in given.tasks if (given.speech / "eval" / task / f"{given.part}.jsonl").exists()):
        entries, rows = common.entries(given.speech, task), common.trials(given.speech, task, given.part)
        for engine in [*given.engines, *["PocketSphinx"] * given.peer]:
            answer = theirs(entries) if engine == "PocketSphinx" else ours(entries, given.model, engine)
            found = figures(entries, rows, list(map_shared(answer, [row["audio"] for row in rows], given.jobs)))
            if engine == "PocketSphinx":
                found.pop("ECE", None)  # its score is no probability
            common.print_row(task, engine, *(found.get(name, "") for name in COLUMNS))


if __name__ == "__main__":
    main()
