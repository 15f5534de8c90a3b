"""Where recognition's time goes."""

import time
from collections import Counter

import common

# isort: split
from speed import RATE, sample

from asr.decoding.engine import hear
from asr.decoding.opening import open_engine
from asr.decoding.scores import score_clip

LAZY_STAGES = (
    ("network layers", "embedding"),
    ("network outputs", "senone_scores"),
    ("network outputs", "state_scores"),
    ("phone loop", "loop"),
)


def stages(engine, clip):
    """Yields each stage's name when it is done."""
    scores = score_clip(engine.model.acoustics, clip)
    yield "front end"
    if scores:
        for name, value in LAZY_STAGES:
            getattr(scores, value)
            yield name
        hearing = hear(scores, engine.space)
        yield "look-ahead, Gaussians and search"
        engine.result(hearing, len(clip) / RATE)
        yield "cues, fusion and result"


def main():
    speech = common.parser(__doc__).parse_args().speech
    columns = []
    for task in ("commands", "names"):
        engine, clips = open_engine(common.entries(speech, task)), sample(speech, task, 100)
        list(stages(engine, clips[0]))
        spent, last = Counter(), time.process_time()
        for name in (name for clip in clips for name in stages(engine, clip)):
            spent[name] += 1000 * (time.process_time() - last) * RATE / sum(map(len, clips))
            last = time.process_time()
        columns.append(spent)
    common.print_header("ms for a second of audio", "10 entries", "12,000 entries")
    for name in columns[0]:
        common.print_row(name, *(f"{column[name]:.2f}" for column in columns))


if __name__ == "__main__":
    main()
