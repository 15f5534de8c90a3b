"""Every measure as the decision, at the default threshold, for both engines."""

from dataclasses import replace

import common

# isort: split
from scoring import figures

from asr.audio.reading import read_audio
from asr.decoding.opening import open_engine
from asr.jobs.executors import map_shared
from confidence import MEASURES

DECIDERS = ("fusion", *MEASURES)
ENGINES = ("hybrid", "gmm")
COLUMNS = ("right", "let in", "ECE")


def by_decider(given, engine_name):
    entries, rows = common.entries(given.speech, given.task), common.trials(given.speech, given.task, given.part)
    engine = open_engine(entries, model=given.model, engine=engine_name)
    deciders = [replace(engine, decide_by=name) for name in DECIDERS]

    def answers(row):
        hearing = engine.hear(read_audio(row["audio"], engine.sample_rate))
        if not hearing.decoding:
            return [(None, 0.0, False)] * len(deciders)
        verdicts = [decider.verdict(hearing) for decider in deciders]
        return [(hearing.decoding.text, verdict.confidence, verdict.reason is None) for verdict in verdicts]

    return [figures(entries, rows, own) for own in zip(*map_shared(answers, rows, given.jobs), strict=True)]


def main():
    parser = common.evaluation_parser(__doc__)
    parser.add_argument("--task", default="neighbours")
    given = parser.parse_args()
    found = [by_decider(given, engine) for engine in ENGINES]
    common.print_header("`--decide-by`", *(f"{engine}: {column}" for engine in ENGINES for column in COLUMNS))
    for name, *own in zip(DECIDERS, *found, strict=True):
        common.print_row(f"`{name}`", *(one[column] for one in own for column in COLUMNS))


if __name__ == "__main__":
    main()
