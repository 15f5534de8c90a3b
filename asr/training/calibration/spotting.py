"""Simulated spotting: made-up phrases are sought in held-out talk, where a few of them are really said."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from asr.decoding.references import ReferenceMatcher
from asr.decoding.search_space import SearchSpace
from asr.decoding.verification import Verification
from asr.engines.engine import Scores
from asr.engines.excerpts import excerpt
from asr.features.frames import Frames
from asr.features.spectrum import FRAME_RATE
from asr.grammar.word_list import list_graph
from asr.jobs.records import fetch
from asr.jobs.workspace import Workspace
from asr.lexicon.spelling import label
from asr.search.alignment import NO_WORD, WORD, word_spans
from asr.spotting.detector import Detector, PutativeHit
from asr.training.augmentation.augmenter import Augmenter
from asr.training.augmentation.chance import happens
from asr.training.augmentation.cutting import Piece, joined
from asr.training.augmentation.pieces import Draw, draws
from asr.training.calibration.pieces import Words
from asr.training.calibration.simulator import Simulator
from asr.training.calibration.words import WordPicker
from asr.training.data.shards import Clip, Shard
from confidence.extraction import Features
from confidence.fitting import FALSE_ALARMS_AN_HOUR
from confidence.trials import Outcome, Trial
from confidence.uses import NearMiss, Use

_TRIALS_PER_PHRASE = 50  # of the recipe's, for each made-up phrase of a job
_FEWEST_PHRASES = 100  # with fewer, a good model gives no false alarms to learn from
_MOST_SENTENCES = 150  # of a job
_FEWEST_SENTENCES = 20  # fewer are used several times, with other phrases and distortions
_PHRASE_PHONES = range(2, 15)
_APART_SHARE = 0.6  # of the said phrases, which have a pause on one side or on both
_DISTORTED_SHARE = 0.6
_EDGE_FRAMES = 15  # by which a detection may miss either end of the phrase

_LONGEST_COMMON_PHRASE = 3  # words
_FEWEST_COUNTS = 5


class Spotted(NamedTuple):
    """Trials, and the hours for which phrases of each number of phones were sought in talk that lacks them."""

    trials: list[Trial]
    hours: dict[int, float]


class SpotSimulator(Simulator):
    """The simulator of phrases in running speech."""

    def trials(self, work: Workspace, shards: Sequence[Shard]) -> Spotted:
        trials, hours = [], dict[int, float]()
        for path in work.map_to_files(f"{self.engine.name} spotting", self, draws(shards, self.recipe.seed)):
            own: Spotted = fetch(path)
            trials += own.trials
            for phones, spent in own.hours.items():
                hours[phones] = hours.get(phones, 0) + spent
        return Spotted(trials, hours)

    def __call__(self, draw: Draw) -> Spotted:
        clips, augmenter = self.load([draw.shard], draw.seed)
        picker = WordPicker(self.vocabulary.pronunciations, augmenter.rng)
        talk = sorted(clips, key=lambda clip: -len(clip.words))[:_MOST_SENTENCES]
        talk *= math.ceil(_FEWEST_SENTENCES / len(talk))
        space_of = cache(self._space)
        phrases = max(self.recipe.calibration.trials // _TRIALS_PER_PHRASE, _FEWEST_PHRASES)
        absent = self._space(*self._made_up(picker, phrases))
        decoys, trials, frames = Detector(absent), [], 0
        for clip in talk:
            first, last = _some_words(clip, picker)
            piece = _setting(clip, first, last, augmenter)
            piece = augmenter.distort(piece) if happens(augmenter.rng, _DISTORTED_SHARE) else piece
            scores = self._whole_steps(piece)
            frames += len(scores.frames)
            for hit in decoys.push(scores) + decoys.flush():
                text = absent.words.entries[hit.detection.node]
                if f" {text} " not in f" {' '.join(clip.words)} ":
                    trials += self._trial(hit, space_of(text), decoys, Outcome.OOV)
            starts, ends = word_spans(piece.labels)
            trials += self._said(clip.words[first:last], scores, starts[first], ends[last - 1])
            trials += self._near_misses(clip.words, first, last, scores, picker)
        lengths = Counter(decoys.phone_counts[list(absent.words.entries)].astype(int).tolist())
        return Spotted(trials, {phones: count * frames / FRAME_RATE / 3600 for phones, count in lengths.items()})

    def _whole_steps(self, piece: Piece) -> Scores:
        """The scores of a part that others may follow."""
        front_end, frames = self.engine.front_end, len(piece.mel)
        scores = self.engine.first_pass.score(Frames(front_end, front_end.spectra(piece.mel), piece.waveform))
        return excerpt(scores, 0, frames - frames % self.engine.stride)

    def _said(self, phrase: Words, scores: Scores, start: int, end: int) -> list[Trial]:
        """The trials of a phrase's detections in the frames where it is said."""
        space = self._space(" ".join(phrase))
        detector, trials = Detector(space), []
        for hit in detector.push(scores) + detector.flush():
            if max(abs(hit.detection.start - start), abs(hit.detection.end - end)) <= _EDGE_FRAMES:
                trials += self._trial(hit, space, detector, Outcome.CORRECT)
        return trials

    def _near_misses(self, said: Words, first: int, last: int, scores: Scores, picker: WordPicker) -> list[Trial]:
        """The trials of phrases that are one word off those words."""
        trials, phrase = list[Trial](), said[first:last]
        for kind in (NearMiss.SWAPPED, NearMiss.UNSAID):
            text = " ".join(picker.near_miss(phrase, int(picker.rng.integers(len(phrase))), kind))
            space = self._space(text)
            matcher, detector = ReferenceMatcher(space, self.vocabulary.pronunciations.__getitem__), Detector(space)
            runs = (said[start : start + len(text.split())] for start in range(len(said)))
            if not any(map(matcher.is_in_vocabulary, runs)):
                for hit in detector.push(scores) + detector.flush():
                    trials += (replace(one, near_miss=kind) for one in self._trial(hit, space, detector, Outcome.OOV))
        return trials

    def _trial(self, hit: PutativeHit, space: SearchSpace, detector: Detector, outcome: Outcome) -> list[Trial]:
        """One, or none if the phrase does not fit in the frames."""
        hypothesis = hit.hypothesis(space)
        if not hypothesis:
            return []
        features = Features(Verification(hypothesis).features(self.feature_names[Use.SPOT]).whole)
        return [Trial(outcome, Use.SPOT, features, phone_count=int(detector.phone_counts[hit.detection.node]))]

    def _space(self, *phrases: str) -> SearchSpace:
        return SearchSpace(list_graph(phrases), self.vocabulary.pronunciations, self.engine)

    def _made_up(self, picker: WordPicker, count: int) -> list[str]:
        phrases = [picker.phrase(2, None if happens(picker.rng, 0.5) else len(picker.words) // 3) for _ in range(count)]
        fitting = [phrase for phrase in phrases if sum(map(picker.length, phrase)) in _PHRASE_PHONES]
        return list(map(" ".join, fitting or phrases))


def common_phrases(transcripts: Sequence[Words], hours: float) -> tuple[str, ...]:
    """The phrases that the corpus's sentences hold more often than a false alarm may come."""
    counts = Counter(
        " ".join(map(label, words[first : first + length]))
        for words in transcripts
        if len(words) > _LONGEST_COMMON_PHRASE
        for length in range(1, _LONGEST_COMMON_PHRASE + 1)
        for first in range(len(words) - length + 1)
    )
    most = max(FALSE_ALARMS_AN_HOUR * hours, _FEWEST_COUNTS)
    return tuple(sorted(phrase for phrase, count in counts.items() if count > most))


def _some_words(clip: Clip, picker: WordPicker) -> tuple[int, int]:
    """A run of words that is about as long as a wake phrase."""
    wanted = picker.rng.integers(_PHRASE_PHONES.start + 1, _PHRASE_PHONES.stop - 3)
    first = max(picker.rng.integers(len(clip.words), size=3).tolist(), key=lambda at: picker.length(clip.words[at]))
    last = first + 1
    while last < len(clip.words) and sum(map(picker.length, clip.words[first:last])) < wanted:
        last += 1
    return first, last


def _setting(clip: Clip, first: int, last: int, augmenter: Augmenter) -> Piece:
    """The whole sentence, often with pauses put beside those words."""
    rng, count = augmenter.rng, len(clip.words)
    cuts = sorted({0, count, *(edge for edge in (first, last) if happens(rng, _APART_SHARE))})
    cutter = augmenter.cutter(clip)
    pieces = [cutter.cut(rng, start, end) for start, end in pairwise(cuts)]
    for start, piece in zip(cuts, pieces, strict=False):
        piece.labels[piece.labels[:, WORD] != NO_WORD, WORD] += start
    return joined(*pieces)
