"""The one path from audio to a result."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from asr.arrays import Array, lazy
from asr.decoding.hypothesis import Hypothesis
from asr.decoding.references import ReferenceMatcher
from asr.decoding.reporting import rejection, report, with_measures
from asr.decoding.search_space import SearchSpace, build_search_space
from asr.decoding.searching import decode, nbest
from asr.decoding.speech import find_speech, score_clip
from asr.decoding.verification import Verification
from asr.engines.engine import Engine
from asr.errors import SaysoError
from asr.grammar.graph import WordGraph
from asr.lexicon.dictionary import Dictionary
from asr.lexicon.lexicon import Lexicon
from asr.results import Alternative, Result
from confidence import Evidence, Options
from confidence.decision import Judge, RunnerUp, Tuning, nbest_confidences
from confidence.measures import measure_names
from confidence.rules import BY_FUSION, DecisionRule


@dataclass(frozen=True)
class Decoder:
    """An engine with a list or grammar, and the rule by which it accepts a hypothesis."""

    space: SearchSpace
    overrides: Dictionary | None = None  # the user's lexicon
    rule: DecisionRule = BY_FUSION
    threshold: float | None = None  # in place of the model's
    reading_notices: tuple[str, ...] = ()  # about its list, grammar and lexicon
    judged: str | None = None  # "words" or "tags", if the user has chosen
    alternatives: int = 0  # how many the results of a stream have

    @property
    def engine(self) -> Engine:
        return self.space.engine

    @property
    def sample_rate(self) -> int:
        return self.engine.sample_rate

    @property
    def notices(self) -> tuple[str, ...]:
        return self.reading_notices + self.space.notices

    @property
    def tuning_name(self) -> str:
        """The key of its tuning in `model.yaml`."""
        return f"{self.engine.name} {self.rule.name}"

    @lazy
    def judge(self) -> Judge:
        decision = self.engine.model.decision
        tuning = decision.tunings.get(self.tuning_name) or Tuning(decision.threshold)
        if self.threshold is not None:
            tuning = replace(tuning, threshold=self.threshold)
        return Judge(self.engine.calibration, self.rule, tuning)

    def lexicon(self) -> Lexicon:
        return Lexicon(self.engine.model.units, self.engine.model.dictionary, self.overrides)

    def reference_matcher(self) -> ReferenceMatcher:
        return ReferenceMatcher(self.space, self.lexicon().pronounce)

    def with_words(self, words: WordGraph, by_tags: bool = False) -> "Decoder":
        return replace(self, space=build_search_space(words, self.engine, self.overrides, by_tags))

    def hypothesis(self, samples: Array) -> Hypothesis | None:
        """The best hypothesis of a clip. None if nobody speaks, or if no entry fits."""
        scores = find_speech(self.engine, samples)
        return decode(scores, self.space) if scores else None

    def forced_hypothesis(self, samples: Array) -> Hypothesis | None:
        """The same, even where the phone loop hears no speech."""
        scores = score_clip(self.engine, samples)
        return decode(scores, self.space) if scores else None

    def result(self, hypothesis: Hypothesis | None, seconds: float) -> Result:
        """The result of speech in audio that long. With no hypothesis, no entry fits it."""
        if not hypothesis:
            return rejection("not_in_list", seconds)
        verification = Verification(hypothesis)
        return self._reported(verification, seconds, self.alternatives)

    def recognize(
        self, samples: Array, alternatives: int = 0, measures: Sequence[str] = (), options: Options | None = None
    ) -> Result:
        result, _ = self.recognize_with_evidence(samples, alternatives, measures, options)
        return result

    def recognize_with_evidence(
        self, samples: Array, alternatives: int = 0, measures: Sequence[str] = (), options: Options | None = None
    ) -> tuple[Result, Evidence | None]:
        """There is evidence only with a hypothesis."""
        seconds = len(samples) / self.sample_rate
        scores = find_speech(self.engine, samples)
        if not scores:
            return rejection("no_speech", seconds), None
        hypothesis = decode(scores, self.space)
        if not hypothesis:
            return rejection("not_in_list", seconds), None
        verification = Verification(hypothesis)
        result = self._reported(verification, seconds, alternatives)
        if measures:
            result = with_measures(result, verification, measures, options)
        return result, verification.evidence

    def _reported(self, verification: Verification, seconds: float, alternatives: int) -> Result:
        if verification.hypothesis.is_decoy:
            return rejection("not_in_list", seconds)
        result = report(verification, verification.verdict(self.judge), seconds)
        if not alternatives:
            return result
        return replace(
            result, alternatives=self._alternatives(verification.hypothesis, result.confidence, alternatives)
        )

    def _alternatives(self, best: Hypothesis, confidence: float, count: int) -> list[Alternative]:
        ranked = nbest(best, count)
        runners_up = [
            RunnerUp(Verification(other).verdict(self.judge).confidence, other.sounds_like(best))
            for other in ranked[1:]
        ]
        confidences = nbest_confidences(confidence, runners_up)
        return [Alternative(one.text, sure, one.tags) for one, sure in zip(ranked, confidences, strict=True)]


def checked_measures(names: str | Iterable[str]) -> tuple[str, ...]:
    """The measures that a user asks for, as `Decoder.recognize` takes them."""
    try:
        return measure_names(names)
    except ValueError as cause:
        raise SaysoError(str(cause)) from None
