"""A stream in which a list's entries are found wherever they are said."""

import math
from collections.abc import Collection
from dataclasses import replace
from itertools import combinations

from asr.arrays import Array
from asr.decoding.decoder import Decoder
from asr.decoding.reporting import report
from asr.decoding.verification import Verification
from asr.errors import GrammarError, ModelError
from asr.features.spectrum import FRAME_RATE
from asr.grammar.phrases import joined_words
from asr.lexicon.spelling import labels
from asr.results import Result, shifted
from asr.spotting.detector import Detector, PutativeHit
from asr.streaming.blocks import BlockCutter
from asr.streaming.endpointing import Rules
from asr.streaming.frames import FrameFeed
from asr.streaming.processor import StreamProcessor
from asr.streaming.running import RunningScores
from confidence.rules import SPOTTING
from confidence.uses import Use

_BLOCKS_AT_A_TIME = 9  # scoring is far quicker on several steps at once, and a result may wait this long
_FIRST_BLOCKS = 36  # before anything is scored, since the level of the speech must be known
_MOST_OVERLAP = 0.5  # of a result, with the one before it
_HELD_SECONDS = 1.5  # from its end


def for_spotting(decoder: Decoder) -> Decoder:
    """The decoder under spotting's own tuning; or an error that says why it cannot spot."""
    if not decoder.space.words.entries:
        raise GrammarError("spotting takes a list of phrases, not a grammar")
    if not decoder.rule.is_fused:
        raise ModelError(f"spotting is calibrated for the fusion alone, not for {decoder.rule.score}")
    if not decoder.engine.calibration.covers(Use.SPOT):
        raise ModelError(
            "this model has no calibration for spotting: it is of format 1, or was trained on too few sentences; "
            "use the bundled model, or train it again"
        )
    return replace(decoder, rule=SPOTTING)


class Spotter(StreamProcessor):
    """The processor that gives a result for each accepted occurrence of an entry. Times count blocks."""

    def __init__(self, decoder: Decoder, cutter: BlockCutter) -> None:
        self._cutter = cutter
        self._now = 0
        self._held: Result | None = None  # an entry that may yet turn out to be a part of a longer one
        self.use(decoder)

    @property
    def notices(self) -> tuple[str, ...]:
        """About the phrases that will give more than half a false alarm in an hour of talk."""
        space, calibration = self._decoder.space, self._decoder.engine.calibration
        common, notices = set(calibration.common_phrases), []
        for node, entry in space.words.entries.items():
            if any(word in space.enrolled for word in joined_words(labels(entry), space.enrolled)):
                advice = "measure them with `tune --spot`"
                notices.append(f"{entry!r} is enrolled, so its false alarms are unknown; {advice}")
            elif self._detector.phone_counts[node] < calibration.fewest_spotted_phones:
                advice = f"take a phrase of {calibration.fewest_spotted_phones} sounds or more"
                notices.append(f"{entry!r} is too short to spot well; {advice}")
            elif " ".join(labels(entry)) in common:
                notices.append(f"{entry!r} is too common to spot well: people say it in ordinary talk")
        return tuple(notices)

    def use(self, decoder: Decoder) -> None:
        self._decoder = for_spotting(decoder)
        self._inner_entries = _inner_entries(decoder.space.words.entries.values())
        self._restart()

    def step(self, blocks: Array) -> list[Result]:
        results = []
        for block in blocks:
            self._feed.add(block)
            self._now += 1
            if self._now == self._next_push:
                self._next_push += _BLOCKS_AT_A_TIME
                results += self._verified(self._catch_up())
                results += self._released(self._cutter.seconds(self._now) - _HELD_SECONDS)
        return results

    def finish(self) -> list[Result]:
        hits = self._catch_up() if self._now > self._started else []
        if self._running.has_tail:
            hits += self._detector.push(self._running.tail())
        results = self._verified(hits + self._detector.flush()) + self._released(math.inf)
        self._restart()
        return results

    def reset(self) -> None:
        self._held = None
        self._restart()

    def follow_rules(self, rules: Rules) -> None:
        """It has no endpoints."""

    def _restart(self) -> None:
        engine = self._decoder.engine
        self._feed = FrameFeed(engine, self._cutter.rate)
        self._running = RunningScores(engine)
        self._detector = Detector(self._decoder.space)
        self._started = self._now
        self._next_push = self._now + _FIRST_BLOCKS
        self._last_end = 0  # of the last result, in frames

    def _catch_up(self) -> list[PutativeHit]:
        part = self._running.push(self._feed.take())
        return self._detector.push(part) if part else []

    def _verified(self, hits: list[PutativeHit]) -> list[Result]:
        results = []
        for hit in hits:
            start, end = hit.detection.start, hit.detection.end
            is_repeat = self._last_end - start > _MOST_OVERLAP * (end - start)
            if (is_repeat and not self._held) or not (result := self._accepted(hit)):
                continue
            if self._held and result.start < self._held.end and _is_part(self._held.text, result.text):
                self._held = None
            elif is_repeat:
                continue
            self._last_end = end
            results += self._released(math.inf)
            if result.text in self._inner_entries:
                self._held = result
            else:
                results.append(result)
        return results

    def _accepted(self, hit: PutativeHit) -> Result | None:
        if not (hypothesis := hit.hypothesis(self._decoder.space)):
            return None
        verification = Verification(hypothesis)
        verdict = verification.verdict(self._decoder.judge)
        if not verdict.is_accepted:
            return None
        result = report(verification, verdict, hit.detection.end / FRAME_RATE)
        return shifted(replace(result, start=hit.detection.start / FRAME_RATE), self._cutter.seconds(self._started))

    def _released(self, until: float) -> list[Result]:
        """The result that is held, if it ended by then."""
        if not self._held or self._held.end > until:
            return []
        held, self._held = self._held, None
        return [held]


def _inner_entries(entries: Collection[str]) -> set[str]:
    """The entries whose words are a part of another entry, as `smart` is of `smart mirror`."""
    parts = {part for entry in entries for part in _parts(entry)}
    return {entry for entry in entries if tuple(labels(entry)) in parts}


def _is_part(entry: str | None, longer: str | None) -> bool:
    return tuple(labels(entry or "")) in _parts(longer or "")


def _parts(entry: str) -> set[tuple[str, ...]]:
    words = tuple(labels(entry))
    return {words[start:end] for start, end in combinations(range(len(words) + 1), 2)} - {words}
