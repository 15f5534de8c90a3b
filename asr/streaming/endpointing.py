"""Endpointing: the table of rules that end an utterance or a wait, and the timers that apply them."""

import math
from collections import deque
from collections.abc import Mapping
from enum import Enum, auto
from numbers import Real
from typing import NamedTuple

import numpy as np

from asr import limits
from asr.arrays import Array
from asr.decoding.speech import has_speech, loop_sound
from asr.engines.engine import Scores
from asr.errors import SaysoError
from asr.features.spectrum import FRAME_RATE
from asr.lexicon.rivals import is_like_a_filled_pause
from asr.search.alignment import ended_arcs
from asr.search.state_graph import COLUMN
from asr.streaming.blocks import BLOCK_RATE
from asr.streaming.utterance import OpenUtterance, PartialDecoding
from asr.streaming.vad import EnergyVad


class Rule(Enum):
    """An endpoint rule. `endpoint_rules` says what each one times, and for how long."""

    FINAL = auto()
    NO_MATCH = auto()
    MAY_CONTINUE = auto()
    INCOMPLETE = auto()
    MAX_SPEECH = auto()
    NO_INPUT = auto()
    WAKE_WINDOW = auto()


Rules = Mapping[Rule, float]  # seconds


def endpoint_rules(pause: float | None, no_input_timeout: float | None, max_speech: float) -> Rules:
    """The table of rules, for those settings of `Recognizer.stream`."""
    _check_settings(pause, no_input_timeout, max_speech)
    return {
        # Trailing silence ends an utterance. How much, depends on what the search has found so far:
        Rule.FINAL: pause or 0.35,  # a whole entry or sentence that cannot go on
        Rule.NO_MATCH: pause or 0.35,  # the beginning of none, or nothing is known
        Rule.MAY_CONTINUE: pause or 0.8,  # a whole sentence that may go on
        Rule.INCOMPLETE: pause or 1.6,  # a good beginning, or only "um"
        # Speech this long is rejected, and the rest of it is skipped.
        Rule.MAX_SPEECH: max_speech,
        # This long with no speech gives a `no_speech` result.
        Rule.NO_INPUT: no_input_timeout or math.inf,
        # A command must begin this soon after the wake phrase.
        Rule.WAKE_WINDOW: 5.0,
    }


_SILENCE_RULES = (Rule.FINAL, Rule.NO_MATCH, Rule.MAY_CONTINUE, Rule.INCOMPLETE)
_COMPLETE_WITHIN = 10.0  # of the leading path's score
_PLAUSIBLE_FIT = -4.5  # for each frame of speech
_SPEECH_FRAMES = 9  # a shorter blip does not break a pause
_LONGEST_PAUSE_SECONDS = 10
_LEAST_SECONDS = 0.1
_MOST_BRIDGED = 3

# In blocks.
FIRST_CATCH_UP = 75  # a shorter utterance is normalized as a whole, like a file
_CATCH_UP_EVERY = 15
_SOONEST_CHECK = 3


class Progress(NamedTuple):
    """How far an utterance has come."""

    rule: Rule  # which says how much silence ends it
    next_words: frozenset[str] = frozenset()  # that may follow its words


class BridgedPause(NamedTuple):
    """A pause that was waited out, since it followed what seemed a good beginning."""

    time: int
    next_words: frozenset[str]


def progress_of(partial: PartialDecoding) -> Progress:
    scores, search = partial.scores, partial.search
    if not search or not has_speech(scores):
        return Progress(Rule.NO_MATCH)
    graph, leading, complete = search.graph, search.leading_path(), search.paths(1)
    is_complete = bool(complete) and complete[0].score > leading.score - _COMPLETE_WITHIN
    path = complete[0].states if is_complete else leading.states
    arcs = ended_arcs(graph, path)
    next_words = graph.words.next_words(arcs) if arcs else frozenset()
    if is_complete:
        return Progress(Rule.MAY_CONTINUE if next_words else Rule.FINAL, next_words)
    if not next_words:
        return Progress(Rule.INCOMPLETE if not arcs and _is_only_um(scores) else Rule.NO_MATCH)
    fit = scores.aligned_scores(graph.senones[graph.states[path, COLUMN]]) - scores.best_scores
    speech = scores.speech_posteriors
    return Progress(Rule.NO_MATCH if fit @ speech < _PLAUSIBLE_FIT * speech.sum() else Rule.INCOMPLETE, next_words)


def _is_only_um(scores: Scores) -> bool:
    """By the phone loop, since the search can take any word that it lacks for a hesitation."""
    return bool(scores.engine.model.filled_pauses) and is_like_a_filled_pause(loop_sound(scores))


def trailing_silence(speech: Array, stride: int) -> float:
    """The seconds of silence at the end, from the P(speech) of each step. Speech that has only just begun ends it."""
    if not len(speech) or speech[-1] > 0.5:
        return 0.0
    run = math.ceil(_SPEECH_FRAMES / stride)
    is_speech: Array = np.append(np.ones(run), speech > 0.5)
    run_ends = np.flatnonzero(np.convolve(is_speech, np.ones(run), "valid") == run)
    return float((len(speech) - run_ends[-1]) * stride / FRAME_RATE)


def in_blocks(seconds: float) -> int:
    return round(seconds * BLOCK_RATE)


class Endpointer:
    """The timers of one stream, which say when a rule fires. Times count blocks from the stream's start."""

    def __init__(self, rules: Rules, now: int = 0) -> None:
        self._vad = EnergyVad()
        self.now = now
        self.started = now  # the open utterance
        self.is_skipping = False  # the rest of speech that was too long
        self.bridged: deque[BridgedPause] = deque(maxlen=_MOST_BRIDGED)
        self._next_catch_up = now
        self.follow_rules(rules)

    def follow_rules(self, rules: Rules) -> None:
        """The wait for input begins again."""
        self._rules = rules
        self._longest_wait = in_blocks(rules[Rule.NO_INPUT]) if rules[Rule.NO_INPUT] < math.inf else math.inf
        self._longest_speech = in_blocks(rules[Rule.MAX_SPEECH])
        self._is_pause_fixed = len({rules[rule] for rule in _SILENCE_RULES}) == 1
        self._next_check = self.now
        self.shortest_pause = min(in_blocks(rules[rule]) for rule in _SILENCE_RULES)
        self.waiting_since = self.now  # the last speech, or the last timeout

    def step(self, level: float) -> None:
        """Count one more block, of that many decibels."""
        self.now += 1
        self._vad.step(level)

    @property
    def is_sounding(self) -> bool:
        return self._vad.is_sounding

    @property
    def has_waited_too_long(self) -> bool:
        return self.now - self.waiting_since >= self._longest_wait

    @property
    def has_spoken_too_long(self) -> bool:
        return self.now - self.started - self._vad.subdued > self._longest_speech

    def open(self) -> None:
        """Note that an utterance begins."""
        self.started = self.now
        self.bridged.clear()
        self._next_catch_up = self.now + FIRST_CATCH_UP

    def close(self, had_speech: bool) -> None:
        """Note that the utterance has ended."""
        if had_speech:
            self.restart_wait()
        self.is_skipping = False
        self._vad.close(self.shortest_pause)

    def restart_wait(self) -> None:
        self.waiting_since = self.now

    def forget_levels(self) -> None:
        """Forget the noise floor, since the next block begins other audio."""
        self._vad = EnergyVad()

    def is_over(self, utterance: OpenUtterance) -> bool:
        """Whether a silence rule fires, or the sound was too faint or steady to be an utterance at all.

        Decoding the latest frames costs, so it is done only when loudness, or what is scored for good, shows a pause.
        """
        vad = self._vad
        may_check = self.now >= self._next_check or vad.quiet == self.shortest_pause
        must_check = may_check and (self.has_waited_too_long or vad.subdued >= self.shortest_pause)
        if not must_check and self.now < self._next_catch_up:
            return False
        utterance.catch_up()
        self._next_catch_up = self.now + _CATCH_UP_EVERY
        if not utterance.has_begun:
            return True
        stride = utterance.decoder.engine.stride
        if not must_check and not (may_check and trailing_silence(utterance.settled_speech, stride)):
            return False
        partial = utterance.partial()
        quiet = 0 if utterance.noise_end else vad.quiet  # beside a loud noise, a whole word may seem quiet
        return self._ends(partial, max(in_blocks(trailing_silence(partial.speech, stride)), quiet))

    def _ends(self, partial: PartialDecoding, silence: int) -> bool:
        rule_matters = silence >= self.shortest_pause and not (self._is_pause_fixed or self.is_skipping)
        rule, next_words = progress_of(partial) if rule_matters else Progress(Rule.NO_MATCH)
        needed = in_blocks(self._rules[rule])
        if self.bridged and self.bridged[-1].time > self.now - silence:
            self.bridged.pop()  # it lies in this same pause
        if rule is Rule.INCOMPLETE and silence < needed:
            self.bridged.append(BridgedPause(self.now, next_words))
        self._next_check = self.now + max(needed - silence, _SOONEST_CHECK)
        return silence >= needed


def _check_settings(pause: float | None, no_input_timeout: float | None, max_speech: float) -> None:
    check_seconds("max_speech", max_speech, limits.CLIP_SECONDS - 2 * _LONGEST_PAUSE_SECONDS)
    if pause is not None:
        check_seconds("pause", pause, _LONGEST_PAUSE_SECONDS)
    if no_input_timeout is not None:
        check_seconds("no_input_timeout", no_input_timeout)


def check_seconds(name: str, seconds: object, most: float = 1e9) -> None:
    if not (isinstance(seconds, Real) and _LEAST_SECONDS <= float(seconds) <= most):
        raise SaysoError(f"{name} must be from {_LEAST_SECONDS} to {most:g} seconds, not {seconds!r}")
