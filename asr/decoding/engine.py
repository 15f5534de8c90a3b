"""A model with a list or grammar: the one path from audio to a judged hypothesis."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from asr.acoustic.model import Model
from asr.arrays import Array, lazy
from asr.decoding.decoder import Decoding, alternatives, decode
from asr.decoding.evidence import gather_evidence
from asr.decoding.outcomes import Referee
from asr.decoding.reporting import report
from asr.decoding.scores import Scores, score_clip
from asr.decoding.search_space import SearchSpace, build_search_space
from asr.grammar.graph import WordGraph
from asr.lexicon.dictionary import Dictionary
from asr.lexicon.lexicon import Lexicon
from asr.results import Alternative, Result
from confidence import Evidence, Options
from confidence.decision import FUSION, Judge, Tuning, Use, Verdict
from confidence.evidence import SKIPPED
from confidence.registry import DEFAULT_OPTIONS, SCORES


@dataclass(frozen=True)
class Hearing:
    """What the search made of an utterance. There is no decoding if nobody speaks, or if no entry fits."""

    has_speech: bool
    decoding: Decoding | None = None
    by_tags: bool = False
    neighbours: tuple[float, float] = (0.0, 0.0)  # P(speech) just outside the audio, if that was cut from more

    @property
    def use(self) -> Use:
        """Words amid garbage are picked from much other speech, which takes a calibration of its own."""
        assert self.decoding
        if self.decoding.best.likenesses:
            return "enrolled"
        return "entry" if self.decoding.words.entries else "keyword" if SKIPPED in self.evidence.roles else "sentence"

    @lazy
    def evidence(self) -> Evidence:
        assert self.decoding
        return gather_evidence(self.decoding, self.by_tags, self.neighbours)


def hear(scores: Scores | None, space: SearchSpace, insist: bool = False) -> Hearing:
    """`insist` searches even where the phone loop hears no speech."""
    if not scores or not (insist or scores.has_speech):
        return Hearing(has_speech=False)
    return Hearing(scores.has_speech, decode(scores, space), space.by_tags)


@dataclass(frozen=True)
class Engine:
    model: Model
    overrides: Dictionary | None
    space: SearchSpace
    decide_by: str = FUSION
    threshold: float | None = None  # in place of the model's
    reading_notices: tuple[str, ...] = ()  # about its list, grammar and lexicon
    spots: bool = False

    @property
    def sample_rate(self) -> int:
        return self.model.acoustics.front_end.config.sample_rate

    @property
    def notices(self) -> tuple[str, ...]:
        return self.reading_notices + self.space.notices

    def use_of(self, hearing: Hearing) -> Use:
        return "spot" if self.spots and hearing.use != "enrolled" else hearing.use

    @property
    def tuning_name(self) -> str:
        return f"{self.model.acoustics.engine} {'spotting' if self.spots else self.decide_by}"

    @lazy
    def judge(self) -> Judge:
        model = self.model
        tuning = model.decision.tunings.get(self.tuning_name) or Tuning(model.decision.threshold)
        if self.threshold is not None:
            tuning = replace(tuning, threshold=self.threshold)
        return Judge(model.calibration, self.decide_by, tuning)

    def with_words(self, words: WordGraph, by_tags: bool = False) -> "Engine":
        return replace(self, space=build_search_space(words, self.model, self.overrides, by_tags))

    def hear(self, samples: Array, insist: bool = False) -> Hearing:
        return hear(score_clip(self.model.acoustics, samples), self.space, insist)

    def verdict(self, hearing: Hearing) -> Verdict:
        return self.judge.verdict(hearing.evidence, self.use_of(hearing))

    def result(self, hearing: Hearing, seconds: float) -> Result:
        seconds = round(seconds, 3)
        if not hearing.decoding:
            return Result(reason="not_in_list" if hearing.has_speech else "no_speech", end=seconds)
        return report(hearing.decoding, hearing.evidence, self.verdict(hearing), seconds)

    def recognize(
        self, samples: Array, nbest: int = 0, measures: Sequence[str] = (), options: Options | None = None
    ) -> Result:
        hearing = self.hear(samples)
        result = self.result(hearing, len(samples) / self.sample_rate)
        if hearing.decoding and nbest:
            result = self._with_alternatives(result, hearing.decoding, nbest)
        if hearing.decoding and measures:
            result = self.with_measures(result, hearing.evidence, measures, options)
        return result

    def referee(self) -> Referee:
        return Referee(self.space, Lexicon(self.model.units, self.model.dictionary, self.overrides).pronounce)

    def _with_alternatives(self, result: Result, decoding: Decoding, count: int) -> Result:
        listed = [Alternative(decoding.text, result.confidence)]
        for other in alternatives(decoding, self.space, count)[1:]:
            own = self.verdict(Hearing(True, other, self.space.by_tags)).confidence
            # Entries that sound alike are one sound, with one confidence. Others share what the best leaves.
            left = result.confidence if other.best.sound == decoding.best.sound else 1 - result.confidence
            listed.append(Alternative(other.text, min(own, round(left, 6), listed[-1].confidence)))
        return replace(result, alternatives=listed)

    def with_measures(
        self, result: Result, evidence: Evidence, names: Sequence[str], options: Options | None
    ) -> Result:
        """Without `options`, each measure has those that training chose for it."""
        chosen = {name: options or self.model.calibration.options.get(name, DEFAULT_OPTIONS) for name in names}

        def values(word: int | None) -> dict[str, float]:
            return {name: SCORES[name].function(evidence, evidence.span(word), chosen[name]) for name in names}

        whole = values(None)
        words = [
            replace(word, measures=values(index) if evidence.word_count > 1 else whole)
            for word, index in zip(result.words, evidence.spoken_words, strict=True)
        ]
        return replace(result, measures=whole, words=words)
