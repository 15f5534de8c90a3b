"""`sayso tune --spot`: the detections in a user's own recordings as trials, and the threshold that they call for."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from asr.arrays import Array
from asr.audio.live import recording
from asr.corpora.utterance import Utterance
from asr.decoding.decoder import Decoder
from asr.errors import SaysoError
from asr.lexicon.spelling import labels
from asr.recognizer import Recognizer, recognizer_of
from asr.results import Result
from confidence.trials import Outcome, Outcomes, Trial, scores_of
from confidence.tuning import spotting_threshold
from confidence.uses import Use

_LOWEST_THRESHOLD = 0.02
_ALARMS_WANTED = 3  # a rate says little until this many false alarms are expected


@dataclass(frozen=True)
class Detections:
    """A trial for each phrase that was said, and for each false alarm. Their scores are confidences."""

    trials: list[Trial]
    phrase_hours: float  # of audio, times the number of phrases

    @property
    def said(self) -> int:
        return int(Outcomes.of(self.trials).in_vocabulary.sum())

    def rates(self, threshold: float) -> tuple[float, float]:
        """The share of the said phrases that is found, and each phrase's false alarms an hour."""
        outcomes, accepted = Outcomes.of(self.trials), scores_of(self.trials) >= threshold
        return accepted[outcomes.in_vocabulary].mean(), accepted[outcomes.oov].sum() / self.phrase_hours

    def is_enough_for(self, rate: float) -> bool:
        return rate * self.phrase_hours >= _ALARMS_WANTED

    def threshold(self, rate: float, present: float) -> float:
        """The threshold for that rate.

        Too little talk may show that the `present` threshold is too low, but never that it is too high.
        """
        lowest = _LOWEST_THRESHOLD if self.is_enough_for(rate) else max(present, _LOWEST_THRESHOLD)
        return spotting_threshold(self.trials, rate, self.phrase_hours, lowest)


def detect(decoder: Decoder, utterances: Sequence[Utterance]) -> Detections:
    """A recording with no transcript holds none of the phrases."""
    eager = recognizer_of(replace(decoder, threshold=_LOWEST_THRESHOLD))
    phrases, trials, seconds = decoder.space.words.entries.values(), [], 0.0
    for utterance in utterances:
        results, duration = _spotted(eager, utterance, decoder.sample_rate)
        seconds += duration
        for phrase in phrases:
            confidences = [result.confidence for result in results if result.text == phrase]
            trials += _trials(confidences, _occurrences(labels(phrase), labels(utterance.text or "")))
    detections = Detections(trials, len(phrases) * seconds / 3600)
    if not detections.said:
        raise SaysoError("no transcript holds a listed phrase; tuning needs some that do, and talk that does not")
    return detections


def _trials(confidences: list[float], said: int) -> list[Trial]:
    """The trials of one phrase in one recording.

    A transcript has no times, so the surest detections are taken for the true ones.
    """
    ranked = sorted(confidences, reverse=True)
    hits = [Trial(Outcome.CORRECT, Use.SPOT, score=score) for score in ranked[:said]]
    misses = [Trial(Outcome.MISRECOGNIZED, Use.SPOT, score=0.0)] * (said - len(hits))
    return hits + misses + [Trial(Outcome.OOV, Use.SPOT, score=score) for score in ranked[said:]]


def _spotted(recognizer: Recognizer, utterance: Utterance, model_rate: int) -> tuple[list[Result], float]:
    """The results and the seconds. A whole recording may be of any length."""
    if utterance.is_part or utterance.channel is not None:
        return _spotted_in(recognizer, model_rate, [utterance.samples(model_rate)])
    with recording(utterance.audio) as (rate, chunks):
        return _spotted_in(recognizer, rate, chunks)


def _spotted_in(recognizer: Recognizer, rate: int, chunks: Iterable[Array]) -> tuple[list[Result], float]:
    stream, results, samples = recognizer.stream(rate, spot=True), [], 0
    for chunk in chunks:
        samples += len(chunk)
        results += stream.feed(chunk)
    return results + stream.finish(), samples / rate


def _occurrences(phrase: Sequence[str], words: Sequence[str]) -> int:
    return sum(words[first : first + len(phrase)] == phrase for first in range(len(words)))
