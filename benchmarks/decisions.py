"""Every measure as the decision, at the default threshold, for each engine."""

from dataclasses import replace

import common

# isort: split
from scoring import figures

from asr.audio.reading import read_audio
from asr.decoding.opening import open_decoder
from asr.decoding.verification import Verification
from asr.engines.registry import ENGINES
from asr.jobs.executors import map_shared
from confidence import MEASURES
from confidence.rules import DecisionRule

DECIDERS = ("fusion", *MEASURES)
COLUMNS = ("right", "false accepts", "ECE")


def by_decider(given, engine_name):
    entries, rows = common.entries(given.speech, given.task), common.trials(given.speech, given.task, given.part)
    decoder = open_decoder(entries, model=given.model, engine=engine_name)
    deciders = [replace(decoder, rule=DecisionRule.by(name)) for name in DECIDERS]

    def answers(row):
        hypothesis = decoder.hypothesis(read_audio(row["audio"], decoder.sample_rate))
        if not hypothesis:
            return [(None, 0.0, False)] * len(deciders)
        verification = Verification(hypothesis)
        verdicts = [verification.verdict(decider.judge) for decider in deciders]
        return [(hypothesis.text, verdict.confidence, verdict.is_accepted) for verdict in verdicts]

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
