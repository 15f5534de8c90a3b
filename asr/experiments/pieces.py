"""Sentences cut into pieces of a few words, to make trials of many different words."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from asr.corpora.utterance import Utterance
from asr.decoding.forced import ForcedAligner
from asr.decoding.hypothesis import Hypothesis
from asr.errors import SaysoError
from asr.experiments.systems import fetch_engine
from asr.features.spectrum import FRAME_RATE
from asr.search.alignment import word_spans

_MOST_WORDS = 3
_FEWEST_FRAMES = 45  # less than a word said alone would take
_MOST_PAUSE_FRAMES = 30  # that a piece takes along on either side


def cut_sentences(model: Path, sentences: Sequence[Utterance]) -> list[Utterance]:
    """A sentence that cannot be aligned gives no pieces."""
    aligner, pieces = ForcedAligner(fetch_engine(model), None), list[Utterance]()
    for sentence in sentences:
        samples = sentence.samples(aligner.sample_rate)
        try:
            hypothesis = aligner.hypothesis(sentence.words, samples)
        except SaysoError:
            continue
        pieces += _pieces(sentence, hypothesis, len(samples) / aligner.sample_rate)
    return pieces


def _pieces(sentence: Utterance, hypothesis: Hypothesis, seconds: float) -> Iterator[Utterance]:
    """A sentence's pieces from left to right, each of as few words as are long enough."""
    frames, words = hypothesis.scores.frames, hypothesis.spoken_words
    starts, ends = word_spans(hypothesis.alignment.labels)
    earliest = np.maximum(np.append(0, ends[:-1]), starts - _MOST_PAUSE_FRAMES)
    latest = np.minimum(np.append(starts[1:], len(frames)), ends + _MOST_PAUSE_FRAMES)

    def time(frame: int) -> float:
        return round(sentence.start + min(max((frame + frames.first) / FRAME_RATE, 0), seconds), 3)

    first = 0
    for last in range(len(words)):
        first = max(first, last + 1 - _MOST_WORDS)
        if ends[last] - starts[first] >= _FEWEST_FRAMES:
            text = " ".join(words[first : last + 1])
            yield replace(sentence, text=text, start=time(int(earliest[first])), end=time(int(latest[last])), id="")
            first = last + 1
