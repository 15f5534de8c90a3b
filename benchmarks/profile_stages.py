"""Where recognition's time goes."""

import time
from collections import Counter

import common

# isort: split
from speed import RATE, sample

from asr.decoding.opening import open_decoder
from asr.decoding.searching import decode
from asr.decoding.speech import has_speech, score_sounding

LAZY_STAGES = (
    ("network layers", "embedding"),
    ("network outputs", "best_scores"),
    ("network outputs", "state_scores"),
    ("phone loop", "loop"),
)


def stages(decoder, clip):
    """Yields each stage's name when it is done."""
    scores = score_sounding(decoder.engine, decoder.engine.raw_frames(clip))
    yield "front end"
    if scores:
        for name, value in LAZY_STAGES:
            getattr(scores, value)
            yield name
        hypothesis = decode(scores, decoder.space) if has_speech(scores) else None
        yield "fast match, Gaussians and search"
        decoder.result(hypothesis, len(clip) / RATE)
        yield "verification and result"


def main():
    speech = common.parser(__doc__).parse_args().speech
    columns = []
    for task in ("commands", "names"):
        decoder, clips = open_decoder(common.entries(speech, task)), sample(speech, task, 100)
        list(stages(decoder, clips[0]))
        spent, last = Counter(), time.process_time()
        for name in (name for clip in clips for name in stages(decoder, clip)):
            spent[name] += 1000 * (time.process_time() - last) * RATE / sum(map(len, clips))
            last = time.process_time()
        columns.append(spent)
    common.print_header("ms for a second of audio", "10 entries", "12,000 entries")
    for name in columns[0]:
        common.print_row(name, *(f"{column[name]:.2f}" for column in columns))


if __name__ == "__main__":
    main()
