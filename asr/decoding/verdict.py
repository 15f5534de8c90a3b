"""From a decoding to a result: the confidence, the decision, and the reason for a rejection."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from asr.acoustic.model import Acoustics, Decision, Model
from asr.acoustic.phones import SILENCE
from asr.arrays import Array
from asr.decoding.cues import WIDEST_MARGIN, Cues
from asr.decoding.decoder import Decoding
from asr.decoding.evidence import gather_evidence
from asr.decoding.scores import Scores
from asr.features.front_end import analyse
from asr.features.spectrum import FRAME_RATE
from asr.grammar.graph import GARBAGE
from asr.results import Alternative, Phone, Reason, Result, Word
from confidence import Options, measure
from confidence.fusion import Fusion
from confidence.numerics import sigmoid

_FEWEST_SPEECH_FRAMES = 8
_POOR_RANGE_DB = 20.0


def has_speech(scores: Scores) -> bool:
    return bool(
        np.count_nonzero(scores.loop.states >= scores.acoustics.phones.states[SILENCE]) >= _FEWEST_SPEECH_FRAMES
    )


def ends_in_silence(acoustics: Acoustics, samples: Array, seconds: float) -> bool:
    posteriors = Scores(acoustics, analyse(samples, acoustics.front_end.config)).phone_posteriors
    return bool(posteriors[-round(seconds * FRAME_RATE) :, SILENCE].min() > 0.5)


def judge(model: Model, decoding: Decoding, blank: Result) -> Result:
    """`blank` with the hypothesis and the decision filled in."""
    cues, decision = Cues(decoding), model.decision
    indexes = spoken_words(decoding)
    overall, by_word = cues.of(indexes), [cues.of([index]) for index in indexes if len(indexes) > 1]
    # A list's entry stands or falls as a whole. In a grammar, any one word may be wrong by itself.
    confidence = probability(decision, overall, [] if decoding.words.entries else by_word)
    # A word is right whenever its sentence is, so it is never the less likely of the two.
    of_words = [max(probability(decision, word), confidence) for word in by_word] or [confidence]
    accepted = confidence >= decision.threshold
    return replace(
        blank,
        text=decoding.text if accepted else None,
        hypothesis=decoding.text,
        accepted=accepted,
        confidence=confidence,
        reason=None if accepted else _reason(decision, overall, cues.dynamic_range()),
        words=_timed_words(model, decoding, cues, of_words, blank.end),
        tags=decoding.words.tags(decoding.alignment.arcs),
    )


def with_alternatives(result: Result, ranked: Sequence[Decoding], decision: Decision) -> Result:
    best, *others = ranked
    listed = [Alternative(best.text, result.confidence)]
    for other in others:
        own = probability(decision, Cues(other).of(spoken_words(other)))
        # Entries that sound alike are one sound, with one confidence. Others share what the best leaves.
        left = result.confidence if other.best.sound == best.best.sound else 1 - result.confidence
        listed.append(Alternative(other.text, min(own, round(left, 6), listed[-1].confidence)))
    return replace(result, alternatives=listed)


def with_measures(result: Result, decoding: Decoding, names: Sequence[str], options: Options | None) -> Result:
    evidence = gather_evidence(decoding.scores, decoding.alignment, decoding.nbest_scores)
    whole = measure(evidence, names, options)
    per_word = [
        measure(evidence, names, options, i) if evidence.word_count > 1 else whole for i in spoken_words(decoding)
    ]
    words = [replace(word, measures=values) for word, values in zip(result.words, per_word, strict=True)]
    return replace(result, measures=whole, words=words)


def probability(decision: Decision, cues: Mapping[str, float], by_word: Sequence[Mapping[str, float]] = ()) -> float:
    """One bad word hides in a long sentence's means, so a weaker word pulls the sentence to their geometric mean."""
    odds = float(log_odds(decision.fusion, cues))
    if (weakest := min((float(log_odds(decision.fusion, word)) for word in by_word), default=odds)) < odds:
        log_mean = -np.logaddexp(0, [-odds, -weakest]).mean()
        odds = log_mean - np.log(-np.expm1(log_mean))
    tuned = decision.scale * odds + decision.shift
    # Six digits hide the rounding of matrix products, which may differ from thread to thread.
    return float(f"{sigmoid(tuned):.6g}")


def log_odds(fusion: Fusion, cues: Mapping[str, Array | float]) -> Array:
    """However well an entry fits, its odds are no better than those that the search gives it against the next."""
    return np.asarray(np.minimum(fusion.log_odds(cues), cues["margin"]))


def _reason(decision: Decision, cues: Mapping[str, float], dynamic_range: float) -> Reason:
    """After Mengusoglu and Ris (2005): high entropy points to the audio, low entropy to an unlisted word."""
    if (
        cues["margin"] < WIDEST_MARGIN / 4
        and probability(decision, {**cues, "margin": WIDEST_MARGIN}) >= decision.threshold
    ):
        return "ambiguous"
    return "poor_audio" if cues["entropy"] > decision.poor_entropy and dynamic_range < _POOR_RANGE_DB else "not_in_list"


def spoken_words(decoding: Decoding) -> list[int]:
    """The indexes of the words that are not a grammar's garbage."""
    graph = decoding.words
    return [index for index, arc in enumerate(decoding.alignment.arcs) if graph.words[graph.word[arc]] != GARBAGE]


def times_within(spans: Array, seconds: float) -> list[list[float]]:
    """(phones, 2) frames as times. Phones that reach into the padding are pushed inside the clip, a frame for each."""
    earliest = np.arange(len(spans))[:, None] + np.arange(2)
    latest = earliest + int(seconds * FRAME_RATE + 1e-6) - len(spans)
    return list((spans.clip(earliest, latest).clip(0) / FRAME_RATE).tolist())


def _timed_words(model: Model, decoding: Decoding, cues: Cues, confidences: list[float], seconds: float) -> list[Word]:
    names, indexes, words = model.acoustics.phones.names, spoken_words(decoding), []
    segments, posteriors = decoding.alignment.phones, cues.phone_posteriors.tolist()
    times = times_within(segments[:, 1:3] + decoding.scores.first_frame, seconds)
    phones: dict[int, list[Phone]] = {}
    for (phone, *_, word), (start, end), fit in zip(segments.tolist(), times, posteriors, strict=True):
        phones.setdefault(word, []).append(Phone(names[phone], start, end, round(min(fit, 1), 4)))
    for index, text, own in zip(indexes, decoding.words.spoken(decoding.alignment.arcs), confidences, strict=True):
        words.append(Word(text, phones[index][0].start, phones[index][-1].end, own, phones[index]))
    return words
