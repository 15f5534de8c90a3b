"""From evidence to a verdict: the confidence, the decision, and the reason for a rejection."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from confidence.evidence import DISTANCE, LIKENESS, UNMATCHED, Evidence
from confidence.extraction import FROM_WORDS, Features, Values, extract_features
from confidence.features import WIDEST_MARGIN
from confidence.fusion import Fusion
from confidence.numerics import against_all, log_odds_of, log_probability_of
from confidence.options import Options
from confidence.registry import SCORES
from confidence.rules import FUSION, DecisionRule
from confidence.uses import NearMiss, Use

Rejection = Literal["not_in_list", "ambiguous", "poor_audio"]

_POOR_SNR_DB = 20.0
_CLOSE_MARGIN = WIDEST_MARGIN / 4
_KNEE = -2.0  # log odds
_KEYS = {use: (use, *(near_miss.key(use) for near_miss in NearMiss)) for use in Use}
ODDS_CAP = "odds_cap"  # the one feature that no fusion weighs
CONFIDENCE_DIGITS = 6  # they hide the rounding of matrix products, which may differ from thread to thread


@dataclass(frozen=True)
class Calibration:
    """All that training fitted for one engine. Its fields are the keys of `calibration.ENGINE.json`."""

    poor_entropy: float = 1e6  # above this, the sounds are less clear than in most held-out speech
    fusions: dict[str, dict[str, Fusion]] = field(default_factory=dict)  # by a rule's score, and then by use
    options: dict[str, Options] = field(default_factory=dict)  # by measure
    # What cannot be spotted with few false alarms.
    fewest_spotted_phones: int = 0
    common_phrases: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        # A measure's own curve is read only when it decides, so the model opens without the plug-in that defines it.
        names = {
            name for score, uses in self.fusions.items() for one in uses.values() for name in {*one.curves} - {score}
        }
        if unknown := names - SCORES.keys() - FROM_WORDS.keys():
            raise ValueError(f"its fusion uses features that this sayso lacks ({', '.join(sorted(unknown))})")

    def covers(self, use: Use) -> bool:
        """Whether that use has a fusion of its own."""
        return use in self.fusions.get(FUSION, {})


@dataclass(frozen=True)
class Tuning:
    """A threshold, and a correction of the log odds, which are scaled and then shifted."""

    threshold: float
    scale: float = 1.0
    shift: float = 0.0

    def __post_init__(self) -> None:
        if not (0 <= self.threshold <= 1 and 0 < self.scale <= 1e6):
            raise ValueError("a threshold must be between 0 and 1, and a scale above 0")

    def probability(self, log_odds: float) -> float:
        return float(f"{math.exp(log_probability_of(self.scale * log_odds + self.shift)):.{CONFIDENCE_DIGITS}g}")


class Verdict(NamedTuple):
    """The decision about one hypothesis."""

    log_odds: float  # before tuning
    confidence: float
    reason: Rejection | None  # None if accepted
    word_confidences: list[float]

    @property
    def is_accepted(self) -> bool:
        return self.reason is None


class RunnerUp(NamedTuple):
    """A later item of an N-best list."""

    confidence: float  # as if it had been the best
    is_homophone: bool  # of the best


@dataclass(frozen=True)
class Judge:
    """A calibration with a rule and a threshold. It turns evidence into a verdict.

    A measure that the calibration has no curve for is taken as log odds.
    """

    calibration: Calibration
    rule: DecisionRule
    tuning: Tuning

    def verdict(self, evidence: Evidence, use: Use) -> Verdict:
        features = self._features(evidence, use)
        log_odds, word_odds = self._log_odds(features, use)
        confidence = self.tuning.probability(log_odds)
        words = [self.tuning.probability(odds) for odds in word_odds] if len(word_odds) > 1 else [confidence]
        # A decisive word is right whenever its sentence is, so it is never the less likely of the two.
        words = [max(own, confidence * matters) for own, matters in zip(words, features.decisive, strict=True)]
        reason = None if confidence >= self.tuning.threshold else self._reason(evidence, features, use)
        return Verdict(log_odds, confidence, reason, words)

    def confidence(self, features: Features, use: Use) -> float:
        log_odds, _ = self._log_odds(features, use)
        return self.tuning.probability(log_odds)

    def terms(self, evidence: Evidence, use: Use) -> Values:
        """What each value adds to the log odds, by its description, in the fusion that doubts the most.

        If the cap takes anything off, that is a term too.
        """
        features = self._features(evidence, use)
        _, word_odds = self._log_odds(features, use)
        values = features.with_word_odds(word_odds)
        fusion = min(self._fusions(_narrowed(use, features)), key=lambda fusion: fusion.log_odds(values))
        terms, excess = fusion.centred_terms(values), fusion.log_odds(values) - _cap(values)
        if excess > 0:
            terms[ODDS_CAP] = -excess
        return {FROM_WORDS.get(name) or SCORES[name].description or name: term for name, term in terms.items()}

    def _features(self, evidence: Evidence, use: Use) -> Features:
        names, word_names = self._names(use), self._names(Use.WORD)
        if use is Use.ENROLLED:
            word_names |= names
        return extract_features(evidence, names, word_names, self.calibration.options)

    def _names(self, use: Use) -> set[str]:
        """A near miss's fusion weighs nothing that the use's own does not."""
        names = {"margin", *self._fusions(use)[0].curves}
        # A calibration from before there were rivals gives the results that it gave.
        return names | {ODDS_CAP} if "rival_lead" in names else names

    def _fusions(self, use: Use) -> list[Fusion]:
        """The fusion of a use, and those of its near misses. A use that has none takes those of a more general one."""
        fusions = self.calibration.fusions.get(self.rule.score) or {Use.ENTRY: Fusion.as_log_odds(self.rule.score)}
        if use not in fusions and use is not Use.ENTRY:
            return self._fusions(Use.SENTENCE if use is Use.KEYWORD else Use.ENTRY)
        return [fusions[key] for key in _KEYS[use] if key in fusions]

    def _log_odds(self, features: Features, use: Use) -> tuple[float, list[float]]:
        """The log odds of the utterance, and of each word."""
        if use is Use.ENROLLED and self.rule.is_fused:
            return self._with_enrolled_words(features)
        word_odds = [self._fused(Use.WORD, values) for values in features.words]
        odds = self._fused(_narrowed(use, features), features.with_word_odds(word_odds))
        if use in (Use.SENTENCE, Use.KEYWORD) and self.rule.is_fused and not self.calibration.covers(Use.SENTENCE):
            odds = _with_weakest_word(odds, word_odds)
        return odds, word_odds

    def _with_enrolled_words(self, features: Features) -> tuple[float, list[float]]:
        """The log odds of a hypothesis with enrolled words.

        Their phones say little about them, so each word is judged alone, and all must be right.
        """
        word_odds = []
        for values in features.words:
            has_template = values[LIKENESS[DISTANCE]] != UNMATCHED[DISTANCE]
            word_odds.append(self._fused(Use.ENROLLED if has_template else Use.WORD, values))
        whole = features.with_word_odds(word_odds)
        return capped_by_margin(whole["decisive_words"], whole), word_odds

    def _fused(self, use: Use, values: Values) -> float:
        odds = against_all([fusion.log_odds(values) for fusion in self._fusions(use)])
        return capped_by_margin(odds, values) if self.rule.is_fused else odds

    def _reason(self, evidence: Evidence, features: Features, use: Use) -> Rejection:
        """After Mengusoglu and Ris (2005): high entropy points to the audio, and low entropy to an OOV word."""
        if features.whole["margin"] < _CLOSE_MARGIN:
            clear = {"margin": WIDEST_MARGIN}
            alone = Features(features.whole | clear, [word | clear for word in features.words], features.decisive)
            if self.confidence(alone, use) >= self.tuning.threshold:
                return "ambiguous"
        audio = extract_features(evidence, ("entropy", "clarity")).whole
        is_poor = audio["entropy"] > self.calibration.poor_entropy and audio["clarity"] < _POOR_SNR_DB
        return "poor_audio" if is_poor else "not_in_list"


def _narrowed(use: Use, features: Features) -> Use:
    """A lone word's fusions weigh the same features as those of any entry."""
    return Use.LONE_WORD if use is Use.ENTRY and len(features.words) == 1 else use


def capped_by_margin(log_odds: float, values: Values) -> float:
    """However well words fit, their odds are no better than those that the search gives them against a runner-up,
    or than the other readings allow."""
    return min(log_odds, values["margin"], _cap(values))


def _cap(values: Values) -> float:
    """Far below even odds it flattens out, since the other reading is never that certain."""
    cap = values.get(ODDS_CAP, math.inf)
    return cap if cap > _KNEE else _KNEE - math.log1p(_KNEE - cap)


def nbest_confidences(best: float, runners_up: Iterable[RunnerUp]) -> list[float]:
    """The confidences of an N-best list, which never rise.

    Homophones are one sound, with one confidence. No other item gets more than the best leaves.
    """
    confidences = [best]
    for other in runners_up:
        left = best if other.is_homophone else 1 - best
        confidences.append(min(other.confidence, round(left, CONFIDENCE_DIGITS), confidences[-1]))
    return confidences


def _with_weakest_word(odds: float, word_odds: Sequence[float]) -> float:
    """A sentence's log odds in a model fitted on lists alone: a weaker word pulls it to their geometric mean."""
    weakest = min(word_odds)
    if len(word_odds) < 2 or weakest >= odds:
        return odds
    return log_odds_of((log_probability_of(odds) + log_probability_of(weakest)) / 2)
