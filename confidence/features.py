"""Confidence features, or cues: values that only a fusion makes sense of.

Stored models name them, so a definition must never change. A frame's *fit* is its aligned score less the best score of
any state. The *loop* is a free loop of phones.
"""

import math
import operator
from collections.abc import Callable, Iterable
from itertools import accumulate

import numpy as np

from confidence.evidence import (
    AFTER,
    BEFORE,
    DISTANCE,
    END,
    LEAD,
    PHONE,
    SKIPPED,
    START,
    WORST_STRETCH,
    Array,
    Evidence,
    Span,
)
from confidence.options import Options
from confidence.registry import Direction, feature
from confidence.uses import LONGEST_MENU, Use

WIDEST_MARGIN = 30.0
WIDEST_LEAD = 45.0
LEAD_SCALE = 0.45  # what the aligned scores count for in a lead, since frames are far from independent
_CLEAR_LEAD = 20.0  # over rivals; more says no more about the recording
_USUAL_LEAD = 10.0
_ABSENCE_ALLOWANCE = 2.0
_RIVAL_ALLOWANCE = 12.0
# For each word after the first, since each is one more chance for a false rival, and each gap for a false word.
_RIVAL_ALLOWANCE_PER_WORD = 1.0
_INSERTION_ALLOWANCE_PER_WORD = 3.0
_UNMASKED_DB = 35.0
_SOFT_WORD_UNMASKED_DB = 45.0  # people trail off, so a last word is lost in less noise
_MASKING = 1.5  # log odds for each decibel below that
_VOWEL_FRAMES = 6
_LOG_WORD_LENGTH = 1.5
_STRETCH_ALLOWANCE = 3.0  # a frame that fits better than this shortens the worst stretch
_NEGLIGIBLE_POSTERIOR = 1e-5
_LEAST_POSTERIOR = 1e-4
_BEYOND_CERTAINTY = 1.001
_SHORTEST_PHONE_FRAMES = 3
_CONTEXT_PRIOR_PHONES = 3  # the others' fit is drawn toward 0 as if by this many phones

_ALWAYS = (Use.WORD, Use.ENTRY, Use.SENTENCE, Use.KEYWORD, Use.SPOT)
# Words cut from sentences are quicker than commands, so a list's own fusion weighs no durations but `squeeze`.
_TIMED = (Use.WORD, Use.SENTENCE, Use.KEYWORD, Use.SPOT)

FrameValues = Callable[[Evidence], Array]


@feature("how well the phones fit", _ALWAYS)
def fit(evidence: Evidence, span: Span, options: Options) -> float:
    """The mean over phones of their mean fit."""
    return _mean(_phone_means(evidence, _fits, span))


@feature("how well the worst phone fits", _ALWAYS)
def worst_fit(evidence: Evidence, span: Span, options: Options) -> float:
    """The lowest of the phones' mean fits, and at most 0."""
    return min(0.0, *_phone_means(evidence, _fits, span))


@feature("how well the worst stretch fits", _ALWAYS)
def worst_stretch(evidence: Evidence, span: Span, options: Options) -> float:
    """The lowest sum of fit + 3 over a run of frames."""
    sums = _running_sums(evidence, _fits)
    stretch = worst = 0.0
    for start, end in span.surroundings:
        for frame in range(start, end):
            stretch += sums[frame + 1] - sums[frame] + _STRETCH_ALLOWANCE
            if stretch > 0:
                stretch = 0.0
            elif stretch < worst:
                worst = stretch
    return worst


@feature("how well the other words fit", [Use.WORD], Direction.FREE)
def others_fit(evidence: Evidence, span: Span, options: Options) -> float:
    """`fit` of the rest of the utterance, which shows what this voice in this room allows."""
    own, everything = (_phone_means(evidence, _fits, part) for part in (span, evidence.span()))
    return (sum(everything) - sum(own)) / (len(everything) - len(own) + _CONTEXT_PRIOR_PHONES)


@feature("fit against the other words", [Use.WORD])
def relative_fit(evidence: Evidence, span: Span, options: Options) -> float:
    """`fit` less `others_fit`."""
    return fit(evidence, span, options) - others_fit(evidence, span, options)


@feature("posterior of the weakest phone", _ALWAYS)
def weakest_posterior(evidence: Evidence, span: Span, options: Options) -> float:
    """The log of the lowest of the phones' mean posteriors."""
    return math.log(min(phone_posteriors(evidence, span)) + _LEAST_POSTERIOR)


@feature("gap to free phones, for each phone", [Use.ENTRY, Use.SENTENCE, Use.KEYWORD])
def loop_gap(evidence: Evidence, span: Span, options: Options) -> float:
    """The path's score as monophones less the loop's, for each phone."""
    return whole_loop_gap(evidence, span, options) / len(span.bounds)


@feature("gap to free phones, as monophones", [Use.SPOT])
def whole_loop_gap(evidence: Evidence, span: Span, options: Options) -> float:
    """The path's score as monophones less the loop's, in all."""
    return _total(evidence, _loop_gaps, span.surroundings)


@feature("gap to free phones, in all", _ALWAYS)
def senone_gap(evidence: Evidence, span: Span, options: Options) -> float:
    """The path's aligned score less the loop's, in all."""
    return _total(evidence, _senone_gaps, span.surroundings)


@feature("speech beside the entry", _ALWAYS, Direction.FALLING)
def left_over(evidence: Evidence, span: Span, options: Options) -> float:
    """The sum of P(speech) over the silence beside the words."""
    return _total(evidence, _speech, span.surroundings) - _total(evidence, _speech, span.bounds)


@feature("speech just before", [Use.SPOT], Direction.FALLING)
def speech_before(evidence: Evidence, span: Span, options: Options) -> float:
    """P(speech) just before a stretch that was cut from running audio."""
    return float(evidence["neighbours"][BEFORE])


@feature("speech just after", [Use.SPOT], Direction.FALLING)
def speech_after(evidence: Evidence, span: Span, options: Options) -> float:
    """P(speech) just after it."""
    return float(evidence["neighbours"][AFTER])


@feature("how surely anyone speaks", _ALWAYS)
def presence(evidence: Evidence, span: Span, options: Options) -> float:
    """-log P(silence) over the words' most speech-like 60 ms."""

    def window_sums() -> list[float]:
        sums = _running_sums(evidence, _speech)
        return list(map(operator.sub, sums[_VOWEL_FRAMES:] + sums[-1:] * _VOWEL_FRAMES, sums))

    windows = evidence.shared("speech windows", window_sums)
    most = max(max(windows[start:end]) for start, end in span.bounds)
    return max(-math.log(_BEYOND_CERTAINTY - most / _VOWEL_FRAMES), 0.0)


@feature("how unclear the sounds are", _ALWAYS, Direction.FREE)
def entropy(evidence: Evidence, span: Span, options: Options) -> float:
    """The mean entropy of the phone posteriors."""
    return _total(evidence, _entropies, span.bounds) / span.frame_count


@feature("speech against the background", [Use.WORD, Use.SENTENCE, Use.SPOT], Direction.FREE, name="clarity")
def snr(evidence: Evidence, span: Span, options: Options) -> float:
    """The signal-to-noise ratio: decibels from the quietest tenth of the utterance's frames to its loudest frame."""
    levels = evidence.shared("ranked levels", lambda: np.sort(evidence["levels"]))
    return float(levels[-1] - levels[len(levels) // 10])


@feature("lead over the next entry", [Use.WORD, Use.ENTRY, Use.SENTENCE])
def margin(evidence: Evidence, span: Span, options: Options) -> float:
    """The lead over the best runner-up that disputes these words, up to 30."""
    if len(span.word_numbers) < evidence.word_count:
        return min(WIDEST_MARGIN, *(float(evidence["word_margins"][word]) for word in span.word_numbers))
    own, *runners_up = evidence["nbest_scores"].tolist()
    return min(float(own - max(runners_up)), WIDEST_MARGIN) if runners_up else WIDEST_MARGIN


@feature("lead over rival words", _ALWAYS)
def rival_lead(evidence: Evidence, span: Span, options: Options) -> float:
    """The least of the words' leads over the real words that are not allowed in their place, each with its prior."""
    return _least(evidence, "word_rival_leads", span)


@feature("how well its rival fits", _ALWAYS, Direction.FREE)
def rival_gap(evidence: Evidence, span: Span, options: Options) -> float:
    """`senone_gap` as it would be with the likeliest rival in place of the weakest word."""
    weakest = _weakest(evidence, span)
    own = LEAD_SCALE * senone_gap(evidence, evidence.span(weakest), options)
    return own - _per_word(evidence, "word_acoustic_leads")[weakest]


@feature("lead of the other words", _ALWAYS, Direction.FREE)
def others_lead(evidence: Evidence, span: Span, options: Options) -> float:
    """The mean `rival_lead` of the utterance's words but the weakest, which shows what this recording allows."""
    leads, weakest = _per_word(evidence, "word_rival_leads"), _weakest(evidence, span)
    others = [min(leads[word], _CLEAR_LEAD) for word in evidence.spoken_words if word != weakest]
    return _mean([*others, _USUAL_LEAD])


@feature("another reading fits better", [])
def odds_cap(evidence: Evidence, span: Span, options: Options) -> float:
    """The log odds that no fusion may pass. In one sum, many good cues would outweigh the one that damns.

    It is the least of the leads over peers, over a word's absence, over rivals and over a word more, each with an
    allowance. Noise can hide a soft word or pass for one, so the last three are lifted as the noise rises. A long list
    has no cap.
    """
    if round(float(evidence["list_size"])) > LONGEST_MENU:
        return WIDEST_LEAD
    more_words = len(evidence.spoken_words) - 1
    over_absence = _least(evidence, "word_needed_absence_leads", span) + _ABSENCE_ALLOWANCE
    over_words = min(
        rival_lead(evidence, span, options) + _RIVAL_ALLOWANCE + _RIVAL_ALLOWANCE_PER_WORD * more_words,
        insertion_lead(evidence, span, options) + _INSERTION_ALLOWANCE_PER_WORD * more_words,
    )
    clarity = snr(evidence, span, options)
    return min(
        _least(evidence, "word_peer_leads", span),
        over_absence + _MASKING * max(_SOFT_WORD_UNMASKED_DB - clarity, 0),
        over_words + _MASKING * max(_UNMASKED_DB - clarity, 0),
    )


@feature("lead over saying nothing", _ALWAYS)
def absence_lead(evidence: Evidence, span: Span, options: Options) -> float:
    """The least of the words' leads over their own absence."""
    return _least(evidence, "word_absence_leads", span)


@feature("lead over saying more", _ALWAYS)
def insertion_lead(evidence: Evidence, span: Span, options: Options) -> float:
    """The least lead of a gap beside the words over the real words that may have been said in it."""
    return _least(evidence, "word_insertion_leads", span)


@feature("number of phones", _ALWAYS, Direction.FREE)
def length(evidence: Evidence, span: Span, options: Options) -> float:
    """The log of the number of phones."""
    return math.log(len(span.bounds))


@feature("how slowly it is said", _TIMED, Direction.FREE)
def pace(evidence: Evidence, span: Span, options: Options) -> float:
    """The log of the frames for each phone."""
    return math.log(span.frame_count / len(span.bounds))


@feature("phones with no sound of their own", _ALWAYS, Direction.FALLING)
def squeeze(evidence: Evidence, span: Span, options: Options) -> float:
    """The mean over phones of (3 / frames) squared: 1 if none has any sound of its own to spare."""
    return _mean([(_SHORTEST_PHONE_FRAMES / (end - start)) ** 2 for start, end in span.bounds])


@feature("the longest phone", _TIMED, Direction.FREE)
def longest_phone(evidence: Evidence, span: Span, options: Options) -> float:
    """The log of the longest phone's frames over the utterance's mean."""
    whole = evidence.span()
    return math.log(max(end - start for start, end in span.bounds) * len(whole.bounds) / whole.frame_count)


@feature("number of words", [Use.WORD, Use.SENTENCE], Direction.FREE)
def company(evidence: Evidence, span: Span, options: Options) -> float:
    """The log of the number of words in the utterance."""
    return math.log(len(evidence.spoken_words))


@feature("other speech to be found in", [Use.KEYWORD], Direction.FALLING)
def exposure(evidence: Evidence, span: Span, options: Options) -> float:
    """log(1 + phones skipped as garbage), for each phone: a short word is soon found somewhere in a long sentence."""
    if SKIPPED not in evidence.roles:
        return 0.0
    spoken = len(evidence.span_of(evidence.spoken_words).bounds)
    return math.log1p(len(evidence.segments) - spoken) / spoken


@feature("size of the list", [Use.ENTRY, Use.KEYWORD], Direction.FREE)
def prior(evidence: Evidence, span: Span, options: Options) -> float:
    """The log prior of the words. Those of a list's entry have the entry's."""
    if len(span.word_numbers) == evidence.word_count or evidence["list_size"]:
        return float(evidence["prior"])
    return sum(float(evidence["word_priors"][word]) for word in span.word_numbers)


@feature("a long entry in a long list", [], Direction.FREE)
def directory(evidence: Evidence, span: Span, options: Options) -> float:
    """`length` beyond one word's, times the log size of the list; 0 for a grammar. Only format 1 weighs it."""
    return max(length(evidence, span, options) - _LOG_WORD_LENGTH, 0) * math.log(max(float(evidence["list_size"]), 1))


@feature("distance from its recordings", [Use.ENROLLED], Direction.FALLING)
def template_distance(evidence: Evidence, span: Span, options: Options) -> float:
    """The first word's distance from its template, after time warping."""
    return float(evidence["word_likenesses"][span.word_numbers[0], DISTANCE])


@feature("distance of the worst stretch", [Use.ENROLLED], Direction.FALLING)
def template_stretch(evidence: Evidence, span: Span, options: Options) -> float:
    """The same over the few steps that match worst."""
    return float(evidence["word_likenesses"][span.word_numbers[0], WORST_STRETCH])


@feature("lead over other enrolled words", [Use.ENROLLED])
def template_lead(evidence: Evidence, span: Span, options: Options) -> float:
    """How much further the nearest other template is."""
    return float(evidence["word_likenesses"][span.word_numbers[0], LEAD])


def phone_posteriors(evidence: Evidence, span: Span) -> list[float]:
    """Each phone's mean posterior over its own frames."""
    return _phone_means(evidence, _own_posteriors, span)


def _per_word(evidence: Evidence, name: str) -> list[float]:
    return evidence.shared(("list", name), lambda: list(evidence[name].tolist()))


def _least(evidence: Evidence, name: str, span: Span) -> float:
    return min(map(_per_word(evidence, name).__getitem__, span.word_numbers))


def _weakest(evidence: Evidence, span: Span) -> int:
    """The word of the span with the least lead over its rivals."""
    return min(span.word_numbers, key=_per_word(evidence, "word_rival_leads").__getitem__)


def _fits(evidence: Evidence) -> Array:
    return np.asarray(evidence["aligned_scores"] - evidence["best_scores"])


def _loop_gaps(evidence: Evidence) -> Array:
    return np.asarray(evidence["aligned_monophone_scores"] - evidence["free_scores"])


def _senone_gaps(evidence: Evidence) -> Array:
    return np.asarray(evidence["aligned_scores"] - evidence["free_scores"])


def _speech(evidence: Evidence) -> Array:
    return evidence["speech_posteriors"]


def _entropies(evidence: Evidence) -> Array:
    posteriors = evidence["posteriors"]
    logs = np.log(np.where(posteriors > _NEGLIGIBLE_POSTERIOR, posteriors, 1))
    return np.asarray(-np.vecdot(posteriors, logs))


def _own_posteriors(evidence: Evidence) -> Array:
    own, posteriors = np.zeros(evidence.frames), evidence["posteriors"]
    for segment in evidence.segments.tolist():
        own[segment[START] : segment[END]] = posteriors[segment[START] : segment[END], segment[PHONE]]
    return own


def _running_sums(evidence: Evidence, values: FrameValues) -> list[float]:
    """The running sums of frame values.

    Item `t` is the sum over the frames before `t`. A span has so few phones that lists are quicker than arrays.
    """
    return evidence.shared(values, lambda: list(accumulate(values(evidence).tolist(), initial=0.0)))


def _phone_means(evidence: Evidence, values: FrameValues, span: Span) -> list[float]:
    sums = _running_sums(evidence, values)
    return evidence.shared((values, span), lambda: [(sums[b] - sums[a]) / (b - a) for a, b in span.bounds])


def _total(evidence: Evidence, values: FrameValues, stretches: Iterable[tuple[int, int]]) -> float:
    sums = _running_sums(evidence, values)
    return sum(sums[end] - sums[start] for start, end in stretches)


def _mean(values: list[float]) -> float:
    return sum(values) / len(values)
