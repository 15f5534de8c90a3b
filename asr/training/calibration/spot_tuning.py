"""Setting the threshold of spotting on a user's own recordings."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Context, Decimal

import numpy as np

from asr.acoustic.model import Model
from asr.arrays import Array
from asr.audio.live import recording
from asr.corpora.utterance import Utterance
from asr.decoding.engine import Engine
from asr.errors import SaysoError
from asr.lexicon.spelling import labels
from asr.results import Result
from asr.spotting.spotter import Spotter
from asr.streaming.blocks import BlockCutter
from confidence.decision import CONFIDENCE_DIGITS

_LOWEST_THRESHOLD = 0.02
_ALARMS_WANTED = 3  # a rate says little until this many false alarms are expected
_CONFIDENCES = Context(prec=CONFIDENCE_DIGITS)


@dataclass(frozen=True)
class Sightings:
    """Confidences. A phrase that was said and not found has 0."""

    said: list[float]
    false: list[float]
    phrase_hours: float  # of audio, times the number of phrases

    def found(self, threshold: float) -> float:
        return float(np.mean(np.array(self.said) >= threshold))

    def false_alarms(self, threshold: float) -> float:
        return sum(confidence >= threshold for confidence in self.false) / self.phrase_hours

    def is_enough_for(self, rate: float) -> bool:
        return rate * self.phrase_hours >= _ALARMS_WANTED


def sight(engine: Engine, utterances: Sequence[Utterance]) -> Sightings:
    """`engine` is one for spotting. A recording with no transcript holds none of the phrases."""
    eager = replace(engine, threshold=_LOWEST_THRESHOLD)
    phrases, said, false, seconds = engine.space.words.entries.values(), [], [], 0.0
    for utterance in utterances:
        results, duration = _spotted(eager, utterance)
        seconds += duration
        for phrase in phrases:
            count = _occurrences(labels(phrase), labels(utterance.text or ""))
            confidences = sorted((result.confidence for result in results if result.text == phrase), reverse=True)
            said += (confidences + [0.0] * count)[:count]
            false += confidences[count:]
    if not said:
        raise SaysoError("no transcript holds a listed phrase; tuning needs some that do, and talk that does not")
    return Sightings(said, false, len(phrases) * seconds / 3600)


def threshold_for_rate(sightings: Sightings, rate: float, present: float) -> float:
    """Too little talk may show that the `present` threshold is too low, but never that it is too high."""
    allowed, ranked = math.floor(rate * sightings.phrase_hours), sorted(sightings.false, reverse=True)
    threshold = _just_above(ranked[allowed]) if allowed < len(ranked) else _LOWEST_THRESHOLD
    return threshold if sightings.is_enough_for(rate) else max(threshold, present)


def with_threshold(model: Model, engine: Engine, threshold: float) -> Model:
    tunings = model.decision.tunings | {engine.tuning_name: replace(engine.judge.tuning, threshold=threshold)}
    return replace(model, decision=replace(model.decision, tunings=tunings))


def _just_above(confidence: float) -> float:
    return min(float(_CONFIDENCES.next_plus(Decimal(str(confidence)))), 1.0)


def _spotted(engine: Engine, utterance: Utterance) -> tuple[list[Result], float]:
    """A whole recording may be of any length."""
    if utterance.is_part or utterance.channel is not None:
        return _spotted_in(engine, engine.sample_rate, [utterance.samples(engine.sample_rate)])
    with recording(utterance.audio) as (rate, chunks):
        return _spotted_in(engine, rate, chunks)


def _spotted_in(engine: Engine, rate: int, chunks: Iterable[Array]) -> tuple[list[Result], float]:
    cutter, results, samples = BlockCutter(rate), [], 0
    spotter = Spotter(engine, cutter)
    for chunk in chunks:
        samples += len(chunk)
        results += [result for blocks in cutter.cut(chunk) for result in spotter.step(blocks)]
    return results + spotter.finish(), samples / rate


def _occurrences(phrase: Sequence[str], words: Sequence[str]) -> int:
    return sum(words[first : first + len(phrase)] == phrase for first in range(len(words)))
