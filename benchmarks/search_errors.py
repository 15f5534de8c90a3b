"""What pruning and the fast match cost, against a search of the whole triphone tree with nothing pruned."""

import random

import common

# isort: split
import numpy as np
from exhaustive import Exhaustive

from asr import resources
from asr.audio.reading import read_audio
from asr.decoding.search_space import build_search_space
from asr.decoding.searching import decode
from asr.decoding.speech import score_clip
from asr.engines.loading import load_engine
from asr.grammar.word_list import list_graph
from asr.jobs.executors import map_shared

TASKS = ("commands", "thousand", "names", "learners")
MOST_CLIPS = 500


def counts(speech, task, engine):
    words = list_graph(common.entries(speech, task))
    space, exhaustive, entries = (
        build_search_space(words, engine),
        Exhaustive(words, engine.model),
        set(words.entries.values()),
    )
    said = {row["audio"]: row["text"] for row in common.trials(speech, task) if row["text"] in entries}

    def compare(path):
        if not (scores := score_clip(engine, read_audio(path, 16000))):
            return True, False, False, False
        found, (entry, score) = decode(scores, space), exhaustive.best(scores)
        missed = not found or found.best.score < score - 0.01
        return True, missed, bool(found) and found.text == said[path], entry == said[path]

    paths = random.Random(0).sample(list(said), min(len(said), MOST_CLIPS))
    return np.sum(list(map_shared(compare, paths, 2)), axis=0).tolist()


def main():
    speech, engine = common.parser(__doc__).parse_args().speech, load_engine(resources.ENGLISH_MODEL)
    common.print_header("task", "listed clips", "search errors", "right, pruned", "right, exhaustive")
    for task in TASKS:
        common.print_row(task, *counts(speech, task, engine))


if __name__ == "__main__":
    main()
