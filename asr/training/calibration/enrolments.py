"""Calibrating enrolment: words of held-out speakers are enrolled from a few takes, and other takes tried on them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from asr.acoustic.model import Acoustics
from asr.arrays import Array
from asr.decoding.enrolled import Likeness, likenesses, saying, speech_frames
from asr.decoding.scores import score_analysis
from asr.training.augmentation.augmenter import Augmenter
from asr.training.augmentation.chance import Random, happens
from asr.training.augmentation.cutting import word_spans
from asr.training.augmentation.pieces import PieceMaker
from asr.training.data.shards import Clip, Shard
from asr.training.enrolment.averaging import template_of
from asr.training.recipe import Recipe
from confidence import Fusion
from confidence.decision import FUSION, Calibration
from confidence.evidence import LIKENESS

_MOST_SHARDS = 8
_FEWEST_FRAMES = 35  # a shorter word in a sentence was never meant to stand alone
_MOST_SAYINGS = 16  # of a word
_FEWEST_SAYINGS = 4
_FEWEST_WORDS = 8
_TAKES = (1, 2, 3, 3, 3, 5, 8)
_LIST_SIZES = (1, 3, 10, 20, 20, 40)
_TRIALS_PER_LIST = 40
_UNLISTED_DRAWS = (1, 8)  # the nearest of so many is tried: people's commands are more alike than random words
_TRIAL_SHARE = 0.2  # of the recipe's
_DISTORTED_SHARE = 0.2

Trial = tuple[Likeness, bool]  # of the nearest template, and whether that is the word said


@dataclass(frozen=True)
class EnrolmentSimulator:
    acoustics: Acoustics
    recipe: Recipe
    noises: Path

    def trials(self, shards: Sequence[Shard]) -> list[Trial]:
        """None if too few words are said several times."""
        clips = [clip for shard in shards[:_MOST_SHARDS] for clip in shard.load()]
        maker = PieceMaker(self.acoustics.front_end, self.recipe.augment, self.noises)
        augmenter = maker.augmenter(clips, (self.recipe.seed,))
        sayings = self._sayings(clips, augmenter)
        lists = round(_TRIAL_SHARE * self.recipe.calibration.trials / _TRIALS_PER_LIST) * (
            len(sayings) >= _FEWEST_WORDS
        )
        return [trial for _ in range(lists) for trial in _one_list(sayings, augmenter.rng)]

    def _sayings(self, clips: Sequence[Clip], augmenter: Augmenter) -> dict[str, list[Array]]:
        places: dict[str, list[tuple[Clip, int]]] = {}
        for clip in clips:
            assert clip.labels is not None
            for place, (start, end) in enumerate(zip(*word_spans(clip.labels), strict=True)):
                if end - start >= _FEWEST_FRAMES:
                    places.setdefault(clip.words[place].lower(), []).append((clip, place))
        sayings: dict[str, list[Array]] = {}
        for word, found in places.items():
            for clip, place in found[:_MOST_SAYINGS] if len(found) >= _FEWEST_SAYINGS else ():
                piece = augmenter.cutter(clip).cut(augmenter.rng, place, place + 1)
                piece = augmenter.distort(piece) if happens(augmenter.rng, _DISTORTED_SHARE) else piece
                if scores := score_analysis(self.acoustics, piece.analysis):
                    sayings.setdefault(word, []).append(saying(scores, speech_frames(scores, 0, scores.frames)))
        return {word: own for word, own in sayings.items() if len(own) >= _FEWEST_SAYINGS}


def with_enrolment(calibration: Calibration, trials: Sequence[Trial]) -> Calibration:
    labels = [is_right for _, is_right in trials]
    if len(set(labels)) < 2:
        return calibration
    columns = zip(*(likeness for likeness, _ in trials), strict=True)
    fusion = Fusion.fit(labels, dict(zip(LIKENESS, columns, strict=True)))
    return replace(
        calibration, fusions=calibration.fusions | {FUSION: calibration.fusions[FUSION] | {"enrolled": fusion}}
    )


def _one_list(sayings: dict[str, list[Array]], rng: Random) -> list[Trial]:
    """Half of the trials are of enrolled words."""
    words = [str(word) for word in rng.permutation(list(sayings))]
    size, takes = min(rng.choice(_LIST_SIZES), len(words) // 2), rng.choice(_TAKES)
    templates, left = {}, dict(sayings)
    for word in words[:size]:
        shuffled = [sayings[word][index] for index in rng.permutation(len(sayings[word]))]
        used = min(takes, len(shuffled) - 1)
        templates[word], left[word] = template_of(shuffled[:used]), shuffled[used:]

    def tried(among: list[str]) -> Trial:
        word = str(rng.choice(among))
        found = likenesses(left[word][rng.integers(len(left[word]))], templates)
        nearest = min(found, key=lambda name: found[name].distance)
        return found[nearest], nearest == word

    trials = []
    for _ in range(_TRIALS_PER_LIST // 2):
        unlisted = [tried(words[size:]) for _ in range(rng.choice(_UNLISTED_DRAWS))]
        trials += [tried(words[:size]), min(unlisted)]
    return trials
