"""A judged hypothesis as the words, phones and times of a `Result`."""

import numpy as np

from asr.arrays import Array
from asr.decoding.decoder import Decoding
from asr.features.spectrum import FRAME_RATE
from asr.results import Phone, Result, Word
from confidence import Evidence
from confidence.cues import phone_posteriors
from confidence.decision import Verdict
from confidence.evidence import END, PHONE, START, WORD


def report(decoding: Decoding, evidence: Evidence, verdict: Verdict, seconds: float) -> Result:
    accepted = verdict.reason is None
    return Result(
        text=decoding.text if accepted else None,
        hypothesis=decoding.text,
        accepted=accepted,
        confidence=verdict.confidence,
        reason=verdict.reason,
        end=seconds,
        words=_timed_words(decoding, evidence, verdict.word_confidences, seconds),
        tags=decoding.tags,
    )


def times_within(spans: Array, seconds: float) -> list[list[float]]:
    """(phones, 2) frames as times. Phones that reach into the padding are pushed inside the clip, a frame for each."""
    earliest = np.arange(len(spans))[:, None] + np.arange(2)
    latest = earliest + int(seconds * FRAME_RATE + 1e-6) - len(spans)
    return list((np.maximum(np.minimum(np.maximum(spans, earliest), latest), 0) / FRAME_RATE).tolist())


def _timed_words(decoding: Decoding, evidence: Evidence, confidences: list[float], seconds: float) -> list[Word]:
    names, segments = decoding.scores.acoustics.phones.names, evidence.segments
    times = times_within(segments[:, START : END + 1] + decoding.scores.first_frame, seconds)
    posteriors = phone_posteriors(evidence, evidence.span())
    phones: dict[int, list[Phone]] = {}
    for segment, (start, end), posterior in zip(segments.tolist(), times, posteriors, strict=True):
        phone = Phone(names[segment[PHONE]], start, end, round(min(posterior, 1), 4))
        phones.setdefault(segment[WORD], []).append(phone)
    texts = decoding.words.spoken(decoding.alignment.arcs)
    return [
        Word(text, phones[index][0].start, phones[index][-1].end, confidence, phones[index])
        for index, text, confidence in zip(evidence.spoken_words, texts, confidences, strict=True)
    ]
