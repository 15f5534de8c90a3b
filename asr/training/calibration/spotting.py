"""Calibrating spotting: made-up phrases are sought in held-out talk, where a few of them are really said."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from asr.acoustic.model import Acoustics
from asr.acoustic.network import STRIDE
from asr.decoding.scores import Scores
from asr.decoding.search_space import SearchSpace
from asr.features.spectrum import FRAME_RATE
from asr.grammar.word_list import list_graph
from asr.jobs.records import fetch
from asr.jobs.workspace import Workspace
from asr.lexicon.spelling import label
from asr.search.alignment import NO_WORD, WORD
from asr.spotting.finder import Finder, Stretch
from asr.training.augmentation.augmenter import Augmenter
from asr.training.augmentation.chance import happens
from asr.training.augmentation.cutting import Piece, joined, word_spans
from asr.training.augmentation.pieces import Draw, PieceMaker
from asr.training.calibration.pieces import Words
from asr.training.calibration.weighed import WEIGHED
from asr.training.calibration.words import WordPicker
from asr.training.data.shards import Clip, Shard
from asr.training.data.units import Vocabulary
from asr.training.recipe import Recipe
from confidence import Fusion
from confidence.decision import FUSION, Calibration, Values, observe

_TRIALS_PER_PHRASE = 50  # of the recipe's, for each made-up phrase of a job
_FEWEST_PHRASES = 100  # with fewer, a good model gives no false alarms to learn from
_MOST_SENTENCES = 150  # of a job
_FEWEST_SENTENCES = 20  # fewer are used several times, with other phrases and distortions
_PHRASE_PHONES = range(2, 15)
_APART_SHARE = 0.6  # of the said phrases, which have a pause on one side or on both
_DISTORTED_SHARE = 0.6
_EDGE_FRAMES = 15  # by which a find may miss either end of the phrase

_FALSE_ALARMS_AN_HOUR = 0.5
_USUAL_PHONES = 6  # the threshold is set on phrases this long or longer
_USUAL_RATE = 0.3  # an hour, for their mean, so that the worst of them stay within the limit
_FEWEST_SAID = 20
_FEWEST_FALSE = 5
_LONGEST_COMMON_PHRASE = 3  # words
_FEWEST_SIGHTINGS = 5


class Spot(NamedTuple):
    values: Values
    phones: int
    is_right: bool


class Search(NamedTuple):
    """What came of one job."""

    spots: list[Spot]
    hours: list[tuple[int, float]]  # for which phrases of each number of phones were sought in vain


@dataclass(frozen=True)
class SpotSimulator:
    acoustics: Acoustics
    vocabulary: Vocabulary
    recipe: Recipe
    noises: Path

    def searches(self, work: Workspace, shards: Sequence[Shard]) -> list[Search]:
        jobs = [Draw(shard, (self.recipe.seed, index)) for index, shard in enumerate(shards)]
        return [fetch(path) for path in work.map_to_files(f"{self.acoustics.engine} spotting", self, jobs)]

    def __call__(self, draw: Draw) -> Search:
        clips = draw.shard.load()
        augmenter = PieceMaker(self.acoustics.front_end, self.recipe.augment, self.noises).augmenter(clips, draw.seed)
        picker = WordPicker(self.vocabulary.pronunciations, augmenter.rng)
        talk = sorted(clips, key=lambda clip: -len(clip.words))[:_MOST_SENTENCES]
        talk *= math.ceil(_FEWEST_SENTENCES / len(talk))
        space_of = cache(self._space)
        phrases = max(self.recipe.calibration.trials // _TRIALS_PER_PHRASE, _FEWEST_PHRASES)
        absent = space_of(*self._made_up(picker, phrases))
        decoys, spots, frames = Finder(absent), [], 0
        for clip in talk:
            first, last = _some_words(clip, picker)
            piece = _setting(clip, first, last, augmenter)
            piece = augmenter.distort(piece) if happens(augmenter.rng, _DISTORTED_SHARE) else piece
            scores = Scores(self.acoustics, self.acoustics.front_end.spectra(piece.analysis))
            scores = scores.part(0, scores.frames - scores.frames % STRIDE)
            frames += scores.frames
            for stretch in decoys.push(scores) + decoys.flush():
                text = absent.words.entries[stretch.find.node]
                if f" {text} " not in f" {' '.join(clip.words)} ":
                    spots += self._spot(stretch, space_of(text), decoys, is_right=False)
            starts, ends = word_spans(piece.labels)
            said = self._space(" ".join(clip.words[first:last]))
            finder = Finder(said)
            for stretch in finder.push(scores) + finder.flush():
                if max(abs(stretch.find.start - starts[first]), abs(stretch.find.end - ends[last - 1])) <= _EDGE_FRAMES:
                    spots += self._spot(stretch, said, finder, is_right=True)
        lengths = Counter(decoys.phones[list(absent.words.entries)].astype(int).tolist())
        return Search(spots, [(phones, count * frames / FRAME_RATE / 3600) for phones, count in lengths.items()])

    def _spot(self, stretch: Stretch, space: SearchSpace, finder: Finder, is_right: bool) -> list[Spot]:
        hearing = stretch.hearing(space)
        if not hearing.decoding:
            return []
        values = observe(hearing.evidence, WEIGHED[self.acoustics.engine]["spot"], (), {}).whole
        return [Spot(values, int(finder.phones[stretch.find.node]), is_right)]

    def _space(self, *phrases: str) -> SearchSpace:
        return SearchSpace(list_graph(phrases), self.vocabulary.pronunciations, self.acoustics, self.recipe.search)

    def _made_up(self, picker: WordPicker, count: int) -> list[str]:
        phrases = [picker.phrase(2, None if happens(picker.rng, 0.5) else len(picker.words) // 3) for _ in range(count)]
        fitting = [phrase for phrase in phrases if sum(map(picker.length, phrase)) in _PHRASE_PHONES]
        return list(map(" ".join, fitting or phrases))


def with_spotting(
    calibration: Calibration, searches: Sequence[Search], names: Sequence[str], threshold: float
) -> Calibration:
    """Unchanged if too few phrases were found, rightly or wrongly."""
    spots = [spot for search in searches for spot in search.spots]
    right = np.array([spot.is_right for spot in spots], bool)
    if right.sum() < _FEWEST_SAID or (~right).sum() < _FEWEST_FALSE:
        return calibration
    fusion = Fusion.fit(right, {name: [spot.values[name] for spot in spots] for name in names})
    phones = np.array([spot.phones for spot in spots])[~right]
    odds = np.array([fusion.log_odds(spot.values) for spot in spots])[~right]
    hours = np.zeros(max(_PHRASE_PHONES.stop, *(length + 1 for search in searches for length, _ in search.hours)))
    for length, spent in (pair for search in searches for pair in search.hours):
        hours[length] += spent

    # The confidence assumes that phrases are as rare as makes the usual threshold give the usual rate.
    usual = np.sort(odds[phones >= _USUAL_PHONES])[::-1]
    allowed = int(_USUAL_RATE * hours[_USUAL_PHONES:].sum())
    cut = float(usual[allowed]) if allowed < len(usual) else float(odds.max())
    wanted = float(np.log(np.clip(threshold, 0.01, 0.99) / (1 - np.clip(threshold, 0.01, 0.99))))
    fusion = replace(fusion, bias=round(fusion.bias + wanted - cut, 3))
    alarms = np.bincount(phones[odds > cut], minlength=len(hours))[: len(hours)]
    too_short = [length for length in range(_USUAL_PHONES) if alarms[length] > _FALSE_ALARMS_AN_HOUR * hours[length]]
    fusions = calibration.fusions | {FUSION: calibration.fusions[FUSION] | {"spot": fusion}}
    return replace(calibration, fusions=fusions, fewest_spotted_phones=max([_PHRASE_PHONES.start + 1, *too_short]) + 1)


def common_phrases(transcripts: Sequence[Words], hours: float) -> tuple[str, ...]:
    """Those that the corpus's sentences hold more often than a false alarm may come."""
    counts = Counter(
        " ".join(map(label, words[first : first + length]))
        for words in transcripts
        if len(words) > _LONGEST_COMMON_PHRASE
        for length in range(1, _LONGEST_COMMON_PHRASE + 1)
        for first in range(len(words) - length + 1)
    )
    most = max(_FALSE_ALARMS_AN_HOUR * hours, _FEWEST_SIGHTINGS)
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
