"""From evidence to a verdict: the confidence, the decision, and the reason for a rejection."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from confidence.cues import WIDEST_MARGIN
from confidence.evidence import DECISIVE, LIKENESS, UNMATCHED, Evidence, Span
from confidence.fusion import Fusion
from confidence.options import Options
from confidence.registry import DEFAULT_OPTIONS, SCORES

FUSION = "fusion"  # what decides, unless a measure does

# A confidence is true only for trials like those that it was fitted on, so each use has its own fusion.
Use = Literal["entry", "sentence", "keyword", "word", "spot", "enrolled"]
Rejection = Literal["not_in_list", "ambiguous", "poor_audio"]
Values = dict[str, float]

# What an utterance's fusion may know of its words' own probabilities.
FROM_WORDS = {
    "decisive_words": "how sure the words that matter are",
    "weakest_word": "how sure the weakest of them is",
    "all_words": "how sure a word is on average",
}
_POOR_CLARITY_DB = 20.0
_CLOSE_MARGIN = WIDEST_MARGIN / 4
CONFIDENCE_DIGITS = 6  # they hide the rounding of matrix products, which may differ from thread to thread


@dataclass(frozen=True)
class Calibration:
    poor_entropy: float = 1e6  # above this, the sounds are less clear than in most held-out speech
    fusions: dict[str, dict[str, Fusion]] = field(default_factory=dict)  # by what decides, and then by use
    options: dict[str, Options] = field(default_factory=dict)  # by measure
    # What cannot be spotted with few false alarms.
    fewest_spotted_phones: int = 0
    common_phrases: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        names = {name for uses in self.fusions.values() for fusion in uses.values() for name in fusion.curves}
        if unknown := names - SCORES.keys() - FROM_WORDS.keys():
            raise ValueError(f"its fusion uses cues that this sayso lacks ({', '.join(sorted(unknown))})")


@dataclass(frozen=True)
class Tuning:
    """The log odds are scaled and then shifted."""

    threshold: float
    scale: float = 1.0
    shift: float = 0.0

    def __post_init__(self) -> None:
        if not (0 <= self.threshold <= 1 and 0 < self.scale <= 1e6):
            raise ValueError("a threshold must be between 0 and 1, and a scale above 0")

    def probability(self, log_odds: float) -> float:
        return float(f"{math.exp(_log_probability(self.scale * log_odds + self.shift)):.{CONFIDENCE_DIGITS}g}")


class Observation(NamedTuple):
    """The values of the utterance, and those of each spoken word."""

    whole: Values
    words: list[Values]
    decisive: list[bool]


class Verdict(NamedTuple):
    log_odds: float  # before tuning
    confidence: float
    reason: Rejection | None  # None if accepted
    word_confidences: list[float]


def observe(
    evidence: Evidence, names: Iterable[str], word_names: Iterable[str], options: Mapping[str, Options]
) -> Observation:
    def values(span: Span, wanted: Iterable[str]) -> Values:
        known: Values = evidence.shared(("values", span), dict)
        for name in wanted:
            if name not in known and name not in FROM_WORDS:
                known[name] = SCORES[name].function(evidence, span, options.get(name, DEFAULT_OPTIONS))
        return known

    words = evidence.spoken_words
    return Observation(
        dict(values(evidence.span_of(words), names)),
        [dict(values(evidence.span(word), word_names)) for word in words],
        [evidence.roles[word] == DECISIVE for word in words],
    )


def from_words(log_odds: Sequence[float], decisive: Sequence[bool]) -> Values:
    """The values of `FROM_WORDS`. If no word is decisive, all are."""
    logs = [_log_probability(odds) for odds in log_odds]
    counted = [log for log, matters in zip(logs, decisive, strict=True) if matters] or logs
    return {
        "decisive_words": _log_odds(sum(counted)),
        "weakest_word": _log_odds(min(counted)),
        "all_words": _log_odds(sum(logs) / len(logs)),
    }


@dataclass(frozen=True)
class Judge:
    """Decides by the fusion, or by one measure. The calibration must have it."""

    calibration: Calibration
    decide_by: str
    tuning: Tuning

    def verdict(self, evidence: Evidence, use: Use) -> Verdict:
        seen = self.observe(evidence, use)
        log_odds, word_odds = self.log_odds(seen, use)
        confidence = self.tuning.probability(log_odds)
        words = [self.tuning.probability(odds) for odds in word_odds] if len(word_odds) > 1 else [confidence]
        # A decisive word is right whenever its sentence is, so it is never the less likely of the two.
        words = [max(own, confidence * matters) for own, matters in zip(words, seen.decisive, strict=True)]
        reason = None if confidence >= self.tuning.threshold else self._reason(evidence, seen, use)
        return Verdict(log_odds, confidence, reason, words)

    def observe(self, evidence: Evidence, use: Use) -> Observation:
        names, word_names = ({"margin", *self.fusion(one).curves} for one in (use, "word"))
        word_names |= names if use == "enrolled" else set()
        return observe(evidence, names, word_names, self.calibration.options)

    def fusion(self, use: Use) -> Fusion:
        """A use with no fusion of its own takes a more general one."""
        fusions = self.calibration.fusions[self.decide_by]
        return fusions.get(use) or (self.fusion("sentence") if use == "keyword" else fusions["entry"])

    def log_odds(self, seen: Observation, use: Use) -> tuple[float, list[float]]:
        """Of the utterance, and of each word."""
        if use == "enrolled" and self.decide_by == FUSION:
            return self._with_enrolled_words(seen)
        word_odds = [self._fused("word", values) for values in seen.words]
        odds = self._fused(use, seen.whole | from_words(word_odds, seen.decisive))
        if (
            use in ("sentence", "keyword")
            and self.decide_by == FUSION
            and "sentence" not in self.calibration.fusions[FUSION]
        ):
            odds = _with_weakest_word(odds, word_odds)
        return odds, word_odds

    def terms(self, evidence: Evidence, use: Use) -> Values:
        """What each value adds to the log odds, by its description."""
        seen = self.observe(evidence, use)
        terms = self.fusion(use).centred_terms(seen.whole | from_words(self.log_odds(seen, use)[1], seen.decisive))
        return {FROM_WORDS.get(name) or SCORES[name].description or name: term for name, term in terms.items()}

    def _with_enrolled_words(self, seen: Observation) -> tuple[float, list[float]]:
        """Their phones say little about them, so each word is judged alone, and all must be right."""
        uses: list[Use] = ["word" if values[LIKENESS[0]] == UNMATCHED[0] else "enrolled" for values in seen.words]
        word_odds = list(map(self._fused, uses, seen.words))
        return min(from_words(word_odds, seen.decisive)["decisive_words"], seen.whole["margin"]), word_odds

    def _fused(self, use: Use, values: Values) -> float:
        """However well words fit, their odds are no better than those that the search gives them against a rival."""
        odds = self.fusion(use).log_odds(values)
        return min(odds, values["margin"]) if self.decide_by == FUSION else odds

    def _reason(self, evidence: Evidence, seen: Observation, use: Use) -> Rejection:
        """After Mengusoglu and Ris (2005): high entropy points to the audio, low entropy to an unlisted word."""
        if seen.whole["margin"] < _CLOSE_MARGIN:
            unrivalled = {"margin": WIDEST_MARGIN}
            alone = Observation(seen.whole | unrivalled, [word | unrivalled for word in seen.words], seen.decisive)
            if self.tuning.probability(self.log_odds(alone, use)[0]) >= self.tuning.threshold:
                return "ambiguous"
        audio = observe(evidence, ("entropy", "clarity"), (), {}).whole
        is_poor = audio["entropy"] > self.calibration.poor_entropy and audio["clarity"] < _POOR_CLARITY_DB
        return "poor_audio" if is_poor else "not_in_list"


def _with_weakest_word(odds: float, word_odds: Sequence[float]) -> float:
    """For models fitted on lists alone: a weaker word pulls the sentence to their geometric mean."""
    weakest = min(word_odds)
    if len(word_odds) < 2 or weakest >= odds:
        return odds
    return _log_odds((_log_probability(odds) + _log_probability(weakest)) / 2)


def _log_probability(log_odds: float) -> float:
    return min(log_odds, 0) - math.log1p(math.exp(-abs(log_odds)))


def _log_odds(log_probability: float) -> float:
    return log_probability - math.log(max(-math.expm1(log_probability), 1e-300))
