"""A stream in which a list's entries are found wherever they are said."""

from dataclasses import replace

from asr.arrays import Array
from asr.decoding.engine import Engine
from asr.errors import GrammarError, ModelError
from asr.features.spectrum import FRAME_RATE
from asr.grammar.phrases import joined_words
from asr.lexicon.spelling import labels
from asr.results import Result, shifted
from asr.spotting.finder import Finder, Stretch
from asr.streaming.blocks import BlockCutter
from asr.streaming.frames import FrameFeed
from asr.streaming.running import RunningScores
from confidence.decision import FUSION

_BLOCKS_AT_A_TIME = 9  # the network is far quicker on several steps at once, and a result may wait this long
_FIRST_BLOCKS = 36  # before anything is scored, since the level of the speech must be known
_MOST_OVERLAP = 0.5  # of a result, with the one before it


def for_spotting(engine: Engine) -> Engine:
    if not engine.space.words.entries:
        raise GrammarError("spotting takes a list of phrases, not a grammar")
    if engine.decide_by != FUSION:
        raise ModelError(f"spotting is calibrated for the fusion alone, not for {engine.decide_by}")
    if "spot" not in engine.model.calibration.fusions[FUSION]:
        raise ModelError(
            "this model has no calibration for spotting: it is of format 1, or was trained on too few sentences; "
            "use the bundled model, or train it again"
        )
    return replace(engine, spots=True)


def spotting_notices(engine: Engine) -> list[str]:
    """About the phrases that will give more than half a false alarm in an hour of talk."""
    calibration, phones = engine.model.calibration, Finder(engine.space).phones
    common, notices = set(calibration.common_phrases), []
    for node, entry in engine.space.words.entries.items():
        if any(word in engine.space.enrolled for word in joined_words(labels(entry), engine.space.enrolled)):
            notices.append(f"{entry!r} is enrolled, so its false alarms are unknown; measure them with `tune --spot`")
        elif phones[node] < calibration.fewest_spotted_phones:
            advice = f"take a phrase of {calibration.fewest_spotted_phones} sounds or more"
            notices.append(f"{entry!r} is too short to spot well; {advice}")
        elif " ".join(labels(entry)) in common:
            notices.append(f"{entry!r} is too common to spot well: people say it in ordinary talk")
    return notices


class Spotter:
    """`engine` is one `for_spotting`, and may be replaced at any time. Times count blocks from the stream's start."""

    def __init__(self, engine: Engine, cutter: BlockCutter, now: int = 0) -> None:
        self.engine = engine
        self._cutter = cutter
        self._now = now
        self._restart()

    def step(self, blocks: Array) -> list[Result]:
        if self.engine is not self._heard_by:
            self._restart()
        results = []
        for block in blocks:
            self._feed.add(block)
            self._now += 1
            if self._now == self._next_push:
                self._next_push += _BLOCKS_AT_A_TIME
                part = self._running.push(self._feed.take())
                results += self._verified(self._finder.push(part) if part else [])
        return results

    def finish(self) -> list[Result]:
        stretches = []
        if self._now > self._started:
            for part in filter(None, (self._running.push(self._feed.take()), self._running.tail())):
                stretches += self._finder.push(part)
        results = self._verified(stretches + self._finder.flush())
        self._restart()
        return results

    def _restart(self) -> None:
        acoustics = self.engine.model.acoustics
        self._heard_by = self.engine
        self._feed = FrameFeed(acoustics.front_end.config, self._cutter.rate)
        self._running = RunningScores(acoustics)
        self._finder = Finder(self.engine.space)
        self._started = self._now
        self._next_push = self._now + _FIRST_BLOCKS
        self._last_end = 0  # of the last result, in frames

    def _verified(self, stretches: list[Stretch]) -> list[Result]:
        results = []
        for stretch in stretches:
            start, end = stretch.find.start, stretch.find.end
            if self._last_end - start > _MOST_OVERLAP * (end - start):
                continue
            hearing = stretch.hearing(self.engine.space)
            if hearing.decoding and self.engine.verdict(hearing).reason is None:
                self._last_end = end
                result = replace(self.engine.result(hearing, end / FRAME_RATE), start=start / FRAME_RATE)
                results.append(shifted(result, self._cutter.seconds(self._started)))
        return results
