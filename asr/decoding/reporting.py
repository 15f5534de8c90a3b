"""A judged hypothesis as the words, phones and times of a `Result`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from asr.arrays import Array
from asr.decoding.verification import Verification
from asr.features.spectrum import FRAME_RATE
from asr.results import Phone, Reason, Result, Word
from confidence import Options
from confidence.decision import Verdict
from confidence.evidence import END, PHONE, START, WORD
from confidence.features import phone_posteriors
from confidence.options import DEFAULT_OPTIONS
from confidence.registry import SCORES


def report(verification: Verification, verdict: Verdict, seconds: float) -> Result:
    """The result of audio that long."""
    hypothesis, seconds = verification.hypothesis, round(seconds, 3)
    return Result(
        text=hypothesis.text if verdict.is_accepted else None,
        hypothesis=hypothesis.text,
        accepted=verdict.is_accepted,
        confidence=verdict.confidence,
        reason=verdict.reason,
        end=seconds,
        words=_timed_words(verification, verdict.word_confidences, seconds),
        tags=hypothesis.tags,
    )


def rejection(reason: Reason, seconds: float) -> Result:
    """The result of audio that long which has no hypothesis."""
    return Result(reason=reason, end=round(seconds, 3))


def with_measures(result: Result, verification: Verification, names: Sequence[str], options: Options | None) -> Result:
    """The result with those raw measures. Without `options`, each has those that training chose for it."""
    evidence, trained = verification.evidence, verification.hypothesis.scores.engine.calibration.options
    chosen = {name: options or trained.get(name, DEFAULT_OPTIONS) for name in names}

    def values(word: int | None) -> dict[str, float]:
        return {name: SCORES[name].function(evidence, evidence.span(word), chosen[name]) for name in names}

    whole = values(None)
    words = [
        replace(word, measures=values(index) if evidence.word_count > 1 else whole)
        for word, index in zip(result.words, evidence.spoken_words, strict=True)
    ]
    return replace(result, measures=whole, words=words)


def times_within(spans: Array, seconds: float) -> list[list[float]]:
    """(phones, 2) frames as times. Phones that reach into the padding are pushed inside the clip, a frame for each."""
    earliest = np.arange(len(spans))[:, None] + np.arange(2)
    latest = earliest + int(seconds * FRAME_RATE + 1e-6) - len(spans)
    return list((np.maximum(np.minimum(np.maximum(spans, earliest), latest), 0) / FRAME_RATE).tolist())


def _timed_words(verification: Verification, confidences: list[float], seconds: float) -> list[Word]:
    hypothesis, evidence = verification.hypothesis, verification.evidence
    names, segments = hypothesis.scores.engine.acoustics.phones.names, evidence.segments
    times = times_within(segments[:, START : END + 1] + hypothesis.scores.frames.first, seconds)
    posteriors = phone_posteriors(evidence, evidence.span())
    phones: dict[int, list[Phone]] = {}
    for segment, (start, end), posterior in zip(segments.tolist(), times, posteriors, strict=True):
        phone = Phone(names[segment[PHONE]], start, end, round(min(posterior, 1), 4))
        phones.setdefault(segment[WORD], []).append(phone)
    texts = hypothesis.spoken_words
    return [
        Word(
            text,
            phones[index][0].start,
            phones[index][-1].end,
            confidence,
            phones[index],
            {},
            verification.rival(index),
        )
        for index, text, confidence in zip(evidence.spoken_words, texts, confidences, strict=True)
    ]
